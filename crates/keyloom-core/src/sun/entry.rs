//! What a table holds for a key. The numbers are those of Sun's `kbd.h`.

use crate::linux::Level;

/// One entry of a table, in Sun's 32-bit form: the class in the top byte, over a value.
///
/// The manual's 16-bit entries have the same class in their high byte, and the same value.
///
/// ```
/// use keyloom_core::sun::{Class, Entry, Function};
///
/// let r1 = Entry::new(Class::Function(Function::RIGHT));
/// assert_eq!((r1.to_16_bits(), r1.0), (Some(0x610), 0x0600_0010));
/// assert_eq!(Entry::character('€').to_16_bits(), None);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Entry(pub u32);

/// An [`Entry`], taken apart as the engine does it: bits that it ignores are left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Class {
    /// A code point.
    Character(u32),
    /// `SHIFTKEYS`: a key that picks another table.
    Shift(ShiftKey),
    /// `BUCKYBITS`: a key that adds a bit to characters.
    Bucky(Bucky),
    /// `FUNNY`: one of the entries from [`Entry::NOP`] to [`Entry::NONL`], or a reserved one.
    Funny(u32),
    /// `FA_CLASS`: a floating accent, or dead key.
    Accent(Accent),
    /// `STRING`: one of the keymap's 16 strings.
    String(Slot),
    /// `FUNCKEYS`: a function key.
    Function(Function),
    /// `PADKEYS`: a key of the keypad under Num Lock.
    Pad(Pad),
    /// A place in the sequences of an [`Extension`](super::Extension): a dead key that Sun has no
    /// number for, or a sequence under way.
    Sequence(u32),
    /// A text of an [`Extension`](super::Extension).
    Text(u32),
    /// Modifiers that only an [`Extension`](super::Extension) tells apart, held with the key.
    Hold(Level),
    /// Modifiers that each press turns on or off, for an [`Extension`](super::Extension).
    Lock(Level),
    /// A class that means nothing.
    Reserved(u8),
}

impl Entry {
    /// Does nothing.
    pub const NOP: Self = Self::from_16_bits(0x300);
    /// The key exists, but is undefined.
    pub const OOPS: Self = Self::from_16_bits(0x301);
    /// There is no key at this station.
    pub const HOLE: Self = Self::from_16_bits(0x302);
    /// The keyboard was reset.
    pub const RESET: Self = Self::from_16_bits(0x306);
    /// The keyboard has a fault.
    pub const ERROR: Self = Self::from_16_bits(0x307);
    /// No key is down.
    pub const IDLE: Self = Self::from_16_bits(0x308);
    /// The Compose key.
    pub const COMPOSE: Self = Self::from_16_bits(0x309);
    /// In the Num Lock table: use the table that would apply without Num Lock.
    pub const NONL: Self = Self::from_16_bits(0x30a);

    const VALUE: u32 = 0x00ff_ffff;
    /// Marks keyloom's own classes. No 16-bit entry has this bit, so none is taken for one of them.
    const EXTENDED: u32 = 0x0080_0000;

    /// The entry for a character.
    pub const fn character(character: char) -> Self {
        Self(character as u32)
    }

    /// The entry of this class.
    pub const fn new(class: Class) -> Self {
        let (number, value) = match class {
            Class::Character(code) => (0, code),
            Class::Shift(ShiftKey(value)) => (1, value as u32),
            Class::Bucky(Bucky(value)) => (2, value as u32),
            Class::Funny(value) => (3, value),
            Class::Accent(Accent(value)) => (4, value as u32),
            Class::String(Slot(value)) => (5, value as u32),
            Class::Function(Function(value)) => (6, value as u32),
            Class::Pad(Pad(value)) => (7, value as u32),
            Class::Sequence(place) => (8, Self::EXTENDED | place),
            Class::Text(index) => (9, Self::EXTENDED | index),
            Class::Hold(level) => (10, Self::EXTENDED | level.bits() as u32),
            Class::Lock(level) => (11, Self::EXTENDED | level.bits() as u32),
            Class::Reserved(number) => (number as u32, 0),
        };
        Self(number << 24 | value & Self::VALUE)
    }

    /// What the entry does.
    #[inline]
    pub const fn class(self) -> Class {
        let (value, low) = (self.0 & Self::VALUE, self.0 as u8);
        let (extended, index) = (value & Self::EXTENDED != 0, value & !Self::EXTENDED);
        match (self.0 >> 24) as u8 {
            0 => Class::Character(value),
            1 => Class::Shift(ShiftKey(low & 0x0f)),
            2 => Class::Bucky(Bucky(low & 0x0f)),
            3 => Class::Funny(value),
            4 => Class::Accent(Accent(low)),
            5 => Class::String(Slot(low & 0x0f)),
            6 => Class::Function(Function(low & 0x3f)),
            7 => Class::Pad(Pad(low & 0x1f)),
            8 if extended => Class::Sequence(index),
            9 if extended => Class::Text(index),
            10 if extended => Class::Hold(Level::from_bits(index as u16)),
            11 if extended => Class::Lock(Level::from_bits(index as u16)),
            number => Class::Reserved(number),
        }
    }

