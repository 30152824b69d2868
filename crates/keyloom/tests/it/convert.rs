//! `keyloom convert`.

use std::fs;
use std::process::Command;

use keyloom_core::keys::KEY_A;
use keyloom_core::linux::Level;
use keyloom_keymap::Tables;
use keyloom_keymap::layout::{Layout, Symbol};

use crate::common::{complaint_of, in_repository, keyloom, text_of};

/// A scratch folder, whose files are named by strings as arguments are.
struct Scratch(tempfile::TempDir);

impl Scratch {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> String {
        self.0.path().join(name).display().to_string()
    }

    fn file(&self, name: &str, contents: impl AsRef<[u8]>) -> String {
        fs::write(self.path(name), contents).unwrap();
        self.path(name)
    }
}

#[test]
fn a_native_file_types_what_its_keymap_does() {
    let scratch = Scratch::new();
    let (map, native) = (scratch.file("a.map", "keycode 30 = U+0444 U+0424"), scratch.path("a"));
    keyloom(&["convert", &map, "--to", "native", "-o", &native]).assert().success().stdout("");
    assert_eq!(text_of(&["decode", "-k", &native], "+30 -30 +42 +30 -30 +31"), "фФS");
}

#[test]
fn a_keymap_that_does_not_load_leaves_the_output_as_it_was() {
    let scratch = Scratch::new();
    let (map, old) = (scratch.file("a.map", "keycode 30 = nonsense"), scratch.file("a", "old"));
    assert!(complaint_of(&["convert", &map, "--to", "native", "-o", &old], "", 1).contains(":1:"));
    assert_eq!(fs::read(old).unwrap(), b"old");
}

#[test]
fn rust_source_compiles_without_std_whatever_the_keymap_is_called() {
    let name = "\"*/ \\\n\r\u{202e}compile_error!(\"escaped\");";
    let mut layout = Layout::new(name);
    layout.bind(KEY_A, Level::NONE, |_| Symbol::Text("\";\\ф".into()));
    let scratch = Scratch::new();
    let native = scratch.file("native", Tables::from_layout(&layout).unwrap().to_native());
    scratch.file("keymap.rs", text_of(&["convert", &native, "--to", "rust"], ""));

    let rustc = |name: &str, kind: &str, source: &str, externs: &[&str]| {
        let mut rustc = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()));
        rustc.args(["--edition=2024", "--crate-name", name, "--crate-type", kind, source]);
        rustc.args(["--out-dir", &scratch.path(""), "-L", &scratch.path("")]).args(externs);
        assert_cmd::Command::from_std(rustc).assert().success();
    };
    let core = in_repository("crates/keyloom-core/src/lib.rs");
    rustc("keyloom_core", "lib", core.to_str().unwrap(), &[]);
    let firmware = "#![no_std] #![deny(warnings)] pub mod keymap;";
    rustc("firmware", "lib", &scratch.file("lib.rs", firmware), &["--extern=keyloom_core"]);
    let program = r#"
        use keyloom_core::{KeyEvent, keys::KEY_A, linux::Keyboard};
        fn main() {
            let (keymap, mut text) = (firmware::keymap::KEYMAP, Vec::new());
            Keyboard::new().feed(&keymap, KeyEvent::press(KEY_A), &mut |byte| text.push(byte));
            print!("{}{}", keymap.name(), String::from_utf8(text).unwrap());
        }"#;
    let externs = ["--extern=keyloom_core", "--extern=firmware"];
    rustc("program", "bin", &scratch.file("main.rs", program), &externs);
    assert_cmd::Command::new(scratch.path("program")).assert().stdout(format!("{name}\";\\ф"));
}
