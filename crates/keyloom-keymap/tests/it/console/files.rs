//! Finding keymaps and their includes, and the limits on those.

use std::fs;
use std::io::Write;
use std::path::PathBuf;

use flate2::write::GzEncoder;
use keyloom_core::Behaviour;
use keyloom_keymap::console::{ConsoleKeymap, Definitions, SearchPath, Target};
use keyloom_keymap::{Code, Diagnostic, Source};
use tempfile::TempDir;

use super::{options, over_boot, row};

/// A system's root, whose paths are given from its folder of keymaps.
struct System(TempDir);

impl System {
    fn with(files: &[(&str, &str)]) -> Self {
        let system = Self(TempDir::new().unwrap());
        files.iter().for_each(|(path, text)| system.add(path, text));
        system
    }

    fn path(&self, path: &str) -> PathBuf {
        self.0.path().join("usr/share/keymaps").join(path)
    }

    fn add(&self, path: &str, text: &str) {
        fs::create_dir_all(self.path(path).parent().unwrap()).unwrap();
        let mut file = fs::File::create(self.path(path)).unwrap();
        if path.ends_with(".gz") {
            GzEncoder::new(file, flate2::Compression::fast()).write_all(text.as_bytes()).unwrap();
        } else {
            file.write_all(text.as_bytes()).unwrap();
        }
    }

    fn search(&self) -> SearchPath {
        SearchPath::under(self.0.path())
    }

    fn load(&self, name: &str) -> Result<ConsoleKeymap, Diagnostic> {
        let mut options = options(Target::Unicode, Behaviour::Mended);
        options.search = self.search();
        let source = Source::open(options.search.find(name)?)?;
        Ok(over_boot(&Definitions::read([source], &options)?))
    }
}

#[test]
fn a_name_is_found_by_suffix_folder_and_case() {
    let system = System::with(&[
        ("i386/qwertz/de.map", ""),
        ("i386/qwertz/de.kmap.gz", ""),
        ("mac/de.map", ""),
        ("sun/de-Latin1.map.gz", ""),
    ]);
    let found = |name| system.search().find(name).unwrap();
    assert_eq!(found("de"), system.path("i386/qwertz/de.kmap.gz"));
    assert_eq!(found("de.map"), system.path("i386/qwertz/de.map"));
    assert_eq!(found("mac/de"), system.path("mac/de.map"));
    assert_eq!(found("DE-LATIN1"), system.path("sun/de-Latin1.map.gz"));
    let error = system.search().find("de-latin").unwrap_err().to_string();
    assert!(error.contains("did you mean `de-Latin1`"), "{error}");
}

#[test]
fn includes_are_found_nearest_first() {
    let system = System::with(&[
        (
            "sun/all/top.map",
            "keymaps 0\ninclude \"a\"\ninclude \"b.inc\"\ninclude \"c\"\ninclude \"d\"",
        ),
        ("sun/all/a.inc", "keycode 1 = F1"),
        ("sun/include/a.inc", "keycode 1 = F9"),
        ("sun/include/b.inc.gz", "keycode 2 = F2"),
        ("include/b.inc", "keycode 2 = F9"),
        ("include/c", "keycode 3 = F3"),
        ("i386/include/d.inc.gz", "keycode 4 = F4"),
    ]);
    let keymap = system.load("top").unwrap();
    assert_eq!([1, 2, 3, 4].map(|key| row(&keymap, key)[0]), [0x0100, 0x0101, 0x0102, 0x0103]);
}

#[test]
#[cfg(unix)]
fn a_link_includes_what_is_near_its_target() {
    let system =
        System::with(&[("sun/all/top.map", "include \"a\""), ("sun/all/a", "keycode 1 = F1")]);
    std::os::unix::fs::symlink("sun/all/top.map", system.path("default.map")).unwrap();
    assert_eq!(row(&system.load("default").unwrap(), 1)[0], 0x0100);
}

#[test]
fn an_error_in_an_include_shows_the_chain() {
    let system =
        System::with(&[("top.map", "\ninclude \"a\""), ("a", "include \"b\""), ("b", "\n\noops")]);
    let error = system.load("top").unwrap_err().to_string();
    let places: Vec<_> = error.lines().filter_map(|line| line.split("keymaps/").nth(1)).collect();
    assert_eq!(places, ["b:3:1", "a:1:9", "top.map:2:9"], "{error}");
}

#[test]
fn a_missing_include_is_named() {
    let error = System::with(&[("top.map", "include \"gone\"")]).load("top").unwrap_err();
    assert_eq!(error.message(), "cannot find the included file `gone`");
}

#[test]
fn a_cycle_is_refused_by_whatever_path() {
    let system =
        System::with(&[("x/top.map", "include \"a\""), ("x/a", "include \"../x/top.map\"")]);
    assert!(system.load("top").unwrap_err().message().contains("cycle"));
}

#[test]
fn includes_go_32_deep() {
    let system = System::with(&[("33.map", "")]);
    for depth in 0..33 {
        system.add(&format!("{depth}.map"), &format!("include \"{}.map\"", depth + 1));
    }
    assert!(system.load("1").is_ok());
    assert!(system.load("0").unwrap_err().message().contains("32 deep"));
}

#[test]
fn there_are_1024_includes_at_most() {
    let includes = |count| "include \"a\"\n".repeat(count);
    let system =
        System::with(&[("a", ""), ("most.map", &includes(1024)), ("more.map", &includes(1025))]);
    assert!(system.load("most").is_ok());
    assert!(system.load("more").unwrap_err().message().contains("1,024"));
}

#[test]
fn includes_count_towards_the_16_mib() {
    let system =
        System::with(&[("a", &"#".repeat(1 << 20)), ("top.map", &"include \"a\"\n".repeat(16))]);
    assert_eq!(system.load("top").unwrap_err().code(), Code(102));
}
