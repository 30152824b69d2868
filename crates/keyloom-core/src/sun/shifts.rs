//! The shift keys in force, and the table that they pick.

use super::ShiftKey;
use crate::linux::Level;

flag_set! {
    /// Sun's shift mask, which has a bit for each [`ShiftKey`].
    pub struct Shifts(u16) {
        /// Caps Lock.
        CAPS = 0x0001;
        /// Shift Lock and the two Shift keys.
        SHIFT = 0x000e;
        /// The two Control keys.
        CTRL = 0x0030;
        /// The key is going up.
        UP = 0x0080;
        /// Alt Graph.
        ALT_GRAPH = 0x0200;
        /// The two Alt keys, which pick no table.
        ALT = 0x1400;
        /// Num Lock.
        NUM_LOCK = 0x0800;
        /// Bits that a table may set, and that pick no table.
        SPARE = 0xe140;
    }
}

impl Shifts {
    /// The bit of one shift key.
    pub const fn of(key: ShiftKey) -> Self {
        Self(1 << (key.0 & 0x0f))
    }

    /// The table that these shifts pick.
    #[inline]
    pub fn table(self) -> Table {
        use Table::*;
        let precedence = [Up, NumLock, Control, AltGraph, Shifted, CapsLock];
        precedence.into_iter().find(|table| self.intersects(table.shifts())).unwrap_or(Unshifted)
    }

    /// The same modifiers and locks, in the Linux console's terms.
    pub fn level(self) -> Level {
        let levels = [
            (Self::CAPS, Level::CAPS_LOCK),
            (Self::SHIFT, Level::SHIFT),
            (Self::CTRL, Level::CTRL),
            (Self::ALT_GRAPH, Level::ALT_GR),
            (Self::ALT, Level::ALT),
            (Self::NUM_LOCK, Level::NUM_LOCK),
        ];
        let held = levels.into_iter().filter(|&(shifts, _)| self.intersects(shifts));
        held.fold(Level::NONE, |all, (_, level)| all | level)
    }
}

/// One of the seven translation tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Table {
    /// No shift is in force.
    Unshifted,
    /// Shift is down.
    Shifted,
    /// Caps Lock is on.
    CapsLock,
    /// Control is down.
    Control,
    /// Alt Graph is down.
    AltGraph,
    /// Num Lock is on.
    NumLock,
    /// The key goes up.
    Up,
}

impl Table {
    /// All seven, in the order of keytables files.
    pub const ALL: [Self; 7] = [
        Self::Unshifted,
        Self::Shifted,
        Self::CapsLock,
        Self::Control,
        Self::AltGraph,
        Self::NumLock,
        Self::Up,
    ];

    /// The mask that names this table in a request.
    pub const fn shifts(self) -> Shifts {
        match self {
            Self::Unshifted => Shifts::NONE,
            Self::Shifted => Shifts::SHIFT,
            Self::CapsLock => Shifts::CAPS,
            Self::Control => Shifts::CTRL,
            Self::AltGraph => Shifts::ALT_GRAPH,
            Self::NumLock => Shifts::NUM_LOCK,
            Self::Up => Shifts::UP,
        }
    }
}
