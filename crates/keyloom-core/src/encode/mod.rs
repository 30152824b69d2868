//! Text to keystrokes, on any keymap.
//!
//! A [`Planner`] finds the [`Stroke`]s for a character, and [`Hands`] turn strokes into key events.
//! Of the ways to type a character, one on the main block wins; the ISO key comes after that, and
//! the keypad last. Among equals the fewest key presses win.
//!
//! ```
//! use keyloom_core::{Leds, encode::Planner};
//!
//! let planner = Planner::new(&keyloom_layouts::DE, Leds::NONE, |_| true);
//! let mut events = Vec::new();
//! planner.type_text("z@", |event| events.push(event.to_string()))?;
//! assert_eq!(events.join(" "), "+21 -21 +100 +16 -16 -100");
//! # Ok::<(), keyloom_core::encode::Untypable>(())
//! ```

mod cost;
mod planner;
mod stance;
mod stroke;

pub use planner::{Plan, Planner, Untypable};
pub use stroke::{Hands, Stroke};
