//! The inverse of [`Tables::from_console`](crate::Tables::from_console).

use keyloom_core::Keycode;
use keyloom_core::linux::{Function, Keymap, Level, Meaning};

use crate::console::{ConsoleKeymap, Entry};
use crate::tables::under_caps_lock;

/// The console keymap that `tables` were compiled from.
pub(super) fn restore(tables: &Keymap) -> ConsoleKeymap {
    let mut keymap = ConsoleKeymap::new();
    for level in tables.tables() {
        let keys = (0..=u8::MAX).map(Keycode::from_byte);
        for (entry, key) in keymap.table_mut(level.table()).iter_mut().zip(keys) {
            *entry = entry_at(tables, key, level);
            // A `+` shows only in that Caps Lock acts where it otherwise would not.
            if entry_at(tables, key, level | Level::CAPS_LOCK) != *entry
                && under_caps_lock(*entry, entry_at(tables, key, level ^ Level::SHIFT)).is_none()
            {
                *entry = entry.marked();
            }
        }
    }
    for function in (0..=u8::MAX).map(Function) {
        keymap.set_string(function, tables.string(function));
    }
    keymap.rules = tables.diacritics().collect();
    keymap
}

fn entry_at(tables: &Keymap, key: Keycode, level: Level) -> Entry {
    let keysym = tables.entry(key, level);
    match keysym.meaning() {
        Meaning::Node(node) => tables.text(node).next().map_or(Entry::VOID, Entry::unicode),
        _ => keysym.into(),
    }
}
