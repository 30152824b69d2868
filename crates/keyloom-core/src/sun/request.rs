//! The requests, their replies and their errors.

use core::fmt;

use super::{Entry, KeyString, Shifts};
use crate::wire::sun::{Lights, Opcode};

/// What the reader gets. The original keeps any number, and gives nothing for those without a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Mode(pub i16);

impl Mode {
    /// `TR_NONE`: the wire's bytes.
    pub const NONE: Self = Self(0);
    /// `TR_ASCII`: text.
    pub const ASCII: Self = Self(1);
    /// `TR_EVENT`: a [`FirmEvent`](super::FirmEvent) for what each key means.
    pub const EVENT: Self = Self(2);
    /// `TR_UNTRANS_EVENT`: a [`FirmEvent`](super::FirmEvent) for each station.
    pub const UNTRANSLATED: Self = Self(3);

    /// Whether the reader gets firm events.
    pub const fn gives_events(self) -> bool {
        matches!(self, Self::EVENT | Self::UNTRANSLATED)
    }
}

/// A C `int` that is off when zero. The original gives back the very number that it was given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Switch(pub i32);

impl Switch {
    /// Off.
    pub const OFF: Self = Self(0);
    /// On.
    pub const ON: Self = Self(1);

    /// Whether it is on.
    pub const fn is_on(self) -> bool {
        self.0 != 0
    }
}

/// What `KIOCTYPE` answers. The numbers are Sun's `KB_*`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum KeyboardType {
    /// No keyboard has identified itself yet.
    Unknown = -1,
    /// Type 3, or a type that is not known.
    Sun3 = 3,
    /// Type 4, 5 or 6.
    Sun4 = 4,
    /// Any keyboard, under a USB keymap.
    Usb = 6,
    /// A terminal, whose bytes are not translated.
    Ascii = 15,
}

/// A key of the sequence that enters the monitor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum AbortKey {
    /// `KIOCABORT1`, at first Stop.
    First,
    /// `KIOCABORT2`, at first `a`.
    Second,
    /// `KIOCABORT1A`, another first key; station 0 for none. It came with the 32-bit entries.
    OtherFirst,
}

/// Whether a caller may change the abort sequence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Privilege {
    /// It may not.
    Ordinary,
    /// It may.
    Console,
}

/// One of the module's ioctls, with its argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Request {
    /// `KIOCTRANS`. A change of mode flushes.
    SetMode(Mode),
    /// `KIOCGTRANS`, for a [`Reply::Mode`].
    GetMode,
    /// `KIOCSKEY`.
    SetKey {
        /// Any shifts that pick the table.
        shifts: Shifts,
        /// The station.
        station: u8,
        /// Its new entry.
        entry: Entry,
        /// The new string, if the entry has a [`slot`](Entry::slot).
        string: KeyString,
    },
    /// `KIOCGKEY`, for a [`Reply::Key`].
    GetKey {
        /// Any shifts that pick the table.
        shifts: Shifts,
        /// The station.
        station: u8,
    },
    /// `KIOCSKEY` with a negative mask: puts an abort key at a station.
    SetAbortKey(AbortKey, u8),
    /// `KIOCGKEY` with a negative mask, for a [`Reply::Station`].
    GetAbortKey(AbortKey),
    /// `KIOCTYPE`, for a [`Reply::Type`].
    GetType,
    /// `KIOCLAYOUT`, for a [`Reply::Later`].
    GetLayout,
    /// `KIOCCMD`: sends one byte to the keyboard, whatever its type.
    Send(Opcode),
    /// `KIOCMKTONE`: rings the bell for so many milliseconds. It has only one pitch.
    Ring(u16),
    /// `KIOCSLED`. It changes no lock.
    SetLights(Lights),
    /// `KIOCGLED`, for a [`Reply::Lights`].
    GetLights,
    /// `KIOCSCOMPAT`.
    SetCompat(Switch),
    /// `KIOCGCOMPAT`, for a [`Reply::Switch`].
    GetCompat,
    /// `KIOCSDIRECT`, which only flushes.
    SetDirect,
    /// `KIOCGDIRECT`, for a [`Reply::Switch`] that is always on.
    GetDirect,
    /// `KIOCTRANSABLE`. Off is for a terminal in a keyboard's place.
    SetTranslatable(Switch),
    /// `KIOCGTRANSABLE`, for a [`Reply::Switch`].
    GetTranslatable,
    /// `VUIDSFORMAT`: on for [`Mode::EVENT`], off for [`Mode::ASCII`].
    SetEvents(Switch),
    /// `VUIDGFORMAT`, for a [`Reply::Switch`] that is on in both event modes.
    GetEvents,
    /// `VUIDSADDR`: moves a segment of 256 event ids.
    SetAddress {
        /// Where the segment starts at first: 0, 256 or 32512.
        base: u16,
        /// Where it is to start.
        address: u16,
    },
    /// `VUIDGADDR` for this base, for a [`Reply::Address`].
    GetAddress(u16),
    /// `KIOCSRPTDELAY`: the milliseconds before the first repeat, 100 or more.
    SetRepeatDelay(i32),
    /// `KIOCGRPTDELAY`, for a [`Reply::Number`].
    GetRepeatDelay,
    /// `KIOCSRPTRATE`: the milliseconds between repeats, 1 or more.
    SetRepeatPeriod(i32),
    /// `KIOCGRPTRATE`, for a [`Reply::Number`].
    GetRepeatPeriod,
    /// `KIOCSRPTCOUNT`: how often a key repeats, with -1 and 0 for no limit. Not in strict behaviour.
    SetRepeatLimit(i32),
    /// `KIOCGRPTCOUNT`, for a [`Reply::Number`]. Not in strict behaviour.
    GetRepeatLimit,
}

/// What a [`Request`] gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reply {
    /// It is done, and has no result.
    Done,
    /// The keyboard has been asked. [`take_layout`](super::Keyboard::take_layout) gives its answer.
    Later,
    /// The mode.
    Mode(Mode),
    /// An entry, with its string if it has one.
    Key(Entry, Option<KeyString>),
    /// The station of an abort key.
    Station(u8),
    /// The keyboard's type.
    Type(KeyboardType),
    /// The lights.
    Lights(Lights),
    /// A setting that is on or off.
    Switch(Switch),
    /// Where a segment of event ids starts.
    Address(u16),
    /// A setting of the repeat.
    Number(i32),
}

/// Why a [`Request`] failed. The numbers are those of Solaris.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Errno {
    /// `EPERM`: it takes [`Privilege::Console`].
    NotPermitted = 1,
    /// `ENODEV`: there is no such segment of event ids.
    NoDevice = 19,
    /// `EINVAL`: the argument is wrong, or wrong for this keyboard.
    Invalid = 22,
    /// `ENOTTY`: it is not this module's. The original hands it to the serial driver below.
    NotOurs = 25,
    /// `ETIME`: the keyboard did not answer.
    TimedOut = 62,
    /// `EOVERFLOW`: the entry does not fit the caller's structure.
    Overflow = 79,
}

impl Errno {
    /// The error's name in C.
    pub const fn name(self) -> &'static str {
        match self {
            Self::NotPermitted => "EPERM",
            Self::NoDevice => "ENODEV",
            Self::Invalid => "EINVAL",
            Self::NotOurs => "ENOTTY",
            Self::TimedOut => "ETIME",
            Self::Overflow => "EOVERFLOW",
        }
    }
}

impl fmt::Display for Errno {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

impl core::error::Error for Errno {}
