//! The keymap formats, through the public interface.

mod built_in;
mod console;
mod files;
mod kbmap;
mod keys;
mod linux_engine;
mod lower;
mod sun;
mod tables;
mod typing;
mod xkb;
