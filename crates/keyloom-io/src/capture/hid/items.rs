//! The items of a report descriptor (HID 1.11, section 6.2.2).
//!
//! A capture is untrusted, and `hidreport` panics on a usage with no page and allocates whatever
//! count an item declares. Keys need few of the items, so they are read here.

use keyloom_core::wire::hid::Usage;

use super::descriptor::{Descriptor, Field, FieldKind};
use crate::capture::fields::{ByteOrder, Fields};

const INPUT: u8 = 0x80;
const OUTPUT: u8 = 0x90;
const COLLECTION: u8 = 0xa0;
const FEATURE: u8 = 0xb0;
const END_COLLECTION: u8 = 0xc0;
const USAGE_PAGE: u8 = 0x04;
const LOGICAL_MINIMUM: u8 = 0x14;
const LOGICAL_MAXIMUM: u8 = 0x24;
const REPORT_SIZE: u8 = 0x74;
const REPORT_ID: u8 = 0x84;
const REPORT_COUNT: u8 = 0x94;
const PUSH: u8 = 0xa4;
const POP: u8 = 0xb4;
const USAGE: u8 = 0x08;
const USAGE_MINIMUM: u8 = 0x18;
const USAGE_MAXIMUM: u8 = 0x28;
const LONG_ITEM: u8 = 0xfe;

const CONSTANT: u32 = 1;
const VARIABLE: u32 = 2;
const KEYBOARD_PAGE: u16 = 7;

/// Linux's limit on a report.
const REPORT_BITS: usize = 8 * (16 << 10);
/// Twice what the keyboard page needs, in one field and in fields.
const FIELD_VALUES: usize = 512;
const FIELDS: usize = 64;

/// What holds until it is changed.
#[derive(Clone, Copy, Default)]
struct Globals {
    page: u16,
    least: i64,
    most: i64,
    size: usize,
    count: usize,
    report_id: u8,
}

/// Usages that follow one another.
struct Run {
    page: u16,
    /// Whether the item named its own page.
    is_extended: bool,
    first: u16,
    last: u16,
}

#[derive(Default)]
struct Reader {
    descriptor: Descriptor,
    globals: Globals,
    pushed: Vec<Globals>,
    runs: Vec<Run>,
    usage_minimum: u16,
    depth: usize,
}

/// An error is the offset of an item, and what is wrong with it.
pub(super) fn parse(bytes: &[u8]) -> Result<Descriptor, (usize, &'static str)> {
    let mut reader = Reader::default();
    let mut at = 0;
    while let Some(&prefix) = bytes.get(at) {
        let size = match prefix {
            LONG_ITEM => 2 + bytes.get(at + 1).map_or(0, |&size| usize::from(size)),
            _ => [0, 1, 2, 4][usize::from(prefix & 3)],
        };
        let data = bytes.get(at + 1..at + 1 + size).ok_or((at, "is cut short"))?;
        if prefix != LONG_ITEM {
            reader.item(prefix & !3, data).map_err(|cause| (at, cause))?;
        }
        at += 1 + size;
    }
    if reader.depth != 0 {
        return Err((at, "is missing: a collection is still open"));
    }
    Ok(reader.descriptor)
}

impl Reader {
    fn item(&mut self, tag: u8, data: &[u8]) -> Result<(), &'static str> {
        let value = Fields(data, ByteOrder::Little).number(0, data.len()) as u32;
        let is_negative = data.last().is_some_and(|high| high & 0x80 != 0);
        let signed = i64::from(value) - (i64::from(is_negative) << (8 * data.len()));
        match tag {
            USAGE_PAGE => self.globals.page = value as u16,
            LOGICAL_MINIMUM => self.globals.least = signed,
            // Many keyboards write 255 in one byte. As in Linux, it is signed only if the minimum is.
            LOGICAL_MAXIMUM if self.globals.least < 0 => self.globals.most = signed,
            LOGICAL_MAXIMUM => self.globals.most = value.into(),
            REPORT_SIZE => self.globals.size = value as usize,
            REPORT_COUNT => self.globals.count = value as usize,
            REPORT_ID => {
                self.globals.report_id = value.try_into().map_err(|_| "has an ID past 255")?;
                self.descriptor.is_numbered = true;
            }
            PUSH => self.pushed.push(self.globals),
            POP => self.globals = self.pushed.pop().ok_or("pops what was never pushed")?,
            USAGE_MINIMUM => self.usage_minimum = value as u16,
            USAGE | USAGE_MAXIMUM => {
                let (is_extended, last) = (data.len() == 4, value as u16);
                let page = if is_extended { (value >> 16) as u16 } else { self.globals.page };
                let first = if tag == USAGE { last } else { self.usage_minimum };
                self.runs.push(Run { page, is_extended, first, last });
            }
            INPUT => self.input(value)?,
            COLLECTION => self.depth += 1,
            END_COLLECTION => self.depth = self.depth.checked_sub(1).ok_or("ends no collection")?,
            _ => {}
        }
        if matches!(tag, INPUT | OUTPUT | FEATURE | COLLECTION | END_COLLECTION) {
            self.runs.clear();
            self.usage_minimum = 0;
        }
        Ok(())
    }

    fn input(&mut self, flags: u32) -> Result<(), &'static str> {
        let Globals { least, most, size, count, report_id, .. } = self.globals;
        let bits = self.descriptor.bits.entry(report_id).or_default();
        let first_bit = *bits;
        *bits = first_bit.saturating_add(size.saturating_mul(count));
        if *bits > REPORT_BITS {
            return Err("takes a report past the limit of 16 KiB");
        }
        let usages = self.usages();
        if flags & CONSTANT != 0 || usages.iter().all(|&usage| usage == Usage::NONE) {
            return Ok(());
        }
        if size > 32 || count > FIELD_VALUES || self.descriptor.fields.len() == FIELDS {
            return Err("is past the limit of 64 fields of keys, each 512 values of 32 bits");
        }
        let kind = if flags & VARIABLE != 0 {
            FieldKind::Bitmap
        } else {
            FieldKind::Slots { least, most }
        };
        self.descriptor.fields.push(Field { report_id, first_bit, size, count, usages, kind });
        Ok(())
    }

    /// The usages of the field that is being declared, with [`Usage::NONE`] for any that is no key.
    fn usages(&self) -> Vec<Usage> {
        // Some keyboards name the page only after its usages.
        let is_page_late = self.runs.iter().all(|run| run.page != self.globals.page);
        let usages = self.runs.iter().flat_map(|run| {
            let page = if is_page_late && !run.is_extended { self.globals.page } else { run.page };
            (run.first..=run.last).map(move |id| {
                u8::try_from(id).ok().filter(|_| page == KEYBOARD_PAGE).map_or(Usage::NONE, Usage)
            })
        });
        usages.take(FIELD_VALUES).collect()
    }
}
