//! Replays the recorded cases of the engine: bytes, timers, requests and events.

use keyloom_core::hook::NoHooks;
use keyloom_core::sun::*;
use keyloom_core::wire::sun::{Lights, Opcode};
use keyloom_core::{Behaviour, Effect, Instant, KeyEvent};
use keyloom_keymap::Source;
use keyloom_keymap::keytables::Keytables;
use serde_json::{Value, json};

use super::{Output, hex, json_lines, shared, unhex};

const CASES: &str = include_str!("../../data/sun-cases.jsonl");

struct Bench {
    keyboard: Keyboard,
    keymap: Keymap,
    now: Instant,
    privilege: Privilege,
    heard: Output,
}

impl Bench {
    fn start(case: &Value, behaviour: Behaviour) -> Self {
        let (keyboard, keymap) = match case["keyboard"].as_u64() {
            Some(6) => (Keyboard::attached(Model::Type4, behaviour), Keymap::USB),
            _ => (Keyboard::new(behaviour), Keymap::TYPE_4),
        };
        let (now, privilege) = (Instant::ZERO, Privilege::Console);
        let mut bench = Self { keyboard, keymap, now, privilege, heard: Output::default() };
        if let Some(id @ (3 | 4)) = case["keyboard"].as_u64() {
            bench.feed(&[0xff, id as u8, 0x7f]);
        }
        if let Some(layout) = case["layout"].as_str() {
            let mut tables = Keytables::new(layout, &bench.keymap);
            tables.load(&Source::open(shared(layout)).unwrap(), behaviour, &mut vec![]).unwrap();
            bench.keymap = tables.keymap().clone();
        }
        let modes = ["TR_NONE", "TR_ASCII", "TR_EVENT", "TR_UNTRANS_EVENT"];
        let mode = modes.iter().position(|&mode| case["mode"] == mode).unwrap();
        bench.request(Request::SetMode(Mode(mode as i16))).unwrap();
        bench.request(Request::SetCompat(Switch((case["compat"] == true).into()))).unwrap();
        bench
    }

    fn is_usb(&self) -> bool {
        self.keymap.numbering() == Numbering::Usb
    }

