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

impl Texts {
    pub(super) fn of(layout: &Layout) -> Self {
        let boot = ConsoleKeymap::boot();
        let usual = boot.strings().map(|(function, string)| (function, string.to_vec()));
        let strings: BTreeMap<_, _> = usual.chain(layout.strings.clone()).collect();
        let bound: HashSet<_> = layout.entries().map(|(_, _, symbol)| symbol).collect();
        // The last one, F246, has another name and a string of its own since kbd 2.10.
        let spare = (21..246).filter_map(Function::f).filter(|&function| {
            !strings.contains_key(&function)
                && !bound.contains(&Symbol::Action(Action::Function(function)))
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
