//! Plan 9's keyboard.
