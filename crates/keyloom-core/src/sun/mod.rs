//! Sun's `kb` module: seven tables, four modes, and its requests.
//!
//! A [`Keyboard`] takes a Sun keyboard's bytes with [`feed`](Keyboard::feed), and the keys of any
//! other with [`key`](Keyboard::key). Keyboards share tables by being given the same [`Keymap`].
//!
//! ```
//! use keyloom_core::sun::{Keyboard, Keymap};
//! use keyloom_core::{Behaviour, Instant, hook::NoHooks};
//!
//! let mut keyboard = Keyboard::new(Behaviour::Mended);
//! let mut text = Vec::new();
//! // A Type 4 starts. Then come Compose, `a` and `e`, each with its release and the idle byte.
//! for byte in [0xff, 4, 0x7f, 0x43, 0xc3, 0x7f, 0x4d, 0xcd, 0x7f, 0x38, 0xb8, 0x7f] {
//!     keyboard.feed(&Keymap::TYPE_5, byte, Instant::ZERO, &mut NoHooks, &mut |b| text.push(b));
//! }
//! assert_eq!(text, "æ".as_bytes());
//! ```

mod built_in;
mod compose;
mod entry;
mod firm_event;
mod ioctl;
mod keyboard;
mod keymap;
mod numbering;
mod request;
mod shifts;

pub use compose::{accent_pairs, compose_pairs};
pub use entry::{Accent, Bucky, Class, Entry, Function, Pad, ShiftKey, Slot};
pub use firm_event::{ByteOrder, FirmEvent};
pub use ioctl::{Caller, Ioctl, Platform, Width};
pub use keyboard::Keyboard;
pub use keymap::{Extension, KeyString, Keymap, Model, NoExtension};
pub use numbering::Numbering;
pub use request::{AbortKey, Errno, KeyboardType, Mode, Privilege, Reply, Request, Switch};
pub use shifts::{Shifts, Table};
