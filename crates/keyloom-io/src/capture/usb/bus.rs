//! Sorts a capture's traffic by device, and settles how each report is to be read.

use std::collections::BTreeMap;
use std::rc::Rc;

use keyloom_keymap::{Code, Diagnostic};

use super::enumeration::{Class, Enumeration, News};
use super::packet::{Packet, Transfer};
use crate::capture::hid::{Expected, Keyboard, Position, Report};
use crate::capture::{
    Address, Descriptor, Device, DeviceKind, Options, PAST_A_LIMIT, Record, Selector,
};

const NO_KEYBOARD: Code = Code(914);
const SNAPPED: Code = Code(918);
const UNUSABLE_DESCRIPTOR: Code = Code(921);

const DEVICE_LIMIT: usize = 1024;

/// One device. Its interfaces are one keyboard: modifiers may come on one and letters on another.
struct Port {
    enumeration: Enumeration,
    keyboard: Keyboard,
    reports: u64,
}

pub(in crate::capture) struct Bus {
    /// Bare reports come from a device with no address.
    ports: BTreeMap<Option<Address>, Port>,
    descriptor: Option<Rc<Descriptor>>,
    selector: Option<Selector>,
    has_snapped: bool,
}

impl Bus {
    pub(in crate::capture) fn new(Options { descriptor, device }: Options) -> Self {
        let descriptor = descriptor.map(Rc::new);
        Self { ports: BTreeMap::new(), descriptor, selector: device, has_snapped: false }
    }

    /// The descriptor that the caller gave.
    pub(in crate::capture) fn descriptor(&self) -> Option<&Descriptor> {
        self.descriptor.as_deref()
    }

    fn port(&mut self, address: Option<Address>) -> Result<&mut Port, Diagnostic> {
        if self.ports.len() == DEVICE_LIMIT && !self.ports.contains_key(&address) {
            let message = format!("the capture is past the limit of {DEVICE_LIMIT} devices");
            return Err(Diagnostic::error(PAST_A_LIMIT, message));
        }
        Ok(self.ports.entry(address).or_insert_with(|| Port {
            enumeration: Enumeration::default(),
            keyboard: Keyboard::new(address),
            reports: 0,
        }))
    }

    pub(in crate::capture) fn packet(
        &mut self,
        packet: &Packet,
        out: &mut Vec<Record>,
    ) -> Result<(), Diagnostic> {
        let Some((address, transfer)) = packet.read() else {
            self.snapped(packet, out);
            return Ok(());
        };
        let selector = self.selector;
        let port = self.port(Some(address))?;
        let news = match transfer {
            Transfer::Request { id, setup, data } => port.enumeration.request(id, setup, data),
            Transfer::Answer { id, data } => port.enumeration.answer(id, data),
            Transfer::Report { data, length, .. } if data.len() < length => {
                self.snapped(packet, out);
                return Ok(());
            }
            Transfer::Report { endpoint, data: bytes @ [_, ..], .. } => {
                let position = Position::Packet(packet.number);
                let report = Report { endpoint, position, time: packet.time, bytes: bytes.into() };
                return self.report(Some(address), report, out);
            }
            Transfer::Report { .. } | Transfer::Other => None,
        };
        let is_wanted = port.is_picked_by(selector, Some(address));
        match news {
            Some(News::Numbered(number)) => {
                if let Some(port) = self.ports.get_mut(&Some(Address { number, ..address })) {
                    port.enumeration = Enumeration::default();
                    port.keyboard.unplug(packet.time, out);
                }
            }
            Some(News::Replaced) => port.keyboard.unplug(packet.time, out),
            Some(News::Lights(lights)) if is_wanted => port.keyboard.light(lights, out),
            Some(News::BadDescriptor(error)) if is_wanted => {
                let message = format!("the report descriptor of {address} is not used");
                let cause = format!("packet {}: {}", packet.number, error.message());
                out.push(Record::Warning(
                    Diagnostic::warning(UNUSABLE_DESCRIPTOR, message).note(cause),
                ));
            }
            _ => {}
        }
        Ok(())
    }

