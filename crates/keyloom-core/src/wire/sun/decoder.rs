//! The host's end: bytes to key events.

use super::{Report, ReportParser, Station};
use crate::wire::{Decoder, Signal};
use crate::{KeyEvent, KeySet, Keycode};

/// Decodes a Sun keyboard's bytes. It needs no start-up sequence.
///
/// The idle byte, an error and a reset each release the keys that are still down, so a lost
/// release leaves no key stuck. After [`Signal::Ready`] the keyboard needs its lights again.
#[derive(Clone, Debug, Default)]
pub struct SunDecoder {
    parser: ReportParser,
    down: KeySet<32>,
    id: Option<u8>,
    layout: Option<u8>,
}

impl SunDecoder {
    /// A decoder with no key down.
    pub const fn new() -> Self {
        Self { parser: ReportParser::new(), down: KeySet::new(), id: None, layout: None }
    }

    /// The type that the keyboard gave when it last started.
    pub const fn id(&self) -> Option<u8> {
        self.id
    }

    /// The layout code that it has given since.
    pub const fn layout(&self) -> Option<u8> {
        self.layout
    }

    fn moved(&mut self, station: Station, motion: fn(Keycode) -> KeyEvent) -> Option<Signal> {
        station.keycode().map(motion).filter(|&event| self.down.follow(event)).map(Signal::Key)
    }
}

impl Decoder for SunDecoder {
    fn feed(&mut self, byte: u8, mut emit: impl FnMut(Signal)) {
        let Some(report) = self.parser.feed(byte) else { return };
        if matches!(report, Report::Idle | Report::Error | Report::Reset(_))
            && !self.down.is_empty()
        {
            self.down.release_all(|event| emit(Signal::Key(event)));
        }
        let signal = match report {
            Report::Press(station) if station.keycode().is_none() => {
                Some(Signal::Unknown(byte.into()))
            }
            Report::Press(station) => self.moved(station, KeyEvent::press),
            Report::Release(station) => self.moved(station, KeyEvent::release),
            Report::Noise(_) => Some(Signal::Unknown(byte.into())),
            Report::Error => Some(Signal::Failed),
            Report::Reset(id) => {
                (self.id, self.layout) = (Some(id), None);
                Some(Signal::Ready)
            }
            Report::Layout(code) => {
                self.layout = Some(code);
                None
            }
            Report::Idle => None,
        };
        signal.into_iter().for_each(emit);
    }

    fn is_midway(&self) -> bool {
        self.parser.is_mid_report()
    }
}
