//! A hundred clients at once: typists, readers that stall and die, and some that misbehave.
//! The benchmark runs this too, to measure the server's memory.

use std::io::Write;
use std::net::Shutdown;
use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread::{scope, sleep};
use std::time::Duration;

use crate::client::{Client, READ, TO_READ, TO_WRITE, message};

const TYPISTS: usize = 80;
const READERS: usize = 10;
const NUISANCES: usize = 10;
const LINES_EACH: usize = 800;
const LINES_A_WRITE: usize = 20;
const KEYS_A_LINE: usize = 20;

fn line(typist: usize, number: usize) -> String {
    format!("{typist:02}{number:017}\n")
}

/// Checks that every line comes once, and each typist's in order. It gives the number of keys.
pub(crate) fn type_and_read(socket: &Path) -> usize {
    let (typed, next_lines) = (&AtomicUsize::new(0), &Mutex::new([0; TYPISTS]));
    let _nuisances: Vec<_> = (0..NUISANCES).map(|kind| nuisance(socket, kind)).collect();
    scope(|threads| {
        let start = |typist| threads.spawn(move || type_lines(socket, typist, typed));
        let typists: Vec<_> = (0..TYPISTS).map(start).collect();
        // Nobody reads until the unread input is at its limit, so the typists have to wait.
        while typed.load(Relaxed) + LINES_A_WRITE * KEYS_A_LINE <= 1 << 20 {
            assert!(!typists.iter().all(|typist| typist.is_finished()), "the typists failed");
            sleep(Duration::from_millis(10));
        }
        for _ in 0..READERS {
            threads.spawn(|| while read_and_die(socket, next_lines) {});
        }
    });
    assert_eq!(*next_lines.lock().unwrap(), [LINES_EACH; TYPISTS]);
    typed.load(Relaxed)
}

/// A client that stops in the middle of a message, or asks much and takes no reply.
fn nuisance(socket: &Path, kind: usize) -> Client {
    let mut client = Client::attach(socket);
    let kbmap = client.open("kbmap", TO_READ).unwrap();
    let request = message(READ, 1, &[&kbmap.to_le_bytes(), &[0; 8], &[0xff; 4]]);
    client.stream().set_nonblocking(true).unwrap();
    if kind.is_multiple_of(2) {
        client.stream().write_all(&request[..9]).unwrap();
    } else {
        let mut refused = 0;
        while refused < 10 {
            if client.stream().write_all(&request.repeat(100)).is_err() {
                refused += 1;
                sleep(Duration::from_millis(5));
            }
        }
    }
    client
}

fn type_lines(socket: &Path, typist: usize, typed: &AtomicUsize) {
    let mut client = Client::attach(socket);
    let kbin = client.open("kbin", TO_WRITE).unwrap();
    let make_and_break = |character| {
        let code = match character {
            b'\n' => 0x1c,
            b'0' => 0x0b,
            digit => digit - b'1' + 2,
        };
        [code, code | 0x80]
    };
    for first in (0..LINES_EACH).step_by(LINES_A_WRITE) {
        let text: String =
            (first..first + LINES_A_WRITE).map(|number| line(typist, number)).collect();
        client.write(kbin, &text.bytes().flat_map(make_and_break).collect::<Vec<_>>()).unwrap();
        typed.fetch_add(text.len(), Relaxed);
    }
}

/// Connects, asks for lines, stalls, and dies with reads outstanding. Readers take turns, so that
/// the lines have one order. It says whether lines are still to come.
fn read_and_die(socket: &Path, next_lines: &Mutex<[usize; TYPISTS]>) -> bool {
    let mut client = Client::attach(socket);
    let cons = client.open("cons", TO_READ).unwrap();
    let mut next_lines = next_lines.lock().unwrap();
    if *next_lines == [LINES_EACH; TYPISTS] {
        return false;
    }
    let requests =
        (0..1000).flat_map(|tag| message(READ, tag, &[&cons.to_le_bytes(), &[0; 8], &[0xff; 4]]));
    client.stream().write_all(&requests.collect::<Vec<_>>()).unwrap();
    let first = client.receive();
    sleep(Duration::from_millis(2));
    client.stream().shutdown(Shutdown::Both).unwrap();
    // What reached the socket before its end counts as read. All else must go to the next reader.
    for (_, reply) in first.into_iter().chain(std::iter::from_fn(|| client.receive())) {
        let text = String::from_utf8(reply.unwrap()).unwrap();
        let typist: usize = text[..2].parse().unwrap();
        assert_eq!(text, line(typist, next_lines[typist]));
        next_lines[typist] += 1;
    }
    true
}
