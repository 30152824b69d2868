//! Keys that type several characters, or one from U+F000 up. Spare function keys' strings hold them.

use std::collections::{BTreeMap, HashSet};

use keyloom_core::linux::{Action, Function};

use super::TEXTS_LEFT_OUT;
use crate::console::{ConsoleKeymap, Entry};
use crate::layout::{Layout, Symbol};
use crate::{Diagnostic, phrase};

pub(super) struct Texts {
    strings: BTreeMap<Function, Vec<u8>>,
    spare: Vec<Function>,
    /// Each text so far, with the function key that it got.
    placed: BTreeMap<String, Option<Function>>,
}

impl ConsoleKeymap {
    /// Moves the characters from U+F000 up, which keyloom reads and a kernel cannot bind, to strings.
    pub(crate) fn spill_wide_characters(&mut self, losses: &mut Vec<Diagnostic>) {
        let strings = self.strings().map(|(function, string)| (function, string.to_vec()));
        let entries = self.tables().flat_map(|(_, table)| table);
        let mut texts = Texts::new(strings.collect(), entries.filter_map(|entry| entry.action()));
        for number in self.tables().map(|(number, _)| number).collect::<Vec<_>>() {
            for entry in self.table_mut(number) {
                if let Some(wide) = entry.character().filter(|_| entry.keysym().is_none()) {
                    *entry = texts.entry(&wide.to_string());
                }
            }
        }
        texts.finish(self, losses);
    }
}

impl Texts {
    pub(super) fn of(layout: &Layout) -> Self {
        let boot = ConsoleKeymap::boot();
        let usual = boot.strings().map(|(function, string)| (function, string.to_vec()));
        let actions = layout.entries().filter_map(|(_, _, symbol)| match *symbol {
            Symbol::Action(action) => Some(action),
            _ => None,
        });
        Self::new(usual.chain(layout.strings.clone()).collect(), actions)
    }

    fn new(strings: BTreeMap<Function, Vec<u8>>, bound: impl Iterator<Item = Action>) -> Self {
        let bound: HashSet<_> = bound.filter(|is| matches!(is, Action::Function(_))).collect();
        // The last one, F246, has another name and a string of its own since kbd 2.10.
        let spare = (21..246).filter_map(Function::f).filter(|&function| {
            !strings.contains_key(&function) && !bound.contains(&Action::Function(function))
        });
        Self { spare: spare.collect(), strings, placed: BTreeMap::new() }
    }

    /// The entry that types `text`.
    pub(super) fn entry(&mut self, text: &str) -> Entry {
        let fits = text.len() <= ConsoleKeymap::KERNEL_STRING && !text.contains('\0');
        let function = self.placed.entry(text.to_owned());
        let function = function.or_insert_with(|| self.spare.pop_if(|_| fits));
        function.map_or(Entry::VOID, |function| Action::Function(function).into())
    }

    /// Gives `keymap` all its strings.
    pub(super) fn finish(self, keymap: &mut ConsoleKeymap, losses: &mut Vec<Diagnostic>) {
        for (function, string) in self.strings {
            keymap.set_string(function, &string);
        }
        let mut lost = Vec::new();
        for (text, function) in self.placed {
            match function {
                Some(function) => keymap.set_string(function, text.as_bytes()),
                None => lost.push(text),
            }
        }
        if !lost.is_empty() {
            let message = format!("no key types {}", phrase::listing(lost, " "));
            losses.push(Diagnostic::warning(TEXTS_LEFT_OUT, message).note(
                "each needs one of the kernel's 256 strings, which hold up to 511 bytes and no NUL",
            ));
        }
    }
}
