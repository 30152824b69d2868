//! The keys that are down on one device.

use std::collections::BTreeMap;
use std::mem;
use std::rc::Rc;

use keyloom_core::wire::Signal;
use keyloom_core::wire::hid::{SlotDecoder, Usage, led_report};
use keyloom_core::{Instant, Leds, Motion};
use keyloom_keymap::{Code, Diagnostic};

use super::guess::{self, Guess, Looks, Shape};
use super::{BOOT_LENGTH, Descriptor, Report};
use crate::capture::{Address, Keystroke, OVERRUN, Record};

const ASSUMED: Code = Code(915);
const SKIPPED: Code = Code(916);
pub(crate) const ODD_REPORT: Code = Code(917);

const GIVE_A_DESCRIPTOR: &str = "if that is wrong, give the report descriptor with --descriptor";

/// How many kinds of report from one device are held back at a time.
const GUESSES: usize = 8;

/// What is known of a report that no descriptor explains.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::capture) enum Expected {
    /// Boot reports were asked for, so nothing is assumed in reading it as one.
    Boot,
    /// It comes from a keyboard.
    Keyboard,
    Unknown,
}

/// How an endpoint's reports are read, and what each of the descriptor's fields holds down.
struct Pipe {
    descriptor: Rc<Descriptor>,
    guessed: Option<Shape>,
    held: Vec<Vec<Usage>>,
}

#[derive(Default)]
pub(in crate::capture) struct Keyboard {
    address: Option<Address>,
    decoder: SlotDecoder,
    pipes: BTreeMap<u8, Pipe>,
    /// By endpoint and length.
    guesses: BTreeMap<(u8, usize), (Guess, Expected)>,
    is_one: bool,
    presses: u64,
    skipped: u64,
    told: Vec<Code>,
}

impl Keyboard {
    pub(in crate::capture) fn new(address: Option<Address>) -> Self {
        Self { address, ..Self::default() }
    }

    /// Whether the device has turned out to be a keyboard.
    pub(in crate::capture) fn is_one(&self) -> bool {
        self.is_one
    }

    pub(in crate::capture) fn presses(&self) -> u64 {
        self.presses
    }

    pub(in crate::capture) fn described(
        &mut self,
        report: &Report,
        descriptor: &Rc<Descriptor>,
        out: &mut Vec<Record>,
    ) {
        // A modifier that is held back on another interface must come before this report's keys.
        let is_holding_keys = |(guess, expected): &(Guess, Expected)| {
            *expected != Expected::Unknown && !guess.held.is_empty()
        };
        if self.guesses.values().any(is_holding_keys) {
            self.stop_guessing(out);
        }
        let pipe = self.pipes.get(&report.endpoint);
        if !pipe.is_some_and(|pipe| Rc::ptr_eq(&pipe.descriptor, descriptor)) {
            self.connect(report, descriptor.clone(), None, out);
        }
        self.read(report, out);
    }

    pub(in crate::capture) fn undescribed(
        &mut self,
        report: Report,
        expected: Expected,
        out: &mut Vec<Record>,
    ) {
        let pipe = self.pipes.get(&report.endpoint);
        let length = report.bytes.len();
        match pipe.map(|pipe| pipe.guessed) {
            Some(Some(shape)) if shape.length == length => {
                self.read_as(shape, &report, expected, out);
            }
            // Too short for any keyboard that could be guessed at: a mouse, or a hub.
            _ if length < BOOT_LENGTH && expected == Expected::Unknown => {}
            Some(None) if length == BOOT_LENGTH && expected == Expected::Boot => {
                self.guess(report, expected, out);
            }
            None if guess::LENGTHS.contains(&length) => self.guess(report, expected, out),
            _ => self.skip(&report, out),
        }
    }

    fn guess(&mut self, report: Report, expected: Expected, out: &mut Vec<Record>) {
        let key = (report.endpoint, report.bytes.len());
        if self.guesses.len() == GUESSES && !self.guesses.contains_key(&key) {
            return self.skip(&report, out);
        }
        let (mut guess, _) = self.guesses.remove(&key).unwrap_or((Guess::default(), expected));
        let latest = Report { bytes: Vec::new().into(), ..report };
        if let Some(shape) = guess.hold(report, expected != Expected::Unknown) {
            return self.settle(shape, &latest, &guess.held, expected, out);
        }
        if guess.is_full() {
            guess.doubt().iter().for_each(|report| self.skip(report, out));
        }
        self.guesses.insert(key, (guess, expected));
    }

    /// Takes `shape` for the endpoint of `latest`, and reads the reports that were held back.
    fn settle(
        &mut self,
        shape: Shape,
        latest: &Report,
        held: &[Report],
        expected: Expected,
        out: &mut Vec<Record>,
    ) {
        if (shape, expected) != (Shape::BOOT, Expected::Boot) {
            let message = match self.address {
                Some(address) => format!("no report descriptor for {address}: assuming {shape}"),
                None => format!("no report descriptor for these reports: assuming {shape}"),
            };
            self.tell_once(Diagnostic::warning(ASSUMED, message).help(GIVE_A_DESCRIPTOR), out);
        }
        self.connect(latest, Rc::new(shape.descriptor()), Some(shape), out);
        held.iter().for_each(|report| self.read_as(shape, report, expected, out));
    }

