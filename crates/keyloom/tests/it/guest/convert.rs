//! Converted layouts, on the real loadkeys and the real kernel.

use std::process::Command;

use serde_json::{Value, json};

use crate::common::{in_repository, keyloom, unhex};

/// A dozen across scripts, each with whether its Caps Lock is the kernel's own.
const DOZEN: [(&str, bool); 12] = [
    ("us(intl)", true),
    ("de", true),
    ("fr", false),
    ("cz", false),
    ("vn", false),
    ("ru", false),
    ("gr", false),
    ("am", false),
    ("ara", true),
    // Caps Lock gives Latin capitals there.
    ("il", false),
    ("th", true),
    ("in", true),
];

/// Prints, for the layout that is named, each probe's events and what libxkbcommon types for them.
const PROBES: &str = "
import json, sys
from checks.xkb import Reference
json.dump([[' '.join(events), text] for events, text in Reference(sys.argv[1]).probes()], sys.stdout)
";

/// A layout as a console keymap, and the report of its losses.
fn convert(name: &str) -> [String; 2] {
    let run = keyloom(&["convert", name, "--to", "linux"]).assert().success();
    let output = run.get_output();
    [&output.stdout, &output.stderr].map(|bytes| String::from_utf8(bytes.clone()).unwrap())
}

/// Takes every 16th layout, or with `KEYLOOM_TEST_ALL=1` all of them.
#[test]
#[ignore = "needs the guest"]
fn loadkeys_takes_each_layout_without_a_word() {
    let step = if std::env::var_os("KEYLOOM_TEST_ALL").is_some() { 1 } else { 16 };
    let names: Vec<_> = keyloom_layouts::all().step_by(step).map(|entry| entry.name()).collect();
    let folder = tempfile::tempdir().unwrap();
    for name in &names {
        std::fs::write(folder.path().join(format!("{name}.map")), &convert(name)[0]).unwrap();
    }
    let output = super::run(
        &["--timeout=3000", &format!("--add={}:/maps", folder.path().display())],
        r#"for map in /maps/*; do
            said=$(loadkeys -C /dev/tty1 "$map" 2>&1) && [ -z "$said" ] && echo taken || echo "$map: $said"
        done | uniq -c"#,
    );
    assert_eq!(output.trim(), format!("{} taken", names.len()));
}

/// Whether a warning with this number names `text`.
fn is_reported(losses: &str, code: &str, text: &str) -> bool {
    let warning = losses.split("warning[").find(|warning| warning.starts_with(code));
    let lists = warning.into_iter().flat_map(str::lines).filter_map(|line| {
        line.split_once("does not act on ")
            .or_else(|| line.split_once("note: after ")?.1.split_once(": "))
    });
    lists.flat_map(|(_, list)| list.split(' ')).any(|lost| lost == text)
}

#[test]
#[ignore = "needs the guest, ../shared and libxkbcommon"]
fn the_kernel_types_what_libxkbcommon_does_but_for_the_reported_losses() {
    let shared = in_repository("../shared");
    let (mut questions, mut expected) = (String::new(), Vec::new());
    for (name, lights_up) in DOZEN {
        let mut python = Command::new("python3");
        let probes = python.args(["-Bc", PROBES, name]).current_dir(&shared).output().unwrap();
        let probes: Vec<(String, String)> = serde_json::from_slice(&probes.stdout).unwrap();
        // Enter parts the answers, and Caps Lock is left on to show its light.
        let events: String =
            probes.iter().map(|(events, _)| format!("{events} +28 -28 ")).collect();
        let [keymap, losses] = convert(&format!("xkb:{name}"));
        let question = json!({ "name": name, "keymap_text": keymap, "events": events + "+58 -58" });
        questions += &format!("{question}\n");
        expected.push((name, lights_up, probes, losses));
    }

    let mut record = assert_cmd::Command::new(shared.join("linux/record"));
    let answers = record.write_stdin(questions).assert().success().get_output().stdout.clone();
    let answers: Vec<Value> =
        serde_json::Deserializer::from_slice(&answers).into_iter().map(Result::unwrap).collect();
    assert_eq!(answers.len(), DOZEN.len());

    let mut wrong = Vec::new();
    for ((name, lights_up, probes, losses), answer) in expected.iter().zip(answers) {
        assert_eq!(answer["leds"], if *lights_up { 4 } else { 0 }, "{name}");
        assert_eq!(losses.contains("K0702"), !lights_up, "{name}");
        let typed = String::from_utf8(unhex(answer["bytes"].as_str().unwrap())).unwrap();
        let typed: Vec<_> = typed.split_terminator('\r').collect();
        assert_eq!(typed.len(), probes.len(), "{name}");
        let differing = probes.iter().zip(typed).filter(|((_, text), typed)| text != typed);
        println!("{name}: {} of {} probes differ", differing.clone().count(), probes.len());
        for ((events, text), typed) in differing {
            let is_caps_loss = events.starts_with("+58") && is_reported(losses, "K0701", typed);
            if !is_caps_loss && !is_reported(losses, "K0704", text) {
                wrong.push(format!("{name}: {events} gave {typed:?}, not {text:?}"));
            }
        }
    }
    assert_eq!(wrong, [""; 0]);
}

#[test]
#[ignore = "needs the guest"]
fn the_trigger_that_the_warning_names_lights_the_led() {
    let output = super::run(
        &[],
        r#"
        keyloom convert ru --to linux -o /tmp/ru.map 2>/tmp/losses; loadkeys -C /dev/tty1 /tmp/ru.map
        light() { ps2 3a ba; usleep 300000; cat /sys/class/leds/*::capslock/brightness; }
        light; light
        sed -n 's/.*to light it: //p' /tmp/losses | sh >/dev/null
        light; light
        keyloom convert de --to bkeymap 2>/dev/null | loadkmap
        exec 3</dev/tty1; stty raw -echo <&3
        ps2 15 95 3a ba 27 a7; dd bs=100 count=1 <&3 2>/dev/null
        "#,
    );
    assert_eq!(output, "0\n0\n1\n0\nzÖ");
}
