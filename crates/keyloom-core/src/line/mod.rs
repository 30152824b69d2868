//! The line editor: erase, ^W, ^U, ^D, echo and raw mode, behind any engine.
//!
//! An [`Editor`] takes the bytes that an engine gives, and hands echo and finished lines to a
//! [`Console`]. [`Editor::on`] joins the two into a [`Sink`], to pass to the engine with each key.
//!
//! ```
//! use keyloom_core::Sink;
//! use keyloom_core::line::{Console, Discipline, Editor};
//!
//! struct Shell(Vec<u8>);
//!
//! impl Console for Shell {
//!     fn line(&mut self, line: &[u8]) {
//!         self.0.extend(line);
//!     }
//! }
//!
//! let mut editor: Editor = Editor::new(Discipline::Terminal);
//! let mut shell = Shell(Vec::new());
//! // What the Linux engine gives for l, ß, Backspace, s and Enter:
//! editor.on(&mut shell).bytes("lß\x7fs\r".as_bytes());
//! assert_eq!(shell.0, b"ls\n");
//! ```

mod discipline;
mod editor;
mod serial;

pub use discipline::Discipline;
pub use editor::Editor;
pub use serial::Serial;

use crate::Effect;
#[cfg(doc)]
use crate::Sink;

/// The screen and the reader behind an [`Editor`].
pub trait Console {
    /// Takes a finished line, with its newline if it has one. An empty line is an end of file.
    fn line(&mut self, line: &[u8]);

    /// Takes a byte that was typed in raw mode. By default it is a line of its own.
    #[inline]
    fn raw(&mut self, byte: u8) {
        self.line(&[byte]);
    }

    /// Shows what was typed or erased. By default nothing is shown, as for a password.
    #[inline]
    fn echo(&mut self, _bytes: &[u8]) {}

    /// Takes the engine's effects, and the editor's own [`Effect::Interrupt`].
    #[inline]
    fn effect(&mut self, _effect: Effect) {}
}
