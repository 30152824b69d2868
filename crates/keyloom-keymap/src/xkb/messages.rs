//! kbvm's diagnostics, as ours. It builds a keymap whatever it had to leave out, so they are all
//! that tells a whole keymap from half of one.

use std::iter;
use std::path::Path;

use kbvm::xkb::diagnostic::{Diagnostic as Remark, DiagnosticHandler, DiagnosticKind, Severity};

use super::RULES;
use crate::{Code, Diagnostic, Place, marked_encoding};

const BAD_KEYMAP: Code = Code(310);
const PASSED_OVER: Code = Code(311);

/// More remarks than this tell nothing new, and each costs a search for its line.
const MOST_REMARKS: usize = 100;

struct Collector<'a>(&'a mut Vec<Remark>);

impl DiagnosticHandler for Collector<'_> {
    fn filter(&self, kind: DiagnosticKind, _is_fatal: bool) -> bool {
        let room = if is_harmless(kind) { MOST_REMARKS / 2 } else { MOST_REMARKS };
        let matters = kind.severity() == Severity::Error || kind == DiagnosticKind::FileNotFound;
        matters && self.0.len() < room
    }

    fn handle(&mut self, remark: Remark) {
        self.0.push(remark);
    }
}

/// A handler that keeps the remarks that tell of something left out.
pub(super) fn collect(remarks: &mut Vec<Remark>) -> impl DiagnosticHandler {
    Collector(remarks)
}

/// What X passes over too, and xkeyboard-config's own files have: keys that this keyboard lacks, a
/// stray backslash in a name, and a type that is left for XKB to infer.
fn is_harmless(kind: DiagnosticKind) -> bool {
    use DiagnosticKind::*;
    matches!(
        kind,
        UnknownKey | UnknownKeyAlias | UnknownKeycode | UnknownEscapeSequence | UnknownKeyType
    )
}

/// The includes that were not found, each as `file` or `file(section)`.
pub(super) fn missing(remarks: &[Remark]) -> Vec<String> {
    let not_found = remarks.iter().filter(|remark| remark.kind() == DiagnosticKind::FileNotFound);
    not_found.filter_map(|remark| Some(cause(remark).split('`').nth(1)?.to_owned())).collect()
}

/// Stops at the first remark that is an error. `file` names the text that kbvm was given, if it
/// was given one.
pub(super) fn report(
    remarks: &[Remark],
    file: Option<&str>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<(), Diagnostic> {
    for remark in remarks {
        if !is_harmless(remark.kind()) {
            return Err(error(remark, file));
        }
        let is_included = remark.location().is_some_and(|location| location.next().is_some());
        if !is_included || remark.kind() == DiagnosticKind::UnknownKeyType {
            let warning = Diagnostic::warning(PASSED_OVER, cause(remark));
            warnings.push(placed(warning, remark, file));
        }
    }
    Ok(())
}

pub(super) fn error(remark: &Remark, file: Option<&str>) -> Diagnostic {
    let error = placed(Diagnostic::error(BAD_KEYMAP, cause(remark)), remark, file);
    // kbvm reads included files itself, and evens nothing out.
    let innermost = iter::successors(remark.location(), |outer| outer.next()).last();
    match innermost.and_then(|location| marked_encoding(location.line_contents())) {
        Some(_) => error.help("save a file that is included as UTF-8 with no byte-order mark"),
        None => error,
    }
}

/// kbvm shows a remark's text only after its place: `at FILE LINE:COLUMN: TEXT`.
fn cause(remark: &Remark) -> String {
    let Some(last) = iter::successors(remark.location(), |outer| outer.next()).last() else {
        return remark.to_string();
    };
    let (shown, place) = (last.to_string(), format!(" {}:{}: ", last.line(), last.column()));
    shown.split_once(&place).map_or(&*shown, |(_, cause)| cause).to_owned()
}

fn placed(mut diagnostic: Diagnostic, remark: &Remark, file: Option<&str>) -> Diagnostic {
    let chain = iter::successors(remark.location(), |outer| outer.next());
    let mut places: Vec<_> = chain
        .filter_map(|location| {
            let path = location.source_file().map(|path| path.display().to_string());
            let span = location.column()..location.column() + location.length();
            let name = path.or(file.map(str::to_owned))?;
            Some(Place::in_line(name, location.line(), location.line_contents(), span))
        })
        .collect();
    if let Some(innermost) = places.pop() {
        diagnostic = diagnostic.at(innermost);
    }
    places.retain(|place| !Path::new(place.file()).ends_with(Path::new("rules").join(RULES)));
    places.iter().rev().fold(diagnostic, |all, place| all.note(format!("included from {place}")))
}
