//! Keyboard captures, evdev, uinput, serial lines and console ioctls for keyloom.

pub mod capture;
#[cfg(target_os = "linux")]
pub mod console;
pub mod detect;
#[cfg(target_os = "linux")]
pub mod device;
#[cfg(target_os = "linux")]
pub mod memory;
#[cfg(target_os = "linux")]
pub mod pty;
#[cfg(target_os = "linux")]
pub mod socket;
pub mod stream;
#[cfg(target_os = "linux")]
pub mod typing;

mod product;

pub use product::ProductId;
