//! Compose files, layout names and XKB files, on the tests' small XKB data.

#![no_main]

use std::sync::LazyLock;

use keyloom_fuzz::keymaps::put_to_use;
use keyloom_fuzz::{Dice, attempt, folder};
use keyloom_keymap::AnyKeymap;
use keyloom_keymap::xkb::Database;

const DATA: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../crates/keyloom-keymap/tests/data/xkb");

static STOCK: LazyLock<Database> = LazyLock::new(|| Database::at(DATA, format!("{DATA}/Compose")));
static OWN_COMPOSE: LazyLock<Database> = LazyLock::new(|| Database::at(DATA, "Compose"));

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some(source) = folder::confined(input) else { return };
    let text = source.text();
    let layout = attempt(|warnings| {
        if text.contains("xkb_") {
            STOCK.read(&source, warnings)
        } else if text.contains(['\n', '<', '/', '\\', '%']) {
            std::fs::write("Compose", input).unwrap();
            OWN_COMPOSE.layout("latin", warnings)
        } else {
            STOCK.layout(&text, warnings)
        }
    });
    let mut dice = Dice::of(input);
    if let Some(layout) = layout.filter(|_| dice.is_turn_to_convert()) {
        put_to_use(&AnyKeymap::Layout(layout), &mut dice, input);
    }
});
