//! Finds layouts at run time. The tables are text, which costs a program nothing at its start.

use keyloom_core::linux::{Keymap, packed};

use crate::store;

/// Each layout's name and countries, in the store's order. Its keymap knows the rest.
static LAYOUTS: &str = include_str!("../data/layouts.tsv");
/// Each code of a language or country, and then its names.
static CODES: &str = include_str!("../data/codes.tsv");

/// A built-in layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry {
    name: &'static str,
    countries: &'static str,
    number: usize,
}

/// Every layout, in the order of their names.
pub fn all() -> impl Iterator<Item = Entry> + Clone {
    LAYOUTS.lines().enumerate().map(|(number, line)| {
        let (name, countries) = line.split_once('\t').unwrap_or((line, ""));
        Entry { name, countries, number }
    })
}

/// The layout with this name, such as `de` or `us(intl)`, in either case.
pub fn find(name: &str) -> Option<Entry> {
    all().find(|entry| entry.name.eq_ignore_ascii_case(name))
}

/// What one of the layouts' languages or countries is called: first its English name, and then
/// any other names and codes. `deu` gives `German`, `de` and `ger`.
pub fn names_of(code: &str) -> impl Iterator<Item = &'static str> + use<> {
    let names = CODES.lines().find_map(|line| line.strip_prefix(code)?.strip_prefix('\t'));
    names.into_iter().flat_map(|names| names.split('\t'))
}

impl Entry {
    /// Its name in XKB: `ch(fr)`.
    pub fn name(self) -> &'static str {
        self.name
    }

    /// What people call it: `French (Switzerland)`.
    pub fn description(self) -> &'static str {
        self.keymap().name()
    }

    /// Its languages, as ISO 639 codes: `fra`.
    pub fn languages(self) -> impl Iterator<Item = &'static str> {
        self.keymap().languages()
    }

    /// Its countries, as ISO 3166 codes: `CH`.
    pub fn countries(self) -> impl Iterator<Item = &'static str> {
        self.countries.split_ascii_whitespace()
    }

    /// Its tables.
    pub fn keymap(self) -> Keymap<'static> {
        packed::from_sections(store::sections(self.number))
    }
}
