//! 9P2000 on a Unix socket.

mod connection;
mod message;
mod refill;
mod session;
mod trace;

pub(crate) use connection::Connection;
pub(crate) use trace::Trace;
