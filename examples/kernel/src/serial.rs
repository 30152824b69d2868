//! Output on the first serial port, a 16550.

use crate::port::Port;

// SAFETY: the UART cannot write to memory.
const DATA: Port = unsafe { Port::new(0x3f8) };
// SAFETY: likewise.
const LINE_CONTROL: Port = unsafe { Port::new(0x3fb) };
// SAFETY: likewise.
const LINE_STATUS: Port = unsafe { Port::new(0x3fd) };

const EIGHT_BITS_NO_PARITY: u8 = 0x03;
const READY_TO_SEND: u8 = 0x20;

/// Leaves the speed as it is: it means nothing to QEMU.
pub fn start() {
    LINE_CONTROL.write(EIGHT_BITS_NO_PARITY);
}

pub fn write(bytes: &[u8]) {
    for &byte in bytes {
        while LINE_STATUS.read() & READY_TO_SEND == 0 {}
        DATA.write(byte);
    }
}
