//! Everything that happens per key, with no allocator, clock or I/O.

#![no_std]
#![forbid(unsafe_code)]

#[macro_use]
mod macros;

pub mod encode;
pub mod hook;
pub mod keys;
pub mod line;
pub mod linux;
pub mod plan9;
pub mod sun;
pub mod wire;

mod behaviour;
mod event;
mod key_set;
mod leds;
mod repeat;
mod sink;
mod time;
mod utf8;

pub use behaviour::Behaviour;
pub use event::{KeyEvent, Keycode, Motion};
pub use key_set::KeySet;
pub use leds::Leds;
pub use repeat::{RepeatRate, Repeater};
pub use sink::{Effect, Sink};
pub use time::Instant;
