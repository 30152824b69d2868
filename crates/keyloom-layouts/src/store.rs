//! `data/keymaps.bin`, in which layouts share the sections that they have in common.
//!
//! It starts with a span for each section of each layout: where the section starts in the file
//! (three bytes) and its length (two), both little-endian. The sections follow.
//!
//! The compiler interprets this for every constant, and calls are what it is slow at.

use keyloom_core::linux::packed::SECTIONS;

const SPAN: usize = 5;

// An array, because the compiler would hash a slice's bytes anew for each constant that uses it.
static STORE: [u8; include_bytes!("../data/keymaps.bin").len()] =
    *include_bytes!("../data/keymaps.bin");

type Sections<'a> = [&'a [u8]; SECTIONS];

/// A layout's sections, where they lie.
pub(crate) const fn sections(layout: usize) -> Sections<'static> {
    let (mut sections, mut index): (Sections, _) = ([&[]; SECTIONS], 0);
    let mut spans = STORE.split_at(layout * SECTIONS * SPAN).1;
    while index < SECTIONS
        && let &[low, middle, high, short, long, ref rest @ ..] = spans
    {
        let start = low as usize | (middle as usize) << 8 | (high as usize) << 16;
        let length = short as usize | (long as usize) << 8;
        if length > 0 {
            sections[index] = STORE.split_at(start).1.split_at(length).0;
        }
        (spans, index) = (rest, index + 1);
    }
    sections
}

/// The length of the sections in all.
pub(crate) const fn size(mut sections: &[&[u8]]) -> usize {
    let mut size = 0;
    while let [section, rest @ ..] = sections {
        (size, sections) = (size + section.len(), rest);
    }
    size
}

/// The sections, end to end.
pub(crate) const fn copy<const SIZE: usize>(mut sections: &[&[u8]]) -> [u8; SIZE] {
    let mut bytes = [0; SIZE];
    let mut free: &mut [u8] = &mut bytes;
    while let [section, rest @ ..] = sections {
        let (place, after) = free.split_at_mut(section.len());
        place.copy_from_slice(section);
        (free, sections) = (after, rest);
    }
    bytes
}

/// The same sections, in their [`copy`].
pub(crate) const fn within<'a>(mut sections: Sections<'a>, mut copy: &'a [u8]) -> Sections<'a> {
    let mut index = 0;
    while index < SECTIONS {
        (sections[index], copy) = copy.split_at(sections[index].len());
        index += 1;
    }
    sections
}
