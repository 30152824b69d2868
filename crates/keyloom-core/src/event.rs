//! The key event that every wire gives and every engine takes.

use core::fmt;

use crate::keys;

/// A key's position, as Linux numbers it: 0 to 767. [`keys`] names them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Keycode(u16);

impl Keycode {
    /// The highest keycode, Linux's `KEY_MAX`.
    pub const MAX: Self = Self(767);

    /// The key with this number, unless it is past [`Keycode::MAX`].
    pub const fn new(number: u16) -> Option<Self> {
        if number <= Self::MAX.0 { Some(Self(number)) } else { None }
    }

    /// One of the first 256 keys, which are all that a keymap binds.
    pub const fn from_byte(number: u8) -> Self {
        Self(number as u16)
    }

    pub(crate) const fn wrapping(number: u16) -> Self {
        Self(number % (Self::MAX.0 + 1))
    }

    /// The key's number.
    pub const fn number(self) -> u16 {
        self.0
    }

    /// The key's name, such as `KEY_A`.
    pub fn name(self) -> Option<&'static str> {
        keys::named().find(|&(key, _)| key == self).map(|(_, name)| name)
    }

    /// The key with this name, in either case.
    pub fn from_name(name: &str) -> Option<Self> {
        keys::named().find(|(_, known)| known.eq_ignore_ascii_case(name)).map(|(key, _)| key)
    }
}

impl fmt::Display for Keycode {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

/// What a key did. The numbers are those of Linux's input events.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Motion {
    /// It went up.
    Release = 0,
    /// It went down.
    Press = 1,
    /// It is still down, and types again.
    Repeat = 2,
}

impl Motion {
    /// Whether the key is down afterwards.
    pub const fn is_down(self) -> bool {
        !matches!(self, Self::Release)
    }
}

/// A key went down, went up or repeated. It prints as `+30`, `-30` or `*30`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct KeyEvent {
    /// Which key.
    pub key: Keycode,
    /// What it did.
    pub motion: Motion,
}

impl KeyEvent {
    /// `key` went down.
    pub const fn press(key: Keycode) -> Self {
        Self { key, motion: Motion::Press }
    }

    /// `key` went up.
    pub const fn release(key: Keycode) -> Self {
        Self { key, motion: Motion::Release }
    }

    /// `key` repeated.
    pub const fn repeat(key: Keycode) -> Self {
        Self { key, motion: Motion::Repeat }
    }
}

impl fmt::Display for KeyEvent {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = match self.motion {
            Motion::Release => '-',
            Motion::Press => '+',
            Motion::Repeat => '*',
        };
        write!(formatter, "{sign}{}", self.key)
    }
}
