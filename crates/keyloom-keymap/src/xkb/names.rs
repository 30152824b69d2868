//! What follows `xkb:`: layouts with their variants, then options and a model.

use std::borrow::Cow;

use kbvm::xkb::rmlvo::{Expanded, Group};

use super::levels::MOST_GROUPS;
use super::registry::{Registry, full_name};
use crate::{Code, Diagnostic};

const BAD_NAME: Code = Code(301);
const UNKNOWN_LAYOUT: Code = Code(302);
const UNKNOWN_VARIANT: Code = Code(303);
const UNKNOWN_MODEL: Code = Code(304);
const UNKNOWN_OPTION: Code = Code(305);
pub(crate) const NO_DATA: Code = Code(306);

const USUAL_MODEL: &str = "pc105";
const SEPARATORS: [char; 5] = [',', ':', ';', '+', ' '];

/// The names, each spelled as the registry has it if it is there.
#[derive(Debug)]
pub(super) struct Names<'a> {
    pub(super) groups: Vec<Group<'a>>,
    pub(super) model: &'a str,
    options: Vec<Cow<'a, str>>,
}

impl<'a> Names<'a> {
    /// One layout, spelled exactly: `de` or `de(neo)`.
    pub(super) fn of_layout(name: &'a str) -> Self {
        let (layout, variant) = name.trim_end_matches(')').split_once('(').unwrap_or((name, ""));
        Self { groups: vec![Group { layout, variant }], model: USUAL_MODEL, options: Vec::new() }
    }

    /// Options hold a colon and are listed with commas, as layouts are, so a word's place does not
    /// settle what it is. The registry does.
    pub(super) fn parse(text: &'a str, registry: &'a Registry) -> Result<Self, Diagnostic> {
        let mut names = Self { groups: Vec::new(), model: USUAL_MODEL, options: Vec::new() };
        let mut words = text.split_inclusive(SEPARATORS).filter(|word| !bare(word).is_empty());
        let mut in_layouts = true;
        while let Some(whole) = words.next() {
            let (label, word) = bare(whole).split_once('=').unwrap_or(("", bare(whole)));
            let has_colon = whole.ends_with(':');
            let families = registry.options().filter_map(|option| Some(option.split_once(':')?.0));
            let starts_option = has_colon && listed(word, families).is_some();
            match &*label.to_ascii_lowercase() {
                "model" => names.model = spelled(word, registry.models()),
                "variant" => names.set_variant(word, registry),
                "layout" => names.add_layout(word, registry).ok_or_else(|| bad_name(text))?,
                "" if word.starts_with('(') => {
                    names.set_variant(word.trim_matches(['(', ')']), registry);
                }
                "" if in_layouts && !starts_option => {
                    names.add_layout(word, registry).ok_or_else(|| bad_name(text))?;
                }
                "" if !starts_option && listed(word, names.variants(registry)).is_some() => {
                    names.set_variant(word, registry);
                }
                "" if !starts_option && listed(word, registry.models()).is_some() => {
                    names.model = spelled(word, registry.models());
                }
                "" | "option" | "options" => {
                    let rest = if has_colon { words.next() } else { None };
                    let option = rest.map_or(word.into(), |rest| format!("{word}:{}", bare(rest)));
                    let known = listed(&option, registry.options());
                    names.options.push(known.map_or(Cow::Owned(option), Cow::Borrowed));
                }
                _ => return Err(bad_name(text)),
            }
            in_layouts &= !has_colon;
        }
        match names.groups.len() {
            0 => Err(bad_name(text)),
            1..=MOST_GROUPS => Ok(names),
            _ => Err(Diagnostic::error(BAD_NAME, "a keymap holds at most four layouts")),
        }
    }

    fn add_layout(&mut self, word: &'a str, registry: &'a Registry) -> Option<()> {
        let (layout, variant) = match word.split_once('(') {
            Some((layout, variant)) => (layout, variant.strip_suffix(')')?),
            None => (word, ""),
        };
        // Anything else would be read as part of an include statement.
        let is_plain = |name: &str| name.chars().all(|c| c.is_alphanumeric() || "_-/".contains(c));
        if !layout.starts_with(char::is_alphanumeric) || !is_plain(layout) || !is_plain(variant) {
            return None;
        }
        self.groups.push(Group { layout: spelled(layout, registry.layouts()), variant: "" });
        self.set_variant(variant, registry);
        Some(())
    }

