//! What a console keymap binds to one key in one table.

use std::fmt;

use keyloom_core::linux::{Action, Keysym, Meaning, Special};

/// One of the kernel's keysyms, or a character from U+F000 up, which the kernel cannot hold.
///
/// A character also keeps the `+` that a keymap may put before it. The kernel has room for that
/// mark only on 8-bit characters, as [`Action::Letter`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Entry(u32);

impl Entry {
    /// `VoidSymbol`.
    pub const VOID: Self = Self(Keysym::VOID.number());
    /// The kernel's `K_ALLOCATED`, which it puts at keycode 0 of each table that it adds.
    pub const ALLOCATED: Self = Self(Keysym::action(Action::Special(Special(126))).number());

    const WIDE: u32 = 1 << 30;
    const MARKED: u32 = 1 << 31;

    /// The entry that `KDGKBENT` and keymap files number so.
    pub const fn from_ioctl(value: u16) -> Self {
        Self(Keysym::from_ioctl(value).number())
    }

    /// The number for `KDSKBENT`, unless the kernel cannot hold the entry. A `+` mark is dropped.
    pub const fn to_ioctl(self) -> Option<u16> {
        match self.keysym() {
            Some(keysym) => keysym.to_ioctl(),
            None => None,
        }
    }

    /// A Unicode entry, even for a character that 8 bits could hold.
    pub const fn unicode(character: char) -> Self {
        match Keysym::unicode(character as u32) {
            Some(keysym) => Self(keysym.number()),
            None => Self(Self::WIDE | character as u32),
        }
    }

    /// The keysym, unless this is a character from U+F000 up.
    pub const fn keysym(self) -> Option<Keysym> {
        if self.0 & Self::WIDE == 0 {
            Some(Keysym::from_number(self.0 & !Self::MARKED))
        } else {
            None
        }
    }

    /// The character of a Unicode entry, below U+F000 or above.
    pub fn character(self) -> Option<char> {
        match self.keysym().map(Keysym::meaning) {
            Some(Meaning::Unicode(code)) => char::from_u32(code.into()),
            Some(_) => None,
            None => char::from_u32(self.0 & !(Self::WIDE | Self::MARKED)),
        }
    }

    /// The action of an entry that is not Unicode.
    pub fn action(self) -> Option<Action> {
        match self.keysym()?.meaning() {
            Meaning::Action(action) => Some(action),
            _ => None,
        }
    }

    /// This entry with the `+` mark, if it is a Unicode entry.
    #[must_use]
    pub fn marked(self) -> Self {
        if self.character().is_some() { Self(self.0 | Self::MARKED) } else { self }
    }

    /// Whether this is a Unicode entry on which the keymap wants Caps Lock to act.
    pub const fn is_marked(self) -> bool {
        self.0 & Self::MARKED != 0
    }
}

impl From<Keysym> for Entry {
    /// A node means nothing outside its own tables, and becomes [`Entry::VOID`].
    fn from(keysym: Keysym) -> Self {
        keysym.to_ioctl().map_or(Self::VOID, Self::from_ioctl)
    }
}

impl From<Action> for Entry {
    fn from(action: Action) -> Self {
        Keysym::action(action).into()
    }
}

impl fmt::Debug for Entry {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mark = if self.is_marked() { "+" } else { "" };
        match (self.character(), self.keysym()) {
            (Some(character), _) => write!(formatter, "{mark}U+{:04X}", u32::from(character)),
            (None, keysym) => keysym.map(Keysym::meaning).fmt(formatter),
        }
    }
}
