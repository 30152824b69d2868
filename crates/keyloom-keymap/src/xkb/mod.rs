//! XKB layouts and Compose tables.
