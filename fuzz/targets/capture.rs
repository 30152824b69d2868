//! Captures, report descriptors, evdev dumps, evemu, and telling them apart.

#![no_main]

use keyloom_fuzz::streams::however_cut;
use keyloom_fuzz::{attempt, show};
use keyloom_io::capture::{self, Descriptor, Options, Record};
use keyloom_io::detect::{Content, Wire, detect, second_opinion};
use keyloom_io::stream::Stream;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let found = attempt(|warnings| detect("input", input, false, warnings)).map(|(found, _)| found);
    show(&second_opinion(input, Content { wire: Wire::Set1, is_hex: false }));

    let mut options = Options::default();
    let others = [Wire::Pcap, Wire::Evdev, Wire::Evemu, Wire::Hid];
    let wire = found.map(|found| found.wire).filter(|wire| others.contains(wire));
    let wire = wire.unwrap_or(others[input.len() % others.len()]);
    if wire == Wire::Hid {
        // Its first half is tried as the descriptor of the reports in the whole.
        options.descriptor = attempt(|_| Descriptor::read("input", &input[..input.len() / 2]));
    }
    let records = however_cut(input, |pieces| match wire {
        Wire::Pcap => capture::pcap(Stream::binary("input", pieces), options.clone()),
        Wire::Evdev => capture::evdev(Stream::binary("input", pieces)),
        Wire::Evemu => capture::evemu("input", pieces),
        _ if input.starts_with(b"0") || input.is_ascii() => {
            capture::report_lines("input", pieces, options.clone())
        }
        _ => capture::reports(Stream::binary("input", pieces), options.clone()),
    });
    show(records.iter().filter_map(|record| match record {
        Record::Warning(warning) => Some(warning),
        _ => None,
    }));
});
