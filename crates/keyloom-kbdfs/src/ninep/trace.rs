//! The trace of messages, in the manner of Plan 9's `-D`.

use std::cell::RefCell;
use std::rc::Rc;

use super::message::{Reply, Request, Tag};
use crate::files::ClientId;

type Printer = dyn FnMut(&str);

/// Takes a line for each message, if anybody asked for that.
#[derive(Clone, Default)]
pub(crate) struct Trace(Option<Rc<RefCell<Printer>>>);

impl Trace {
    pub(crate) fn new(print: impl FnMut(&str) + 'static) -> Self {
        Self(Some(Rc::new(RefCell::new(print))))
    }

    pub(super) fn request(&self, client: ClientId, Tag(tag): Tag, request: Option<&Request<'_>>) {
        let Some(print) = &self.0 else { return };
        let (name, fields) = match request {
            None => ("T?", " malformed".into()),
            Some(Request::Version { msize, version }) => {
                ("Tversion", format!(" msize {msize} version {}", quoted(version)))
            }
            Some(Request::Auth) => ("Tauth", String::new()),
            Some(Request::Attach { fid, user, tree }) => {
                ("Tattach", format!(" fid {} uname {} aname {}", fid.0, quoted(user), quoted(tree)))
            }
            Some(Request::Flush { old }) => ("Tflush", format!(" oldtag {}", old.0)),
            Some(Request::Walk { fid, new, names }) => {
                let names: String = names.iter().map(|name| format!(" {}", quoted(name))).collect();
                ("Twalk", format!(" fid {} newfid {}{names}", fid.0, new.0))
            }
            Some(Request::Open { fid, mode }) => ("Topen", format!(" fid {} mode {mode}", fid.0)),
            Some(Request::Read { fid, offset, count }) => {
                ("Tread", format!(" fid {} offset {offset} count {count}", fid.0))
            }
            Some(Request::Write { fid, offset, data }) => {
                ("Twrite", format!(" fid {} offset {offset}{}", fid.0, counted(data)))
            }
            Some(Request::Create { fid }) => ("Tcreate", format!(" fid {}", fid.0)),
            Some(Request::Clunk { fid }) => ("Tclunk", format!(" fid {}", fid.0)),
            Some(Request::Remove { fid }) => ("Tremove", format!(" fid {}", fid.0)),
            Some(Request::Stat { fid }) => ("Tstat", format!(" fid {}", fid.0)),
            Some(Request::Wstat { fid, .. }) => ("Twstat", format!(" fid {}", fid.0)),
        };
        print.borrow_mut()(&format!("<-{}- {name} tag {tag}{fields}", client.0));
    }

    pub(super) fn reply(&self, client: ClientId, Tag(tag): Tag, reply: &Reply<'_>) {
        let Some(print) = &self.0 else { return };
        let (name, fields) = match reply {
            Reply::Version { msize, version } => {
                ("Rversion", format!(" msize {msize} version '{version}'"))
            }
            Reply::Attach => ("Rattach", String::new()),
            Reply::Error(refusal) => ("Rerror", format!(" ename '{refusal}'")),
            Reply::Flush => ("Rflush", String::new()),
            Reply::Walk(files) => ("Rwalk", format!(" nwqid {}", files.len())),
            Reply::Open(file) => ("Ropen", format!(" qid {}", *file as u8)),
            Reply::Read(data) => ("Rread", counted(data)),
            Reply::Write(count) => ("Rwrite", format!(" count {count}")),
            Reply::Clunk => ("Rclunk", String::new()),
            Reply::Stat(_) => ("Rstat", String::new()),
            Reply::Wstat => ("Rwstat", String::new()),
        };
        print.borrow_mut()(&format!("-{}-> {name} tag {tag}{fields}", client.0));
    }
}

fn counted(data: &[u8]) -> String {
    format!(" count {} {}", data.len(), quoted(data))
}

/// The start of a client's bytes, with nothing in it that a terminal would act on.
fn quoted(bytes: &[u8]) -> String {
    const SHOWN: usize = 64;
    let more = if bytes.len() > SHOWN { "..." } else { "" };
    format!("'{}'{more}", bytes[..bytes.len().min(SHOWN)].escape_ascii())
}
