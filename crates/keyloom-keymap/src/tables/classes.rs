//! Sorts keys into a few classes that answer to the modifiers alike.
//!
//! A class costs a byte for each level, and an entry only two bytes. So a key joins a class that
//! tells more levels apart than it needs, and repeats some entries, whenever that is the smaller.

use std::cmp::Reverse;

const ENTRY_BYTES: usize = 2;

/// For each level, which of a key's entries applies. Entries are numbered as they first appear.
pub(super) type Pattern = Vec<u8>;

struct Class {
    pattern: Pattern,
    keys: usize,
}

impl Class {
    fn width(&self) -> usize {
        self.pattern.iter().max().map_or(0, |&last| usize::from(last) + 1)
    }

    fn entry_bytes(&self) -> usize {
        self.keys * self.width() * ENTRY_BYTES
    }

    /// The class that serves both, and the bytes that its keys' entries grow by, if they are fewer
    /// than `budget`.
    fn joined(&self, other: &Self, budget: usize) -> Option<(usize, Self)> {
        let (keys, apart) = (self.keys + other.keys, self.entry_bytes() + other.entry_bytes());
        let (mut pairs, mut pattern) = (Vec::new(), Vec::new());
        for pair in self.pattern.iter().zip(&other.pattern) {
            let column = pairs.iter().rposition(|&known| known == pair).unwrap_or_else(|| {
                pairs.push(pair);
                pairs.len() - 1
            });
            if keys * pairs.len() * ENTRY_BYTES >= apart + budget {
                return None;
            }
            pattern.push(u8::try_from(column).ok()?);
        }
        let joined = Self { pattern, keys };
        Some((joined.entry_bytes() - apart, joined))
    }
}

/// Takes patterns, each with how many keys have it, and what one class costs. Gives the classes'
/// patterns, and the class of each of those that it took.
pub(super) fn merge(
    patterns: &[(Pattern, usize)],
    class_bytes: usize,
) -> (Vec<Pattern>, Vec<usize>) {
    let mut commonest_first: Vec<_> = patterns.iter().enumerate().collect();
    commonest_first.sort_by_key(|(_, (_, keys))| Reverse(*keys));
    let (mut classes, mut class_of) = (Vec::<Class>::new(), vec![0; patterns.len()]);
    for (index, (pattern, keys)) in commonest_first {
        let own = Class { pattern: pattern.clone(), keys: *keys };
        let (mut budget, mut best) = (class_bytes, None);
        for (number, class) in classes.iter().enumerate() {
            if let Some((cost, joined)) = class.joined(&own, budget) {
                (budget, best) = (cost, Some((number, joined)));
            }
        }
        class_of[index] = best.as_ref().map_or(classes.len(), |&(number, _)| number);
        match best {
            Some((number, joined)) => classes[number] = joined,
            None => classes.push(own),
        }
    }
    (classes.into_iter().map(|class| class.pattern).collect(), class_of)
}
