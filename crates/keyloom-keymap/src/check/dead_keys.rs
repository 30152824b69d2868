//! Dead keys and their rules.

use std::collections::HashSet;

use keyloom_core::linux::{Action, Meaning, Special};

use super::{NO_RULES, Subject, TOO_MANY_RULES, listed};
use crate::console::ConsoleKeymap;
use crate::{Diagnostic, phrase};

pub(super) fn without_rules(subject: &Subject) -> Option<Diagnostic> {
    let keymap = &subject.keymap;
    // A dead key may be there only to follow another.
    let mut in_rules: HashSet<_> = keymap.diacritics().map(|rule| rule.diacr).collect();
    let chained: Vec<_> = keymap.diacritics().filter(|is| in_rules.contains(&is.result)).collect();
    in_rules.extend(chained.iter().map(|rule| rule.base));
    let lacks_rules = |diacr: u8| (!in_rules.contains(&diacr.into())).then_some(char::from(diacr));

    let mut seen = HashSet::new();
    let entries = subject.entries().filter(|&(_, _, keysym)| seen.insert(keysym));
    let idle = entries.filter_map(|(key, level, keysym)| {
        let accent = match keysym.meaning() {
            Meaning::Action(Action::Dead(dead)) => lacks_rules(dead.diacr()?)?,
            Meaning::Action(Action::Dead2(diacr)) => lacks_rules(diacr)?,
            Meaning::Action(Action::Special(Special::COMPOSE)) if in_rules.is_empty() => '⎄',
            Meaning::Node(node) if keymap.accent(node).is_some() && !keymap.has_edges(node) => {
                keymap.text(node).next().unwrap_or('⎄')
            }
            _ => return None,
        };
        Some(format!("`{accent}` on {}", phrase::stroke(key, level)))
    });
    let message = format!("a dead key has no rules: {}", listed(idle, ", ")?);
    let warning = Diagnostic::warning(NO_RULES, message);
    Some(if subject.is_console {
        warning.help("add `compose` lines that start with that character; they replace all of the kernel's own")
    } else {
        warning
    })
}

pub(super) fn too_many_rules(subject: &Subject) -> Option<Diagnostic> {
    let (count, most) = (subject.keymap.diacritics().count(), ConsoleKeymap::KERNEL_RULES);
    (count > most).then(|| {
        let message =
            format!("there are too many compose rules: {count}, and a kernel takes {most}");
        Diagnostic::warning(TOO_MANY_RULES, message)
            .note("kbd's loadkeys fails on such a keymap; keyloom's own engine has no limit")
    })
}
