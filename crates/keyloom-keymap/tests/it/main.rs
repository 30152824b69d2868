//! The keymap formats, through the public interface.

mod built_in;
mod xkb;
