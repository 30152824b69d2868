//! Tells a keyboard's reports by their looks, where no descriptor says what they are.
//!
//! One report proves little: a mouse that moves five steps to the right looks like the B key. So
//! reports are held back until several keys have gone down and come up again.

use std::fmt;
use std::ops::RangeInclusive;

use keyloom_core::keys::KEY_UNKNOWN;
use keyloom_core::wire::hid::Usage;

use super::{BOOT_LENGTH, Descriptor, Report};

/// From a boot report to a full-speed packet.
pub(super) const LENGTHS: RangeInclusive<usize> = BOOT_LENGTH..=64;
/// How many reports are held back at most.
const WINDOW: usize = 64;
/// How many keystrokes make a keyboard: at first, and after a window that did not.
const TAPS: usize = 3;
const TAPS_AFTER_DOUBT: usize = 8;

/// A boot report, perhaps after an ID and perhaps padded.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Shape {
    id: Option<u8>,
    pub(super) length: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Looks {
    /// It has another ID: the media keys, perhaps, or a pointer.
    Foreign,
    /// No keyboard would send it.
    Odd,
    /// So many keys other than modifiers are down.
    Keys(usize),
}

/// Whether a keyboard may have sent these eight bytes.
pub(crate) fn looks_like_boot_report(report: &[u8]) -> bool {
    report.len() == BOOT_LENGTH && Shape::BOOT.looks(report) != Looks::Odd
}

impl Shape {
    pub(super) const BOOT: Self = Self { id: None, length: BOOT_LENGTH };

    fn slots(self) -> usize {
        (self.length - usize::from(self.id.is_some())).min(BOOT_LENGTH) - 2
    }

    pub(super) fn descriptor(self) -> Descriptor {
        Descriptor::boot(self.id, self.slots())
    }

    pub(super) fn looks(self, report: &[u8]) -> Looks {
        let body = match (self.id, report) {
            (Some(id), [first, body @ ..]) if id == *first => body,
            (Some(_), _) => return Looks::Foreign,
            (None, _) => report,
        };
        let [_modifiers, 0, rest @ ..] = body else { return Looks::Odd };
        let Some((slots, padding)) = rest.split_at_checked(self.slots()) else { return Looks::Odd };
        // Apple's keyboards put the Fn key in a byte after the slots.
        let is_padded = padding.iter().skip(self.id.is_some().into()).all(|&byte| byte == 0);
        let is_key = |(at, &slot): (usize, &u8)| {
            let is_known = Usage(slot).keycode().is_some_and(|key| key != KEY_UNKNOWN);
            slot == 0 || (is_known && slot < Usage::LEFT_CTRL.0 + 8 && !slots[..at].contains(&slot))
        };
        let keys = slots.iter().filter(|&&slot| slot != 0).count();
        // Gaps between the slots are what gives a bitmap away.
        let has_gaps = self != Self::BOOT && slots[..keys].contains(&0);
        let is_roll_over = slots.iter().all(|&slot| Usage(slot) == Usage::ROLL_OVER);
        if is_roll_over || (is_padded && !has_gaps && slots.iter().enumerate().all(is_key)) {
            Looks::Keys(keys)
        } else {
            Looks::Odd
        }
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}-byte boot reports", self.length)?;
        self.id.map_or(Ok(()), |id| write!(formatter, " that start with report ID {id}"))
    }
}

/// How well some reports bear out a shape.
#[derive(Default)]
struct Evidence {
    good: usize,
    odd: usize,
    /// How often the last key came up.
    taps: usize,
    most_keys: usize,
}

impl Evidence {
    fn of(shape: Shape, reports: &[Report]) -> Self {
        let (mut evidence, mut was_down) = (Self::default(), false);
        for report in reports {
            match shape.looks(&report.bytes) {
                Looks::Foreign => {}
                Looks::Odd => evidence.odd += 1,
                Looks::Keys(keys) => {
                    evidence.good += 1;
                    evidence.taps += usize::from(was_down && keys == 0);
                    evidence.most_keys = evidence.most_keys.max(keys);
                    was_down = keys != 0;
                }
            }
        }
        evidence
    }
}

/// The reports of one length from one endpoint, until their shape is known.
#[derive(Default)]
pub(super) struct Guess {
    pub(super) held: Vec<Report<'static>>,
    /// Something other than their looks says that these are a keyboard's.
    is_vouched_for: bool,
    is_doubted: bool,
}

impl Guess {
    /// Holds a report back, and gives the shape if that settles it.
    pub(super) fn hold(&mut self, report: Report, is_vouched_for: bool) -> Option<Shape> {
        let Report { endpoint, position, time, bytes } = report;
        self.is_vouched_for = is_vouched_for && bytes.len() == BOOT_LENGTH;
        // A first byte that is never zero, before a third that always is, may be an ID.
        let is_plainly_boot = self.is_vouched_for && (bytes[0] == 0 || bytes[2] != 0);
        let is_news = match self.held.last() {
            Some(last) => last.bytes != bytes,
            None => bytes.iter().any(|&byte| byte != 0),
        };
        if is_news {
            self.held.push(Report { endpoint, position, time, bytes: bytes.into_owned().into() });
        }
        if is_plainly_boot {
            return Some(Shape::BOOT);
        }
        let taps = if self.is_doubted { TAPS_AFTER_DOUBT } else { TAPS };
        let sure = self.find(|_, evidence| evidence.odd == 0 && evidence.taps >= taps);
        sure.or_else(|| self.is_full().then(|| self.best()).flatten())
    }

    pub(super) fn is_full(&self) -> bool {
        self.held.len() == WINDOW
    }

    /// The likeliest shape, when no more reports can be waited for.
    pub(super) fn best(&self) -> Option<Shape> {
        let likely = self.find(|shape, evidence| {
            // Some captures were filtered down to the presses.
            let has_typed = evidence.taps != 0 || (shape == Shape::BOOT && evidence.most_keys == 1);
            !self.is_doubted && has_typed && evidence.odd * 10 <= evidence.good
        });
        likely.or(self.is_vouched_for.then_some(Shape::BOOT))
    }

    /// Gives up on the reports that are held.
    pub(super) fn doubt(&mut self) -> Vec<Report<'static>> {
        self.is_doubted = true;
        std::mem::take(&mut self.held)
    }

    fn find(&self, is_enough: impl Fn(Shape, Evidence) -> bool) -> Option<Shape> {
        let length = self.held.first()?.bytes.len();
        let mut ids: Vec<u8> = self.held.iter().map(|report| report.bytes[0]).collect();
        ids.sort_unstable();
        ids.dedup();
        // No ID is zero, and modifiers are zero now and then.
        let may_be_numbered = ids[0] != 0 && (length > BOOT_LENGTH || ids.len() == 1);
        let may_be_bare = ids[0] == 0 || length == BOOT_LENGTH;
        let numbered = ids.iter().filter(|_| may_be_numbered).map(|&id| Some(id));
        let mut shapes = numbered.chain(may_be_bare.then_some(None)).map(|id| Shape { id, length });
        shapes.find(|&shape| is_enough(shape, Evidence::of(shape, &self.held)))
    }
}
