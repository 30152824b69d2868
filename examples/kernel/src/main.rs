//! A kernel that reads lines from a German PS/2 keyboard and writes them to the serial port.
//!
//! Start with `keyboard.rs`. The other files are the least that a PC needs to get there.

#![no_std]
#![no_main]

mod boot;
mod controller;
mod interrupts;
mod keyboard;
mod memory;
mod port;
mod serial;

use keyboard::Driver;

/// `boot` calls this in 64-bit mode, with interrupts off.
extern "C" fn main() -> ! {
    serial::start();
    interrupts::start();
    controller::start();
    serial::write(b"ready\r\n");
    loop {
        interrupts::wait();
    }
}

/// `interrupts` calls this for each IRQ 1.
fn keyboard_interrupt() {
    static mut DRIVER: Driver = Driver::new();
    let driver = &raw mut DRIVER;
    if let Some(byte) = controller::receive() {
        // SAFETY: only this handler can name the driver. There is one processor, and interrupts
        // are off until the handler returns.
        unsafe { &mut *driver }.receive(byte);
    }
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    serial::write(b"panic\r\n");
    controller::reset_machine()
}