    fn feed(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.keyboard.feed(&self.keymap, byte, self.now, &mut NoHooks, &mut self.heard);
        }
    }

    fn request(&mut self, request: Request) -> Result<Reply, Errno> {
        self.keyboard.request(&mut self.keymap, request, self.privilege, self.now, &mut self.heard)
    }

    /// Runs a step, and gives all that happened in the form of its `expect`.
    fn step(&mut self, step: &Value) -> Value {
        self.heard = Output::default();
        self.feed(&unhex(step["input"].as_str().unwrap_or_default()));
        for word in step["keys"].as_str().unwrap_or_default().split_whitespace() {
            let key = Numbering::Usb.key(word[1..].parse().unwrap()).unwrap();
            let event =
                if &word[..1] == "+" { KeyEvent::press(key) } else { KeyEvent::release(key) };
            self.keyboard.key(&self.keymap, event, self.now, &mut NoHooks, &mut self.heard);
        }
        self.now = self.now.after_millis(step["wait_ms"].as_u64().unwrap_or(0) as u32);
        while let Some(due) = self.keyboard.deadline().filter(|&due| due <= self.now) {
            self.keyboard.poll(&self.keymap, due, &mut NoHooks, &mut self.heard);
        }
        if let Some(privileged) = step["privileged"].as_bool() {
            self.privilege = if privileged { Privilege::Console } else { Privilege::Ordinary };
        }
        let reply = step["ioctl"].as_str().map(|name| self.request(self.typed(name, &step["arg"])));
        let late =
            self.keyboard.take_layout().map(|code| code.map(|code| Reply::Number(code.into())));
        let mut happened = self.happened();
        match late.or(reply) {
            None | Some(Ok(Reply::Later)) => {}
            Some(Ok(reply)) => happened["result"] = self.result(reply),
            Some(Err(errno)) => happened["errno"] = errno.name().into(),
        }
        happened
    }

    fn typed(&self, name: &str, argument: &Value) -> Request {
        let int = |value: &Value| value.as_i64().unwrap_or(0) as i32;
        let (number, mask) = (int(argument), int(&argument["mask"]));
        let (shifts, station) = (Shifts::from_bits(mask as u16), int(&argument["station"]) as u8);
        let abort_key =
            || [AbortKey::First, AbortKey::Second, AbortKey::OtherFirst][!mask as usize];
        let entry = match int(&argument["entry"]) {
            entry if self.is_usb() => Entry(entry as u32),
            entry => Entry::from_16_bits(entry as u16),
        };
        let string = KeyString::new(&unhex(argument["string"].as_str().unwrap_or_default()));
        match name {
            "KIOCSKEY" if mask < 0 => Request::SetAbortKey(abort_key(), station),
            "KIOCGKEY" if mask < 0 => Request::GetAbortKey(abort_key()),
            "KIOCSKEY" => Request::SetKey { shifts, station, entry, string },
            "KIOCGKEY" => Request::GetKey { shifts, station },
            "KIOCTRANS" => Request::SetMode(Mode(number as i16)),
            "KIOCGTRANS" => Request::GetMode,
            "KIOCTYPE" => Request::GetType,
            "KIOCLAYOUT" => Request::GetLayout,
            "KIOCCMD" => Request::Send(Opcode(number as u8)),
            "KIOCSLED" => Request::SetLights(Lights(number as u8)),
            "KIOCGLED" => Request::GetLights,
            "KIOCSCOMPAT" => Request::SetCompat(Switch(number)),
            "KIOCGCOMPAT" => Request::GetCompat,
            "KIOCSDIRECT" => Request::SetDirect,
            "KIOCGDIRECT" => Request::GetDirect,
            "KIOCTRANSABLE" => Request::SetTranslatable(Switch(number)),
            "KIOCGTRANSABLE" => Request::GetTranslatable,
            "VUIDSFORMAT" => Request::SetEvents(Switch(number)),
            "VUIDGFORMAT" => Request::GetEvents,
            "KIOCSRPTDELAY" => Request::SetRepeatDelay(number),
            "KIOCGRPTDELAY" => Request::GetRepeatDelay,
            "KIOCSRPTRATE" => Request::SetRepeatPeriod(number),
            "KIOCGRPTRATE" => Request::GetRepeatPeriod,
            "KIOCSRPTCOUNT" => Request::SetRepeatLimit(number),
            "KIOCGRPTCOUNT" => Request::GetRepeatLimit,
            _ => panic!("no case has {name}"),
        }
    }

    fn result(&self, reply: Reply) -> Value {
        match reply {
            Reply::Done => json!("ok"),
            Reply::Mode(mode) => json!(mode.0),
            Reply::Type(kind) => json!(kind as i32),
            Reply::Lights(lights) => json!(lights.0),
            Reply::Switch(Switch(number)) | Reply::Number(number) => json!(number),
            Reply::Station(station) => json!({ "station": station }),
            Reply::Key(entry, string) => {
                let number =
                    if self.is_usb() { entry.0 } else { entry.to_16_bits().unwrap().into() };
                match string {
                    Some(string) => json!({ "entry": number, "string": hex(string.bytes()) }),
                    None => json!({ "entry": number }),
                }
            }
            _ => panic!("no case has {reply:?}"),
        }
    }

    fn happened(&self) -> Value {
        let Output { bytes, effects } = &self.heard;
        let count = |wanted| effects.iter().filter(|&&effect| effect == wanted).count();
        let (mut sent, mut leds) = (Vec::new(), Vec::new());
        for &effect in effects {
            match effect {
                Effect::ToKeyboard(byte) if !self.is_usb() => sent.push(byte),
                Effect::Leds(lit) if self.is_usb() => leds.push(Lights::from(lit).0),
                _ => {}
            }
        }
        let (text, events): (&[u8], &[u8]) =
            if self.keyboard.mode().gives_events() { (&[], bytes) } else { (bytes, &[]) };
        let events = events.chunks(FirmEvent::SIZE).map(|bytes| {
            let event = FirmEvent::from_bytes(bytes.try_into().unwrap(), ByteOrder::NATIVE);
            [
                event.id,
                event.pair.is_some().into(),
                event.pair.unwrap_or(0).into(),
                event.down.into(),
            ]
        });
        let mut happened = json!({
            "bytes": hex(text), "events": events.collect::<Vec<_>>(), "to_keyboard": hex(&sent),
            "leds": leds, "flush": count(Effect::Flush) > 0, "abort": count(Effect::Abort) > 0,
            "warnings": count(Effect::Fault),
        });
        let nothing = [json!(""), json!([]), json!(false), json!(0)];
        happened.as_object_mut().unwrap().retain(|_, value| !nothing.contains(value));
        happened
    }
}

