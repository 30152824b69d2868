//! Linux console keymaps: the keymaps(5) language, and what loading one leaves in a kernel.

mod boot;
mod entry;
mod keymap;

pub use entry::Entry;
pub use keymap::{ComposeRule, ConsoleKeymap, Table};
