//! What keymap files say, and what loading that does to a kernel.

use std::collections::BTreeMap;

use keyloom_core::linux::{Diacritic, Function};

use super::{ConsoleKeymap, Entry, Target};
use crate::Diagnostic;

/// A table of which only some entries are given.
pub(super) type PartialTable = [Option<Entry>; 256];

/// What one or more keymap files define, with includes and shorthands expanded.
#[derive(Clone, Debug)]
pub struct Definitions {
    pub(super) tables: Vec<(u8, Box<PartialTable>)>,
    /// A `keymaps` line says that there are no other tables.
    pub(super) frees_other_tables: bool,
    pub(super) strings: BTreeMap<Function, Vec<u8>>,
    pub(super) rules: Vec<Diacritic>,
    pub(super) target: Target,
    /// Whether characters were still read as Unicode at the end.
    pub(super) is_unicode: bool,
    pub(super) warnings: Vec<Diagnostic>,
    pub(super) refusals: Vec<Diagnostic>,
}

impl Definitions {
    /// What looks like a mistake in the files, or has no effect.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Warnings of entries that the kernel refuses, and that loading therefore leaves out.
    pub fn refusals(&self) -> &[Diagnostic] {
        &self.refusals
    }

    /// Whether there are compose rules, and loadkeys would hand them to the kernel as bytes.
    pub fn has_byte_rules(&self) -> bool {
        !self.is_unicode && !self.rules.is_empty()
    }

    /// Changes `keymap` as loadkeys changes the kernel's.
    ///
    /// Entries and strings that the files do not give stay as they are. So do the compose rules,
    /// unless the files have any. A table comes to exist with its first entry.
    pub fn load_over(&self, keymap: &mut ConsoleKeymap) {
        if self.frees_other_tables {
            let is_declared = |table| self.tables.iter().any(|&(number, _)| number == table);
            let others = (1..=u8::MAX).filter(|&table| !is_declared(table));
            others.for_each(|table| keymap.remove_table(table));
        }
        for (number, table) in &self.tables {
            // Keycode 0 cannot be bound. Its one use is to free a table, which the plain one never is.
            if table[0] == Some(Entry::NO_SUCH_TABLE) && *number != 0 {
                keymap.remove_table(*number);
            }
            let taken = table.map(|entry| entry.filter(|&entry| self.target.takes(entry)));
            if taken[1..].iter().any(Option::is_some) {
                overlay(&mut keymap.table_mut(*number)[1..], &taken[1..]);
            }
        }
        self.load_text_over(keymap);
    }

    /// The definitions on their own, as `loadkeys -b` and `-m` see them: whatever the files leave
    /// open is void, and no kernel has refused anything.
    pub fn alone(&self) -> ConsoleKeymap {
        let mut keymap = ConsoleKeymap::new();
        for (number, table) in &self.tables {
            overlay(keymap.table_mut(*number), &**table);
        }
        self.load_text_over(&mut keymap);
        keymap
    }

    fn load_text_over(&self, keymap: &mut ConsoleKeymap) {
        for (&function, string) in &self.strings {
            keymap.set_string(function, string);
        }
        if !self.rules.is_empty() {
            keymap.rules.clone_from(&self.rules);
        }
    }
}

fn overlay(entries: &mut [Entry], given: &[Option<Entry>]) {
    for (entry, given) in entries.iter_mut().zip(given) {
        *entry = given.unwrap_or(*entry);
    }
}
