//! Which of two ways to type something is the better.

use crate::Keycode;
use crate::keys::*;

/// Where a key lies, from what every keyboard has to what few do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Reach {
    #[default]
    MainBlock,
    /// The main block of Japanese and Brazilian keyboards.
    Regional,
    Iso,
    Elsewhere,
}

/// The furthest key of some strokes, and then how many keys they press. Lower is better.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cost {
    reach: Reach,
    presses: u8,
}

impl Cost {
    pub(super) fn of(key: Keycode) -> Self {
        let reach = match key {
            KEY_RO | KEY_YEN => Reach::Regional,
            KEY_102ND => Reach::Iso,
            KEY_KPASTERISK => Reach::Elsewhere,
            KEY_RIGHTCTRL | KEY_RIGHTALT => Reach::MainBlock,
            _ if key <= KEY_CAPSLOCK => Reach::MainBlock,
            _ => Reach::Elsewhere,
        };
        Self { reach, presses: 1 }
    }

    /// A key that is held, or toggles, is judged by its presses: where it lies is the layout's choice.
    pub(super) fn of_helper(key: Keycode) -> Self {
        Self { reach: if key == KEY_102ND { Reach::Iso } else { Reach::MainBlock }, presses: 1 }
    }

    pub(super) fn and(self, other: Self) -> Self {
        Self {
            reach: self.reach.max(other.reach),
            presses: self.presses.saturating_add(other.presses),
        }
    }

    pub(super) fn times(self, count: u8) -> Self {
        Self { presses: self.presses.saturating_mul(count), ..self }
    }
}
