//! The ways to name a keyboard.

use std::fmt;
use std::path::PathBuf;

use super::Info;
use crate::ProductId;

/// Names keyboards, whether or not they are plugged in.
///
/// ```
/// use keyloom_io::{ProductId, device::Selector};
///
/// let scanner = ProductId { vendor: 0x5e0, product: 0x1200 };
/// assert_eq!(Selector::from("all"), Selector::All);
/// assert_eq!(Selector::from("/dev/ttyS0"), Selector::Path("/dev/ttyS0".into()));
/// assert_eq!(Selector::from("05e0:1200"), Selector::Product(scanner));
/// assert_eq!(Selector::from("PS/2 Keyboard"), Selector::Name("PS/2 Keyboard".into()));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Selector {
    /// Every evdev device that can type.
    All,
    /// An evdev device or a serial line with a Sun keyboard, or a link to either.
    ///
    /// The numbers in `/dev/input/eventN` are handed out anew, so such a path stands for the
    /// device that it names at first, under whichever number that comes back.
    Path(PathBuf),
    /// Every evdev device with keys that has this vendor and product.
    Product(ProductId),
    /// Every evdev device with keys that has this in its name, in either case.
    Name(String),
}

impl Selector {
    pub(super) fn matches(&self, info: &Info) -> bool {
        match self {
            Self::All => info.is_keyboard,
            Self::Path(_) => false,
            Self::Product(product) => info.product == Some(*product),
            Self::Name(part) => info.name.to_lowercase().contains(&part.to_lowercase()),
        }
    }
}

impl From<&str> for Selector {
    /// A path starts with `/` or `.`, or is that of a device; names such as `PS/2` have slashes too.
    fn from(text: &str) -> Self {
        // Anything shorter, such as `2:1`, is more likely part of a name.
        let is_in_full = |id: &ProductId| id.to_string().eq_ignore_ascii_case(text);
        if let Some(id) = ProductId::parse(text).filter(is_in_full) {
            Self::Product(id)
        } else if text == "all" {
            Self::All
        } else if text.starts_with(['/', '.']) || super::port::node_of(text.as_ref()).is_ok() {
            Self::Path(text.into())
        } else {
            Self::Name(text.to_owned())
        }
    }
}

impl fmt::Display for Selector {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::All => formatter.write_str("all"),
            Self::Path(path) => path.display().fmt(formatter),
            Self::Product(product) => product.fmt(formatter),
            Self::Name(name) => formatter.write_str(name),
        }
    }
}
