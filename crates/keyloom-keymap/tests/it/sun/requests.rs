//! Requests by number, with the bytes of the C structures.

use keyloom_core::hook::NoHooks;
use keyloom_core::sun::*;
use keyloom_core::{Behaviour, Effect, Instant};

use super::{Output, hex, unhex};

struct Machine {
    keyboard: Keyboard,
    keymap: Keymap,
    caller: Caller,
    heard: Output,
}

impl Machine {
    fn new(platform: Platform, width: Width) -> Self {
        let mut keyboard = Keyboard::attached(Model::Type4, Behaviour::Strict);
        keyboard.set_byte_order(platform.byte_order());
        let caller = Caller { platform, width, privilege: Privilege::Console };
        Self { keyboard, keymap: Keymap::TYPE_4, caller, heard: Output::default() }
    }

    /// The argument's bytes after the request.
    fn ioctl(&mut self, number: u32, argument: &str) -> Result<String, Errno> {
        let (Self { keyboard, keymap, caller, heard }, mut bytes) = (self, unhex(argument));
        keyboard.ioctl(keymap, *caller, number, &mut bytes, Instant::ZERO, heard)?;
        Ok(hex(&bytes))
    }

    fn typed(&mut self, bytes: &str) -> Vec<u8> {
        for byte in unhex(bytes) {
            self.keyboard.feed(&self.keymap, byte, Instant::ZERO, &mut NoHooks, &mut self.heard);
        }
        std::mem::take(&mut self.heard.bytes)
    }
}

fn bytes(text: &str) -> Result<String, Errno> {
    Ok(text.replace(' ', ""))
}

#[test]
fn numbers_and_byte_order_follow_the_platform() {
    let mut sparc = Machine::new(Platform::Sparc, Width::Bits16);
    sparc.ioctl(0x6b00, "00000002").unwrap();
    assert_eq!(sparc.ioctl(0x6b05, "ffffffff"), bytes("00000002"));
    assert_eq!(sparc.typed("4d")[..8], unhex("0061 0000 00000001"));

    let mut x86 = Machine::new(Platform::X86, Width::Bits16);
    assert_eq!(x86.ioctl(0x6b00, "02000000"), Err(Errno::NotOurs));
    x86.ioctl(0x6b1e, "02000000").unwrap();
    assert_eq!(x86.ioctl(0x6b23, "ffffffff"), bytes("02000000"));
    assert_eq!(x86.typed("4d")[..8], unhex("6100 0000 01000000"));
}

#[test]
fn a_kiockeymap_has_20_bytes_or_24() {
    let mut sparc = Machine::new(Platform::Sparc, Width::Bits16);
    sparc.ioctl(0x6b0c, "0000000e 4d00 0505 68690000000000000000 0000").unwrap();
    assert_eq!(sparc.typed("63 4d"), b"hi");
    assert_eq!(
        sparc.ioctl(0x6b0d, "00000000 4500 0000 00000000000000000000 0000"),
        bytes("00000000 4500 0501 1b5b4100000000000000 0000")
    );
    assert_eq!(sparc.ioctl(0x6b0d, &"00".repeat(19)), Err(Errno::Invalid));

    let mut x86 = Machine::new(Platform::X86, Width::Bits32);
    let rest = "00".repeat(12);
    assert_eq!(
        x86.ioctl(0x6b0d, &format!("00000000 15000000 00000000 {rest}")),
        bytes(&format!("00000000 15000000 10000006 {rest}"))
    );
    x86.ioctl(0x6b2a, &format!("00000000 15000000 ac200000 {rest}")).unwrap();
    x86.caller.width = Width::Bits16;
    assert_eq!(x86.ioctl(0x6b0d, &format!("00000000 1500 0000 {rest}")), Err(Errno::Overflow));
}

#[test]
fn negative_masks_are_the_abort_keys() {
    let (mut sparc, rest) = (Machine::new(Platform::Sparc, Width::Bits16), "00".repeat(15));
    assert_eq!(
        sparc.ioctl(0x6b0d, &format!("fffffffe 00 {rest}")),
        bytes(&format!("fffffffe 4d {rest}"))
    );
    assert_eq!(sparc.ioctl(0x6b0d, &format!("fffffffe 80 {rest}")), Err(Errno::Invalid));
    sparc.ioctl(0x6b0c, &format!("ffffffff 05 {rest}")).unwrap();
    assert_eq!((sparc.typed("05 4d"), sparc.heard.effects), (vec![], vec![Effect::Abort]));
}

#[test]
fn the_older_form_has_8_bit_entries() {
    let (mut sparc, rest) = (Machine::new(Platform::Sparc, Width::Bits16), "00".repeat(10));
    sparc.ioctl(0x6b01, &format!("00000000 4d d0 {rest}")).unwrap();
    sparc.ioctl(0x6b01, &format!("00000000 4e ad {rest}")).unwrap();
    assert_eq!(sparc.typed("4d cd 4e ce 38"), b"\x1b[208z\xe9");
    let left_shift = sparc.ioctl(0x6b02, &format!("00000000 63 00 {rest}"));
    assert_eq!(left_shift, bytes(&format!("00000000 63 82 {rest}")));
    assert_eq!(sparc.ioctl(0x6b01, &format!("00000200 4d 61 {rest}")), Err(Errno::Invalid));
}

#[test]
fn a_segment_of_event_ids_can_be_moved() {
    let mut sparc = Machine::new(Platform::Sparc, Width::Bits16);
    sparc.ioctl(0x7601, "00000001").unwrap();
    sparc.ioctl(0x7603, "0000 1000").unwrap();
    assert_eq!(sparc.ioctl(0x7604, "0000 0000"), bytes("0000 1000"));
    assert_eq!(sparc.ioctl(0x7604, "0080 0000"), Err(Errno::NoDevice));
    assert_eq!(sparc.typed("4d")[..2], [0x10, b'a']);
}

#[test]
fn a_tone_rings_the_bell_for_its_length() {
    let mut sparc = Machine::new(Platform::Sparc, Width::Bits16);
    sparc.ioctl(0x6b1b, "0064 04a9").unwrap();
    assert_eq!(sparc.keyboard.deadline(), Some(Instant::from_millis(100)));
    sparc.keyboard.poll(&sparc.keymap, Instant::from_millis(100), &mut NoHooks, &mut sparc.heard);
    assert_eq!(sparc.heard.effects, [2, 3].map(Effect::ToKeyboard));
}
