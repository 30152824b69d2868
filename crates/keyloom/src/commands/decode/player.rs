//! Plays input through any engine, and prints a row for each event.

use std::io;

use keyloom_core::hook::Hook;
use keyloom_core::wire::Decoder;
use keyloom_core::{Instant, KeyEvent, KeySet};
use keyloom_io::stream::Stream;

use crate::engine::{Context, Engine, NativeWire, Outcome, Tap};
use crate::failure::Failure;
use crate::print::{Printer, Row};

pub(super) struct Player {
    engine: Box<dyn Engine>,
    tap: Tap,
    printer: Printer,
    outcome: Outcome,
}

impl Player {
    pub(super) fn new(engine: Box<dyn Engine>, tap: Tap, printer: Printer) -> Self {
        Self { engine, tap, printer, outcome: Outcome::default() }
    }

    /// Plays key events, less those that Linux's input layer would drop.
    pub(super) fn play_events(&mut self, mut events: Stream<KeyEvent>) -> Result<(), Failure> {
        let mut down: KeySet = KeySet::new();
        while let Some(batch) = events.next_batch()? {
            for &event in batch {
                if down.follow(event) {
                    self.drive(|engine, context| engine.key(event, context));
                }
                self.print(&[], Some(event))?;
            }
            self.printer.flush()?;
        }
        Ok(())
    }

    /// Plays a wire's bytes. If the engine takes them as they are, `decoder` only names the keys.
    pub(super) fn play_bytes(
        &mut self,
        mut bytes: Stream<u8>,
        decoder: &mut impl Decoder,
        wire: Option<NativeWire>,
    ) -> Result<(), Failure> {
        const LONGEST_CODE: usize = 8;
        let is_native = wire.is_some() && wire == self.engine.native_wire();
        let (mut code, mut events) = (Vec::new(), Vec::new());
        while let Some(batch) = bytes.next_batch()? {
            for &byte in batch {
                if !decoder.is_midway() || code.len() == LONGEST_CODE {
                    code.clear();
                }
                code.push(byte);
                decoder.keys(byte, |event| events.push(event));
                if is_native {
                    self.drive(|engine, context| engine.native_byte(byte, context));
                    if events.is_empty() && !(self.outcome.is_empty() && self.tap.calls.is_empty())
                    {
                        self.print(&code, None)?;
                    }
                }
                for event in events.drain(..) {
                    if !is_native {
                        self.drive(|engine, context| engine.key(event, context));
                    }
                    self.print(&std::mem::take(&mut code), Some(event))?;
                }
            }
            self.printer.flush()?;
        }
        Ok(())
    }

    fn drive(&mut self, step: impl FnOnce(&mut dyn Engine, Context)) {
        let hooks = &mut |stage, notice: &mut _| self.tap.notify(stage, notice);
        step(&mut *self.engine, Context { now: Instant::ZERO, hooks, outcome: &mut self.outcome });
    }

    fn print(&mut self, wire: &[u8], event: Option<KeyEvent>) -> io::Result<()> {
        let row = Row {
            device: None,
            wire,
            event,
            calls: &self.tap.calls,
            outcome: &self.outcome,
            engine: &*self.engine,
        };
        self.printer.row(&row)?;
        self.tap.calls.clear();
        self.outcome.clear();
        Ok(())
    }
}
