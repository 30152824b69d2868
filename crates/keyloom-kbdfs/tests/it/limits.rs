//! Each limit, and what happens at it.

use std::io::{Read, Write};
use std::time::Duration;

use crate::client::*;
use crate::crowd;
use crate::running::{Running, eventually};

const MEBIBYTE: usize = 1 << 20;

#[test]
fn a_message_of_an_impossible_size_ends_only_its_own_connection() {
    let server = Running::new();
    let mut other = server.client();
    for size in [0, 6, MEBIBYTE as u32 + 1, u32::MAX] {
        let mut client = server.client();
        client.stream().write_all(&[&size.to_le_bytes()[..], &[WRITE, 1, 0]].concat()).unwrap();
        assert!(client.wait(1).unwrap_err().contains("1 MiB"));
        assert_eq!(client.receive(), None);
        other.put("cons", b".");
    }
}

#[test]
fn the_257th_connection_is_told_of_the_limit() {
    let server = Running::new();
    let mut clients: Vec<_> = (0..256).map(|_| server.client()).collect();
    let (_, refusal) = Client::connect(&server.socket).receive().unwrap();
    assert_eq!(refusal, Err("past the limit of 256 connections".into()));
    clients.pop().unwrap().stream().shutdown(std::net::Shutdown::Both).unwrap();
    server.client().put("cons", b"room again");
}

#[test]
fn the_4097th_fid_is_refused_until_one_is_clunked() {
    let server = Running::new();
    let mut client = server.client();
    let last = (1..4096).map(|_| client.walk(ROOT, &[]).unwrap()).max().unwrap();
    assert!(client.walk(ROOT, &[]).unwrap_err().contains("4096 fids"));
    client.clunk(last).unwrap();
    client.walk(ROOT, &[]).unwrap();
}

#[test]
fn the_16385th_waiting_read_is_refused_and_a_flush_still_works() {
    let server = Running::new();
    let mut client = server.client();
    let cons = client.open("cons", TO_READ).unwrap();
    let tags: Vec<_> = (0..=16384).map(|_| client.start_read(cons, 0, 1)).collect();
    assert!(client.wait(tags[16384]).unwrap_err().contains("16384 waiting"));
    client.flush(tags[0]);
    assert_eq!(client.others, [(tags[0], Err("interrupted".into()))]);
}

/// A client in raw mode, with `kbdin` and `cons` open, and 3 bytes of room for unread input.
fn nearly_full(server: &Running) -> (Client, u32, u32) {
    let mut client = server.client();
    client.put("consctl", b"rawon");
    let kbdin = client.put("kbdin", &vec![b'.'; MEBIBYTE / 2]);
    client.write(kbdin, &vec![b'.'; MEBIBYTE / 2 - 3]).unwrap();
    let cons = client.open("cons", TO_READ).unwrap();
    (client, kbdin, cons)
}

fn read_all(client: &mut Client, cons: u32) -> Vec<u8> {
    let reads = std::iter::from_fn(|| {
        let tag = client.start_read(cons, 0, 100_000);
        client.answered(tag).map(Result::unwrap)
    });
    reads.flatten().collect()
}

#[test]
fn past_a_mebibyte_of_unread_input_writers_wait_in_turn_and_nothing_is_dropped() {
    let server = Running::new();
    let (mut client, kbdin, cons) = nearly_full(&server);
    let tags = [client.start_write(kbdin, b"first "), client.start_write(kbdin, b"second")];
    assert_eq!(tags.map(|tag| client.answered(tag)), [None, None]);
    let text = read_all(&mut client, cons);
    assert_eq!(text[MEBIBYTE - 4..], *b".first second");
    assert_eq!(tags.map(|tag| client.wait(tag).unwrap()), [6_u32.to_le_bytes(); 2]);
}

#[test]
fn a_flushed_write_says_how_much_of_it_was_typed() {
    let server = Running::new();
    let (mut client, kbdin, cons) = nearly_full(&server);
    let [begun, not_begun] =
        [client.start_write(kbdin, b"abcdef"), client.start_write(kbdin, b"gh")];
    client.flush(not_begun);
    client.flush(begun);
    assert_eq!(client.wait(begun), Ok(3_u32.to_le_bytes().into()));
    assert_eq!(client.wait(not_begun), Err("interrupted".into()));
    assert_eq!(read_all(&mut client, cons)[MEBIBYTE - 4..], *b".abc");
}

#[test]
fn a_client_that_dies_with_mebibytes_of_waiting_writes_gives_up_raw_mode() {
    let server = Running::new();
    let (mut dying, kbdin, _) = nearly_full(&server);
    for _ in 0..3 {
        dying.start_write(kbdin, &vec![b'x'; MEBIBYTE - 100]);
    }
    dying.stream().shutdown(std::net::Shutdown::Both).unwrap();
    let mut next = server.client();
    let cons = next.open("cons", TO_READ).unwrap();
    assert!(read_all(&mut next, cons).len() >= MEBIBYTE);
    next.put("kbdin", b"echoed");
    assert!(server.echo().ends_with(b"echoed"));
}

#[test]
fn a_screen_that_stalls_holds_up_no_reader_and_gets_everything_later() {
    let (mut screen, output) = std::io::pipe().unwrap();
    let server = Running::with(Some(output.into()), |_| {});
    let mut client = server.client();
    client.put("cons", &vec![b'.'; 300_000]);
    client.put("kbdin", b"typed\n");
    let cons = client.open("cons", TO_READ).unwrap();
    assert_eq!(client.read(cons), b"typed\n");
    let mut shown = vec![0; 300_006];
    screen.read_exact(&mut shown).unwrap();
    assert!(shown.ends_with(b".typed\n"));
}

#[test]
fn a_hundred_clients_and_a_million_keys_lose_and_reorder_nothing() {
    let server = Running::new();
    assert!(crowd::type_and_read(&server.socket) > 1_000_000);
}

#[test]
fn an_idle_server_never_wakes() {
    let (line, _serial) = std::io::pipe().unwrap();
    let server = Running::with(None, |server| {
        server.add_serial(std::os::fd::OwnedFd::from(line).into()).unwrap()
    });
    let mut client = server.client();
    client.put("kbin", &[0x1e]);
    let cons = client.open("cons", TO_READ).unwrap();
    let tag = client.start_read(cons, 0, 100);
    assert_eq!(client.answered(tag), None);

    let switches = || {
        let status = std::fs::read_to_string(server.task.join("status")).unwrap();
        let counts = status.lines().filter(|line| line.contains("ctxt_switches"));
        status.contains("(sleeping)").then(|| counts.collect::<String>())
    };
    let mut asleep = None;
    eventually("the server sleeps", || {
        std::mem::replace(&mut asleep, switches()) == asleep && asleep.is_some()
    });
    std::thread::sleep(Duration::from_millis(1500));
    assert_eq!(switches(), asleep);
}
