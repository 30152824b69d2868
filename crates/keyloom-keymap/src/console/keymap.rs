//! What a kernel holds: tables, strings and compose rules.

use std::collections::BTreeMap;

use keyloom_core::linux::{Action, Diacritic, Function};

use super::codes::LEFT_OUT;
use super::{Entry, Target};
use crate::Diagnostic;

/// The entries for one mix of modifiers, by keycode.
pub type Table = [Entry; 256];

/// A console keymap as a kernel holds it. Tables are numbered by the sum of their modifiers:
/// Shift 1, AltGr 2, Control 4, Alt 8, and so on.
///
/// ```
/// use keyloom_keymap::console::{ConsoleKeymap, Entry};
///
/// let mut keymap = ConsoleKeymap::boot();
/// assert_eq!(keymap.entry(3, 18), None);
/// keymap.table_mut(3)[18] = Entry::unicode('€');
/// assert_eq!(keymap.entry(3, 18).and_then(Entry::character), Some('€'));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ConsoleKeymap {
    /// The compose rules, of which the first that matches wins. A kernel takes 255 at most.
    pub rules: Vec<Diacritic>,
    tables: BTreeMap<u8, Box<Table>>,
    /// Holds no empty string, which the kernel treats as none.
    strings: BTreeMap<Function, Vec<u8>>,
}

impl ConsoleKeymap {
    /// The most compose rules that a kernel takes.
    pub const KERNEL_RULES: usize = 255;
    /// The longest string that a kernel takes, in bytes.
    pub const KERNEL_STRING: usize = 511;

    /// A keymap with no table, string or rule.
    pub fn new() -> Self {
        Self::default()
    }

    /// The tables that exist, with their numbers, lowest first.
    pub fn tables(&self) -> impl Iterator<Item = (u8, &Table)> + Clone {
        self.tables.iter().map(|(&number, table)| (number, &**table))
    }

    /// A table, if it exists.
    pub fn table(&self, number: u8) -> Option<&Table> {
        self.tables.get(&number).map(|table| &**table)
    }

    /// A table to edit. If it does not exist, it is added as the kernel would add it: all
    /// [`Entry::VOID`], but for [`Entry::ALLOCATED`] at keycode 0.
    pub fn table_mut(&mut self, number: u8) -> &mut Table {
        self.tables.entry(number).or_insert_with(|| {
            let mut table = Box::new([Entry::VOID; 256]);
            table[0] = Entry::ALLOCATED;
            table
        })
    }

    /// Frees a table.
    pub fn remove_table(&mut self, number: u8) {
        self.tables.remove(&number);
    }

    /// A key's entry in a table, if the table exists.
    pub fn entry(&self, table: u8, keycode: u8) -> Option<Entry> {
        self.table(table).map(|table| table[usize::from(keycode)])
    }

    /// Makes void the characters that a kernel cannot hold for `target`, and says which. Unless the
    /// target is Unicode, those of Latin-1 become bytes.
    pub fn fit(&mut self, target: Target) -> Option<Diagnostic> {
        let (limit, reason) = match target {
            Target::Xlate => (0xff, "a console in xlate mode has only Latin-1"),
            _ => (0xefff, "the kernel's characters end at U+EFFF"),
        };
        let mut lost = Vec::new();
        for (keycode, entry) in
            self.tables.values_mut().flat_map(|table| table.iter_mut().enumerate())
        {
            match entry.code_point() {
                Some(code) if code > limit => {
                    lost.push((keycode, code));
                    *entry = Entry::VOID;
                }
                Some(code @ ..=0xff) if target != Target::Unicode => {
                    let action = if entry.is_marked() { Action::Letter } else { Action::Latin };
                    *entry = action(code as u8).into();
                }
                _ => {}
            }
        }
        let (keycode, code) = lost.first()?;
        let message = format!("{reason}, so U+{code:04X} on keycode {keycode} is left out");
        let loss = Diagnostic::warning(LEFT_OUT, message);
        Some(if lost.len() == 1 {
            loss
        } else {
            loss.note(format!("{} entries are left out in all", lost.len()))
        })
    }

    /// The function keys that type something, lowest first, with what they type.
    pub fn strings(&self) -> impl Iterator<Item = (Function, &[u8])> + Clone {
        self.strings.iter().map(|(&function, string)| (function, &**string))
    }

    /// What a function key types, which may be nothing.
    pub fn string(&self, function: Function) -> &[u8] {
        self.strings.get(&function).map_or(&[], |string| string)
    }

    /// Sets what a function key types. As in the kernel, the string ends at its first NUL.
    pub fn set_string(&mut self, function: Function, string: &[u8]) {
        match string.split(|&byte| byte == 0).next() {
            None | Some([]) => self.strings.remove(&function),
            Some(string) => self.strings.insert(function, string.to_owned()),
        };
    }
}
