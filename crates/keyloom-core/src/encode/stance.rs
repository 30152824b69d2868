//! The levels that hands can reach, and how. Each way is tried on the engine before it is trusted.

use super::cost::Cost;
use super::stroke::{Chord, Detour};
use crate::keys::{KEY_LEFTALT, KEY_LEFTCTRL, KEY_LEFTSHIFT, KEY_RIGHTALT, KEY_SPACE};
use crate::linux::packed::{self, Traits};
use crate::linux::{Action, Console, Keyboard, Keymap, Level, Meaning, Special};
use crate::{Behaviour, KeyEvent, KeySet, Keycode, Leds};

/// More than the 32 chords of five modifiers, with and without each of three locks.
const MOST_STANCES: usize = 160;

/// XKB has at most four groups to step through.
const LONGEST_RING: u8 = 4;

/// Where two keys are the same modifier, these are the ones that people press.
const USUAL_MODIFIERS: [Keycode; 4] = [KEY_LEFTSHIFT, KEY_RIGHTALT, KEY_LEFTCTRL, KEY_LEFTALT];

/// A way to a level.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stance {
    pub(super) level: Level,
    pub(super) detour: Detour,
    pub(super) held: Chord,
    pub(super) cost: Cost,
}

/// The cheapest way to each level, in the order in which they were found.
#[derive(Clone, Debug)]
pub(super) struct Stances([Option<Stance>; MOST_STANCES]);

impl Stances {
    pub(super) fn find(keymap: &Keymap, usable: &KeySet<32>, locks: Leds) -> Self {
        let start = Trial::new(keymap, locks);
        let mut search = Search { keymap, usable, start, found: Self([None; _]) };

        search.add_chords(Detour::NONE, Cost::default());
        let plain = search.found.0.iter().position(Option::is_none).unwrap_or(MOST_STANCES);
        for index in 0..plain {
            if let Some(&Some(stance)) = search.found.0.get(index) {
                search.add_detours(stance);
            }
        }
        search.found
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Stance> {
        self.0.iter().map_while(Option::as_ref)
    }

    /// Keeps `stance` if it is the first or the cheapest way to its level, and says whether it was.
    fn offer(&mut self, stance: Stance) -> bool {
        let place =
            self.0.iter_mut().find(|place| place.is_none_or(|known| known.level == stance.level));
        let place = place.filter(|place| place.is_none_or(|known| stance.cost < known.cost));
        place.map(|place| *place = Some(stance)).is_some()
    }
}

/// A target on which keys are tried. A console keymap may be meant for a real kernel or for
/// keyloom, so a way must work both with the kernel's quirks and without them.
#[derive(Clone)]
struct Trial([Keyboard; 2]);

impl Trial {
    fn new(keymap: &Keymap, locks: Leds) -> Self {
        let mut console = Console::new();
        console.locks = locks;
        let is_console = packed::traits(keymap).contains(Traits::CONSOLE);
        let behaviours =
            [Behaviour::Mended, if is_console { Behaviour::Strict } else { Behaviour::Mended }];
        Self(behaviours.map(|behaviour| Keyboard::with_consoles(console, behaviour)))
    }

    fn level(&self) -> Level {
        self.0[0].level()
    }

    /// The target after `events`, and whether they typed anything, unless the behaviours part.
    fn after(
        &self,
        keymap: &Keymap,
        events: impl Iterator<Item = KeyEvent>,
    ) -> Option<(Self, bool)> {
        let (mut trial, mut has_typed) = (self.clone(), false);
        for event in events {
            trial
                .0
                .iter_mut()
                .for_each(|keyboard| keyboard.feed(keymap, event, &mut |_| has_typed = true));
        }
        (trial.0[1].level() == trial.level()).then_some((trial, has_typed))
    }
}

struct Search<'a> {
    keymap: &'a Keymap<'a>,
    usable: &'a KeySet<32>,
    start: Trial,
    found: Stances,
}

impl Search<'_> {
    /// The target after `events`, unless they typed something.
    fn after(&self, from: &Trial, events: impl Iterator<Item = KeyEvent>) -> Option<Trial> {
        from.after(self.keymap, events).and_then(|(trial, has_typed)| (!has_typed).then_some(trial))
    }

    /// The usable keys whose action at `level` is `wanted`.
    fn keys(&self, level: Level, wanted: impl Fn(Action) -> bool) -> KeySet<32> {
        let mut keys = KeySet::new();
        for key in self.usable.iter() {
            keys.set(key, matches!(self.keymap.entry(key, level).meaning(), Meaning::Action(action) if wanted(action)));
        }
        keys
    }

    /// Adds what can be held during `detour`.
    fn add_chords(&mut self, detour: Detour, cost: Cost) {
        if let Some(base) = self.after(&self.start, detour.events(detour.steps_there)) {
            self.extend(
                &base,
                &base,
                Stance { level: base.level(), detour, held: Chord::EMPTY, cost },
            );
        }
    }

    fn extend(&mut self, base: &Trial, keyboard: &Trial, stance: Stance) {
        if !self.found.offer(stance) {
            return;
        }
        let holds = self.keys(stance.level, |action| matches!(action, Action::Shift(_)));
        let sticks = self.keys(stance.level, |action| matches!(action, Action::Sticky(_)));
        let usual = USUAL_MODIFIERS.into_iter().filter(|&key| holds.contains(key));
        for key in usual.chain(holds.iter()).chain(sticks.iter()) {
            if let Some(held) = stance.held.and(key)
                && let Some(next) = self.after(keyboard, [KeyEvent::press(key)].into_iter())
                && self.comes_back(base, held)
            {
                let cost = stance.cost.and(Cost::of_helper(key));
                self.extend(base, &next, Stance { level: next.level(), held, cost, ..stance });
            }
        }
    }

    /// Whether a key can be typed under `held` and leave the modifiers and locks as they were.
    fn comes_back(&self, base: &Trial, held: Chord) -> bool {
        let end = held.and(KEY_SPACE).and_then(|stroke| base.after(self.keymap, stroke.events()));
        end.is_some_and(|(end, _)| end.level() == base.level())
    }

    /// Adds the states of the locks that a key pressed in `stance` steps through.
    fn add_detours(&mut self, stance: Stance) {
        let toggles = self.keys(stance.level, |action| {
            matches!(
                action,
                Action::Lock(_)
                    | Action::Special(
                        Special::CAPS_LOCK | Special::NUM_LOCK | Special::BARE_NUM_LOCK
                    )
            )
        });
        for key in toggles.iter() {
            let Some(toggle) = stance.held.and(key) else { continue };
            let ring = Detour { toggle, ..Detour::NONE };
            let is_home = |&steps: &u8| {
                self.after(&self.start, ring.events(steps))
                    .is_some_and(|end| end.level() == self.start.level())
            };
            let length = (1..=LONGEST_RING).find(is_home).unwrap_or(0);
            for steps_there in 1..length {
                let cost = stance.cost.and(Cost::of_helper(key)).times(length);
                self.add_chords(
                    Detour { toggle, steps_there, steps_back: length - steps_there },
                    cost,
                );
            }
        }
    }
}
