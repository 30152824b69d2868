//! Running the binary.

use std::path::{Path, PathBuf};
use std::time::Duration;

use assert_cmd::Command;

/// The binary under test.
pub(crate) const BINARY: &str = env!("CARGO_BIN_EXE_keyloom");

/// A path from the repository's root.
pub(crate) fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

/// `keyloom` with these arguments, in the repository's root and in a known locale.
pub(crate) fn keyloom(arguments: &[&str]) -> Command {
    let mut command = Command::new(BINARY);
    command.args(arguments).current_dir(in_repository("")).timeout(Duration::from_secs(120));
    command.env("LC_ALL", "en_US.UTF-8").env("NO_COLOR", "1");
    command
}

/// The standard output of a run that must succeed.
pub(crate) fn bytes_of(arguments: &[&str], input: impl Into<Vec<u8>>) -> Vec<u8> {
    keyloom(arguments).write_stdin(input).assert().success().get_output().stdout.clone()
}

/// The same, as text.
pub(crate) fn text_of(arguments: &[&str], input: impl Into<Vec<u8>>) -> String {
    String::from_utf8(bytes_of(arguments, input)).expect("the output is UTF-8")
}

/// The standard error of a run that must end with `status`.
pub(crate) fn complaint_of(arguments: &[&str], input: impl Into<Vec<u8>>, status: i32) -> String {
    let run = keyloom(arguments).write_stdin(input).assert().code(status);
    String::from_utf8_lossy(&run.get_output().stderr).into_owned()
}

/// The first result of `attempt`, which gets at least half a minute.
#[cfg(target_os = "linux")]
#[track_caller]
pub(crate) fn eventually<T>(mut attempt: impl FnMut() -> Option<T>) -> T {
    for _ in 0..6000 {
        if let Some(result) = attempt() {
            return result;
        }
        std::thread::sleep(Duration::from_millis(5));
    }
    panic!("it never happened")
}

/// The bytes that the hex digits in `hex` spell.
pub(crate) fn unhex(hex: &str) -> Vec<u8> {
    let digits: Vec<u8> = hex.bytes().filter(u8::is_ascii_hexdigit).collect();
    let byte = |pair| u8::from_str_radix(str::from_utf8(pair).unwrap(), 16).unwrap();
    digits.chunks(2).map(byte).collect()
}
