//! The caller's side of each trait, made so that the optimiser can assume nothing of it.

use core::hint::black_box;

use keyloom_core::hook::{Chain, Notice, Stage, Verdict};
use keyloom_core::line::Console;
use keyloom_core::linux::{self, Level};
use keyloom_core::sun::{Entry, Extension};
use keyloom_core::{Effect, Sink, plan9};

/// Any hooks at all, which may change any value and eat any event.
pub type Hooks = Chain<fn(Stage, &mut Notice) -> Verdict, 4>;

/// Uses a value, so that the code behind it stays.
pub fn take<T>(value: T) {
    black_box(value);
}

/// Uses all that it is given, and answers anything.
pub struct Opaque;

impl Sink for Opaque {
    fn byte(&mut self, byte: u8) {
        take(byte);
    }

    fn effect(&mut self, effect: Effect) {
        // Only the right key on the right keymap gets here, through the whole of an engine.
        #[cfg(feature = "canary")]
        assert!(effect != Effect::SecureAttention);
        take(effect);
    }
}

impl Console for Opaque {
    fn line(&mut self, line: &[u8]) {
        take(line);
    }

    fn echo(&mut self, bytes: &[u8]) {
        take(bytes);
    }

    fn effect(&mut self, effect: Effect) {
        take(effect);
    }
}

impl plan9::Keymap for Opaque {
    fn layers(&self) -> &plan9::Layers {
        black_box(&plan9::Layers::US)
    }

    fn origin(&self) -> Option<(linux::Keymap<'_>, &plan9::Layers)> {
        black_box(None)
    }
}

impl Extension for Opaque {
    fn refine(&self, station: u8, level: Level) -> Option<Entry> {
        take((station, level));
        black_box(None)
    }

    fn follow(&self, place: Entry, key: Entry) -> Option<Entry> {
        take((place, key));
        black_box(None)
    }

    fn text(&self, index: u32) -> &str {
        take(index);
        black_box("")
    }
}
