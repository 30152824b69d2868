//! Characters typed after Alt: by a sequence of two or three keys, or by number.

use super::{Rune, sequences};

/// How far a sequence has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Compose {
    Idle,
    /// Alt starts nothing now, because emulators take Ctl+Alt for themselves.
    AfterCtl,
    Started,
    One(Rune),
    Two(u8, u8),
    Hex {
        value: u32,
        digits_left: u8,
    },
}

impl Compose {
    pub(super) const fn is_under_way(self) -> bool {
        !matches!(self, Self::Idle | Self::AfterCtl)
    }

    /// Takes the character of a press, and gives what is typed. A failed sequence gives nothing.
    #[inline]
    pub(super) fn feed(&mut self, rune: Rune) -> Option<Rune> {
        let (next, typed) = match (*self, rune) {
            (Self::Idle | Self::AfterCtl, Rune::CTL) => (Self::AfterCtl, None),
            (Self::Idle, Rune::ALT) => (Self::Started, None),
            (Self::AfterCtl, Rune::ALT) => return None,
            (_, Rune::CTL | Rune::ALT) => Self::FAILED,
            _ if rune == Rune::NONE || rune.is_modifier() => return None,
            (Self::Idle | Self::AfterCtl, _) => (Self::Idle, Some(rune)),
            (Self::Started, _) => (Self::One(rune), None),
            (Self::One(first), _) => Self::second(first, rune),
            (Self::Two(first, second), _) => Self::look_up([first, second, key(rune)]),
            (Self::Hex { value, digits_left }, _) => Self::digit(value, digits_left, rune),
        };
        *self = next;
        typed
    }

    const FAILED: (Self, Option<Rune>) = (Self::Idle, None);

    fn second(first: Rune, second: Rune) -> (Self, Option<Rune>) {
        let numeric = key(second).is_ascii_hexdigit() || key(second) == b';';
        match key(first) {
            b'X' if numeric => Self::digit(0, 4, second),
            b'x' if numeric => Self::digit(0, 6, second),
            first => Self::look_up([first, key(second), 0]),
        }
    }

    fn look_up(keys: sequences::Keys) -> (Self, Option<Rune>) {
        match (keys, sequences::at_or_after(keys)) {
            (_, Some((known, character))) if known == keys => (Self::Idle, Some(character.into())),
            ([a, b, 0], Some(([x, y, _], _))) if (a, b) == (x, y) => (Self::Two(a, b), None),
            _ => Self::FAILED,
        }
    }

    fn digit(value: u32, digits_left: u8, rune: Rune) -> (Self, Option<Rune>) {
        let value = match (char::from(key(rune)).to_digit(16), digits_left) {
            (Some(digit), 2..) => {
                return (
                    Self::Hex { value: value << 4 | digit, digits_left: digits_left - 1 },
                    None,
                );
            }
            (Some(digit), _) => value << 4 | digit,
            (None, _) if key(rune) == b';' => value,
            (None, _) => return Self::FAILED,
        };
        (Self::Idle, matches!(value, 1..=0x10_ffff).then_some(Rune(value)))
    }
}

/// `rune` as a key of a sequence. What is not ASCII becomes a byte that no sequence has.
fn key(rune: Rune) -> u8 {
    rune.ascii().unwrap_or(u8::MAX)
}
