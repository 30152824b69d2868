//! A keymap in whichever format, found from the way that a user names it.

use std::borrow::Cow;
use std::ffi::OsStr;
use std::path::Path;

use keyloom_core::Behaviour;
use keyloom_core::linux::Keymap;
use keyloom_core::sun::{self, Numbering, Width};

use crate::console::{self, ConsoleKeymap, Definitions, ReadOptions, SearchPath, Target};
use crate::kbmap::{self, Kbmap};
use crate::keytables::{self, Extras, Keytables};
use crate::layout::Layout;
use crate::{Code, Diagnostic, Source, Tables, bare_name, xkb};

const UNKNOWN_FORMAT: Code = Code(110);
const EMPTY: Code = Code(111);

/// How to load a keymap.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct LoadOptions {
    /// Whether to refuse, and to misread, exactly what the original tools do.
    pub behaviour: Behaviour,
    /// Whether a console keymap loads as `loadkeys` does on a console in xlate mode.
    pub xlate: bool,
}

/// A keymap in the model of its own format, from which every engine's tables can be had.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum AnyKeymap {
    /// A console keymap, loaded over the one that Linux boots with.
    Console {
        /// The file's name, less its folder and suffixes.
        name: String,
        /// What the kernel would hold.
        keymap: ConsoleKeymap,
    },
    /// A built-in layout, or a native file.
    Tables(Tables),
    /// A layout from XKB.
    Layout(Layout),
    /// Sun's keytables, loaded over the built-in ones.
    Keytables(Keytables),
    /// A Plan 9 kbmap, loaded over the built-in map.
    Kbmap(Kbmap),
}

impl AnyKeymap {
    /// The US keymap that Linux boots with.
    pub fn linux_boot() -> Self {
        Self::Console { name: "defkeymap".to_owned(), keymap: ConsoleKeymap::boot() }
    }

    /// Loads what the command line calls KEYMAP: a file in any format, `xkb:NAMES`, `console:NAME`,
    /// `sun:FILE`, `sunusb:FILE`, or the bare name of a layout.
    pub fn load(
        name: impl AsRef<OsStr>,
        options: LoadOptions,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        let name = name.as_ref();
        match name.to_str().and_then(|name| name.split_once(':')) {
            Some(("xkb", names)) => Self::load_xkb(names, warnings),
            Some(("console", name)) => {
                let source = Source::open(SearchPath::default().find(name)?)?;
                Self::read_console(&source, options, warnings)
            }
            Some((prefix @ ("sun" | "sunusb"), file)) => {
                let numbering = if prefix == "sun" { Numbering::Serial } else { Numbering::Usb };
                Keytables::read(&Source::open(file)?, numbering, options.behaviour, warnings)
                    .map(Self::Keytables)
            }
            _ => bare_name::load(name, options, warnings),
        }
    }

    /// Where there is no XKB data, as in an initramfs, a built-in layout stands in for its original.
    fn load_xkb(names: &str, warnings: &mut Vec<Diagnostic>) -> Result<Self, Diagnostic> {
        xkb::Database::system().layout(names, warnings).map(Self::Layout).or_else(|error| {
            let built_in = keyloom_layouts::find(names)
                .filter(|_| error.code() == xkb::NO_DATA)
                .ok_or(error)?;
            let message = format!(
                "this system has no XKB data, so the built-in `{}` is used",
                built_in.name()
            );
            warnings.push(Diagnostic::warning(xkb::NO_DATA, message));
            Ok(Self::Tables(built_in.keymap().into()))
        })
    }

    /// Reads a file, and tells its format from its content.
    pub fn read(
        source: &Source,
        options: LoadOptions,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        if source.bytes().starts_with(&Keymap::NATIVE_MAGIC) {
            Tables::from_native(source).map(Self::Tables)
        } else if xkb::is_keymap(source) {
            xkb::Database::system().read(source, warnings).map(Self::Layout)
        } else if kbmap::is_kbmap(source) {
            Kbmap::read(source, warnings).map(Self::Kbmap)
        } else if console::is_keymap(source) {
            Self::read_console(source, options, warnings)
        } else if keytables::is_keytables(source) {
            Keytables::read(source, keytables::numbering_of(source)?, options.behaviour, warnings)
                .map(Self::Keytables)
        } else if source.path().and_then(console::keymap_name).is_some() {
            // A `.map` with no line that is right gets an error at its first, and an empty one loads.
            if source.bytes().trim_ascii().is_empty() {
                let message = "the file is empty, so this is the keymap that Linux boots with";
                warnings.push(Diagnostic::warning(EMPTY, message).in_file(source.name()));
            }
            Self::read_console(source, options, warnings)
        } else {
            Err(Diagnostic::error(
                UNKNOWN_FORMAT,
                "this is no keymap in a format that keyloom knows",
            )
            .in_file(source.name()))
        }
    }

