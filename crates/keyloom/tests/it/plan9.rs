//! `decode --engine plan9`, and kbmap files on the command line.

use crate::common::{complaint_of, text_of};

fn decode(options: &str, input: &str) -> String {
    let arguments: Vec<_> =
        ["decode", "--engine", "plan9"].into_iter().chain(options.split_whitespace()).collect();
    text_of(&arguments, input)
}

#[test]
fn cons_gives_characters_and_kbd_gives_messages() {
    assert_eq!(decode("--from set1 --hex", "2a 1e 9e aa 38 b8 28 a8 12 92 0e 8e"), "Aé\x08");
    let shifted = "k\u{f016}\0k\u{f016}a\0cA\0K\u{f016}\0K\0";
    assert_eq!(decode("--mode kbd --from set1 --hex", "2a 1e 9e aa"), shifted);
    assert_eq!(decode("--mode kbd --from set2 --hex", "12 1c f0 1c f0 12"), shifted);
}

#[test]
fn set_1_is_taken_as_kbin_takes_it() {
    // Recorded: an E0 outlives Pause's bytes, and Ctl sticks if it goes up under AltGr.
    assert_eq!(decode("--from set1 --hex", "e0 e1 00 00 1e 9e 30 b0"), "b");
    assert_eq!(decode("--from set1 --hex", "3a e0 38 ba e0 b8 1e 9e"), "\x01");
}

#[test]
fn a_built_in_layout_keeps_its_dead_keys_and_caps_lock() {
    let keys = "+13 -13 +18 -18 +39 -39 +21 -21 +100 +16 -16 -100";
    assert_eq!(decode("-k de", keys), "éöz@");
    assert_eq!(decode("-k de --locks caps", keys), "ÉÖZ@");
    assert_eq!(decode("-k de --locks caps --strict", keys), "´EöZ@");
}

#[test]
fn a_kbmap_runs_on_every_engine() {
    for engine in ["plan9", "linux", "sun"] {
        let arguments = ["decode", "--engine", engine, "-k", "samples/swap.kbmap"];
        assert_eq!(text_of(&arguments, "+21 -21 +58 -58 +44 -44"), "zY", "{engine}");
    }
}

#[test]
fn norepeat_is_the_only_flag() {
    assert_eq!(decode("--from set1 --hex", "1e 1e 9e"), "aa");
    assert_eq!(decode("--from set1 --hex --flag norepeat", "1e 1e 9e"), "a");
    assert!(
        complaint_of(&["decode", "--engine", "plan9", "--flag", "crlf"], "", 2).contains("crlf")
    );
}

#[test]
fn a_layout_converts_to_a_kbmap_that_types_the_same_and_its_losses_are_told() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("de").display().to_string();
    let losses = complaint_of(&["convert", "de", "--to", "kbmap", "-o", &file], "", 0);
    assert!(losses.contains("no dead keys") && losses.contains("Caps Lock"), "{losses}");
    assert_eq!(decode(&format!("-k {file}"), "+21 -21 +42 +39 -39 -42 +100 +18 -18 -100"), "zÖ€");
    assert_eq!(complaint_of(&["convert", &file, "--to", "kbmap"], "", 0), "");

    std::fs::write(&file, "0 59 M1\n").unwrap();
    assert!(complaint_of(&["convert", &file, "--to", "linux"], "", 0).contains("K0420"));
}

#[test]
fn layouts_type_the_same_text_as_on_the_linux_engine() {
    let keys = (2..=13).chain(16..=27).chain(30..=41).chain(44..=53);
    let chords = |key| {
        ["", "+42", "+100", "+42 +100"]
            .map(|held| format!("{held} +{key} -{key} {} ", held.replace('+', "-")))
    };
    let events: String = keys.flat_map(chords).collect();
    for layout in ["de", "fr(bepo)", "gr", "ara", "tr", "in"] {
        for locks in ["caps", "num"] {
            let on = |engine| {
                text_of(&["decode", "--engine", engine, "-k", layout, "--locks", locks], &*events)
            };
            assert_eq!(on("plan9"), on("linux"), "{layout}, {locks}");
        }
    }
    // Neo makes Num Lock the lock of its fifth level, which must not leak into the first.
    assert_eq!(decode("-k de(neo)", "+18 -18 +86 +18 -18 -86"), "l\u{f00e}");
}
