//! Plan 9's kbmap, as a file and as writes to kbdfs.

#![no_main]

use keyloom_fuzz::keymaps::{kbmap_reads_back, put_to_use};
use keyloom_fuzz::{Dice, attempt};
use keyloom_keymap::kbmap::{Kbmap, Keymap, Loader};
use keyloom_keymap::{AnyKeymap, Source};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    attempt(|_| Loader::default().write(&mut Keymap::default(), input));
    if let Some(kbmap) = attempt(|warnings| Kbmap::read(&Source::read("input", input)?, warnings)) {
        kbmap_reads_back(&kbmap);
        let mut dice = Dice::of(input);
        if dice.is_turn_to_convert() {
            put_to_use(&AnyKeymap::Kbmap(kbmap), &mut dice, input);
        }
    }
});
