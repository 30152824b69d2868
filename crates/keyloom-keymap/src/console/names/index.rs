//! A list of names, indexed both ways while keyloom is compiled.

const SLOTS: usize = 4096;

/// A name, as its place in the text: pointers would have to be relocated at every start.
#[derive(Clone, Copy)]
struct Name {
    start: u16,
    end: u16,
    keysym: u16,
}

/// The `N` names of a text in the form that `keysyms.txt` describes.
pub(super) struct Index<const N: usize> {
    text: &'static str,
    /// In the order of their keysyms.
    names: [Name; N],
    /// A hash table of places in `names`, with linear probing. Free slots point past the end.
    slots: [u16; SLOTS],
}

impl<const N: usize> Index<N> {
    pub(super) const fn new(text: &'static str) -> Self {
        let mut names = [Name { start: 0, end: 0, keysym: 0 }; N];
        scan(text, &mut names);
        let mut slots = [u16::MAX; SLOTS];
        let mut place = 0;
        while place < N {
            let name = names[place];
            assert!(place == 0 || names[place - 1].keysym <= name.keysym, "names out of order");
            let mut slot = hash(part(text, name.start as usize, name.end as usize).as_bytes());
            while slots[slot] != u16::MAX {
                slot = (slot + 1) % SLOTS;
            }
            slots[slot] = place as u16;
            place += 1;
        }
        Self { text, names, slots }
    }

    /// The first keysym that has this name.
    pub(super) fn find(&self, wanted: &[u8]) -> Option<(&'static str, u16)> {
        (hash(wanted)..)
            .map_while(|slot| self.names.get(usize::from(self.slots[slot % SLOTS])))
            .map(|name| (self.spelling(name), name.keysym))
            .find(|(spelling, _)| spelling.as_bytes() == wanted)
    }

    pub(super) fn names_of(&self, keysym: u16) -> impl Iterator<Item = &'static str> {
        let first = self.names.partition_point(|name| name.keysym < keysym);
        let names = self.names[first..].iter().take_while(move |name| name.keysym == keysym);
        names.map(|name| self.spelling(name))
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &'static str> {
        self.names.iter().map(|name| self.spelling(name))
    }

    fn spelling(&self, name: &Name) -> &'static str {
        part(self.text, name.start.into(), name.end.into())
    }
}

pub(super) const fn count_names(text: &str) -> usize {
    scan(text, &mut [])
}

/// Counts the names, and lists as many as there is room for.
const fn scan(text: &str, names: &mut [Name]) -> usize {
    let bytes = text.as_bytes();
    let (mut start, mut count, mut keysym) = (0, 0, 0);
    while start < bytes.len() {
        let is_comment = bytes[start] == b'#';
        let mut end = start;
        while bytes[end] != b'\n' && (is_comment || bytes[end] != b' ') {
            end += 1;
        }
        if start > 0 && bytes[start - 1] == b' ' {
            if count < names.len() {
                names[count] = Name { start: start as u16, end: end as u16, keysym };
            }
            count += 1;
            keysym += 1;
        } else if let Ok(first) = u16::from_str_radix(part(text, start, end), 16) {
            keysym = first;
        }
        start = end + 1;
    }
    count
}

const fn part(text: &str, start: usize, end: usize) -> &str {
    text.split_at(end).0.split_at(start).1
}

/// FNV-1a.
const fn hash(mut name: &[u8]) -> usize {
    let mut hash: u32 = 0x811c_9dc5;
    while let [byte, rest @ ..] = name {
        hash = (hash ^ *byte as u32).wrapping_mul(0x0100_0193);
        name = rest;
    }
    hash as usize % SLOTS
}
