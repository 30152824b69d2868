//! What a host sends to a PS/2 keyboard, in any scancode set.
//!
//! Send one byte at a time: the next after [`Signal::Ack`](crate::wire::Signal::Ack), the same
//! again after [`Signal::Resend`](crate::wire::Signal::Resend).

use crate::{Leds, RepeatRate};

/// Restart and run the self-test.
pub const RESET: u8 = 0xff;
/// Start sending keys.
pub const ENABLE: u8 = 0xf4;
/// In set 3, give every key a break code and a repeat.
pub const ALL_KEYS_BREAK: u8 = 0xfa;

/// The 32 periods that a keyboard knows, in milliseconds: 30 to 2 characters a second.
const PERIODS: [u16; 32] = [
    33, 37, 42, 46, 50, 54, 58, 63, 67, 75, 83, 92, 100, 109, 116, 125, 133, 149, 167, 182, 200,
    217, 232, 250, 270, 303, 333, 370, 400, 435, 470, 500,
];

/// Show these lights. The keyboard has Scroll, Num and Caps Lock.
pub const fn set_leds(leds: Leds) -> [u8; 2] {
    [0xed, leds.without(Leds::KANA.with(Leds::COMPOSE)).bits()]
}

/// Repeat at this rate. As in Linux, each time is rounded up to one that the keyboard has.
pub fn set_repeat(rate: RepeatRate) -> [u8; 2] {
    let period =
        PERIODS.iter().position(|&period| u32::from(period) >= rate.period_ms).unwrap_or(31);
    let delay = rate.delay_ms.div_ceil(250).clamp(1, 4) - 1;
    [0xf3, (delay as u8) << 5 | period as u8]
}
