//! Console keymaps, as text or busybox's binary, packed or not.

#![no_main]

use keyloom_fuzz::keymaps::{console_options, put_to_use, read_console, written};
use keyloom_fuzz::{Dice, attempt, folder, show};
use keyloom_keymap::AnyKeymap;
use keyloom_keymap::console::{self, ConsoleKeymap, Definitions, Target};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some(source) = folder::confined(input) else { return };
    let (mut dice, mut options) = (Dice(input.len()), console_options());
    options.target = dice.pick(&[Target::Unicode, Target::Xlate, Target::EightBit]);
    options.behaviour = dice.behaviour();
    console::is_keymap(&source);
    let Some(definitions) = attempt(|_| Definitions::read([source], &options)) else { return };
    show(definitions.warnings().iter().chain(definitions.refusals()));
    let mut keymap = ConsoleKeymap::boot();
    definitions.load_over(&mut keymap);

    let mut dice = Dice::of(input);
    if keymap.tables().count() > 16 || !dice.is_turn_to_convert() {
        return;
    }
    let mut losses = Vec::new();
    let text = keymap.to_exact_text(&mut losses);
    let again = read_console(written(&text)).expect("its text reads");
    if losses.is_empty() && options.target == Target::Unicode {
        assert_eq!(again.rules, keymap.rules);
        assert!(again.strings().eq(keymap.strings()));
        for (number, table) in keymap.tables() {
            for key in 1..=u8::MAX {
                assert_eq!(again.entry(number, key), Some(table[usize::from(key)]), "key {key}");
            }
        }
    }
    put_to_use(&AnyKeymap::Console { name: "input".to_owned(), keymap }, &mut dice, input);
});
