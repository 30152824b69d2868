//! All that the engine remembers between keys.

use super::braille::Chord;
use super::composer::Composer;
use super::held::Held;
use super::packed::Glance;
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
    /// Likewise derived, and laid over each key's glance. It is `WATCHED` unless all is calm:
    /// the keys are translated and bound, and no release can end a modifier unforeseen.
    pub(super) unrest: Glance,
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
            unrest: Glance::WATCHED,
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

    /// A key types its plain character only with no modifier, Caps Lock or dead key in force.
    #[inline]
    pub(super) fn unrest_when_calm(&self) -> Glance {
        let is_plain = self.level.without(Level::NUM_LOCK).is_empty() && self.composer.is_idle();
        if is_plain { Glance(0) } else { Glance::ORDINARY }
    }

    /// After any change: brings the derived fields up to date, and reports lights that changed.
    #[inline]
    pub(super) fn settle(&mut self, keymap: &Keymap, leds_before: Leds, sink: &mut impl Sink) {
        self.level = self.work_out_level();
        self.has_stray_modifier &= !self.held.level().is_empty();
        let is_calm = self.console.mode.translates()
            && self.console.sticky.is_empty()
            && !self.has_stray_modifier
            && keymap.has_table(self.level);
        self.unrest = if is_calm { self.unrest_when_calm() } else { Glance::WATCHED };
        if self.console.leds() != leds_before {
            sink.effect(Effect::Leds(self.console.leds()));
        }
    }
}