/// The first step that goes otherwise than recorded, and what happened in it.
fn difference(case: &Value, behaviour: Behaviour) -> Option<(usize, Value)> {
    let mut bench = Bench::start(case, behaviour);
    case["steps"].as_array().unwrap().iter().enumerate().find_map(|(index, step)| {
        // Where the original leaves a field unset, keyloom has zero.
        let expected: Value = step["expect"].to_string().replace("null", "0").parse().unwrap();
        let mut happened = bench.step(step);
        let text = String::from_utf8(bench.heard.bytes.clone());
        if let (Behaviour::Mended, Ok(text), true) = (behaviour, text, case["engine"] == "kb16")
            && happened.get("bytes").is_some()
        {
            happened["bytes"] = hex(&encoding_rs::mem::encode_latin1_lossy(&text)).into();
        }
        (happened != expected).then_some((index, happened))
    })
}

/// Replays the cases of one original that do or do not load a layout. `differing` names those that
/// must go otherwise. In the default behaviour, kb16's Latin-1 is expected as UTF-8.
fn replay(engine: &str, with_layout: bool, behaviour: Behaviour, count: usize, differing: &[&str]) {
    let cases: Vec<_> = json_lines(CASES)
        .filter(|case| case["engine"] == engine && case["layout"].is_string() == with_layout)
        .collect();
    let differences: Vec<_> = cases
        .iter()
        .filter_map(|case| Some((case["name"].as_str()?, difference(case, behaviour)?)))
        .collect();
    let names: Vec<_> = differences.iter().map(|(name, _)| *name).collect();
    assert_eq!(names, differing, "{differences:?}");
    assert_eq!(cases.len(), count);
}

#[test]
fn strict_behaviour_is_the_kb_module() {
    replay("kb16", false, Behaviour::Strict, 84, &[]);
}

#[test]
#[ignore = "needs Sun's layouts in ../shared"]
fn strict_behaviour_is_the_kb_module_with_suns_layouts() {
    replay("kb16", true, Behaviour::Strict, 19, &[]);
}

#[test]
fn the_default_differs_from_the_kb_module_only_in_its_quirks() {
    let quirks = [
        "two-metas-cancel",
        "shiftlock-is-not-a-latch",
        "compose-meta-press-inverts-meta",
        "unknown-mode-accepted",
        "event-locks",
        "untrans-error-byte",
    ];
    replay("kb16", false, Behaviour::Mended, 84, &quirks);
}

#[test]
#[ignore = "needs Sun's layouts in ../shared"]
fn the_default_differs_with_suns_layouts_only_in_the_quirks_and_accent_space() {
    let differing = [
        "accent-space-gives-nothing",
        "accent-umlaut-y-is-wrong",
        "event-direct-latin1-ignores-compat",
    ];
    replay("kb16", true, Behaviour::Mended, 19, &differing);
}

#[test]
fn the_default_is_the_usb_translator_except_where_that_departs_from_the_manual() {
    let departures = [
        "usb-meta-lost",
        "usb-scroll-lock-silent",
        "usb-alt-console-switch",
        "usb-event-character-has-no-up",
        "usb-event-compose-ignores-compat",
    ];
    replay("kbtrans32", false, Behaviour::Mended, 12, &departures);
}

#[test]
#[ignore = "needs Sun's layouts in ../shared"]
fn the_default_is_the_usb_translator_with_suns_layouts() {
    replay("kbtrans32", true, Behaviour::Mended, 2, &[]);
}
