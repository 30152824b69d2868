//! Reads, checks, converts and writes keymap formats.

pub mod check;
pub mod console;
pub mod kbmap;
pub mod keytables;
pub mod layout;
pub mod typing;
pub mod xkb;

mod any;
mod bare_name;
mod diagnostic;
mod number;
mod phrase;
mod source;
mod tables;
mod unpack;

pub use any::{AnyKeymap, LoadOptions};
pub use diagnostic::{Code, Diagnostic, Place, Severity, printable};
pub use source::{KEYMAP_LIMIT, Source, decode_text, marked_encoding};
pub use tables::Tables;
