//! `keyloom encode`, to standard output.

use crate::common::{bytes_of, keyloom, text_of};

#[test]
fn each_wire_decodes_back_to_the_text() {
    let text = "Grüße, Zoë! a@b.de <€>\t";
    for wire in ["events", "set1", "set2", "set3", "hid"] {
        for hex in
            [&[][..], &["--hex"]].into_iter().filter(|hex| hex.is_empty() || wire != "events")
        {
            let keys = bytes_of(&[&["encode", "-k", "de", "--to", wire], hex].concat(), text);
            assert_eq!(
                text_of(&[&["decode", "-k", "de", "--from", wire], hex].concat(), keys),
                text,
                "{wire} {hex:?}"
            );
        }
    }
}

#[test]
fn only_the_mark_the_encoding_and_crlf_are_evened_out() {
    let utf16: Vec<_> = "\u{feff} ä \r\n\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for saved in [" ä \n\n".as_bytes(), "\u{feff} ä \r\n\r\n".as_bytes(), b" \xe4 \n\n", &utf16] {
        assert_eq!(
            text_of(&["encode", "-k", "de"], saved),
            "+57 -57\n+40 -40\n+57 -57\n+28 -28\n+28 -28\n"
        );
    }
}

#[test]
fn nothing_is_sent_unless_all_can_be_and_the_rest_of_the_text_stays_secret() {
    let run =
        keyloom(&["encode", "-k", "us"]).write_stdin("hunter2\npaß€").assert().code(1).stdout("");
    let complaint = String::from_utf8_lossy(&run.get_output().stderr);
    for part in ["`ß` (U+00DF)", "line 2, column 3", "`€` (U+20AC)", "line 2, column 4"] {
        assert!(complaint.contains(part), "{complaint}");
    }
    assert!(!complaint.contains("hunter") && !complaint.contains("pa"), "{complaint}");
}
