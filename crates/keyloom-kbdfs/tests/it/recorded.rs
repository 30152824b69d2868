//! What 9front's own kbdfs did, replayed. `docs/differences.md` lists the exceptions made here.

use std::collections::HashMap;
use std::io::Write;
use std::os::fd::OwnedFd;

use keyloom_core::Effect;
use keyloom_core::plan9::Layer;
use serde_json::Value;

use crate::client::{Client, Reply, TO_READ, TO_WRITE};
use crate::running::{Running, eventually};

const KBMAPS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../../shared/plan9/data/kbmap");

fn records(lines: &str) -> impl Iterator<Item = Value> {
    lines.lines().map(|line| serde_json::from_str(line).unwrap())
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

fn bytes(hex: &Value) -> Vec<u8> {
    let byte = |pair| u8::from_str_radix(str::from_utf8(pair).unwrap(), 16).unwrap();
    text(hex).as_bytes().chunks(2).map(byte).collect()
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

fn replay_cases(with_layout: bool) -> usize {
    let cases = records(include_str!("../data/kbdfs-cases.jsonl"));
    cases.filter(|case| case["layout"].is_string() == with_layout).inspect(replay_case).count()
}

#[test]
fn the_cases_on_the_built_in_map_read_and_echo_as_recorded() {
    assert_eq!(replay_cases(false), 107);
}

#[test]
#[ignore = "needs ../shared"]
fn the_cases_on_9fronts_maps_read_and_echo_as_recorded() {
    assert_eq!(replay_cases(true), 13);
}

fn replay_case(case: &Value) {
    let (line, mut serial) = std::io::pipe().unwrap();
    let server =
        Running::with(None, |server| server.add_serial(OwnedFd::from(line).into()).unwrap());
    let mut client = server.client();
    if let Some(layout) = case["layout"].as_str() {
        client.put("kbmap", &std::fs::read(format!("{KBMAPS}/{layout}")).unwrap());
    }
    for lines in items(&case["kbmap"]) {
        client.put("kbmap", &bytes(lines));
    }
    if case["raw"] == true {
        client.put("consctl", b"rawon");
    }
    let reader = client.open(text(&case["read"]), TO_READ).unwrap();
    let [kbin, kbdin] = ["kbin", "kbdin"].map(|name| client.open(name, TO_WRITE).unwrap());
    for (target, data) in items(&case["input"]).map(|input| (text(&input[0]), bytes(&input[1]))) {
        match target {
            "kbin" => data.chunks(1).for_each(|byte| client.write(kbin, byte).unwrap()),
            "kbdin" => client.write(kbdin, &data).unwrap(),
            _ => {
                serial.write_all(&data).unwrap();
                eventually("the line is read", || rustix::io::ioctl_fionread(&serial) == Ok(0));
            }
        }
    }
    let reads = std::iter::from_fn(|| {
        let tag = client.start_read(reader, 0, case["count"].as_u64().unwrap() as u32);
        client.answered(tag).map(Result::unwrap)
    });
    compare_case(case, &reads.collect::<Vec<_>>(), &server);
    drop(server);
}

fn compare_case(case: &Value, reads: &[Vec<u8>], server: &Running) {
    let name = text(&case["name"]);
    let mut expected: Vec<_> = items(&case["reads"]).map(bytes).collect();
    let mut echo = bytes(&case["echo"]);
    match name {
        // The original drops what does not fit its queue, and the character after a full line.
        "kbd/overflow" => expected.push(b"ka\0ca\0K\0".repeat(7)),
        "line/256-runes-end-a-line" => echo.insert(echo.len() - 1, b'x'),
        _ => {}
    }
    assert_eq!(reads.concat(), expected.concat(), "{name}");
    assert_eq!(server.echo(), echo, "{name}");

    // The edition of 2016 gives one line to a read, as the manual page says.
    match (case["raw"] == true, text(&case["read"]), case.get("reads_2016")) {
        (true, ..) => assert_eq!(reads, expected, "{name}"),
        (_, "cons", Some(old)) if old.is_array() => {
            assert_eq!(reads, items(old).map(bytes).collect::<Vec<_>>(), "{name}");
        }
        (_, "cons", _) => assert_eq!(reads, expected, "{name}"),
        _ => assert!(reads.iter().all(|read| !read[..read.len() - 1].contains(&0)), "{name}"),
    }

    let effects: Vec<_> = server.effects.try_iter().collect();
    for (field, effect) in [("interrupts", Effect::Interrupt), ("reboots", Effect::Reboot)] {
        let count = effects.iter().filter(|&&other| other == effect).count();
        assert_eq!(count as u64, case[field].as_u64().unwrap_or(0), "{name}: {field}");
    }
}

#[test]
fn the_scripts_are_answered_as_recorded() {
    let scripts = records(include_str!("../data/kbdfs-scripts.jsonl"));
    assert_eq!(scripts.inspect(replay_script).count(), 33);
}

/// The answer that a step recorded, with its error in this server's words.
fn recorded_reply(step: &Value) -> Reply {
    match step["error"].as_str() {
        None => {
            Ok(step.get("data").filter(|_| step["op"] != "write").map(bytes).unwrap_or_default())
        }
        Some("invalid argument") => Err("Invalid argument".into()),
        Some("is a directory") => Err("Is a directory".into()),
        Some("the front fell off") => Err("Operation not supported".into()),
        Some("9P protocol botch") => Err("bad use of fid".into()),
        Some(same) => Err(same.into()),
    }
}

fn replay_script(script: &Value) {
    let (server, name) = (Running::new(), text(&script["name"]));
    let (mut client, mut fids, mut blocked) = (server.client(), HashMap::new(), HashMap::new());
    for step in items(&script["steps"]) {
        let fid = || fids[text(&step["fid"])];
        let mut expected = recorded_reply(step);
        let reply = match text(&step["op"]) {
            "open" => {
                client.open(text(&step["file"]), step["mode"].as_u64().unwrap() as u8).map(|fid| {
                    fids.insert(text(&step["fid"]), fid);
                    Vec::new()
                })
            }
            "write" => client.write(fid(), &bytes(&step["data"])).map(|()| Vec::new()),
            "clunk" => client.clunk(fid()),
            "flush" => {
                client.flush(blocked[text(&step["id"])]);
                Ok(Vec::new())
            }
            _ if step["blocks"] == true => {
                let tag = start_read(&mut client, fid(), step);
                blocked.insert(text(&step["id"]), tag);
                client
                    .answered(tag)
                    .map_or(Ok(Vec::new()), |reply| panic!("{name}: {step} gave {reply:?}"))
            }
            _ => {
                if name == "cons/eof-first-in-queue" {
                    assert_eq!(client.read(fid()), b"", "a typed-ahead ^D is kept");
                }
                if name.starts_with("kbmap/") {
                    expected = expected
                        .map(|entry| with_layer_number(entry, step["offset"].as_u64().unwrap()));
                }
                read_line_by_line(&mut client, fid(), step, expected.as_ref().map_or(0, Vec::len))
            }
        };
        assert_eq!(reply, expected, "{name}: {step}");
        for (id, outcome) in step["completes"].as_object().into_iter().flatten() {
            assert_eq!(
                client.answered(blocked[id.as_str()]),
                Some(recorded_reply(outcome)),
                "{name}: {step}"
            );
        }
        assert_eq!((client.answered(0), &client.others[..]), (None, &[][..]), "{name}: {step}");
    }
    assert_eq!(server.echo(), bytes(&script["echo"]), "{name}");
}

fn start_read(client: &mut Client, fid: u32, step: &Value) -> u16 {
    client.start_read(fid, step["offset"].as_u64().unwrap(), step["count"].as_u64().unwrap() as u32)
}

/// Reads on after each whole line or message, since the original gives several to one read.
fn read_line_by_line(client: &mut Client, fid: u32, step: &Value, wanted: usize) -> Reply {
    let mut data = Vec::new();
    loop {
        let tag = start_read(client, fid, step);
        data.extend(client.answered(tag).expect("the read waits")?);
        if data.len() >= wanted || !matches!(data.last(), Some(b'\n' | 0)) {
            return Ok(data);
        }
    }
}

/// A piece of the listing from `offset` on, with the layer's number in place of its name.
fn with_layer_number(mut piece: Vec<u8>, offset: u64) -> Vec<u8> {
    let Some(&layer) = Layer::ALL.get(offset as usize / 36 / 128) else { return piece };
    let fields = format!("{:>11}", layer.name())
        .into_bytes()
        .into_iter()
        .zip(format!("{:11}", layer as u8).into_bytes());
    for (byte, (name, number)) in piece.iter_mut().zip(fields.skip(offset as usize % 36)) {
        assert_eq!(std::mem::replace(byte, number), name);
    }
    piece
}
