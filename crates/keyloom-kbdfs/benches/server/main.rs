//! A key's way from `kbin` to a waiting `kbd` reader, beside a bare echo on a Unix socket; and
//! the server's memory under a hundred clients.
//!
//! `cargo bench -p keyloom-kbdfs` serves from a copy of itself. With `KEYLOOM=PATH` it measures
//! that binary's `kbdfs` instead.

#[cfg(target_os = "linux")]
#[path = "../../tests/it/client.rs"]
#[allow(dead_code, reason = "the tests use the rest")]
mod client;
#[cfg(target_os = "linux")]
#[path = "../../tests/it/crowd.rs"]
mod crowd;
#[cfg(target_os = "linux")]
mod measure;

fn main() {
    #[cfg(target_os = "linux")]
    measure::main();
}
