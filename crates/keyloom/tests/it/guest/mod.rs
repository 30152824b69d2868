//! Tests on a real kernel, under QEMU. Consoles and input devices are touched only there.

mod convert;
mod kbdfs;
mod listen;
mod sun;
mod tools;
mod typing;

use std::io::Write;
use std::process::Command;

use crate::common::{BINARY, in_repository};

/// Shell functions for every script. `ps2 1e 9e` hands set 1 bytes to the keyboard controller.
const PRELUDE: &str = r#"
ps2() { for byte; do printf '\322' | dd of=/dev/port bs=1 seek=100; printf "\x$byte" | dd of=/dev/port bs=1 seek=96; usleep 20000; done 2>/dev/null; }
"#;

/// Runs a shell script as root in the guest, with `keyloom` on its path, and gives its output.
/// `options` are those of `tools/guest`.
pub(crate) fn run(options: &[&str], script: &str) -> String {
    let mut file = tempfile::NamedTempFile::new().expect("a temporary file");
    file.write_all([PRELUDE, script].concat().as_bytes()).expect("room for the script");
    let mut guest = Command::new(in_repository("tools/guest"));
    let done = guest
        .args(["--add", BINARY])
        .args(options)
        .arg(file.path())
        .output()
        .expect("tools/guest runs");
    let [output, errors] =
        [done.stdout, done.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    assert!(done.status.success(), "the guest ended with {}:\n{output}{errors}", done.status);
    output
}

#[test]
#[ignore = "needs the guest"]
fn decode_gives_the_bytes_that_a_real_console_gives() {
    let output = run(
        &[],
        r#"
        keys='2a 23 a3 aa 17 97 e0 48 e0 c8 38 1e 9e b8 1d 2e ae 9d 3b bb 1c 9c'
        exec 3</dev/tty1; stty raw -echo <&3
        ps2 $keys; dd bs=100 count=1 <&3 2>/dev/null | od -An -tx1
        echo $keys | keyloom decode --from set1 --hex | od -An -tx1
        "#,
    );
    let lines: Vec<_> = output.lines().collect();
    assert!(lines[0].starts_with(" 48 69 1b"), "{output}");
    assert_eq!(lines[1..], [lines[0]]);
}
