//! Packs entries, strings and sequences into a keymap's sections.

use std::collections::{HashMap, HashSet};

use keyloom_core::Keycode;
use keyloom_core::keys::{KEY_LEFTALT, KEY_RIGHTALT};
use keyloom_core::linux::packed::{Glance, SECTIONS, Section, Traits, pack_numbers};
use keyloom_core::linux::{Action, Diacritic, Function, Keysym, Level, Meaning};

use super::tree::Tree;
use super::{TOO_RICH, Tables, classes};
use crate::Diagnostic;

/// A keymap under construction. Each method fills its own sections.
#[derive(Default)]
pub(super) struct Packer {
    sections: [Vec<u8>; SECTIONS],
    overflowed: bool,
}

/// Gives equal lists one place.
fn intern<T: Clone + Eq + std::hash::Hash>(
    places: &mut HashMap<Vec<T>, usize>,
    list: &[T],
    next: usize,
) -> usize {
    places.get(list).copied().unwrap_or_else(|| {
        places.insert(list.to_vec(), next);
        next
    })
}

/// The glance of a key that has these `entries`, of which the first is the plain one.
fn glance(key: Keycode, entries: &[Keysym], under_num_lock: Keysym) -> Glance {
    let acts_on_release = |keysym: &Keysym| {
        matches!(
            keysym.meaning(),
            Meaning::Action(Action::Shift(_) | Action::Sticky(_) | Action::Braille(_))
        )
    };
    // Raw mode asks whether an Alt key is down, whatever the keymap makes of it.
    if entries.iter().any(acts_on_release) || [KEY_LEFTALT, KEY_RIGHTALT].contains(&key) {
        return Glance::WATCHED;
    }
    match under_num_lock.meaning() {
        Meaning::Action(Action::Latin(byte @ ..0x80) | Action::Letter(byte @ ..0x80))
            if entries[0] == under_num_lock =>
        {
            Glance(byte)
        }
        _ => Glance::ORDINARY,
    }
}

impl Packer {
    fn numbers(&mut self, section: Section, numbers: impl IntoIterator<Item = u32>) {
        let numbers: Vec<_> = numbers.into_iter().collect();
        let bytes = &mut self.sections[section as usize];
        self.overflowed |= !pack_numbers(&numbers, |piece| bytes.extend_from_slice(piece));
    }

    fn ends(&mut self, section: Section, lengths: impl IntoIterator<Item = usize>) {
        let ends = lengths.into_iter().scan(0_u32, |end, length| {
            *end = end.saturating_add(length.try_into().unwrap_or(u32::MAX));
            Some(*end)
        });
        self.numbers(section, ends);
    }

