//! Linux's own driver for Sun keyboards, on a pty.

use std::process::Command;

use crate::common::in_repository;

#[test]
#[ignore = "needs the guest"]
fn linuxs_driver_reads_what_encode_writes_and_agrees_with_decode() {
    let scratch = tempfile::tempdir().unwrap();
    let (source, player) =
        (in_repository("crates/keyloom/tests/data/sun-pty.c"), scratch.path().join("sun-pty"));
    assert!(Command::new("cc").arg(source).arg("-o").arg(&player).status().unwrap().success());
    let output = super::run(
        &["--add", player.to_str().unwrap()],
        r#"
        text='Zwölf Boxkämpfer, <é@µ|>'
        exec 3</dev/tty1; stty raw -echo <&3
        loadkeys -q de-latin1
        keyloom encode "$text" -k de --to sun | sun-pty | head -n 1
        echo $(keyloom encode "$text" -k de --to events)
        dd bs=100 count=1 <&3 2>/dev/null; echo

        keyloom encode --named-keys '<capslock>' --to sun | sun-pty | tail -n 1

        # The console would act on some of these keys.
        kbd_mode -f -s -C /dev/tty1
        for station in $(seq 125); do
            printf "$(printf '\\%o\\%o\\177' $station $((station + 128)))"
        done >/tmp/stations
        sun-pty </tmp/stations | head -n 1
        echo $(keyloom decode /tmp/stations --from sun --format events 2>/dev/null)
        "#,
    );
    let lines: Vec<_> = output.lines().map(str::trim_end).collect();
    let [read, meant, console, lights, stations, decoded] = lines[..] else { panic!("{output}") };
    assert_eq!(read, meant);
    assert_eq!(console, "Zwölf Boxkämpfer, <é@µ|>");
    assert!(lights.ends_with("0e 08"), "{lights}");
    assert_eq!(stations, decoded);
    assert_eq!(stations.split(' ').count(), 2 * 121);
}
