//! Console keymaps. Expected values are those of kbd 2.5.1's loadkeys on Linux 6.1.

mod files;
mod language;
mod messages;
mod recorded;
mod writers;

use keyloom_core::Behaviour;
use keyloom_keymap::console::{ConsoleKeymap, Definitions, ReadOptions, SearchPath, Target};
use keyloom_keymap::{Diagnostic, Source};

/// Options that no installed keymap and no variable can sway.
fn options(target: Target, behaviour: Behaviour) -> ReadOptions {
    let mut options = ReadOptions::new(target, behaviour);
    options.search = SearchPath::under("/nonexistent");
    options
}

fn source(text: impl AsRef<[u8]>) -> Source {
    Source::read("test.map", text.as_ref()).unwrap()
}

fn read(
    text: impl AsRef<[u8]>,
    target: Target,
    behaviour: Behaviour,
) -> Result<Definitions, Diagnostic> {
    Definitions::read([source(text)], &options(target, behaviour))
}

fn over_boot(definitions: &Definitions) -> ConsoleKeymap {
    let mut keymap = ConsoleKeymap::boot();
    definitions.load_over(&mut keymap);
    keymap
}

/// What a console in unicode mode holds after `text`.
fn loaded(text: impl AsRef<[u8]>, behaviour: Behaviour) -> ConsoleKeymap {
    over_boot(&read(text, Target::Unicode, behaviour).unwrap_or_else(|error| panic!("{error}")))
}

/// A key's numbers in the tables that exist, as `dumpkeys -n -f` lists them.
fn row(keymap: &ConsoleKeymap, key: usize) -> Vec<u16> {
    keymap.tables().map(|(_, table)| table[key].to_ioctl().unwrap()).collect()
}

/// What one of the writers gave, and what it lost.
pub(crate) struct Written {
    pub(crate) bytes: Vec<u8>,
    pub(crate) losses: Vec<Diagnostic>,
}

impl Written {
    pub(crate) fn by(write: impl FnOnce(&mut Vec<Diagnostic>) -> Vec<u8>) -> Self {
        let mut losses = Vec::new();
        Self { bytes: write(&mut losses), losses }
    }
}
