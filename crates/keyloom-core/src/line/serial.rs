//! Input from a serial console.

use crate::Sink;
use crate::sink::put_utf8;
use crate::utf8::Decoder;

/// Makes what a serial terminal sends look as if a keyboard had typed it, as kbdfs does.
///
/// CR and CR LF become LF. XON, XOFF, NUL, U+FFFD and bad UTF-8 are dropped. The sink gets whole
/// characters only, so a keyboard may share its [`Editor`](super::Editor).
///
/// ```
/// let (mut serial, mut text) = (keyloom_core::line::Serial::new(), Vec::new());
/// for byte in *b"o\x13k\xff\r\n" {
///     serial.feed(byte, &mut |byte| text.push(byte));
/// }
/// assert_eq!(text, b"ok\n");
/// ```
#[derive(Clone, Debug, Default)]
pub struct Serial {
    decoder: Decoder,
    after_return: bool,
}

impl Serial {
    /// The state before the first byte.
    pub const fn new() -> Self {
        Self { decoder: Decoder::new(), after_return: false }
    }

    /// Takes one byte from the line.
    pub fn feed(&mut self, byte: u8, sink: &mut impl Sink) {
        const XON: u32 = 0x11;
        const XOFF: u32 = 0x13;
        const LF: u32 = 0x0a;
        const CR: u32 = 0x0d;
        self.decoder.feed(byte, |code| {
            match code {
                // Flow control may come between the CR and its LF.
                XON | XOFF => return,
                0 | Decoder::BAD => {}
                LF if self.after_return => {}
                CR => sink.byte(b'\n'),
                _ => put_utf8(sink, code),
            }
            self.after_return = code == CR;
        });
    }
}
