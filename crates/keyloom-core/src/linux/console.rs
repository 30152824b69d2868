//! What each virtual console keeps for itself.

use super::Level;
use crate::Leds;

byte_code! {
    /// A virtual console, counted from 0: `Console_1` and `/dev/tty1` are 0.
    pub struct ConsoleId {
        /// The first console.
        FIRST = 0;
    }
}

/// What a console's reader gets. The numbers are those of `KDSKBMODE`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Mode {
    /// Set 1 scancodes.
    Raw = 0,
    /// Characters in Latin-1. Others give nothing.
    Xlate = 1,
    /// Keycodes.
    MediumRaw = 2,
    /// Characters in UTF-8.
    #[default]
    Unicode = 3,
    /// Nothing.
    Off = 4,
}

impl Mode {
    /// Whether keys become characters.
    pub const fn translates(self) -> bool {
        matches!(self, Self::Xlate | Self::Unicode)
    }
}

flag_set! {
    /// A console's switches, most of which its program sets with escape sequences.
    pub struct Flags(u8) {
        /// The keypad sends `ESC O` sequences (`ESC =`).
        APPLICATION_KEYPAD = 1;
        /// The arrows send `ESC O` rather than `ESC [` (`ESC [ ? 1 h`).
        APPLICATION_CURSOR = 2;
        /// Enter sends CR and LF (`ESC [ 20 h`).
        CRLF = 4;
        /// Meta sets the high bit rather than sending Escape first (`setmetamode bit`).
        META_BIT = 8;
        /// Repeats are dropped (`ESC [ ? 8 l`).
        NO_REPEAT = 16;
    }
}

/// One console's mode, flags and locks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Console {
    /// What its reader gets.
    pub mode: Mode,
    /// Its switches.
    pub flags: Flags,
    /// Which of Caps, Num and Scroll Lock are on.
    pub locks: Leds,
    /// Lights to show in place of the locks (`KDSETLED`).
    pub lights: Option<Leds>,
    /// Whether its output is stopped. Scroll Lock toggles this.
    pub stopped: bool,
    /// The modifiers that are locked.
    pub locked: Level,
    /// The modifiers that hold for the next key.
    pub sticky: Level,
}

impl Console {
    /// A console as Linux starts it: in Unicode mode, with no flag or lock.
    pub const fn new() -> Self {
        Self {
            mode: Mode::Unicode,
            flags: Flags::NONE,
            locks: Leds::NONE,
            lights: None,
            stopped: false,
            locked: Level::NONE,
            sticky: Level::NONE,
        }
    }

    /// The lights that the keyboard shows while this console is in front.
    pub const fn leds(&self) -> Leds {
        match self.lights {
            Some(lights) => lights,
            None => self.locks,
        }
    }
}
