//! What the fuzz targets share.
//!
//! A target takes its options from the length or checksum of its input, so that a finding is a plain file
//! which `keyloom` itself can be given.

pub mod engines;
pub mod folder;
pub mod keymaps;
pub mod streams;

use keyloom_core::Behaviour;
use keyloom_keymap::Diagnostic;

/// A number that is used up by choosing things.
pub struct Dice(pub usize);

impl Dice {
    /// Dice that any change to `input` throws anew.
    pub fn of(input: &[u8]) -> Self {
        Self(crc32fast::hash(input) as usize)
    }

    /// Seldom true. Converting a keymap takes a hundred times as long as reading it.
    pub fn is_turn_to_convert(&mut self) -> bool {
        self.pick(&std::array::from_fn::<_, 24, _>(|turn| turn == 0))
    }

    /// One of `choices`.
    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        let choice = choices[self.0 % choices.len()];
        self.0 /= choices.len();
        choice
    }

    /// Either behaviour.
    pub fn behaviour(&mut self) -> Behaviour {
        self.pick(&[Behaviour::Mended, Behaviour::Strict])
    }
}

/// Prints the first few messages, none of which may steer a terminal.
pub fn show<'a>(messages: impl IntoIterator<Item = &'a Diagnostic>) {
    for message in messages.into_iter().take(4) {
        let text = message.to_string();
        assert!(!text.chars().any(|sign| sign.is_control() && sign != '\n'), "{text:?}");
    }
}

/// What `read` gives, once its messages have been shown.
pub fn attempt<T>(read: impl FnOnce(&mut Vec<Diagnostic>) -> Result<T, Diagnostic>) -> Option<T> {
    let mut warnings = Vec::new();
    let result = read(&mut warnings);
    show(result.as_ref().err().into_iter().chain(&warnings));
    result.ok()
}
