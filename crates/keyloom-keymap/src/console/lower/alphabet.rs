//! The letters that a layout is there for.

use std::collections::HashSet;

const ALPHABETS: &str = include_str!("alphabets.txt");

/// The letters beyond ASCII of some languages.
pub(super) struct Alphabet {
    small_letters: HashSet<char>,
    is_complete: bool,
}

/// Each line's languages, and their letters.
fn lines() -> impl Iterator<Item = (&'static str, &'static str)> {
    let lines = ALPHABETS.lines().filter(|line| !line.starts_with('#'));
    lines.map(|line| line.split_once(' ').unwrap_or((line, "")))
}

impl Alphabet {
    /// The alphabet of these languages, which are ISO 639 codes of three letters.
    pub(super) fn of(languages: &[String]) -> Self {
        let letters_of = |language: &String| {
            let line = lines().find(|(codes, _)| codes.split(',').any(|code| code == language));
            line.map(|(_, letters)| letters)
        };
        let known: Vec<_> = languages.iter().filter_map(letters_of).collect();
        Self {
            small_letters: known.iter().flat_map(|letters| letters.chars()).collect(),
            is_complete: !known.is_empty() && known.len() == languages.len(),
        }
    }

    /// The letters of all the languages that are known here.
    pub(super) fn of_any_language() -> Self {
        let small_letters = lines().flat_map(|(_, letters)| letters.chars()).collect();
        Self { small_letters, is_complete: false }
    }

    /// Whether it is known to have `letter`, in either case.
    pub(super) fn has(&self, letter: char) -> bool {
        letter.to_lowercase().any(|small| self.small_letters.contains(&small))
    }

    /// Whether it has `letter`, or is of a language that might.
    pub(super) fn may_have(&self, letter: char) -> bool {
        self.has(letter) || !self.is_complete && letter.is_alphabetic()
    }
}
