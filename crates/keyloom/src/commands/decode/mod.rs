//! `keyloom decode`.

mod plain;
mod player;

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use keyloom_core::hook::Hook;
use keyloom_core::wire::Decoder;
use keyloom_core::wire::hid::BootDecoder;
use keyloom_core::wire::ps2::{Set1, Set2, Set3};
use keyloom_core::wire::sun::SunDecoder;
use keyloom_io::stream::Stream;
use keyloom_keymap::{Code, Diagnostic};

use crate::engine::{self, EngineKind, EngineOptions, Linux, NativeWire, Tap, TapOptions};
use crate::failure::Failure;
use crate::files::{self, Input};
use crate::messages;
use crate::print::{Format, Printer};
use player::Player;

const CUT_SHORT: Code = Code(906);

#[derive(Args)]
#[command(after_help = "Examples:\n  \
    echo 15 95 1a 9a | keyloom decode --from set1 --hex -k de\n  \
    echo +KEY_LEFTSHIFT +KEY_A -KEY_A -KEY_LEFTSHIFT | keyloom decode --trace")]
pub(crate) struct Decode {
    /// The input [default: standard input]
    file: Option<PathBuf>,

    /// What the input is [default: told from its content]
    #[arg(long, value_name = "WIRE", value_enum)]
    from: Option<Wire>,

    /// Read the bytes as hex text
    #[arg(long)]
    hex: bool,

    #[command(flatten)]
    engine: EngineOptions,

    #[command(flatten)]
    tap: TapOptions,

    /// What to print
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Wire {
    /// Text: +30 press, -30 release, *30 repeat, or +KEY_A
    Events,
    /// PS/2 scancode set 1, as a PC's port 0x60 gives it
    Set1,
    /// PS/2 scancode set 2, as a keyboard sends it
    Set2,
    /// PS/2 scancode set 3
    Set3,
    /// USB HID boot reports of 8 bytes
    Hid,
    /// The serial bytes of a Sun keyboard, Types 3 to 6
    Sun,
}

impl Decode {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let input = files::open(self.file.as_deref())?;
        match self.from.unwrap_or(Wire::Events) {
            Wire::Events if self.hex => {
                Err(Failure::Usage("--hex needs a wire of bytes, such as '--from set1'".into()))
            }
            Wire::Events => self.player()?.play_events(Stream::events(&input.name, input.reader)),
            Wire::Set1 => self.decode(input, Set1::new(), Some(NativeWire::Set1)),
            Wire::Set2 => self.decode(input, Set2::new(), None),
            Wire::Set3 => self.decode(input, Set3::new(), None),
            Wire::Hid => self.decode(input, BootDecoder::new(), None),
            Wire::Sun => self.decode(input, SunDecoder::new(), Some(NativeWire::Sun)),
        }
    }

    fn player(&self) -> Result<Player, Failure> {
        Ok(Player::new(
            engine::start(&self.engine)?,
            Tap::new(&self.tap),
            Printer::new(self.format, self.tap.trace),
        ))
    }

    fn decode(
        &self,
        input: Input,
        mut decoder: impl Decoder,
        wire: Option<NativeWire>,
    ) -> Result<(), Failure> {
        let Input { name, reader } = input;
        let bytes =
            if self.hex { Stream::hex(&name, reader) } else { Stream::binary(&name, reader) };
        if self.engine.engine == EngineKind::Linux
            && self.engine.alt_codes.is_none()
            && self.format == Format::Text
            && Tap::new(&self.tap).is_absent()
        {
            plain::decode(bytes, &mut decoder, Linux::start(&self.engine)?)?;
        } else {
            self.player()?.play_bytes(bytes, &mut decoder, wire)?;
        }
        if decoder.is_midway() {
            messages::tell(
                &Diagnostic::warning(CUT_SHORT, "the input ends in the middle of a key")
                    .in_file(name),
            );
        }
        Ok(())
    }
}
