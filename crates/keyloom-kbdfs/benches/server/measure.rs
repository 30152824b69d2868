//! The measurements, each against a process of its own.

use std::io::{Read, Write};
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use keyloom_io::socket::OwnerSocket;
use keyloom_kbdfs::Server;
use keyloom_keymap::kbmap::Keymap;
use rustix::thread::{CpuSet, sched_getaffinity, sched_setaffinity};

use crate::client::{Client, TO_READ, TO_WRITE};

const ROUNDS: usize = 20;
const KEYS_A_ROUND: usize = 1000;
/// The size of a Twrite of one byte.
const ECHOED: usize = 24;

pub(crate) fn main() {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["echo", socket] => echo(socket),
        ["kbdfs", "--listen", address] => serve(address.trim_start_matches("unix:")),
        _ => {
            let folder = tempfile::tempdir().unwrap();
            // Waking an idle core can cost more than all the work, and left to itself the
            // scheduler need not place the two servers alike.
            let any = sched_getaffinity(None).unwrap();
            let mut cores = (0..CpuSet::MAX_CPU).filter(|&core| any.is_set(core)).map(only);
            let first = cores.next().unwrap();
            latency("on one core", first, first);
            cores.take(1).for_each(|second| latency("on two cores", first, second));
            latency("placed by the scheduler", any, any);
            memory(folder.path());
        }
    }
}

fn echo(socket: &str) {
    for mut stream in UnixListener::bind(socket).unwrap().incoming().flatten() {
        let mut bytes = [0; ECHOED];
        while stream.read_exact(&mut bytes).is_ok() {
            stream.write_all(&bytes).unwrap();
        }
    }
}

fn serve(socket: &str) {
    let mut server = Server::new(Keymap::default(), std::io::stdout()).unwrap();
    server.listen(OwnerSocket::bind(socket).unwrap()).unwrap();
    server.run(std::io::stdin()).unwrap();
}

/// A child that listens on a socket, until this is dropped.
struct Peer(Child);

impl Peer {
    fn start(command: &mut Command, socket: &Path) -> Self {
        let mut peer = Self(command.stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap());
        while UnixStream::connect(socket).is_err() {
            assert_eq!(peer.0.try_wait().unwrap(), None, "{command:?} ended");
            std::thread::sleep(Duration::from_millis(5));
        }
        peer
    }

    fn kbdfs(socket: &Path) -> Self {
        let program = std::env::var_os("KEYLOOM").map_or_else(myself, PathBuf::from);
        let address = format!("unix:{}", socket.display());
        Self::start(Command::new(program).args(["kbdfs", "--listen", &address]), socket)
    }
}

impl Drop for Peer {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

fn myself() -> PathBuf {
    std::env::current_exe().unwrap()
}

fn only(core: usize) -> CpuSet {
    let mut cores = CpuSet::new();
    cores.set(core);
    cores
}

fn latency(placement: &str, client_cores: CpuSet, server_cores: CpuSet) {
    println!("Client and server {placement}");
    let scratch = tempfile::tempdir().unwrap();
    let folder = scratch.path();
    sched_setaffinity(None, &server_cores).unwrap();
    let (echo_socket, socket) = (folder.join("echo"), folder.join("latency"));
    let _echo = Peer::start(Command::new(myself()).arg("echo").arg(&echo_socket), &echo_socket);
    let _server = Peer::kbdfs(&socket);
    sched_setaffinity(None, &client_cores).unwrap();
    let mut bare = UnixStream::connect(&echo_socket).unwrap();
    let (mut typist, mut reader) = (Client::attach(&socket), Client::attach(&socket));
    let (kbin, kbd) =
        (typist.open("kbin", TO_WRITE).unwrap(), reader.open("kbd", TO_READ).unwrap());

    // The two take turns, so that a busy machine slows both.
    let (mut echoes, mut keys) = (Vec::new(), Vec::new());
    for _ in 0..ROUNDS {
        echoes.extend((0..KEYS_A_ROUND).map(|_| {
            let (mut bytes, start) = ([0; ECHOED], Instant::now());
            bare.write_all(&bytes).and_then(|()| bare.read_exact(&mut bytes)).unwrap();
            start.elapsed()
        }));
        keys.extend((0..KEYS_A_ROUND).map(|_| {
            let read = reader.start_read(kbd, 0, 128);
            assert_eq!(reader.answered(read), None);
            let start = Instant::now();
            let write = typist.start_write(kbin, &[0x1e]);
            let (message, time) = (reader.wait(read), start.elapsed());
            typist.wait(write).and(typist.write(kbin, &[0x9e])).unwrap();
            assert_eq!(
                [message.unwrap(), reader.read(kbd), reader.read(kbd)].concat(),
                b"ka\0ca\0K\0"
            );
            time
        }));
    }
    let (echo, key) = (report("bare echo", echoes), report("kbin to kbd", keys));
    println!("ratio of the medians: {:.2}", key.div_duration_f64(echo));
}

/// Prints the median and the 99th percentile, and gives the median.
fn report(name: &str, mut times: Vec<Duration>) -> Duration {
    times.sort_unstable();
    let (median, worst) = (times[times.len() / 2], times[times.len() * 99 / 100]);
    println!("{name}: median {median:.1?}, 99th percentile {worst:.1?}");
    median
}

fn memory(folder: &Path) {
    let socket = folder.join("crowd");
    let server = Peer::kbdfs(&socket);
    let keys = crate::crowd::type_and_read(&socket);
    let status = std::fs::read_to_string(format!("/proc/{}/status", server.0.id())).unwrap();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
    println!("100 clients, {keys} keys, none lost or reordered: peak memory {}", peak.trim());
}
