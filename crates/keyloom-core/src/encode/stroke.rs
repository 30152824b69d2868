//! Strokes, and the key events that make them.

use crate::keys::KEY_RESERVED;
use crate::{KeyEvent, Keycode};

/// Keys that go down in order, and come up in reverse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Chord {
    keys: [Keycode; Self::MOST],
    length: u8,
}

impl Chord {
    /// Four modifiers and a key.
    const MOST: usize = 5;

    pub(super) const EMPTY: Self = Self { keys: [KEY_RESERVED; _], length: 0 };

    /// The chord with one more key, if there is room and the key is free.
    pub(super) fn and(mut self, key: Keycode) -> Option<Self> {
        if self.keys().any(|held| held == key) {
            return None;
        }
        *self.keys.get_mut(usize::from(self.length))? = key;
        self.length = self.length.saturating_add(1);
        Some(self)
    }

    pub(super) fn keys(self) -> impl DoubleEndedIterator<Item = Keycode> + Clone {
        self.keys.into_iter().take(self.length.into())
    }

    pub(super) fn events(self) -> impl Iterator<Item = KeyEvent> + Clone {
        self.keys().map(KeyEvent::press).chain(self.keys().rev().map(KeyEvent::release))
    }
}

/// A visit to another state of the locks, by a chord that steps through a ring of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Detour {
    pub(super) toggle: Chord,
    pub(super) steps_there: u8,
    pub(super) steps_back: u8,
}

impl Detour {
    pub(super) const NONE: Self = Self { toggle: Chord::EMPTY, steps_there: 0, steps_back: 0 };

    pub(super) fn events(self, steps: u8) -> impl Iterator<Item = KeyEvent> + Clone {
        (0..steps).flat_map(move |_| self.toggle.events())
    }
}

/// One key with its modifiers, and the lock, if any, that must be toggled around it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stroke {
    pub(super) detour: Detour,
    pub(super) chord: Chord,
}

impl Stroke {
    /// Up to five different keys, pressed in this order and held together.
    pub fn chord(keys: impl IntoIterator<Item = Keycode>) -> Option<Self> {
        Some(Self {
            detour: Detour::NONE,
            chord: keys.into_iter().try_fold(Chord::EMPTY, Chord::and)?,
        })
    }

    /// The modifier keys, and then the key itself.
    pub fn keys(&self) -> impl Iterator<Item = Keycode> + use<> {
        self.chord.keys()
    }

    /// Whether a lock must be toggled around it.
    pub fn toggles_a_lock(&self) -> bool {
        self.detour != Detour::NONE
    }
}

/// Plays strokes. Every key is up after each one, so a doubled letter is typed twice. A lock that
/// one stroke toggles stays so for as long as the next ones want it.
#[derive(Clone, Debug)]
pub struct Hands {
    detour: Detour,
}

impl Hands {
    /// Hands over a keyboard whose locks are as the [`Planner`](super::Planner) was told.
    pub const fn new() -> Self {
        Self { detour: Detour::NONE }
    }

    /// The events of one stroke.
    pub fn play(&mut self, stroke: Stroke) -> impl Iterator<Item = KeyEvent> + Clone + use<> {
        let (left, entered) = match core::mem::replace(&mut self.detour, stroke.detour) {
            same if same == stroke.detour => (Detour::NONE, Detour::NONE),
            left => (left, stroke.detour),
        };
        left.events(left.steps_back)
            .chain(entered.events(entered.steps_there))
            .chain(stroke.chord.events())
    }

    /// The events that put the locks back as they were.
    pub fn finish(&mut self) -> impl Iterator<Item = KeyEvent> + Clone + use<> {
        self.play(Stroke { detour: Detour::NONE, chord: Chord::EMPTY })
    }
}

impl Default for Hands {
    fn default() -> Self {
        Self::new()
    }
}
