//! Bytes on a cable, to key events and back.
