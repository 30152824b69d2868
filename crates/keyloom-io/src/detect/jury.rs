//! Tries the same bytes on each wire that has no header, and counts what a keyboard would not do.

use keyloom_core::wire::hid::BootDecoder;
use keyloom_core::wire::ps2::{Set1, Set2, Set3};
use keyloom_core::wire::sun::SunDecoder;
use keyloom_core::wire::{Decoder, Signal};
use keyloom_core::{KeySet, Motion};

use super::Wire;
use super::lookahead::Bytes;
use crate::capture::hid::{BOOT_LENGTH, looks_like_boot_report};

/// How many bytes are heard at most.
const PATIENCE: usize = 4096;
/// Once so many keys have come up on one wire, a wire on which none has is out.
const ENOUGH_RELEASES: usize = 3;

/// What a Sun keyboard sends when its last key has come up.
const SUN_IDLE: u8 = 0x7f;
const EXTENDED: u8 = 0xe0;

/// Gives a decoder one byte, and says whether that leaves it in the middle of a code.
type Feed = Box<dyn FnMut(u8, &mut Vec<Signal>) -> bool>;

/// The case for one wire.
struct Juror {
    wire: Wire,
    feed: Feed,
    /// The bytes of the code or report so far.
    code: Vec<u8>,
    /// What the last byte completed.
    signals: Vec<Signal>,
    down: KeySet,
    presses: usize,
    releases: usize,
    faults: usize,
    /// A recording often starts with the release of the Enter key that started it.
    may_miss_a_press: bool,
    owes_idle: bool,
}

impl Juror {
    fn new(wire: Wire, mut decoder: impl Decoder + 'static) -> Self {
        Self {
            wire,
            feed: Box::new(move |byte, signals| {
                decoder.feed(byte, |signal| signals.push(signal));
                decoder.is_midway()
            }),
            code: Vec::new(),
            signals: Vec::new(),
            down: KeySet::new(),
            presses: 0,
            releases: 0,
            faults: 0,
            may_miss_a_press: true,
            owes_idle: false,
        }
    }

    fn hear(&mut self, byte: u8) {
        let mut signals = std::mem::take(&mut self.signals);
        signals.clear();
        let is_midway = (self.feed)(byte, &mut signals);
        self.code.push(byte);
        self.faults += usize::from(std::mem::take(&mut self.owes_idle) && byte != SUN_IDLE);
        if let [Signal::Key(_), .., Signal::Ready] = signals[..] {
            // Keyboards seldom restart while keys are down. This is set 1's Shift coming up.
            self.faults += 1;
        } else {
            signals.iter().for_each(|&signal| self.follow(signal));
        }
        let is_fault = match (self.wire, &self.code[..]) {
            // The spare byte gives other wires away early.
            (Wire::Hid, [_, spare]) => *spare != 0,
            _ if is_midway => false,
            (Wire::Hid, report) => report.len() != BOOT_LENGTH || !looks_like_boot_report(report),
            // The idle byte, a layout code and a fake shift all mean something, but are no key.
            (Wire::Sun, [SUN_IDLE] | [_, _]) | (_, [EXTENDED, ..]) => false,
            _ => signals.is_empty() && !std::mem::take(&mut self.may_miss_a_press),
        };
        self.faults += usize::from(is_fault);
        if !is_midway {
            self.code.clear();
        }
        self.signals = signals;
    }

    fn follow(&mut self, signal: Signal) {
        match signal {
            Signal::Key(event) => {
                self.may_miss_a_press = false;
                self.down.follow(event);
                self.presses += usize::from(event.motion == Motion::Press);
                self.releases += usize::from(event.motion == Motion::Release);
                // A release that the idle byte itself brought about is owed nothing.
                self.owes_idle =
                    self.wire == Wire::Sun && self.down.is_empty() && self.code != [SUN_IDLE];
            }
            Signal::Overrun if self.wire == Wire::Hid => {}
            Signal::Unknown(_) | Signal::Overrun | Signal::Failed => self.faults += 1,
            _ => {}
        }
    }

    /// Whether it has seen enough typing to be believed. A report is too long to be sound by chance.
    fn is_convinced(&self) -> bool {
        self.releases != 0 || (self.wire == Wire::Hid && self.presses != 0)
    }
}

pub(super) struct Jury(Vec<Juror>);

impl Jury {
    fn new() -> Self {
        Self(vec![
            Juror::new(Wire::Set1, Set1::new()),
            Juror::new(Wire::Set2, Set2::new()),
            Juror::new(Wire::Set3, Set3::new()),
            Juror::new(Wire::Hid, BootDecoder::new()),
            Juror::new(Wire::Sun, SunDecoder::new()),
        ])
    }

    /// The wires on which the bytes have no fault, as soon as more bytes are unlikely to change that.
    pub(super) fn first_verdict(bytes: &mut Bytes) -> Vec<Wire> {
        let Self(mut jurors) = Self::new();
        let wires = |jurors: &[Juror]| jurors.iter().map(|juror| juror.wire).collect::<Vec<_>>();
        for byte in (0..PATIENCE).map_while(|at| bytes.get(at)) {
            jurors.iter_mut().for_each(|juror| juror.hear(byte));
            jurors.retain(|juror| juror.faults == 0);
            if jurors.iter().any(|juror| juror.releases >= ENOUGH_RELEASES) {
                jurors.retain(Juror::is_convinced);
            }
            let is_settled = matches!(wires(&jurors)[..], [] | [_] | [Wire::Set2, Wire::Set3]);
            if is_settled && jurors.iter().all(Juror::is_convinced) {
                return wires(&jurors);
            }
        }
        jurors.retain(|juror| juror.presses != 0 && !juror.owes_idle);
        if jurors.iter().any(Juror::is_convinced) {
            jurors.retain(Juror::is_convinced);
        } else if jurors.len() == 1 {
            jurors.clear();
        }
        wires(&jurors)
    }

    /// Hears the case for `taken`, and for the other wires only if that leaves a doubt.
    pub(super) fn hear_all(bytes: &mut Bytes, taken: Wire) -> Self {
        let Self(mut jurors) = Self::new();
        jurors.sort_by_key(|juror| juror.wire != taken);
        for juror in &mut jurors {
            bytes.start(PATIENCE).iter().for_each(|&byte| juror.hear(byte));
            if juror.wire == taken && juror.faults == 0 && juror.is_convinced() {
                break;
            }
        }
        Self(jurors)
    }

    /// The wires that explain the bytes, and far better than `taken` does; or else `taken`, if it
    /// explains them.
    pub(super) fn far_better_than(mut self, taken: Wire) -> Vec<Wire> {
        const MARGIN: usize = 4;
        let own = self.0.iter().find(|juror| juror.wire == taken);
        // Keys that go down and never come up are a fault too.
        let to_beat = own.map_or(usize::MAX, |own| own.faults + usize::from(!own.is_convinced()));
        self.0.retain(|juror| {
            let explains = juror.is_convinced() && juror.faults * MARGIN <= juror.releases;
            explains && (juror.wire == taken || juror.faults * MARGIN < to_beat)
        });
        self.0.sort_by_key(|juror| juror.faults);
        self.0.iter().map(|juror| juror.wire).collect()
    }
}
