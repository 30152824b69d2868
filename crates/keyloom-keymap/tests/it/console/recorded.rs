//! Whole keymaps, beside what loadkeys left in a real kernel. See `data/console/README.md`.

use std::env;
use std::path::{Path, PathBuf};

use keyloom_core::Behaviour::{self, Mended, Strict};
use keyloom_keymap::console::{ConsoleKeymap, Definitions, SearchPath, Target, is_keymap};
use keyloom_keymap::{Diagnostic, Source};

use super::{Written, loaded, options, over_boot};

const RECORDED: &str = include_str!("../../data/console/loaded.tsv");

/// A keymap in one mode.
struct Case {
    name: &'static str,
    target: Target,
    /// None if loadkeys refuses it.
    digest: Option<u32>,
}

fn cases() -> impl Iterator<Item = Case> {
    RECORDED.lines().flat_map(|line| {
        let (name, digests) = line.split_once('\t').unwrap();
        let digests = digests.split('\t').map(|digest| u32::from_str_radix(digest, 16).ok());
        digests.zip([Target::Unicode, Target::Xlate]).map(move |(digest, target)| Case {
            name,
            target,
            digest,
        })
    })
}

fn real_cases() -> impl Iterator<Item = Case> {
    cases().filter(|case| !case.name.starts_with("/own"))
}

fn guest_root() -> PathBuf {
    let default = || env::home_dir().unwrap().join(".cache/linux-guest");
    env::var_os("GUEST_CACHE").map_or_else(default, PathBuf::from).join("root")
}

impl Case {
    fn load(&self, behaviour: Behaviour) -> Result<ConsoleKeymap, Diagnostic> {
        let package = Path::new(env!("CARGO_MANIFEST_DIR"));
        let source = Source::open(match self.name[1..].split_once('/').unwrap() {
            ("own", file) => package.join("tests/data/console").join(file),
            ("kbd", file) => package.join("../../../shared/linux/keymaps").join(file),
            _ => guest_root().join(&self.name[1..]),
        })?;
        assert!(is_keymap(&source), "{}", self.name);
        let mut options = options(self.target, behaviour);
        options.search = SearchPath::under(guest_root());
        Ok(over_boot(&Definitions::read([source], &options)?))
    }

    fn check(&self, behaviour: Behaviour) {
        let ours = self.load(behaviour).map(|keymap| digest(&keymap));
        assert_eq!(
            ours.as_ref().ok(),
            self.digest.as_ref(),
            "{} in {:?}: {ours:?}",
            self.name,
            self.target
        );
    }
}

/// As `record.c` works it out.
fn digest(keymap: &ConsoleKeymap) -> u32 {
    let tables = keymap.tables().flat_map(|(number, table)| {
        let entries = table[1..].iter().map(|entry| entry.to_ioctl().unwrap());
        [number.into()].into_iter().chain(entries.map(u32::from))
    });
    let strings = keymap.strings().flat_map(|(function, string)| {
        string.iter().map(move |&byte| u32::from(function.0) << 8 | u32::from(byte))
    });
    let rules = keymap.rules.iter().flat_map(|rule| [rule.diacr, rule.base, rule.result]);
    let numbers = tables.chain(strings).chain(rules);
    numbers.fold(0x811c_9dc5, |digest, number| (digest ^ number).wrapping_mul(0x0100_0193))
}

#[test]
fn the_corners_of_the_language_load_as_with_loadkeys() {
    let own = cases().filter(|case| case.name.starts_with("/own"));
    assert_eq!(own.inspect(|case| case.check(Strict)).count(), 10);
}

#[test]
#[ignore = "needs ../shared and the guest's cache"]
fn every_real_keymap_loads_as_with_loadkeys() {
    assert_eq!(real_cases().inspect(|case| case.check(Strict)).count(), 934);
}

#[test]
#[ignore = "needs ../shared and the guest's cache"]
fn the_default_differs_only_where_loadkeys_refuses() {
    real_cases().filter(|case| case.digest.is_some()).for_each(|case| case.check(Mended));
}

#[test]
#[ignore = "needs ../shared and the guest's cache"]
fn what_loadkeys_refuses_loads_or_gets_its_cause() {
    const CAUSES: [&str; 4] = [
        "has no 8-bit form in",
        "cannot find the included file",
        "is not in the `keymaps` line",
        "unknown keysym `Meta_PageUp`",
    ];
    let (mut refused, mut mended) = (0, Vec::new());
    for case in real_cases().filter(|case| case.digest.is_none()) {
        refused += 1;
        match case.load(Mended) {
            Ok(_) if case.target == Target::Unicode => {
                mended.push(case.name.rsplit('/').next().unwrap())
            }
            Ok(_) => {}
            Err(error) => {
                assert!(CAUSES.iter().any(|cause| error.message().contains(cause)), "{error}");
                assert!(error.place().is_some(), "{error}");
            }
        }
    }
    assert_eq!(refused, 14 + 14 + 43);
    assert_eq!(
        mended,
        ["dvorak-fr-bepo-utf8.kmap.gz", "ar.kmap.gz", "fa.kmap.gz", "ro-comma.kmap.gz"]
    );
}

#[test]
#[ignore = "needs ../shared and the guest's cache"]
fn every_real_keymap_is_written_so_that_it_loads_back_the_same() {
    for case in real_cases().filter(|case| case.target == Target::Unicode && case.digest.is_some())
    {
        let written = Written::by(|losses| case.load(Strict).unwrap().to_text(losses));
        assert_eq!(written.losses, [], "{}", case.name);
        assert_eq!(Some(digest(&loaded(written.bytes, Strict))), case.digest, "{}", case.name);
    }
}
