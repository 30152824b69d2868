//! The keymap formats, through the public interface.

mod built_in;
mod kbmap;
mod xkb;
