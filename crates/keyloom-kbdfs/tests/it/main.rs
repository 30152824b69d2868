//! The server, through real sockets, pipes and mounts.

#![cfg(target_os = "linux")]

mod client;
mod crowd;
mod fuse;
mod limits;
mod protocol;
mod recorded;
mod running;
mod sources;
