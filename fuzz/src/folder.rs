//! The one folder in which fuzzed text may include files.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::{env, fs};

use keyloom_keymap::Source;

use crate::attempt;

const FILES: [(&str, &str); 4] = [
    ("keys.inc", "keycode 30 = a A\nstring F1 = \"one\"\n"),
    ("outer.inc", "include \"keys\"\ncharset \"iso-8859-2\"\n"),
    ("cycle", "include \"cycle\"\n"),
    ("rules", "<dead_acute> <e> : \"é\"\n"),
];

/// Makes a temporary folder the current one. It lies two deep, as loadkeys looks two up.
pub fn enter() -> &'static Path {
    static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| {
        let folder = tempfile::tempdir().unwrap().keep().join("two/deep");
        fs::create_dir_all(&folder).unwrap();
        env::set_current_dir(&folder).unwrap();
        FILES.iter().for_each(|(name, text)| fs::write(name, text).unwrap());
        folder
    });
    &FOLDER
}

/// The input as a file, unless it might include one from outside the folder.
pub fn confined(input: &[u8]) -> Option<Source> {
    const INCLUDES: [&str; 5] = ["include", "augment", "override", "replace", "alternate"];
    enter();
    let source = attempt(|_| Source::read("input", input))?;
    let text = source.text().to_ascii_lowercase();
    let first_include = INCLUDES.iter().filter_map(|word| text.find(word)).min();
    let may_leave = first_include.is_some_and(|at| text[at..].contains(['/', '\\', '%']));
    (!may_leave).then_some(source)
}