    /// The entry that the manual numbers so.
    pub const fn from_16_bits(entry: u16) -> Self {
        let [class, value] = entry.to_be_bytes();
        Self(u32::from_be_bytes([class, 0, 0, value]))
    }

    /// The manual's number for the entry, if 16 bits hold it.
    pub const fn to_16_bits(self) -> Option<u16> {
        match self.0.to_be_bytes() {
            [class, 0, 0, value] => Some(u16::from_be_bytes([class, value])),
            _ => None,
        }
    }

    /// The string that comes with this entry in a request: it is from `STRING` to `STRING + 15`.
    pub const fn slot(self) -> Option<Slot> {
        match self.0.to_be_bytes() {
            [5, 0, 0, slot @ 0..16] => Some(Slot(slot)),
            _ => None,
        }
    }
}

impl From<Class> for Entry {
    fn from(class: Class) -> Self {
        Self::new(class)
    }
}

byte_code! {
    /// A shift key. Its number is that of its bit in [`Shifts`](super::Shifts).
    pub struct ShiftKey {
        /// Caps Lock.
        CAPS_LOCK = 0;
        /// Shift Lock.
        SHIFT_LOCK = 1;
        /// The left Shift.
        LEFT_SHIFT = 2;
        /// The right Shift.
        RIGHT_SHIFT = 3;
        /// The left or only Control.
        LEFT_CTRL = 4;
        /// The right Control.
        RIGHT_CTRL = 5;
        /// Alt Graph.
        ALT_GRAPH = 9;
        /// Alt.
        ALT = 10;
        /// Num Lock.
        NUM_LOCK = 11;
        /// The right Alt.
        RIGHT_ALT = 12;
    }
}

byte_code! {
    /// A bucky bit: its position in a character's code, less 7.
    pub struct Bucky {
        /// Meta, the diamond keys.
        META = 0;
        /// System, the Stop key.
        SYSTEM = 1;
    }
}

byte_code! {
    /// A floating accent. Those from the macron on came with the 32-bit entries.
    pub struct Accent {
        /// Umlaut.
        UMLAUT = 0;
        /// Circumflex.
        CIRCUMFLEX = 1;
        /// Tilde.
        TILDE = 2;
        /// Cedilla.
        CEDILLA = 3;
        /// Acute accent.
        ACUTE = 4;
        /// Grave accent.
        GRAVE = 5;
        /// Macron.
        MACRON = 6;
        /// Breve.
        BREVE = 7;
        /// Dot above.
        DOT = 8;
        /// Stroke.
        SLASH = 9;
        /// Ring above.
        RING = 10;
        /// Apostrophe.
        APOSTROPHE = 11;
        /// Double acute accent.
        DOUBLE_ACUTE = 12;
        /// Ogonek.
        OGONEK = 13;
        /// Caron.
        CARON = 14;
    }
}

byte_code! {
    /// One of a keymap's 16 strings.
    pub struct Slot {
        /// `ESC [ H`.
        HOME_ARROW = 0;
        /// `ESC [ A`.
        UP_ARROW = 1;
        /// `ESC [ B`.
        DOWN_ARROW = 2;
        /// `ESC [ D`.
        LEFT_ARROW = 3;
        /// `ESC [ C`.
        RIGHT_ARROW = 4;
        /// The first of the 11 that start empty.
        FIRST_FREE = 5;
    }
}

byte_code! {
    /// One of 64 function keys, in four groups. Each constant is the first key of its group.
    pub struct Function {
        /// L1.
        LEFT = 0x00;
        /// R1.
        RIGHT = 0x10;
        /// F1.
        TOP = 0x20;
        /// B1.
        BOTTOM = 0x30;
    }
}

impl Function {
    /// Key 1 to 16 of this key's group: `Function::TOP.nth(3)` is the manual's `TF(3)`.
    pub const fn nth(self, number: u8) -> Option<Self> {
        if matches!(number, 1..=16) { Some(Self(self.0 & 0x30 | (number - 1))) } else { None }
    }
}

byte_code! {
    /// A key of the keypad, in the order of `=/*-,789+4561230.` and Enter.
    pub struct Pad {
        /// `=`
        EQUAL = 0x00;
        /// `/`
        SLASH = 0x01;
        /// `*`
        STAR = 0x02;
        /// `-`
        MINUS = 0x03;
        /// `,`
        SEPARATOR = 0x04;
        /// `+`
        PLUS = 0x08;
        /// `.`
        DOT = 0x10;
        /// Enter, which types a line feed.
        ENTER = 0x11;
    }
}

impl Pad {
    const CHARACTERS: &[u8] = b"=/*-,789+4561230.\n";

    /// The key that types this character: `Pad::of(b'7')` is the manual's `PAD7`.
    pub const fn of(character: u8) -> Option<Self> {
        let (mut index, mut rest) = (0, Self::CHARACTERS);
        while let [first, others @ ..] = rest {
            if *first == character {
                return Some(Self(index));
            }
            (index, rest) = (index.wrapping_add(1), others);
        }
        None
    }

    /// What the key types.
    pub fn character(self) -> Option<u8> {
        Self::CHARACTERS.get(usize::from(self.0)).copied()
    }
}
