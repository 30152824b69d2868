//! Finds where one report ends and the next starts, where no packet says.

use std::mem;

use keyloom_keymap::{Code, Diagnostic};

use super::columns::Line;
use super::{BOOT_LENGTH, Position, Report, looks_like_boot_report};
use crate::capture::usb::Bus;
use crate::capture::{Options, Parser, Record, cut_short};

const SEVERAL_ON_A_LINE: Code = Code(922);
const NO_SUCH_REPORT: Code = Code(923);

pub(in crate::capture) struct Reports {
    bus: Bus,
    /// The start of a report whose end is still to come.
    partial: Vec<u8>,
    offset: u64,
    lines: u64,
    long_line: Option<LongLine>,
    /// The first line that was split with nothing on it to show where, until the user is told.
    doubtful_line: Option<usize>,
    has_doubted: bool,
}

/// What is done with the later parts of a line.
#[derive(Clone, Copy, PartialEq, Eq)]
enum LongLine {
    Split,
    Skip,
}

impl Reports {
    pub(in crate::capture) fn new(options: Options) -> Self {
        Self {
            bus: Bus::new(options),
            partial: Vec::new(),
            offset: 0,
            lines: 0,
            long_line: None,
            doubtful_line: None,
            has_doubted: false,
        }
    }

    fn length_of(&self, start: &[u8]) -> Option<usize> {
        self.bus.descriptor().map_or(Some(BOOT_LENGTH), |descriptor| descriptor.length_of(start))
    }

    /// The whole reports that `bytes` start with, and the rest.
    fn split<'a>(&self, mut bytes: &'a [u8]) -> (Vec<&'a [u8]>, &'a [u8]) {
        let mut reports = Vec::new();
        while let Some((report, rest)) =
            self.length_of(bytes).and_then(|length| bytes.split_at_checked(length))
        {
            reports.push(report);
            bytes = rest;
        }
        (reports, bytes)
    }

    /// Whether a line is several reports, rather than one of some other length.
    fn holds_several(&mut self, line: &Line) -> bool {
        let (reports, rest) = self.split(&line.bytes);
        if reports.is_empty() || reports[0].len() == line.bytes.len() {
            return false;
        }
        let ends = reports.iter().scan(0, |end, report| {
            *end += report.len();
            Some(*end)
        });
        if ends.eq(line.word_ends.iter().copied().take(reports.len())) {
            return true;
        }
        let is_first = self.lines == 1;
        let comes_out_even = rest.is_empty() || line.goes_on;
        let is_likely = match self.bus.descriptor() {
            Some(descriptor) => !descriptor.fits(&line.bytes),
            None if is_first && comes_out_even => reports.iter().all(|report| report[1] == 0),
            None => reports.iter().all(|report| looks_like_boot_report(report)),
        };
        let holds_several = reports.len() > 1 && is_likely && (comes_out_even || is_first);
        if holds_several && !mem::replace(&mut self.has_doubted, true) {
            self.doubtful_line = Some(line.number);
        }
        holds_several
    }

    fn line(&mut self, line: &Line, out: &mut Vec<Record>) -> Result<(), Diagnostic> {
        let (address, endpoint) = line.source.unzip();
        let report = |bytes: &[u8]| Report {
            endpoint: endpoint.unwrap_or(0),
            position: Position::Line(line.number),
            time: line.time,
            bytes: bytes.to_vec().into(),
        };
        let earlier_part = self.long_line.take();
        self.lines += u64::from(earlier_part.is_none());
        let is_split = match earlier_part {
            Some(earlier) => earlier == LongLine::Split,
            None => self.holds_several(line),
        };
        // Alone in its input, unbroken hex is plainly a run of reports. Among lines, it may not be.
        if let Some(number) = self.doubtful_line.take_if(|_| self.lines > 1) {
            let message = format!("line {number} is longer than a report, and is read as several");
            let help = "if it is one report, give the report descriptor with --descriptor";
            out.push(Record::Warning(Diagnostic::warning(SEVERAL_ON_A_LINE, message).help(help)));
        }
        if !is_split {
            self.long_line = line.goes_on.then_some(LongLine::Skip);
            return match (earlier_part, line.broken_at) {
                (Some(_), _) => Ok(()),
                (None, Some(_)) => self.bus.skip(address, &report(&line.bytes), out),
                (None, None) => self.bus.report(address, report(&line.bytes), out),
            };
        }

        let (sound, broken) = line.bytes.split_at(line.broken_at.unwrap_or(line.bytes.len()));
        let bytes = [&mem::take(&mut self.partial), sound].concat();
        let (reports, rest) = self.split(&bytes);
        reports.into_iter().try_for_each(|bytes| self.bus.report(address, report(bytes), out))?;
        let is_lost =
            line.broken_at.is_some() || (!rest.is_empty() && self.length_of(rest).is_none());
        if line.goes_on && !is_lost {
            (self.long_line, self.partial) = (Some(LongLine::Split), rest.to_vec());
        } else if is_lost || !rest.is_empty() {
            self.long_line = line.goes_on.then_some(LongLine::Skip);
            self.bus.skip(address, &report(&[rest, broken].concat()), out)?;
        }
        Ok(())
    }
}

impl Parser<Line> for Reports {
    fn feed(&mut self, lines: &[Line], out: &mut Vec<Record>) -> Result<(), Diagnostic> {
        lines.iter().try_for_each(|line| self.line(line, out))
    }

    fn finish(&mut self, out: &mut Vec<Record>) -> Result<(), Diagnostic> {
        if self.lines == 0 { Ok(()) } else { self.bus.finish(out) }
    }
}

impl Parser<u8> for Reports {
    fn feed(&mut self, bytes: &[u8], out: &mut Vec<Record>) -> Result<(), Diagnostic> {
        let bytes = [&mem::take(&mut self.partial), bytes].concat();
        let (reports, rest) = self.split(&bytes);
        for bytes in reports {
            let position = Position::Byte(self.offset);
            self.offset += bytes.len() as u64;
            let report = Report { endpoint: 0, position, time: None, bytes: bytes.into() };
            self.bus.report(None, report, out)?;
        }
        if let ([id, ..], None) = (rest, self.length_of(rest)) {
            // With no length to go by, nothing after it can be found.
            let message = format!("the descriptor has no report {id}, at byte {}", self.offset);
            return Err(Diagnostic::error(NO_SUCH_REPORT, message));
        }
        self.partial = rest.to_vec();
        Ok(())
    }

    fn finish(&mut self, out: &mut Vec<Record>) -> Result<(), Diagnostic> {
        let has_keyboard = if self.offset == 0 { Ok(()) } else { self.bus.finish(out) };
        if !self.partial.is_empty() {
            out.push(cut_short(format_args!("the report at byte {}", self.offset)));
        }
        has_keyboard
    }
}
