//! Sun's wire, engine and keytables. They are tested together, as most cases load a layout.
//!
//! The data files hold what illumos's own code did, compiled as a user program: the `kb` module of
//! 2018 ("kb16"), its USB translator of 2019 ("kbtrans32"), and the `loadkeys` of each.

mod convert;
mod engine;
mod keytables;
mod layouts;
mod recorded;
mod requests;
mod shipped;
mod wire;

use std::path::{Path, PathBuf};

use keyloom_core::hook::NoHooks;
use keyloom_core::sun::{Extension, Keyboard, Keymap, Model, Numbering};
use keyloom_core::{Behaviour, Instant, KeyEvent, Keycode};
use keyloom_keymap::keytables::Keytables;
use keyloom_keymap::{Diagnostic, Source};
use serde_json::Value;

use crate::keys::{self, Output};

/// Sun's own layouts and tables, which are not this project's to copy.
fn shared(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/sun/data").join(path)
}

fn json_lines(text: &str) -> impl Iterator<Item = Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap())
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

fn unhex(text: &str) -> Vec<u8> {
    let digits = text.replace(' ', "");
    let byte = |at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap();
    (0..digits.len()).step_by(2).map(byte).collect()
}

fn source(text: impl AsRef<[u8]>) -> Source {
    Source::read("FILE", text.as_ref()).unwrap()
}

fn read(text: impl AsRef<[u8]>, numbering: Numbering) -> Result<Keytables, Diagnostic> {
    Keytables::read(&source(text), numbering, Behaviour::Mended, &mut Vec::new())
}

/// Events such as `+a *a -a`, by their keys' names. A bare name is a press and a release.
fn events(keys: &str) -> Vec<KeyEvent> {
    keys::events_by(keys, |name| Keycode::from_name(&format!("KEY_{name}")).expect(name))
}

/// What these [`events`] type in the default behaviour.
fn typed(keymap: &Keymap<impl Extension>, keys: &str) -> String {
    let (mut keyboard, mut heard) =
        (Keyboard::attached(Model::Type4, Behaviour::Mended), Output::default());
    for event in events(keys) {
        keyboard.key(keymap, event, Instant::ZERO, &mut NoHooks, &mut heard);
    }
    String::from_utf8(heard.bytes).unwrap()
}
