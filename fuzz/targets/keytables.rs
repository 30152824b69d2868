//! Sun's keytables, in both grammars and numberings.

#![no_main]

use keyloom_core::sun::Numbering;
use keyloom_fuzz::keymaps::{keytables_read_back, put_to_use};
use keyloom_fuzz::{Dice, attempt};
use keyloom_keymap::keytables::{self, Keytables};
use keyloom_keymap::{AnyKeymap, Source};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some(source) = attempt(|_| Source::read("input", input)) else { return };
    keytables::is_keytables(&source);
    attempt(|_| keytables::numbering_of(&source));
    let mut dice = Dice::of(input);
    let (numbering, behaviour) =
        (dice.pick(&[Numbering::Serial, Numbering::Usb]), dice.behaviour());
    let tables = attempt(|warnings| Keytables::read(&source, numbering, behaviour, warnings));
    if let Some(tables) = tables.filter(|_| dice.is_turn_to_convert()) {
        keytables_read_back(&tables);
        put_to_use(&AnyKeymap::Keytables(tables), &mut dice, input);
    }
});