    /// The variants of the layout that was named last.
    fn variants(&self, registry: &'a Registry) -> impl Iterator<Item = &'a str> + use<'a> {
        registry.variants(self.groups.last().map_or("", |group| group.layout))
    }

    fn set_variant(&mut self, variant: &'a str, registry: &'a Registry) {
        let variant = spelled(variant, self.variants(registry));
        if let Some(group) = self.groups.last_mut() {
            group.variant = variant;
        }
    }

    pub(super) fn options(&self) -> Vec<&str> {
        self.options.iter().map(|option| &**option).collect()
    }

    /// Refuses a model or option that is not listed and changes nothing, which the rules would
    /// pass over in silence. `expand` applies the rules to a model and options.
    pub(super) fn check(
        &self,
        registry: &Registry,
        expand: impl Fn(&str, &[&str]) -> Expanded,
    ) -> Result<(), Diagnostic> {
        if registry.layouts().next().is_none() && expand(self.model, &[]).keycodes.is_empty() {
            return Err(Diagnostic::error(NO_DATA, "this system has no XKB data").help(
                "install xkeyboard-config (Debian: xkb-data), set XKB_CONFIG_ROOT, \
                 or name a built-in layout, without `xkb:`",
            ));
        }
        let model = self.model;
        if model != USUAL_MODEL
            && listed(model, registry.models()).is_none()
            && expand(model, &[]) == expand("?", &[])
        {
            return Err(Diagnostic::error(UNKNOWN_MODEL, format!("no XKB model is `{model}`"))
                .suggest(model, registry.models()));
        }
        let is_unknown = |option: &&str| {
            listed(option, registry.options()).is_none()
                && expand(model, &[option]) == expand(model, &[])
        };
        let Some(option) = self.options().into_iter().find(is_unknown) else { return Ok(()) };
        let last = self.groups.last().map_or("", |group| group.layout);
        Err(Diagnostic::error(UNKNOWN_OPTION, format!("no XKB option is `{option}`"))
            .suggest(option, registry.options().chain(registry.variants(last))))
    }

    /// The error for a layout that is among the `missing` includes. A layout need not be listed,
    /// since users write their own.
    pub(super) fn unknown_group(
        &self,
        registry: &Registry,
        missing: &[String],
    ) -> Option<Diagnostic> {
        let group = self.groups.iter().find(|group| missing.contains(&full_name(group)))?;
        let Group { layout, variant } = group;
        Some(if variant.is_empty() || listed(layout, registry.layouts()).is_none() {
            let variants = registry.listings().map(|listing| listing.name);
            Diagnostic::error(UNKNOWN_LAYOUT, format!("no XKB layout is `{}`", full_name(group)))
                .help("`keyloom list WORD` finds layouts by language or country")
                .suggest(&full_name(group), variants)
        } else {
            let message = format!("the XKB layout `{layout}` has no variant `{variant}`");
            let start = variant.to_ascii_lowercase();
            let help = match registry.variants(layout).find(|known| known.starts_with(&start)) {
                Some(longer) => format!("did you mean `{longer}`?"),
                None => format!("`keyloom list {layout}` shows its variants"),
            };
            Diagnostic::error(UNKNOWN_VARIANT, message)
                .help(help)
                .suggest(variant, registry.variants(layout))
        })
    }
}

fn bare(word: &str) -> &str {
    word.trim_end_matches(SEPARATORS)
}

/// The known name that is `name`, or else one that is so but for its case.
fn listed<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    known.filter(|known| known.eq_ignore_ascii_case(name)).min_by_key(|known| *known != name)
}

fn spelled<'a>(name: &'a str, known: impl Iterator<Item = &'a str>) -> &'a str {
    listed(name, known).unwrap_or(name)
}

fn bad_name(text: &str) -> Diagnostic {
    Diagnostic::error(BAD_NAME, format!("`{text}` is not the name of an XKB layout"))
        .help("names look like `de`, `us(intl):model=pc104` and `us,ru:grp:alt_shift_toggle`")
}
