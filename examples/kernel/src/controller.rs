//! The i8042, the chip at the PC's end of the keyboard's cable.

use crate::port::Port;

// SAFETY: the i8042 cannot write to memory.
const DATA: Port = unsafe { Port::new(0x60) };
// SAFETY: likewise.
const CONTROL: Port = unsafe { Port::new(0x64) };

// What reading `CONTROL` tells.
const HAS_BYTE: u8 = 0x01;
const BUSY: u8 = 0x02;

// What writing `CONTROL` asks.
const CONFIGURE: u8 = 0x60;
const RESET_MACHINE: u8 = 0xfe;

// The configuration.
const KEYBOARD_INTERRUPT: u8 = 0x01;
const NO_MOUSE: u8 = 0x20;
const TRANSLATE_TO_SET_1: u8 = 0x40;

/// Asks for an interrupt with each byte, in scancode set 1.
pub fn start() {
    write(CONTROL, CONFIGURE);
    write(DATA, KEYBOARD_INTERRUPT | NO_MOUSE | TRANSLATE_TO_SET_1);
    // A byte from before has had its interrupt, and would hold up all the others.
    while receive().is_some() {}
}

/// The byte that the keyboard has sent, if any.
pub fn receive() -> Option<u8> {
    (CONTROL.read() & HAS_BYTE != 0).then(|| DATA.read())
}

/// Sends the keyboard a byte. Its answer comes as an interrupt.
pub fn send(byte: u8) {
    write(DATA, byte);
}

/// The i8042 also holds the processor's reset line.
pub fn reset_machine() -> ! {
    loop {
        write(CONTROL, RESET_MACHINE);
    }
}

fn write(port: Port, byte: u8) {
    while CONTROL.read() & BUSY != 0 {}
    port.write(byte);
}
