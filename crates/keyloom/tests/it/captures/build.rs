//! Writes USB traffic in the forms that QEMU does not.

pub(super) use crate::common::unhex as bytes;

pub(super) const USBMON_48: u16 = 189;
pub(super) const USBMON_64: u16 = 220;
pub(super) const USBPCAP: u16 = 249;

const INTERRUPT: u8 = 1;
const CONTROL: u8 = 2;
const BULK: u8 = 3;

/// A press and a release, in boot reports, for each of these lower-case letters.
pub(super) fn taps(letters: &str) -> Vec<Vec<u8>> {
    let tap = |letter| [vec![0, 0, letter - b'a' + 4, 0, 0, 0, 0, 0], vec![0; 8]];
    letters.bytes().flat_map(tap).collect()
}

struct Packet {
    millis: u64,
    interface: u32,
    device: u8,
    kind: u8,
    endpoint: u8,
    setup: Option<Vec<u8>>,
    data: Vec<u8>,
}

/// What happens on bus 1, a packet every 10 ms.
#[derive(Default)]
pub(super) struct Traffic {
    packets: Vec<Packet>,
    millis: u64,
    interface: u32,
}

impl Traffic {
    fn add(mut self, device: u8, kind: u8, endpoint: u8, setup: Option<&str>, data: &[u8]) -> Self {
        let (millis, interface, setup) = (self.millis, self.interface, setup.map(bytes));
        let data = data.to_vec();
        self.packets.push(Packet { millis, interface, device, kind, endpoint, setup, data });
        self.wait(10)
    }

    pub(super) fn wait(self, millis: u64) -> Self {
        Self { millis: self.millis + millis, ..self }
    }

    pub(super) fn on_interface(self, interface: u32) -> Self {
        Self { interface, ..self }
    }

    pub(super) fn report(self, device: u8, endpoint: u8, hex: &str) -> Self {
        self.add(device, INTERRUPT, 0x80 | endpoint, None, &bytes(hex))
    }

    pub(super) fn taps(self, device: u8, letters: &str) -> Self {
        let add =
            |traffic: Self, report: &Vec<u8>| traffic.add(device, INTERRUPT, 0x81, None, report);
        taps(letters).iter().fold(self, add)
    }

    pub(super) fn bulk(self, device: u8, data: &[u8]) -> Self {
        self.add(device, BULK, 0x82, None, data)
    }

    pub(super) fn get(self, device: u8, setup: &str, answer: &str) -> Self {
        let asked = self.add(device, CONTROL, 0x80, Some(setup), &[]);
        asked.add(device, CONTROL, 0x80, None, &bytes(answer))
    }

    pub(super) fn set(self, device: u8, setup: &str, data: &str) -> Self {
        let asked = self.add(device, CONTROL, 0, Some(setup), &bytes(data));
        asked.add(device, CONTROL, 0, None, &[])
    }

    pub(super) fn pcap(&self, link: u16, is_big: bool) -> Vec<u8> {
        let mut file = Writer { bytes: Vec::new(), is_big };
        file.put(&[(0xa1b2_c3d4, 4), (2, 2), (4, 2), (0, 8), (1 << 18, 4), (link.into(), 4)]);
        for packet in &self.packets {
            let (frame, millis) = (packet.frame(link, is_big), packet.millis);
            let length = frame.len() as u64;
            file.put(&[(millis / 1000, 4), (millis % 1000 * 1000, 4), (length, 4), (length, 4)]);
            file.bytes.extend(frame);
        }
        file.bytes
    }

    /// With an interface of each of these link types, and times in nanoseconds.
    pub(super) fn pcapng(&self, links: &[u16], is_big: bool) -> Vec<u8> {
        let mut file = Writer { bytes: Vec::new(), is_big };
        file.block(0x0a0d_0d0a, &[(0x1a2b_3c4d, 4), (1, 2), (0, 2), (u64::MAX, 8)], &[]);
        for &link in links {
            file.block(1, &[(link.into(), 2), (0, 6), (9, 2), (1, 2), (9, 1), (0, 7)], &[]);
        }
        for packet in &self.packets {
            let frame = packet.frame(links[packet.interface as usize], is_big);
            let (time, length) = (packet.millis * 1_000_000, frame.len() as u64);
            let header = [packet.interface.into(), time >> 32, time, length, length];
            file.block(6, &header.map(|number| (number, 4)), &frame);
        }
        file.bytes
    }
}

impl Packet {
    fn frame(&self, link: u16, is_big: bool) -> Vec<u8> {
        let mut frame = Writer { bytes: Vec::new(), is_big: is_big && link != USBPCAP };
        let [device, kind, endpoint] = [self.device, self.kind, self.endpoint].map(u64::from);
        let (is_answer, length) = (self.setup.is_none(), self.data.len() as u64);
        if link == USBPCAP {
            let stage = (self.kind == CONTROL).then_some(if is_answer { 3 } else { 0 });
            frame.put(&[
                (27 + u64::from(stage.is_some()), 2),
                (7, 8),
                (0, 6),
                (is_answer.into(), 1),
            ]);
            frame.put(&[(1, 2), (device, 2), (endpoint, 1), (kind, 1)]);
            frame.put(&[(length + if is_answer { 0 } else { 8 }, 4)]);
            frame.bytes.extend(stage.iter().chain(self.setup.iter().flatten()));
        } else {
            let [event, setup_flag] = (if is_answer { *b"C-" } else { *b"S\0" }).map(u64::from);
            frame.put(&[(7, 8), (event, 1), (kind, 1), (endpoint, 1), (device, 1), (1, 2)]);
            frame.put(&[(setup_flag, 1), (0, 1), (0, 8), (0, 8), (length, 4), (length, 4)]);
            frame.bytes.extend(self.setup.iter().flatten());
            frame.bytes.resize(if link == USBMON_48 { 48 } else { 64 }, 0);
        }
        [frame.bytes, self.data.clone()].concat()
    }
}

pub(super) struct Writer {
    pub(super) bytes: Vec<u8>,
    pub(super) is_big: bool,
}

impl Writer {
    /// Adds numbers, each with its size.
    pub(super) fn put(&mut self, numbers: &[(u64, usize)]) {
        for &(number, size) in numbers {
            match self.is_big {
                true => self.bytes.extend(&number.to_be_bytes()[8 - size..]),
                false => self.bytes.extend(&number.to_le_bytes()[..size]),
            }
        }
    }

    fn block(&mut self, kind: u64, header: &[(u64, usize)], data: &[u8]) {
        let padded = data.len().next_multiple_of(4);
        let length = 12 + header.iter().map(|(_, size)| size).sum::<usize>() + padded;
        self.put(&[(kind, 4), (length as u64, 4)]);
        self.put(header);
        self.bytes.extend(data);
        self.put(&[(0, padded - data.len()), (length as u64, 4)]);
    }
}
