//! The console tools on a real kernel, beside kbd's own. The scripts are in `tests/data/tools`.

use std::fs;
use std::process::Command;

use crate::common::in_repository;

const DATA: &str = "crates/keyloom/tests/data/tools";

/// Runs a script, each line of whose output is one check, and wants `count` of them to pass.
fn passes(script: &str, options: &[&str], count: usize) {
    let text = |file| fs::read_to_string(in_repository(DATA).join(file)).unwrap();
    let output = super::run(options, &(text("checks.sh") + &text(script)));
    let failed: Vec<_> = output.lines().filter(|line| !line.starts_with("ok ")).collect();
    assert!(failed.is_empty(), "{}", failed.join("\n"));
    assert_eq!(output.lines().count(), count);
}

#[test]
#[ignore = "needs the guest"]
fn the_tools_print_and_do_what_kbds_do() {
    passes("beside-kbd.sh", &[], 44);
}

#[test]
#[ignore = "needs the guest"]
fn the_tools_leave_nothing_half_done() {
    let folder = tempfile::tempdir().unwrap();
    let helper = folder.path().join("without-admin");
    let source = in_repository(DATA).join("without-admin.c");
    assert!(Command::new("cc").arg(source).arg("-o").arg(&helper).status().unwrap().success());
    passes("beyond-kbd.sh", &["--add", helper.to_str().unwrap()], 25);
}
