//! All that the engine remembers between keys.

use super::braille::Chord;
use super::composer::Composer;
use super::held::Held;
use super::{Console, ConsoleId, Keymap, Level};
use crate::{Behaviour, Effect, Leds, Sink};

#[derive(Clone, Debug)]
pub(super) struct State {
    pub(super) behaviour: Behaviour,
    /// The console in front.
    pub(super) console: Console,
    pub(super) front: ConsoleId,
    pub(super) previous: ConsoleId,
    pub(super) console_count: u8,
    pub(super) held: Held,
    pub(super) composer: Composer,
    pub(super) chord: Chord,
    /// A hook has made a modifier of a key whose release the keymap calls unimportant.
    pub(super) has_stray_modifier: bool,
    /// Follows from the rest; see [`settle`](Self::settle).
    pub(super) level: Level,
    /// Whether an ordinary key can do nothing but type its character. Likewise derived.
    pub(super) is_calm: bool,
}

impl State {
    pub(super) const fn new(console: Console, console_count: u8, behaviour: Behaviour) -> Self {
        let mut state = Self {
            behaviour,
            console,
            front: ConsoleId::FIRST,
            previous: ConsoleId::FIRST,
            console_count,
            held: Held::new(),
            composer: Composer::new(),
            chord: Chord::new(),
            has_stray_modifier: false,
            level: Level::NONE,
            is_calm: false,
        };
        state.level = state.work_out_level();
        state
    }

    const fn work_out_level(&self) -> Level {
        let Console { sticky, locked, locks, .. } = self.console;
        Level::of_table(self.held.level().with(sticky).table() ^ locked.table())
            .with(Level::of_leds(locks))
    }

    pub(super) fn recount(&mut self, keymap: &Keymap) {
        self.held.recount(keymap, self.behaviour.is_strict());
    }

    pub(super) const fn forget_pending(&mut self) {
        self.composer = Composer::new();
        self.chord = Chord::new();
    }

    /// After any change: brings the derived fields up to date, and reports lights that changed.
    #[inline]
    pub(super) fn settle(&mut self, keymap: &Keymap, leds_before: Leds, sink: &mut impl Sink) {
        self.level = self.work_out_level();
        self.has_stray_modifier &= !self.held.level().is_empty();
        self.is_calm = self.console.mode.translates()
            && self.console.sticky.is_empty()
            && self.composer.is_idle()
            && !self.has_stray_modifier
            && keymap.has_table(self.level);
        if self.console.leds() != leds_before {
            sink.effect(Effect::Leds(self.console.leds()));
        }
    }
}
