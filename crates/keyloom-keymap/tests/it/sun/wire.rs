//! The two ends of the cable.

use keyloom_core::sun::Numbering;
use keyloom_core::wire::sun::*;
use keyloom_core::wire::{Decoder, Encoder, NoSuchKey, Signal};
use keyloom_core::{KeyEvent, Leds, keys};

use super::{events, hex, unhex};

fn signals(bytes: &str) -> Vec<Signal> {
    let (mut decoder, mut signals) = (SunDecoder::new(), Vec::new());
    unhex(bytes).into_iter().for_each(|byte| decoder.feed(byte, |signal| signals.push(signal)));
    signals
}

fn keys(text: &str) -> Vec<Signal> {
    events(text).into_iter().map(Signal::Key).collect()
}

fn encoded(keyboard: &mut SunEncoder, keys: &str) -> String {
    let mut bytes = Vec::new();
    for event in events(keys) {
        keyboard.encode(event, |byte| bytes.push(byte)).unwrap();
    }
    hex(&bytes)
}

fn answer(keyboard: &mut SunEncoder, command: Command) -> String {
    let (mut bytes, mut heard) = (Vec::new(), None);
    command.write(|byte| heard = keyboard.receive(byte, |byte| bytes.push(byte)));
    assert_eq!(heard, Some(command));
    hex(&bytes)
}

#[test]
fn each_station_has_linuxs_keycode_and_its_usb_usage() {
    let rows: Vec<_> = include_str!("../../data/sun-stations.tsv").lines().skip(1).collect();
    assert_eq!(rows.len(), 128);
    for row in rows {
        let [station, keycode, usage] = row.split('\t').collect::<Vec<_>>()[..] else { panic!() };
        let station = Station::new(station.parse().unwrap());
        let key = station.and_then(Station::keycode);
        assert_eq!(key.map(|key| key.number()), keycode.parse().ok(), "{row}");
        if let Some(key) = key {
            assert_eq!(Station::of_keycode(key), station);
            assert_eq!(Numbering::Usb.station(key), usage.get(2..).map(|usage| unhex(usage)[0]));
        }
    }
}

#[test]
fn idle_error_and_reset_release_the_keys_that_are_down() {
    assert_eq!(signals("63 4d cd 7f"), keys("+leftshift a -leftshift"));
    assert_eq!(signals("63 7e 01"), [keys("leftshift"), vec![Signal::Failed]].concat());
    assert_eq!(signals("63 ff ff 04 7f"), [keys("leftshift"), vec![Signal::Ready]].concat());
}

#[test]
fn replies_stray_releases_and_unnamed_stations_are_no_keys() {
    assert_eq!(signals("fe 21 cd 7f"), []);
    assert_eq!(signals("73 f3 00"), [Signal::Unknown(0x73), Signal::Unknown(0)]);
}

#[test]
fn every_report_and_command_reads_back() {
    for byte in 0..=u8::MAX {
        let (mut reports, mut commands, mut again) =
            (ReportParser::new(), CommandParser::new(), vec![]);
        let report = reports.feed(byte).or_else(|| reports.feed(4)).unwrap();
        report.write(|byte| again.push(byte));
        assert_eq!(again, [byte, 4][..if byte >= 0xfe { 2 } else { 1 }]);
        again.clear();
        let command = commands.feed(byte).or_else(|| commands.feed(9)).unwrap();
        command.write(|byte| again.push(byte));
        assert_eq!(again, [byte, 9][..if byte == 0x0e { 2 } else { 1 }]);
    }
}

#[test]
fn the_keyboard_is_idle_after_the_last_release_and_never_repeats() {
    let keyboard = &mut SunEncoder::new();
    assert_eq!(encoded(keyboard, "+leftshift +a *a -a -leftshift -a"), "634dcde37f");
    assert_eq!(encoded(keyboard, "+leftctrl +rightctrl -leftctrl c -rightctrl"), "4c66e6cc7f");
    let f13 = keys::KEY_F13;
    assert_eq!(keyboard.encode(KeyEvent::press(f13), |_| ()), Err(NoSuchKey(f13)));
}

#[test]
fn the_keyboard_answers_a_reset_and_the_question_of_its_layout() {
    let (type_5, type_3) = (&mut SunEncoder::type_4(0x25), &mut SunEncoder::type_3());
    assert_eq!(answer(type_5, Command::Reset), "ff047f");
    assert_eq!(answer(type_5, Command::GetLayout), "fe25");
    assert_eq!(answer(type_5, Command::SetLights(Lights(0x01))), "");
    assert_eq!(answer(type_3, Command::GetLayout), "");
    encoded(type_3, "+a");
    assert_eq!(answer(type_3, Command::Reset), "ff034d");
}

#[test]
fn lights_have_suns_order() {
    let leds = [Leds::NUM, Leds::COMPOSE, Leds::SCROLL, Leds::CAPS, Leds::KANA];
    assert_eq!(leds.map(|led| Lights::from(led).0), [1, 2, 4, 8, 16]);
    assert_eq!([1, 2, 4, 8, 16].map(|bit| Leds::from(Lights(bit))), leds);
}
