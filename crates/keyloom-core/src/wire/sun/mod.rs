//! Sun's serial keyboards, Types 3 to 6, from either end of the cable.
//!
//! The line runs at [`BAUD`], with 8 data bits, no parity and one stop bit. The keyboard never
//! repeats: the host runs a [`Repeater`](crate::Repeater).
//!
//! ```
//! use keyloom_core::wire::sun::{Command, SunDecoder, SunEncoder};
//! use keyloom_core::wire::{Decoder, Encoder};
//! use keyloom_core::{KeyEvent, keys::KEY_A};
//!
//! let (mut keyboard, mut cable) = (SunEncoder::new(), Vec::new());
//! Command::GetLayout.write(|byte| _ = keyboard.receive(byte, |answer| cable.push(answer)));
//! keyboard.encode(KeyEvent::press(KEY_A), |byte| cable.push(byte))?;
//! keyboard.encode(KeyEvent::release(KEY_A), |byte| cable.push(byte))?;
//! assert_eq!(cable, [0xfe, 0x21, 0x4d, 0xcd, 0x7f]);
//!
//! let (mut host, mut events) = (SunDecoder::new(), Vec::new());
//! cable.iter().for_each(|&byte| host.keys(byte, |event| events.push(event)));
//! assert_eq!(events, [KeyEvent::press(KEY_A), KeyEvent::release(KEY_A)]);
//! assert_eq!(host.layout(), Some(0x21));
//! # Ok::<(), keyloom_core::wire::NoSuchKey>(())
//! ```

mod command;
mod decoder;
mod encoder;
mod report;
mod station;

pub use command::{Command, CommandParser, Lights, Opcode};
pub use decoder::SunDecoder;
pub use encoder::SunEncoder;
pub(crate) use report::{ERROR, IDLE, RELEASED, RESET};
pub use report::{Report, ReportParser};
pub use station::Station;
pub(crate) use station::twin;

/// The line's speed.
pub const BAUD: u32 = 1200;
