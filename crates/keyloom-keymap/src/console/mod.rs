//! Linux console keymaps: the keymaps(5) language, and what loading one leaves in a kernel.
//!
//! A file gives [`Definitions`], which say only what the file says. Loaded over a
//! [`ConsoleKeymap`], they change it as `loadkeys` changes the kernel's.
//!
//! ```
//! use keyloom_keymap::Source;
//! use keyloom_keymap::console::{ConsoleKeymap, Definitions, Entry, ReadOptions};
//!
//! let source = Source::read("euro.map", &b"altgr keycode 18 = euro\n"[..])?;
//! let definitions = Definitions::read([source], &ReadOptions::default())?;
//! let mut keymap = ConsoleKeymap::boot();
//! definitions.load_over(&mut keymap);
//! assert_eq!(keymap.entry(2, 18), Some(Entry::unicode('€')));
//! # Ok::<(), keyloom_keymap::Diagnostic>(())
//! ```

mod boot;
mod codes;
mod definitions;
mod entry;
mod keymap;
mod lower;
mod names;
mod read;
mod search;
mod shorthand;
mod write;

pub use definitions::Definitions;
pub use entry::Entry;
pub use keymap::{ConsoleKeymap, Table};
pub use names::Charset;
pub use read::{ReadOptions, Target, is_keymap};
pub use search::SearchPath;
pub(crate) use search::keymap_name;
pub use write::{Dump, Shape};
