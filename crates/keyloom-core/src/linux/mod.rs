//! The Linux console keyboard.

mod console;
mod keysym;
mod level;

pub use console::ConsoleId;
pub use keysym::{
    Action, Cursor, DeadKey, Digit, Function, Keysym, Meaning, Modifier, Node, Pad, Special,
};
pub use level::Level;