    fn snapped(&mut self, packet: &Packet, out: &mut Vec<Record>) {
        if !std::mem::replace(&mut self.has_snapped, true) {
            let message = format!(
                "only the start of packet {} was captured; it and others like it are skipped",
                packet.number
            );
            let warning = Diagnostic::warning(SNAPPED, message);
            out.push(Record::Warning(warning.help("capture with a larger snapshot length")));
        }
    }

    /// Reads a report by the capture's descriptor, by the caller's, or else by its looks.
    pub(in crate::capture) fn report(
        &mut self,
        address: Option<Address>,
        report: Report,
        out: &mut Vec<Record>,
    ) -> Result<(), Diagnostic> {
        let (given, selector) = (self.descriptor.clone(), self.selector);
        let port = self.port(address)?;
        port.reports += 1;
        if !port.is_picked_by(selector, address) {
            return Ok(());
        }
        let sender = port.enumeration.sender(report.endpoint, &report.bytes);
        let class = sender.and_then(|sender| sender.class);
        let speaks_boot = sender.is_some_and(|sender| sender.speaks_boot);
        let captured = sender.and_then(|sender| sender.descriptor.as_ref());
        let is_something_else = match (captured, class) {
            (Some(captured), _) => !captured.has_keys(),
            (None, Some(Class::Is(kind))) => kind != DeviceKind::Keyboard && selector.is_none(),
            (None, _) => false,
        };
        if is_something_else {
            return Ok(());
        }
        let captured = captured.filter(|captured| captured.covers(&report.bytes));
        let fitting = given.as_ref().filter(|given| given.fits(&report.bytes));
        if let Some(descriptor) = captured.or(fitting).filter(|_| !speaks_boot) {
            port.keyboard.described(&report, descriptor, out);
            return Ok(());
        }
        let expected = match class {
            Some(Class::Is(DeviceKind::Keyboard)) if speaks_boot => Expected::Boot,
            Some(Class::Is(DeviceKind::Keyboard)) => Expected::Keyboard,
            None if address.is_none() && given.is_none() => Expected::Boot,
            None if address.is_none() || selector.is_some() => Expected::Keyboard,
            _ => Expected::Unknown,
        };
        port.keyboard.undescribed(report, expected, out);
        Ok(())
    }

    /// Counts bytes that make no report among those that were skipped.
    pub(in crate::capture) fn skip(
        &mut self,
        address: Option<Address>,
        report: &Report,
        out: &mut Vec<Record>,
    ) -> Result<(), Diagnostic> {
        self.port(address).map(|port| port.keyboard.skip(report, out))
    }

    /// Gives what was held back, and lists the devices. It is an error if none is a keyboard.
    pub(in crate::capture) fn finish(&mut self, out: &mut Vec<Record>) -> Result<(), Diagnostic> {
        let (mut has_keyboard, mut has_picked) = (false, false);
        let mut devices = Vec::new();
        for (address, mut port) in std::mem::take(&mut self.ports) {
            port.keyboard.finish(out);
            let kind =
                if port.keyboard.is_one() { DeviceKind::Keyboard } else { port.enumeration.kind() };
            let is_picked = port.is_picked_by(self.selector, address);
            has_picked |= is_picked;
            has_keyboard |= is_picked && kind == DeviceKind::Keyboard;
            // Every device is number 0 until the host has numbered it.
            if let Some(address) = address.filter(|at| at.number != 0 || port.reports != 0) {
                let Port { enumeration: Enumeration { id, name, .. }, keyboard, reports } = port;
                let presses = keyboard.presses();
                devices.push(Device { address, id, name, kind, reports, presses });
            }
        }
        let message = match self.selector {
            Some(_) if !has_picked => "the input has no such device",
            Some(_) => "that device sent nothing that looks like a keyboard's reports",
            None => "found no keyboard in the input",
        };
        let mut error = Diagnostic::error(NO_KEYBOARD, message);
        for device in devices.iter().take(16) {
            let Device { address, kind, reports, .. } = device;
            error = error.note(format!("device {address} ({kind}) sent {reports} reports"));
        }
        out.extend(devices.into_iter().map(Record::Device));
        if has_keyboard { Ok(()) } else { Err(error) }
    }
}

impl Port {
    fn is_picked_by(&self, selector: Option<Selector>, address: Option<Address>) -> bool {
        selector.is_none_or(|selector| selector.picks(address, self.enumeration.id))
    }
}
