//! What the host sends.

use crate::Leds;

/// The keyboard's lights, as the bits of its own byte. Bits that have no name are kept.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Lights(pub u8);

impl Lights {
    /// Num Lock.
    pub const NUM_LOCK: Self = Self(0x01);
    /// Compose.
    pub const COMPOSE: Self = Self(0x02);
    /// Scroll Lock.
    pub const SCROLL_LOCK: Self = Self(0x04);
    /// Caps Lock.
    pub const CAPS_LOCK: Self = Self(0x08);
    /// Kana, on Japanese keyboards.
    pub const KANA: Self = Self(0x10);

    const AS_LEDS: [(Self, Leds); 5] = [
        (Self::NUM_LOCK, Leds::NUM),
        (Self::COMPOSE, Leds::COMPOSE),
        (Self::SCROLL_LOCK, Leds::SCROLL),
        (Self::CAPS_LOCK, Leds::CAPS),
        (Self::KANA, Leds::KANA),
    ];

    /// These lights with one of them turned on or off.
    #[must_use]
    pub const fn turned(self, light: Self, on: bool) -> Self {
        Self(if on { self.0 | light.0 } else { self.0 & !light.0 })
    }
}

impl From<Leds> for Lights {
    fn from(leds: Leds) -> Self {
        let add = |lights: Self, (light, led)| lights.turned(light, leds.contains(led));
        Self::AS_LEDS.into_iter().fold(Self(0), add)
    }
}

impl From<Lights> for Leds {
    fn from(lights: Lights) -> Self {
        let lit = Lights::AS_LEDS.into_iter().filter(|(light, _)| lights.0 & light.0 != 0);
        lit.fold(Self::NONE, |leds, (_, led)| leds | led)
    }
}

byte_code! {
    /// The first byte of a [`Command`]: Sun's `KBD_CMD_*`.
    pub struct Opcode {
        /// Start as at power-up.
        RESET = 0x01;
        /// Turn the bell on.
        BELL = 0x02;
        /// Turn the bell off.
        NO_BELL = 0x03;
        /// Turn the key click on.
        CLICK = 0x0a;
        /// Turn the key click off.
        NO_CLICK = 0x0b;
        /// Start the factory's test.
        AUTO_TEST = 0x0c;
        /// Show the [`Lights`] of the next byte. Type 3 has none.
        SET_LED = 0x0e;
        /// Send the layout code. Type 3 has none.
        GET_LAYOUT = 0x0f;
    }
}

/// One message to the keyboard.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Command {
    /// Start as at power-up, and send [`Report::Reset`](super::Report::Reset).
    Reset,
    /// Turn the bell on or off.
    Bell(bool),
    /// Turn the key click on or off.
    Click(bool),
    /// Show these lights.
    SetLights(Lights),
    /// Send [`Report::Layout`](super::Report::Layout).
    GetLayout,
    /// Any other byte.
    Other(Opcode),
}

impl Command {
    /// Gives the command's one or two bytes.
    pub fn write(self, mut emit: impl FnMut(u8)) {
        let Opcode(first) = match self {
            Self::Reset => Opcode::RESET,
            Self::Bell(true) => Opcode::BELL,
            Self::Bell(false) => Opcode::NO_BELL,
            Self::Click(true) => Opcode::CLICK,
            Self::Click(false) => Opcode::NO_CLICK,
            Self::SetLights(_) => Opcode::SET_LED,
            Self::GetLayout => Opcode::GET_LAYOUT,
            Self::Other(opcode) => opcode,
        };
        emit(first);
        if let Self::SetLights(Lights(lights)) = self {
            emit(lights);
        }
    }
}

/// Turns the host's bytes into [`Command`]s.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CommandParser {
    lights_follow: bool,
}

impl CommandParser {
    /// A parser at the start of a command.
    pub const fn new() -> Self {
        Self { lights_follow: false }
    }

    /// Takes one byte, and gives the command that it completes.
    pub fn feed(&mut self, byte: u8) -> Option<Command> {
        if core::mem::take(&mut self.lights_follow) {
            return Some(Command::SetLights(Lights(byte)));
        }
        Some(match Opcode(byte) {
            Opcode::RESET => Command::Reset,
            Opcode::BELL => Command::Bell(true),
            Opcode::NO_BELL => Command::Bell(false),
            Opcode::CLICK => Command::Click(true),
            Opcode::NO_CLICK => Command::Click(false),
            Opcode::GET_LAYOUT => Command::GetLayout,
            Opcode::SET_LED => {
                self.lights_follow = true;
                return None;
            }
            other => Command::Other(other),
        })
    }
}
