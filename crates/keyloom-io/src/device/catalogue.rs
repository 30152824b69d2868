//! The evdev devices as sysfs describes them, which takes no permission and wakes no device.

use std::fs;
use std::path::{Path, PathBuf};

use keyloom_core::Keycode;
use keyloom_core::keys::{KEY_1, KEY_A, KEY_KP1, KEY_OK};

use crate::ProductId;

pub(super) const NODES: &str = "/dev/input";
const CLASS: &str = "/sys/class/input";

/// What a device is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Info {
    /// Its node, or the link by which it was named.
    pub path: PathBuf,
    /// What it calls itself. A device may put anything here.
    pub name: String,
    /// `None` for a serial line.
    pub product: Option<ProductId>,
    /// Whether it has letters or digits, as a power button has not.
    pub is_keyboard: bool,
    /// Its serial number, or nothing.
    pub(super) unique: String,
    /// The kernel's count of devices when this one came.
    pub(super) arrival: u64,
}

impl Info {
    /// A device that sysfs does not describe.
    pub(super) fn new(path: &Path, name: &str, product: Option<ProductId>) -> Self {
        let (path, name) = (path.to_owned(), name.to_owned());
        Self { path, name, product, is_keyboard: true, unique: String::new(), arrival: 0 }
    }

    /// Whether it is a Sun keyboard's serial line.
    pub fn is_serial(&self) -> bool {
        self.product.is_none()
    }

    /// Whether this user may read it.
    pub fn is_readable(&self) -> bool {
        rustix::fs::access(&self.path, rustix::fs::Access::READ_OK).is_ok()
    }

    pub(super) fn is_like(&self, other: &Self) -> bool {
        (&self.name, self.product, &self.unique) == (&other.name, other.product, &other.unique)
    }
}

/// The evdev devices that have keys, in the order in which they came.
pub fn list() -> Vec<Info> {
    let entries = fs::read_dir(CLASS).into_iter().flatten().flatten();
    let mut devices: Vec<_> =
        entries.filter_map(|entry| describe(entry.file_name().to_str()?)).collect();
    devices.sort_by_key(|info| info.arrival);
    devices
}

fn describe(node: &str) -> Option<Info> {
    node.strip_prefix("event")?;
    let folder = Path::new(CLASS).join(node).join("device").canonicalize().ok()?;
    let text = |file| {
        let bytes = fs::read(folder.join(file)).ok()?;
        Some(String::from_utf8_lossy(&bytes).trim().to_owned())
    };
    let number = |file| u16::from_str_radix(&text(file)?, 16).ok();
    let keys = keys_in(&text("capabilities/key")?);
    let is_button = |key: &Keycode| key.number() > u8::MAX.into() && *key < KEY_OK;
    if keys.iter().all(is_button) {
        return None;
    }
    Some(Info {
        path: Path::new(NODES).join(node),
        name: text("name")?,
        product: Some(ProductId { vendor: number("id/vendor")?, product: number("id/product")? }),
        is_keyboard: [KEY_A, KEY_1, KEY_KP1].iter().any(|key| keys.contains(key)),
        unique: text("uniq").unwrap_or_default(),
        arrival: folder.file_name()?.to_str()?.strip_prefix("input")?.parse().ok()?,
    })
}

/// Reads a bitmap of sysfs: machine words in hex, the highest first.
fn keys_in(bitmap: &str) -> Vec<Keycode> {
    let words = bitmap.rsplit(' ').map(|word| usize::from_str_radix(word, 16).unwrap_or(0));
    let bits = words.flat_map(|word| (0..usize::BITS).map(move |bit| word >> bit & 1 != 0));
    let keys = (0..).map_while(Keycode::new).zip(bits);
    keys.filter_map(|(key, is_there)| is_there.then_some(key)).collect()
}