    fn connect(
        &mut self,
        latest: &Report,
        descriptor: Rc<Descriptor>,
        guessed: Option<Shape>,
        out: &mut Vec<Record>,
    ) {
        self.release(latest.endpoint, latest.time, out);
        self.is_one |= descriptor.has_keys();
        let held = descriptor.fields.iter().map(|field| vec![Usage::NONE; field.count]).collect();
        self.pipes.insert(latest.endpoint, Pipe { descriptor, guessed, held });
    }

    fn read_as(&mut self, shape: Shape, report: &Report, known: Expected, out: &mut Vec<Record>) {
        if shape.looks(&report.bytes) == Looks::Odd {
            if known == Expected::Unknown {
                return self.skip(report, out);
            }
            let message = format!(
                "the report {} does not look like a keyboard's, but is read as one",
                report.position
            );
            let help = "keep other devices' reports out, or give --descriptor";
            self.tell_once(Diagnostic::warning(ODD_REPORT, message).help(help), out);
        }
        self.read(report, out);
    }

    fn read(&mut self, report: &Report, out: &mut Vec<Record>) {
        let Some(Pipe { descriptor, held, .. }) = self.pipes.get_mut(&report.endpoint) else {
            return;
        };
        let (id, body) = descriptor.open(&report.bytes);
        let mut signals = Vec::new();
        for (field, held) in descriptor.fields.iter().zip(held) {
            if field.report_id == id {
                let slots: Vec<_> = field.slots(body).collect();
                self.decoder.follow(held, &slots, |signal| signals.push(signal));
            }
        }
        if signals.contains(&Signal::Overrun) {
            let message = format!("too many keys are down {}: some may be lost", report.position);
            self.tell_once(Diagnostic::warning(OVERRUN, message), out);
        }
        self.emit(&signals, report.time, &report.bytes, out);
    }

    fn emit(
        &mut self,
        signals: &[Signal],
        time: Option<Instant>,
        mut report: &[u8],
        out: &mut Vec<Record>,
    ) {
        for &signal in signals {
            if let Signal::Key(event) = signal {
                self.presses += u64::from(event.motion == Motion::Press);
                let report = mem::take(&mut report).to_vec();
                out.push(Record::Key(Keystroke { device: self.address, time, event, report }));
            }
        }
    }

    /// Lets go of an endpoint's keys, and forgets how it is read.
    fn release(&mut self, endpoint: u8, time: Option<Instant>, out: &mut Vec<Record>) {
        let mut signals = Vec::new();
        for mut held in self.pipes.remove(&endpoint).into_iter().flat_map(|pipe| pipe.held) {
            let none = vec![Usage::NONE; held.len()];
            self.decoder.follow(&mut held, &none, |signal| signals.push(signal));
        }
        self.emit(&signals, time, &[], out);
    }

    /// Takes the host's output report.
    pub(in crate::capture) fn light(&self, report: u8, out: &mut Vec<Record>) {
        // A light must not overtake the key that lit it.
        if self.guesses.values().all(|(guess, _)| guess.held.is_empty()) {
            out.extend([Leds::NUM, Leds::CAPS].map(|lock| Record::Light {
                device: self.address,
                lock,
                is_on: report & led_report(lock) != 0,
            }));
        }
    }

    pub(in crate::capture) fn skip(&mut self, report: &Report, out: &mut Vec<Record>) {
        self.skipped += 1;
        if self.skipped == 1 {
            let (length, position, sender) = (report.bytes.len(), report.position, self.sender());
            let message = format!(
                "skipped {length} bytes{sender} {position}: they are not a keyboard's report"
            );
            let warning = Diagnostic::warning(SKIPPED, message).help(GIVE_A_DESCRIPTOR);
            out.push(Record::Warning(warning));
        }
    }

    fn sender(&self) -> String {
        self.address.map(|address| format!(" from {address}")).unwrap_or_default()
    }

    fn tell_once(&mut self, warning: Diagnostic, out: &mut Vec<Record>) {
        if !self.told.contains(&warning.code()) {
            self.told.push(warning.code());
            out.push(Record::Warning(warning));
        }
    }

    /// Makes the best of the reports that are held back.
    fn stop_guessing(&mut self, out: &mut Vec<Record>) {
        for ((endpoint, _), (guess, expected)) in mem::take(&mut self.guesses) {
            match (guess.best(), guess.held.last()) {
                (Some(shape), Some(latest)) if !self.pipes.contains_key(&endpoint) => {
                    self.settle(shape, latest, &guess.held, expected, out);
                }
                _ => guess.held.iter().for_each(|report| self.skip(report, out)),
            }
        }
    }

    pub(in crate::capture) fn unplug(&mut self, time: Option<Instant>, out: &mut Vec<Record>) {
        self.stop_guessing(out);
        while let Some(&endpoint) = self.pipes.keys().next() {
            self.release(endpoint, time, out);
        }
    }

    pub(in crate::capture) fn finish(&mut self, out: &mut Vec<Record>) {
        self.stop_guessing(out);
        if self.skipped > 1 {
            let message = format!("skipped {} reports{} in all", self.skipped, self.sender());
            out.push(Record::Warning(Diagnostic::warning(SKIPPED, message)));
        }
    }
}
