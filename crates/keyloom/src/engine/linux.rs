//! The Linux engine.

use keyloom_core::linux::{self, Console, Flags, Keyboard};
use keyloom_core::{KeyEvent, Leds};
use keyloom_keymap::{AnyKeymap, Tables};

use super::options::{Flag, Lock, Mode};
use super::{Context, Engine, EngineOptions};
use crate::failure::Failure;

/// As many as Linux has, so that a key that asks for the next console names it.
const CONSOLES: usize = 63;

const MODES: [(Mode, linux::Mode); 5] = [
    (Mode::Unicode, linux::Mode::Unicode),
    (Mode::Xlate, linux::Mode::Xlate),
    (Mode::Raw, linux::Mode::Raw),
    (Mode::MediumRaw, linux::Mode::MediumRaw),
    (Mode::Off, linux::Mode::Off),
];

pub(crate) struct Linux {
    pub(crate) keyboard: Keyboard<CONSOLES>,
    pub(crate) tables: Tables,
}

impl Linux {
    pub(crate) fn start(options: &EngineOptions) -> Result<Self, Failure> {
        let mut console = Console::new();
        console.mode = options.mode_among(&MODES)?;
        console.flags =
            options.flags.iter().map(|&flag| flag.into()).fold(Flags::NONE, Flags::with);
        console.locks = Lock::leds(&options.locks);
        console.stopped = console.locks.contains(Leds::SCROLL);
        let keymap = options.load_keymap()?.unwrap_or_else(AnyKeymap::linux_boot);
        let tables = keymap.to_tables(options.behaviour())?;
        Ok(Self { keyboard: Keyboard::with_consoles(console, options.behaviour()), tables })
    }
}

impl From<Flag> for Flags {
    fn from(flag: Flag) -> Self {
        match flag {
            Flag::Applic => Self::APPLICATION_KEYPAD,
            Flag::Cursor => Self::APPLICATION_CURSOR,
            Flag::Crlf => Self::CRLF,
            Flag::MetaBit => Self::META_BIT,
            Flag::NoRepeat => Self::NO_REPEAT,
        }
    }
}

impl Engine for Linux {
    fn key(&mut self, event: KeyEvent, Context { now, mut hooks, outcome }: Context) {
        self.keyboard.key(&self.tables.keymap(), event, now, &mut hooks, outcome);
    }

    fn locks(&self) -> Leds {
        self.keyboard.console(self.keyboard.front()).map_or(Leds::NONE, |console| console.locks)
    }

    fn modifiers(&self) -> u8 {
        self.keyboard.level().table()
    }
}
