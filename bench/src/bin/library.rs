//! `library keyloom|kbvm|xkbcommon`: key events on the German layout to text, with dead keys.
//!
//! Standard input is `events` text. Only the functions named `measured_*` are counted.

use std::io::{self, Write};

use keyloom_core::{KeyEvent, Keycode, Motion};

const LOCALE: &str = "en_US.UTF-8";

struct Text(Vec<u8>);

impl keyloom_core::Sink for Text {
    #[inline]
    fn byte(&mut self, byte: u8) {
        self.0.push(byte);
    }
}

#[inline(never)]
fn measured_keyloom(keymap: &keyloom_core::linux::Keymap, events: &[KeyEvent], text: &mut Vec<u8>) {
    let mut keyboard = keyloom_core::linux::Keyboard::new();
    let mut sink = Text(std::mem::take(text));
    for &event in events {
        keyboard.feed(keymap, event, &mut sink);
    }
    *text = sink.0;
}

mod with_kbvm {
    use kbvm::state_machine::{Direction, Event, StateMachine};
    use kbvm::xkb::compose::{ComposeTable, FeedResult};
    use kbvm::xkb::{Context, rmlvo::Group};
    use kbvm::{Components, Keycode, lookup::LookupTable};

    use super::{KeyEvent, LOCALE};

    pub fn run(events: &[KeyEvent], text: &mut Vec<u8>) {
        let context = Context::default();
        let groups = [Group { layout: "de", variant: "" }];
        let builder =
            context.keymap_from_names(Vec::new(), None, None, Some(&groups), None).to_builder();
        let mut compose = context.compose_table_builder();
        compose.locale(LOCALE);
        let compose = compose.build(Vec::new()).expect("a Compose table");
        measured_kbvm(
            &builder.build_state_machine(),
            &builder.build_lookup_table(),
            &compose,
            events,
            text,
        );
    }

    #[inline(never)]
    fn measured_kbvm(
        machine: &StateMachine,
        table: &LookupTable,
        compose: &ComposeTable,
        events: &[KeyEvent],
        text: &mut Vec<u8>,
    ) {
        let (mut state, mut composing) = (machine.create_state(), compose.create_state());
        let (mut components, mut changes) = (Components::default(), Vec::new());
        for event in events {
            let direction = if event.motion.is_down() { Direction::Down } else { Direction::Up };
            machine.handle_key(
                &mut state,
                &mut changes,
                Keycode::from_evdev(event.key.number().into()),
                direction,
            );
            for change in changes.drain(..) {
                components.apply_event(change);
                let Event::KeyDown(key) = change else { continue };
                for symbol in table.lookup(components.group, components.mods, key) {
                    let character = match compose.feed(&mut composing, symbol.keysym()) {
                        Some(FeedResult::Composed { string: Some(string), .. }) => {
                            text.extend_from_slice(string.as_bytes());
                            None
                        }
                        Some(_) => None,
                        None => symbol.char(),
                    };
                    if let Some(character) = character {
                        text.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
                    }
                }
            }
        }
    }
}

mod with_xkbcommon {
    use xkbcommon::xkb::{self, compose};

    use super::{KeyEvent, LOCALE};

    pub fn run(events: &[KeyEvent], text: &mut Vec<u8>) {
        let context = xkb::Context::new(0);
        let keymap = xkb::Keymap::new_from_names(&context, "evdev", "pc105", "de", "", None, 0)
            .expect("the layout");
        let table =
            compose::Table::new_from_locale(&context, LOCALE.as_ref(), 0).expect("a Compose table");
        measured_xkbcommon(xkb::State::new(&keymap), compose::State::new(&table, 0), events, text);
    }

    #[inline(never)]
    fn measured_xkbcommon(
        mut state: xkb::State,
        mut composing: compose::State,
        events: &[KeyEvent],
        text: &mut Vec<u8>,
    ) {
        for event in events {
            let key = xkb::Keycode::new(u32::from(event.key.number()) + 8);
            if event.motion.is_down()
                && composing.feed(state.key_get_one_sym(key)) == compose::FeedResult::Accepted
            {
                match composing.status() {
                    compose::Status::Nothing => text.extend(state.key_get_utf8(key).bytes()),
                    compose::Status::Composed => {
                        text.extend(composing.utf8().unwrap_or_default().bytes())
                    }
                    compose::Status::Composing | compose::Status::Cancelled => {}
                }
            }
            state.update_key(
                key,
                if event.motion.is_down() {
                    xkb::KeyDirection::Down
                } else {
                    xkb::KeyDirection::Up
                },
            );
        }
    }
}

fn main() -> io::Result<()> {
    let event = |word: &str| KeyEvent {
        key: word[1..].parse().ok().and_then(Keycode::new).expect("a keycode"),
        motion: if word.starts_with('+') { Motion::Press } else { Motion::Release },
    };
    let events: Vec<_> = io::read_to_string(io::stdin())?.split_whitespace().map(event).collect();
    let mut text = Vec::with_capacity(events.len());
    match std::env::args().nth(1).as_deref() {
        Some("keyloom") => {
            measured_keyloom(std::hint::black_box(&keyloom_layouts::DE), &events, &mut text)
        }
        Some("kbvm") => with_kbvm::run(&events, &mut text),
        Some("xkbcommon") => with_xkbcommon::run(&events, &mut text),
        _ => return Err(io::Error::other("usage: library keyloom|kbvm|xkbcommon")),
    }
    io::stdout().write_all(&text)
}
