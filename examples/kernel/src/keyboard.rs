//! The keyboard driver. Each byte from the keyboard goes this way:
//!
//! ```text
//! byte ─▶ decoder ─▶ key event ─▶ hook, engine ─▶ UTF-8 ─▶ line editor ─▶ Terminal
//! ```
//!
//! No step allocates, blocks or panics, so all of them can run in the interrupt handler.

use keyloom_core::hook::{Notice, Stage, Verdict};
use keyloom_core::keys::{KEY_LEFTMETA, KEY_RIGHTALT};
use keyloom_core::line::{Console, Discipline, Editor};
use keyloom_core::linux::{Keyboard, Keymap};
use keyloom_core::wire::ps2::{Set1, command::LedQueue};
use keyloom_core::wire::{Decoder, Signal};
use keyloom_core::{Effect, Instant};

use crate::{controller, serial};

// 1. Pick a layout. It is read-only data, dead keys included, and no other layout is linked.

static KEYMAP: Keymap = keyloom_layouts::DE;

// 2. Keep the state. Every part has a `const` constructor, so a `static` can hold it.

pub struct Driver {
    /// Knows the prefix bytes so far, and which keys are down.
    decoder: Set1,
    /// Knows the modifiers, the locks and a pending dead key.
    engine: Keyboard,
    /// Holds the unfinished line.
    editor: Editor<256>,
    /// Knows which byte of a command the keyboard has yet to acknowledge.
    lights: LedQueue,
}

impl Driver {
    pub const fn new() -> Self {
        Self {
            decoder: Set1::new(),
            engine: Keyboard::new(),
            editor: Editor::new(Discipline::Terminal),
            lights: LedQueue::new(),
        }
    }

    // 3. Feed it each byte. A byte may complete a key, or be the keyboard's answer to a command.

    pub fn receive(&mut self, byte: u8) {
        self.decoder.feed(byte, |signal| match signal {
            Signal::Key(event) => {
                // Only braille chords need the time, and a PS/2 keyboard repeats by itself.
                let (now, terminal) = (Instant::ZERO, &mut Terminal);
                let sink = &mut self.editor.on(terminal);
                self.engine.key(&KEYMAP, event, now, &mut windows_key_is_alt_gr, sink);
            }
            answer => self.lights.hear(answer).into_iter().for_each(controller::send),
        });
        self.lights.show(self.engine.leds()).into_iter().for_each(controller::send);
    }
}

// 4. Hook in, if you like. A hook sees each key at each stage, and may change it or eat it.

fn windows_key_is_alt_gr(stage: Stage, notice: &mut Notice) -> Verdict {
    if stage == Stage::Keycode && notice.value == KEY_LEFTMETA.number().into() {
        notice.value = KEY_RIGHTALT.number().into();
    }
    Verdict::Pass
}

// 5. Take the results. The editor has dealt with Backspace, ^W and ^U. Whatever else a key asks
//    for arrives as an `Effect`: keyloom never acts by itself.

struct Terminal;

impl Console for Terminal {
    fn echo(&mut self, bytes: &[u8]) {
        serial::write(bytes);
    }

    fn line(&mut self, line: &[u8]) {
        serial::write(b"line: ");
        serial::write(line.strip_suffix(b"\n").unwrap_or(line));
        serial::write(b"\r\n");
    }

    fn effect(&mut self, effect: Effect) {
        match effect {
            Effect::Interrupt => serial::write(b"^C\r\n"),
            Effect::Reboot => controller::reset_machine(),
            _ => {}
        }
    }
}
