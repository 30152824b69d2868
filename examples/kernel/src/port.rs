//! The PC's I/O ports.

use core::arch::asm;

/// A device's register, one byte wide.
#[derive(Clone, Copy)]
pub struct Port(u16);

impl Port {
    /// # Safety
    ///
    /// The device must be one that cannot write to memory.
    pub const unsafe fn new(number: u16) -> Self {
        Self(number)
    }

    pub fn read(self) -> u8 {
        let byte;
        // SAFETY: see `new`.
        unsafe { asm!("in al, dx", in("dx") self.0, out("al") byte, options(nomem, nostack)) };
        byte
    }

    pub fn write(self, byte: u8) {
        // SAFETY: see `new`.
        unsafe { asm!("out dx, al", in("dx") self.0, in("al") byte, options(nomem, nostack)) };
    }
}
