//! `keyloom convert`.

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use keyloom_core::Behaviour;
use keyloom_core::sun::{Numbering, Width};
use keyloom_keymap::{AnyKeymap, Diagnostic, LoadOptions};

use crate::failure::Failure;
use crate::{files, keymap, messages};

#[derive(Args)]
#[command(after_help = "Examples:\n  \
    keyloom convert de --to linux -o de.map\n  \
    keyloom convert console:fr-latin9 --to native -o fr.keyloom\n  \
    keyloom convert 'us(intl)' --to rust -o src/keymap.rs")]
pub(crate) struct Convert {
    #[arg(help = keymap::HELP)]
    keymap: OsString,

    /// The format to write. Whatever it cannot hold is reported
    #[arg(long, value_name = "FORMAT", value_enum)]
    to: Target,

    /// The file to write, whole or not at all [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Target {
    /// A console keymap in one file, for loadkeys
    Linux,
    /// A binary keymap, for busybox's loadkmap
    Bkeymap,
    /// The kernel's built-in keymap, defkeymap.c
    C,
    /// A file for Plan 9's /dev/kbmap
    Kbmap,
    /// Sun's keytables, for a serial keyboard unless the source is USB keytables
    Keytables,
    /// The same for the 16-bit loadkeys, in Latin-1
    Keytables16,
    /// Sun's keytables for a USB keyboard
    KeytablesUsb,
    /// keyloom's own tables, which keyloom-core checks and uses in place
    Native,
    /// The same as a constant, for a no_std crate
    Rust,
}

impl Target {
    fn is_binary(self) -> bool {
        matches!(self, Self::Bkeymap | Self::Native)
    }

    /// Whether the keymap goes out in its own model, with no layout between.
    fn is_format_of(self, keymap: &AnyKeymap) -> bool {
        match (self, keymap) {
            (Self::Kbmap, AnyKeymap::Kbmap(_)) => true,
            (Self::Keytables | Self::Keytables16, AnyKeymap::Keytables(_)) => true,
            (Self::KeytablesUsb, AnyKeymap::Keytables(tables)) => {
                tables.keymap().numbering() == Numbering::Usb
            }
            _ => false,
        }
    }

    fn write(
        self,
        keymap: &AnyKeymap,
        losses: &mut Vec<Diagnostic>,
    ) -> Result<Vec<u8>, Diagnostic> {
        let sun = |numbering, width, losses: &mut _| {
            Ok::<_, Diagnostic>(
                keymap.to_keytables(numbering, width, losses)?.to_text(losses).into(),
            )
        };
        if !self.is_format_of(keymap) {
            keymap.layout_losses(losses);
        }
        Ok(match self {
            Self::Linux => keymap.to_console(losses)?.to_text(losses),
            Self::Bkeymap => keymap.to_console(losses)?.to_bkeymap(losses),
            Self::C => keymap.to_console(losses)?.to_c(losses),
            Self::Kbmap => keymap.to_kbmap(losses)?.to_string().into_bytes(),
            Self::Keytables => sun(None, Width::Bits32, losses)?,
            Self::Keytables16 => sun(None, Width::Bits16, losses)?,
            Self::KeytablesUsb => sun(Some(Numbering::Usb), Width::Bits32, losses)?,
            Self::Native => keymap.to_tables(Behaviour::Mended)?.to_native(),
            Self::Rust => keymap.to_tables(Behaviour::Mended)?.to_rust().into_bytes(),
        })
    }
}

impl Convert {
    pub(crate) fn run(self) -> Result<(), Failure> {
        if self.to.is_binary() && self.output.is_none() && io::stdout().is_terminal() {
            return Err(Failure::Usage(
                "this format is binary: name a file with '-o', or redirect the output".into(),
            ));
        }
        let keymap = keymap::load(&self.keymap, LoadOptions::default())?;
        let contents = messages::telling(|losses| self.to.write(&keymap, losses))?;
        files::save(self.output.as_deref(), &contents)
    }
}
