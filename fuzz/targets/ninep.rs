//! 9P, to a real kbdfs on a socket of its own.

#![no_main]

use std::fs::File;
use std::io::{self, Read, Write};
use std::net::Shutdown;
use std::os::unix::net::UnixStream;
use std::thread;

use keyloom_fuzz::folder;
use keyloom_io::socket::OwnerSocket;
use keyloom_kbdfs::Server;
use keyloom_keymap::kbmap::Keymap;

/// Each file, with the mode to open it in.
const FILES: [(&str, u8); 6] =
    [("cons", 2), ("consctl", 1), ("kbin", 1), ("kbdin", 1), ("kbmap", 2), ("kbd", 0)];

fn framed(body: &[u8]) -> Vec<u8> {
    [&(body.len() as u32 + 4).to_le_bytes(), body].concat()
}

/// Attaches fid 0, and opens the first `count` files as fids 1 and up.
fn opening(count: usize) -> Vec<u8> {
    let mut bytes = framed(b"\x64\xff\xff\0\x20\0\0\x06\x009P2000");
    bytes.extend(framed(b"\x68\0\0\0\0\0\0\xff\xff\xff\xff\0\0\0\0"));
    for (fid, (name, mode)) in (1..).zip(&FILES[..count]) {
        let walk = [110, 0, 0, 0, 0, 0, 0, fid, 0, 0, 0, 1, 0, name.len() as u8, 0];
        bytes.extend(framed(&[&walk, name.as_bytes()].concat()));
        bytes.extend(framed(&[112, 0, 0, fid, 0, 0, 0, *mode]));
    }
    bytes
}

/// Most inputs are cut at each `~` into messages, and a write gets its count put right.
fn requests(input: &[u8]) -> Vec<u8> {
    let message = |body: &[u8]| match body.split_at_checked(15) {
        Some((head @ [118, ..], data)) => {
            framed(&[head, &(data.len() as u32).to_le_bytes(), data].concat())
        }
        _ => framed(body),
    };
    match input {
        [0, raw @ ..] => raw.to_vec(),
        _ => {
            let messages = input.split(|&byte| byte == b'~').flat_map(message);
            opening(5 + input.len() % 2).into_iter().chain(messages).collect()
        }
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let path = folder::enter().join("socket");
    let socket = OwnerSocket::bind(&path).unwrap();
    let mut client = UnixStream::connect(&path).unwrap();
    client.write_all(&requests(input)).unwrap();
    client.shutdown(Shutdown::Write).unwrap();

    let (stop, stopper) = io::pipe().unwrap();
    let reader = thread::spawn(move || {
        let mut replies = Vec::new();
        // A server that hangs up on unread requests resets the connection.
        _ = client.read_to_end(&mut replies);
        drop(stopper);
        replies
    });
    let mut server = Server::new(Keymap::default(), File::create("screen").unwrap()).unwrap();
    server.listen(socket).unwrap();
    server.trace(|line| assert!(!line.chars().any(char::is_control), "{line:?}"));
    server.run(stop).unwrap();

    let replies = reader.join().unwrap();
    let mut rest = &replies[..];
    while let Some(size) = rest.first_chunk().map(|size| u32::from_le_bytes(*size) as usize) {
        assert!(size >= 7 && rest[4] % 2 == 1, "this is no reply: {rest:?}");
        rest = &rest[size..];
    }
});
