//! What a keymap comes to once its sequences and texts are spelt out.
//!
//! Tables share texts and the starts of sequences, so a small file can stand for gigabytes, and a
//! loop for more. Holding this to the limit keeps converting and planning linear.

use std::collections::HashMap;

use keyloom_core::linux::packed::{self, Section};
use keyloom_core::linux::{Keymap, Keysym, Level, Meaning, Node};

use super::{TOO_RICH, Tables};
use crate::{Diagnostic, KEYMAP_LIMIT};

/// How many more characters and keys there is room for.
struct Room(usize);

impl Room {
    fn take(&mut self, count: usize) -> Option<()> {
        self.0 = self.0.checked_sub(count)?;
        Some(())
    }
}

impl Tables {
    pub(super) fn within_limit(self) -> Result<Self, Diagnostic> {
        let (keymap, mut room) = (self.keymap(), Room(KEYMAP_LIMIT / size_of::<char>()));
        if [tree, rules, keys].iter().all(|part| part(&keymap, &mut room).is_some()) {
            return Ok(self);
        }
        let message = "spelt out, the keymap's sequences and texts are past the limit of 16 MiB";
        Err(Diagnostic::error(TOO_RICH, message))
    }
}

/// The length of a node's text, which is known without reading it.
fn text_length(keymap: &Keymap, keysym: Keysym) -> usize {
    let Meaning::Node(node) = keysym.meaning() else { return 0 };
    keymap.text(node).size_hint().1.unwrap_or(KEYMAP_LIMIT)
}

fn tree(keymap: &Keymap, room: &mut Room) -> Option<()> {
    for root in (0..).map(Node).take_while(|&node| keymap.accent(node).is_some()) {
        let mut open = vec![(0, keymap.edges(root))];
        while let Some((before, edges)) = open.last_mut() {
            let Some((key, target)) = edges.next() else {
                open.pop();
                continue;
            };
            let length = *before + text_length(keymap, key).max(1);
            room.take(length + text_length(keymap, target))?;
            if let Meaning::Node(node) = target.meaning() {
                open.push((length, keymap.edges(node)));
            }
        }
    }
    Some(())
}

/// A rule for two of the kernel's dead keys leads on to every rule for its result.
fn rules(keymap: &Keymap, room: &mut Room) -> Option<()> {
    /// A sequence of three keys takes as much memory as so many characters.
    const WEIGHT: usize = 32;
    let mut counts = HashMap::<u32, usize>::new();
    keymap.diacritics().for_each(|rule| *counts.entry(rule.diacr).or_default() += 1);
    let mut pairs = keymap.diacritics().filter(|rule| rule.diacr.max(rule.base) <= 0xff);
    pairs.try_for_each(|rule| room.take(WEIGHT * counts.get(&rule.result).unwrap_or(&0)))
}

fn keys(keymap: &Keymap, room: &mut Room) -> Option<()> {
    let levels = keymap.tables().flat_map(|table| Level::LOCKS.subsets().map(move |to| table | to));
    let most_nodes = packed::sections(keymap)[Section::TextEnds as usize].len() as u32 / 2;
    let lengths = (0..most_nodes).map(|node| text_length(keymap, Keysym::node(Node(node))));
    // Only a keymap with a long text is worth a look at each key.
    let longest = lengths.max().unwrap_or(0);
    if longest.saturating_mul(keymap.keys().count() * levels.clone().count()) <= room.0 {
        return Some(());
    }
    let mut entries =
        levels.flat_map(|level| keymap.keys().map(move |key| keymap.entry(key, level)));
    entries.try_for_each(|entry| room.take(text_length(keymap, entry)))
}