    fn read_console(
        source: &Source,
        options: LoadOptions,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        let target = if options.xlate { Target::Xlate } else { Target::Unicode };
        let options = ReadOptions::new(target, options.behaviour);
        let definitions = Definitions::read([source.clone()], &options)?;
        warnings.extend(definitions.warnings().iter().chain(definitions.refusals()).cloned());
        let mut keymap = ConsoleKeymap::boot();
        definitions.load_over(&mut keymap);
        let file = Path::new(source.name());
        let name = console::keymap_name(file).or(file.file_stem().and_then(OsStr::to_str));
        Ok(Self::Console { name: name.unwrap_or_default().to_owned(), keymap })
    }

    /// The keymap for the Linux engine.
    pub fn to_tables(&self, behaviour: Behaviour) -> Result<Tables, Diagnostic> {
        match self {
            Self::Console { name, keymap } => Tables::from_console(keymap, name, behaviour),
            Self::Tables(tables) if behaviour.is_strict() && tables.is_from_console() => {
                let keymap = ConsoleKeymap::from_tables(tables, &mut Vec::new());
                Tables::from_console(&keymap, tables.keymap().name(), behaviour)
            }
            Self::Tables(tables) => Ok(tables.clone()),
            Self::Layout(layout) => Tables::from_layout(layout),
            Self::Keytables(_) | Self::Kbmap(_) => Tables::from_layout(&*self.to_layout()?),
        }
    }

    /// The keymap as a Linux kernel can hold it.
    pub fn to_console(&self, losses: &mut Vec<Diagnostic>) -> Result<ConsoleKeymap, Diagnostic> {
        let mut keymap = ConsoleKeymap::from_tables(&self.to_tables(Behaviour::Mended)?, losses);
        keymap.spill_wide_characters(losses);
        Ok(keymap)
    }

    /// The keymap for the Plan 9 engine.
    pub fn to_plan9(&self, losses: &mut Vec<Diagnostic>) -> Result<kbmap::Keymap, Diagnostic> {
        match self {
            Self::Kbmap(kbmap) => Ok(kbmap.into()),
            _ => kbmap::Keymap::from_layout(&*self.to_layout()?, losses),
        }
    }

    /// The keymap as a kbmap file holds it.
    pub fn to_kbmap(&self, losses: &mut Vec<Diagnostic>) -> Result<Kbmap, Diagnostic> {
        Ok(match self {
            Self::Kbmap(kbmap) => kbmap.clone(),
            _ => Kbmap::from_layout(&*self.to_layout()?, losses),
        })
    }

    /// The keymap in Sun's own tables. With no `numbering` given, keytables keep theirs, and any
    /// other keymap is for a serial keyboard.
    pub fn to_keytables(
        &self,
        numbering: Option<Numbering>,
        width: Width,
        losses: &mut Vec<Diagnostic>,
    ) -> Result<Keytables, Diagnostic> {
        Ok(match self {
            Self::Keytables(tables)
                if numbering.is_none_or(|to| to == tables.keymap().numbering()) =>
            {
                tables.narrowed(width, losses)
            }
            _ => {
                let numbering = numbering.unwrap_or(Numbering::Serial);
                Keytables::from_layout(&*self.to_layout()?, numbering, width, losses)
            }
        })
    }

    /// The keymap for the Sun engine. In strict behaviour that is only what 16-bit tables hold.
    pub fn to_sun(
        &self,
        behaviour: Behaviour,
        losses: &mut Vec<Diagnostic>,
    ) -> Result<sun::Keymap<Extras>, Diagnostic> {
        let tables = match self {
            _ if behaviour.is_strict() => self.to_keytables(None, Width::Bits16, losses)?,
            Self::Keytables(tables) => tables.clone(),
            _ => return Ok(keytables::compile(&*self.to_layout()?, Numbering::Serial, losses)),
        };
        Ok(tables.keymap().extended(Extras::default()))
    }

    /// Adds what [`to_layout`](Self::to_layout) leaves out of a kbmap or of keytables.
    pub fn layout_losses(&self, losses: &mut Vec<Diagnostic>) {
        match self {
            Self::Kbmap(kbmap) => drop(kbmap.to_layout(losses)),
            Self::Keytables(tables) => drop(tables.to_layout(losses)),
            _ => {}
        }
    }

    /// The keymap as a neutral layout, which is the way to any other format.
    pub fn to_layout(&self) -> Result<Cow<'_, Layout>, Diagnostic> {
        Ok(match self {
            Self::Console { .. } | Self::Tables(_) => {
                Cow::Owned(self.to_tables(Behaviour::Mended)?.to_layout())
            }
            Self::Layout(layout) => Cow::Borrowed(layout),
            Self::Kbmap(kbmap) => Cow::Owned(kbmap.to_layout(&mut Vec::new())),
            Self::Keytables(tables) => Cow::Owned(tables.to_layout(&mut Vec::new())),
        })
    }
}
