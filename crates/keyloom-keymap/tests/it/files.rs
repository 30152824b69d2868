//! Compressed files, and native files of the first version.

use keyloom_core::Behaviour::Mended;
use keyloom_keymap::{Code, Source, Tables};

use crate::keys::typed;

/// These two files are never to be written again: people keep theirs in firmware.
#[test]
fn native_files_of_version_1_open_and_type_the_same_for_ever() {
    let open = |file: &[u8]| Tables::from_native(&Source::read("native", file).unwrap()).unwrap();
    let layout = open(include_bytes!("../data/version-1-layout.native"));
    let console = open(include_bytes!("../data/version-1-console.native"));
    assert_eq!([layout.keymap().name(), console.keymap().name()], ["Version 1", "version-1"]);
    for (tables, keys, text) in [
        (&layout, "30 +42 30 -42 +100 30 +42 30", "aAæÆ"),
        (&layout, "58 30 58 30 69 71", "Aa7"),
        (&layout, "13 30 13 16 +42 13 -42 13 30", "áq\u{301}ấ"),
        (&layout, "31 +100 31 -100 +42 31 -42 30 30", "😀لاå"),
        (&layout, "59 +29 30 -29 +56 30", "\x1b[[A\x01\x1ba"),
        (&console, "30 +42 30 -42 58 30 31", "фФФS"),
        (&console, "59 60 13 46 13 18", "one\x1b[[Bć'e"),
    ] {
        assert_eq!(typed(tables, Mended, keys), text, "{keys}");
    }
}

/// What `printf 'one\n' | zstd` writes: a header, one block and a checksum.
const ZSTD: &[u8] = b"\x28\xb5\x2f\xfd\x04\x58\x21\x00\x00\x6f\x6e\x65\x0a\xdf\x16\x68\x09";

#[test]
fn every_frame_of_a_zstd_file_is_read() {
    let skippable = b"\x50\x2a\x4d\x18\x02\0\0\0ab";
    let file = [skippable, ZSTD, skippable, ZSTD].concat();
    assert_eq!(Source::read("zstd", &file[..]).unwrap().bytes(), b"one\none\n");
}

#[test]
fn damage_to_a_zstd_file_is_noticed() {
    let changed = [&ZSTD[..9], b"O", &ZSTD[10..]].concat();
    for file in [&changed, &ZSTD[..ZSTD.len() - 1], &[ZSTD, b"more"].concat()] {
        assert_eq!(Source::read("zstd", file).unwrap_err().code(), Code(103));
    }
}
