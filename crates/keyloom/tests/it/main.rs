//! The `keyloom` command, run as a user runs it.

mod captures;
mod check;
mod common;
mod convert;
mod decode;
mod docs;
#[cfg(target_os = "linux")]
mod guest;
#[cfg(target_os = "linux")]
mod kbdfs;
mod layouts;
#[cfg(target_os = "linux")]
mod listen;
mod plan9;
mod sun;
#[cfg(target_os = "linux")]
mod tools;
