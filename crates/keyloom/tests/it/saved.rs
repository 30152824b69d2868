//! Every text gives the same result however it was saved.

use std::fs;

use crate::common::{complaint_of, in_repository, keyloom, text_of};

/// `text`, which is all Latin-1, in each encoding and with each line end.
fn encodings(text: &str) -> Vec<Vec<u8>> {
    let encode = |text: String| {
        let marked = format!("\u{feff}{text}");
        [
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.chars().map(|character| u8::try_from(character).unwrap()).collect(),
            marked.into_bytes(),
            text.into_bytes(),
        ]
    };
    [text.to_owned(), text.replace('\n', "\r\n")].into_iter().flat_map(encode).collect()
}

/// The same, and with the blanks and comments that mean nothing in a keymap or a stream.
fn variants(text: &str) -> Vec<Vec<u8>> {
    let mut variants = encodings(text);
    variants.extend([
        text.trim_end().into(),
        text.replace('\n', " \t\n").into(),
        format!("\n \n{}", text.replace('\n', "\n\n").replace("\\\n\n", "\\\n")).into(),
        [b"# Latin-1 among UTF-8: \xe9t\xe9\n", text.as_bytes()].concat(),
    ]);
    variants
}

/// Checks what `keys` type with each variant of `text`. In `arguments`, `FILE` stands for it.
fn each_variant_types(text: &str, arguments: &str, keys: &str, typed: &'static str) {
    let folder = tempfile::tempdir().unwrap();
    let data = in_repository("crates/keyloom-keymap/tests/data/xkb");
    let arguments: Vec<_> = arguments.split(' ').collect();
    let compose =
        if arguments.contains(&"xkb:latin") { "FILE".into() } else { data.join("Compose") };
    for variant in variants(text) {
        fs::write(folder.path().join("FILE"), &variant).unwrap();
        let mut command = keyloom(&arguments);
        command.current_dir(&folder).env("XKB_CONFIG_ROOT", &data).env("XCOMPOSEFILE", &compose);
        let run = command.write_stdin(keys).assert();
        run.append_context("file", variant.escape_ascii().to_string()).stdout(typed).stderr("");
    }
}

#[test]
fn a_console_keymap() {
    let text = "keycode 30 = dead_acute \\\n B\nstring F1 = \"grüß\"\ncompose '\\'' 'e' to 'ÿ'\n";
    for text in [text.to_owned(), format!("charset \"iso-8859-1\"\n{text}")] {
        each_variant_types(&text, "decode -k FILE", "+59 +30 -30 +18 +42 +30", "grüßÿB");
    }
}

#[test]
fn a_kbmap() {
    each_variant_types("none 30 'ä\nnone 31 'ß\n", "decode -k FILE", "+30 +31", "äß");
}

#[test]
fn keytables() {
    each_variant_types("key 77 all ä\nkey 78 all \"grüß\"\n", "decode -k FILE", "+30 +31", "ägrüß");
}

#[test]
fn an_xkb_file() {
    let text = "xkb_symbols {\n  include \"latin\"\n  key <AC02> { [ \"ß\" ] };\n};\n";
    each_variant_types(text, "decode -k FILE", "+30 +31", "aß");
}

#[test]
fn a_compose_file() {
    let text = "<dead_acute> <a> : \"grüß\"\n<dead_acute> <q> : \"é\" eacute\n";
    each_variant_types(text, "decode -k xkb:latin", "+13 -13 +30 +13 +16", "grüßé");
}

#[test]
fn events() {
    each_variant_types("+30 -30 # ä\n+KEY_B -KEY_B\n+46\n", "decode FILE", "", "abc");
}

#[test]
fn hex() {
    each_variant_types("1e 9E # ä\n0x30,0XB0\n2e:ae\n", "decode --from set1 --hex FILE", "", "abc");
}

#[test]
fn a_text_to_type_keeps_its_blanks_and_every_line_end() {
    for text in ["Grüße \n\n  été\n", "Grüße"] {
        for saved in encodings(text) {
            let events = text_of(&["encode", "-k", "de", "--to", "events"], saved);
            assert_eq!(text_of(&["decode", "-k", "de"], events), text.replace('\n', "\r"));
        }
    }
}

#[test]
fn a_text_to_type_is_refused_where_its_encoding_is_in_doubt() {
    for (saved, cause) in [
        (&b"\xff\xfe\0\0a\0\0\0"[..], "UTF-32"),
        (b"\xff\xfea\0b", "cut short"),
        (b"\xc3\xa4\n\xe4", "partly UTF-8, but line 2"),
    ] {
        assert!(complaint_of(&["encode", "-k", "de", "--to", "events"], saved, 1).contains(cause));
    }
}

#[test]
fn a_character_that_cannot_be_seen_is_named() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for (text, cause) in [
        ("keycode 30 = a\nkeycode\u{a0}31 = b", "a no-break space"),
        ("keycode 30 = a\n\u{feff}keycode 31 = b", "a byte-order mark"),
        ("key 77 base a\u{308} shift A", "an accent apart from its letter"),
    ] {
        fs::write(&file, text).unwrap();
        let message = complaint_of(&["check", file.path().to_str().unwrap()], "", 1);
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn an_empty_keymap_does_not_pass_in_silence() {
    let file = tempfile::Builder::new().suffix(".map").tempfile().unwrap();
    let message = complaint_of(&["decode", "-k", file.path().to_str().unwrap()], "+30", 0);
    assert!(message.contains("the file is empty"), "{message}");
}
