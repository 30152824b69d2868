use keyloom_core::keys::{KEY_A, KEY_Q, KEY_S};
use keyloom_core::linux::{Action, Level, Modifier};
use keyloom_keymap::layout::{Layout, Symbol};
use keyloom_keymap::{Code, Diagnostic, Source};

use super::{database, quietly};

fn read(text: &str, warnings: &mut Vec<Diagnostic>) -> Result<Layout, Diagnostic> {
    database().read(&Source::read("mine.xkb", text.as_bytes())?, warnings)
}

fn keymap(symbols: &str) -> String {
    format!(
        "xkb_keymap {{ xkb_keycodes {{ include \"evdev\" }}; xkb_types {{ include \"complete\" }};\n\
         xkb_compat {{ include \"complete\" }}; xkb_symbols {{ include \"pc+latin\"\n{symbols} }}; }};"
    )
}

#[test]
fn a_keymap_file_may_include_the_systems_files() {
    let text = keymap("name[Group1] = \"Mine\"; key <AC02> { [ { s, t }, ISO_Level3_Latch ] };");
    let mine = quietly(|warnings| read(&text, warnings));
    assert_eq!(mine.name, "Mine");
    assert_eq!(mine.symbol(KEY_Q, Level::ALT_GR), &Symbol::Char('@'));
    assert_eq!(mine.symbol(KEY_S, Level::NONE), &Symbol::Text("st".into()));
    assert_eq!(mine.symbol(KEY_S, Level::SHIFT), &Symbol::Action(Action::Sticky(Modifier::ALT_GR)));
}

#[test]
fn a_symbols_file_gives_its_default_section() {
    let text = "// {\nxkb_symbols \"}\" { key <AC01> { [ x, X ] }; };\n\
                default partial xkb_symbols \"two\" { key <AC01> { [ y, Y ] }; };";
    let mine = quietly(|warnings| read(text, warnings));
    assert_eq!(mine.symbol(KEY_A, Level::SHIFT), &Symbol::Char('Y'));
}

#[test]
fn what_kbvm_would_leave_out_is_an_error_with_its_place() {
    for (text, cause) in [
        (keymap("key <AC02> { [ ssharpp ] };"), "keysym"),
        (keymap("include \"nowhere\""), "nowhere"),
        (keymap("key <AC02> { [ s };"), "expected"),
        ("\n\nxkb_symbols { key <AC02> { [ ssharpp ] }; };".into(), "keysym"),
    ] {
        let error = read(&text, &mut Vec::new()).unwrap_err();
        assert!(error.message().contains(cause), "{error}");
        assert_eq!(error.place().map(|place| (place.file(), place.line())), Some(("mine.xkb", 3)));
    }
}

#[test]
fn keycodes_that_are_not_linuxs_are_refused() {
    let text = keymap("").replace("\"evdev\"", "\"evdev\" <UP> = 98;");
    let text = text.replace("pc+latin\"", "pc+latin\" key <UP> { [ Up ] };");
    assert_eq!(read(&text, &mut Vec::new()).unwrap_err().code(), Code(312));
}

#[test]
fn an_include_past_the_limit_is_refused() {
    let huge = tempfile::NamedTempFile::new().unwrap();
    huge.as_file().set_len(17 << 20).unwrap();
    let text = keymap(&format!("include \"{}\"", huge.path().display()));
    assert_eq!(read(&text, &mut Vec::new()).unwrap_err().code(), Code(102));
}

#[test]
fn a_key_that_the_keyboard_lacks_is_only_a_warning() {
    let mut warnings = Vec::new();
    read(&keymap("key <AC00> { [ x ] }; modifier_map Mod3 { <AC00> };"), &mut warnings).unwrap();
    assert_eq!(warnings.iter().map(Diagnostic::code).collect::<Vec<_>>(), [Code(311); 2]);
}

#[test]
fn an_included_file_with_a_byte_order_mark_is_told_so() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "\u{feff}xkb_symbols { key <AC02> { [ s ] }; };").unwrap();
    let text = keymap(&format!("include \"{}\"", file.path().display()));
    let error = read(&text, &mut Vec::new()).unwrap_err().to_string();
    assert!(error.contains("as UTF-8 with no byte-order mark"), "{error}");
}