    /// Packs what `entry` gives for each key, in each of `tables` under each state of the locks.
    pub(super) fn keys(
        &mut self,
        tables: &[Level],
        traits: Traits,
        mut entry: impl FnMut(Keycode, Level) -> Keysym,
    ) {
        let mut shape = vec![0; 32];
        tables
            .iter()
            .for_each(|table| shape[usize::from(table.table() / 8)] |= 1 << (table.table() % 8));
        shape.push(traits.bits());
        // With no table at all no key is bound, but each still has an entry.
        let tables = if tables.is_empty() { &[Level::NONE] } else { tables };
        let levels: Vec<_> = tables
            .iter()
            .flat_map(|&table| Level::LOCKS.subsets().map(move |locks| table | locks))
            .collect();
        let depth = levels.iter().map(|level| usize::from(level.bits()) + 1).max().unwrap_or(0);

        let (mut keys, mut patterns) = (Vec::new(), Vec::new());
        let (mut known_patterns, mut known_keys) = (HashMap::new(), HashSet::new());
        for key in (0..=u8::MAX).map(Keycode::from_byte) {
            let (mut distinct, mut pattern) = (Vec::new(), Vec::with_capacity(levels.len()));
            for &level in &levels {
                let keysym = entry(key, level);
                let column =
                    distinct.iter().rposition(|&known| known == keysym).unwrap_or_else(|| {
                        distinct.push(keysym);
                        distinct.len() - 1
                    });
                self.overflowed |= column > u8::MAX.into();
                pattern.push(column as u8);
            }
            let number = intern(&mut known_patterns, &pattern, patterns.len());
            if number == patterns.len() {
                patterns.push((pattern, 0));
            }
            // Keys that are alike in everything share their entries, and so count once.
            patterns[number].1 += usize::from(known_keys.insert((number, distinct.clone())));
            keys.push((key, number, distinct));
        }
        let (classes, class_of) = classes::merge(&patterns, depth);

        let (mut rows, mut entries, mut used) = (Vec::new(), Vec::new(), 0);
        let mut entry_lists = HashMap::new();
        for (key, number, distinct) in keys {
            let (class, mut list) = (class_of[number], Vec::new());
            for (&column, &own) in classes[class].iter().zip(&patterns[number].0) {
                if usize::from(column) == list.len() {
                    list.push(distinct[usize::from(own)]);
                }
            }
            let first = intern(&mut entry_lists, &list, entries.len());
            if first == entries.len() {
                entries.extend(list);
            }
            rows.extend((first as u16).to_le_bytes());
            rows.push(class as u8);
            if distinct != [Keysym::VOID] {
                used = rows.len();
            }
            if key.number() < 128 {
                let under_num_lock = distinct[usize::from(patterns[number].0[1])];
                self.sections[Section::Glances as usize]
                    .push(glance(key, &distinct, under_num_lock).0);
            }
        }
        rows.truncate(used);

        let mut by_level = vec![0; depth * classes.len()];
        for (class, pattern) in classes.iter().enumerate() {
            for (level, &column) in levels.iter().zip(pattern) {
                by_level[usize::from(level.bits()) * classes.len() + class] = column;
            }
        }
        self.sections[Section::Shape as usize] = shape;
        self.sections[Section::Rows as usize] = rows;
        self.sections[Section::Columns as usize] =
            [vec![(classes.len() - 1) as u8], by_level].concat();
        self.numbers(Section::Entries, entries.into_iter().map(Keysym::number));
    }

    /// Packs the function keys' strings, which come in order.
    pub(super) fn strings<'a>(&mut self, strings: impl IntoIterator<Item = (Function, &'a [u8])>) {
        let mut lengths = Vec::new();
        for (function, string) in strings {
            lengths.resize(function.0.into(), 0);
            lengths.push(string.len());
            self.sections[Section::StringBytes as usize].extend_from_slice(string);
        }
        self.ends(Section::StringEnds, lengths);
    }

    pub(super) fn diacritics(&mut self, rules: impl IntoIterator<Item = Diacritic>) {
        self.numbers(
            Section::Diacritics,
            rules.into_iter().flat_map(|rule| [rule.diacr, rule.base, rule.result]),
        );
    }

    pub(super) fn tree(&mut self, tree: &Tree) {
        let edges = || tree.nodes().iter().flat_map(|node| &node.edges);
        self.numbers(Section::Accents, tree.accents().map(|accent| accent.0.into()));
        self.ends(Section::EdgeEnds, tree.nodes().iter().map(|node| node.edges.len()));
        self.numbers(Section::EdgeKeys, edges().map(|(key, _)| key.number()));
        self.numbers(Section::EdgeTargets, edges().map(|(_, target)| target.number()));
        self.ends(Section::TextEnds, tree.nodes().iter().map(|node| node.text.chars().count()));
        self.numbers(
            Section::Texts,
            tree.nodes().iter().flat_map(|node| node.text.chars().map(u32::from)),
        );
        self.overflowed |= tree.is_overgrown();
    }

    pub(super) fn finish(mut self, name: &str, languages: &[String]) -> Result<Tables, Diagnostic> {
        if self.overflowed {
            let limits = "a key may have 256 meanings, and the sequences 16 million characters";
            return Err(Diagnostic::error(
                TOO_RICH,
                format!("`{name}` is too large to compile: {limits}"),
            ));
        }
        let words = [name].into_iter().chain(languages.iter().map(String::as_str));
        let label: Vec<_> = words.map(|word| word.replace('\0', "")).collect();
        self.sections[Section::Label as usize] = label.join("\0").into_bytes();
        let tables = Tables { sections: self.sections.map(Into::into).into() };
        tables.within_limit().map_err(|error| error.in_file(name))
    }
}
