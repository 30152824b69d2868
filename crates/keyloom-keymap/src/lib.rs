//! Reads, checks, converts and writes keymap formats.

pub mod console;
pub mod kbmap;
pub mod keytables;
pub mod layout;
pub mod xkb;

mod diagnostic;
mod source;

pub use diagnostic::{Code, Diagnostic, Place, Severity, printable};
pub use source::{KEYMAP_LIMIT, Source, marked_encoding};
