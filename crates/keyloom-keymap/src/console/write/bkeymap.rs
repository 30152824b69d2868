//! The keymap in busybox's binary format.

use super::{Written, kernel_value};
use crate::Diagnostic;
use crate::console::read::{BKEYMAP_KEYS, BKEYMAP_MAGIC};
use crate::console::{ConsoleKeymap, Entry};

impl ConsoleKeymap {
    /// The keymap for busybox's `loadkmap`, which has no strings, no compose rules and no keycode
    /// above 127. They are reported as lost if they differ from those that Linux boots with.
    pub fn to_bkeymap(&self, losses: &mut Vec<Diagnostic>) -> Vec<u8> {
        let mut out = Written { bytes: BKEYMAP_MAGIC.to_vec(), ..Written::default() };
        out.bytes.extend((0..=u8::MAX).map(|table| u8::from(self.table(table).is_some())));
        let entries = self.tables().flat_map(|(_, table)| &table[..BKEYMAP_KEYS]);
        out.bytes.extend(entries.flat_map(|&entry| kernel_value(entry).to_ne_bytes()));

        out.lose_wide_characters(self);
        let is_bound = |key: &usize| self.tables().any(|(_, table)| table[*key] != Entry::VOID);
        if let high @ 1.. = (BKEYMAP_KEYS..256).filter(is_bound).count() {
            out.lose(format!("a bkeymap ends at keycode 127 (keys left out: {high})"));
        }
        let boot = Self::boot();
        if self.strings().any(|(function, string)| string != boot.string(function)) {
            out.lose("a bkeymap has no strings, so the function keys type what they did before");
        }
        if !self.rules.is_empty() && self.rules != boot.rules {
            out.lose(
                "a bkeymap has no compose rules, so dead keys use those that were there before",
            );
        }
        out.finish(losses)
    }
}
