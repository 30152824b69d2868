//! Regenerates the data of `keyloom-layouts` from the system's xkeyboard-config, Compose table and
//! iso-codes. The same packages give the same bytes, whatever the environment.
//!
//! ```sh
//! cargo run -p keyloom-keymap --example built_in_layouts
//! ```

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::error::Error;
use std::fmt::Write;
use std::fs;
use std::path::Path;

use keyloom_core::linux::packed::{self, SECTIONS};
use keyloom_keymap::Tables;
use keyloom_keymap::xkb::{Database, Listing};
use serde_json::Value;

const XKB: &str = "/usr/share/X11/xkb";
const COMPOSE: &str = "/usr/share/X11/locale/en_US.UTF-8/Compose";
const ISO_CODES: &str = "/usr/share/iso-codes/json";
/// Where a section starts, in three bytes, and its length, in two.
const SPAN: usize = 5;
const LIMIT: usize = 2_000_000;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<()> {
    let database = Database::at(XKB, COMPOSE);
    let mut listings = database.listings();
    listings.sort_by_key(|listing| listing.name.to_ascii_lowercase());
    if listings.is_empty() {
        return Err(format!("{XKB} lists no layout").into());
    }
    let tables = listings.iter().map(|listing| compile(&database, listing));
    let files = [
        ("keymaps.bin", store(&tables.collect::<Result<Vec<_>>>()?)?),
        ("layouts.tsv", catalogue(&listings).into_bytes()),
        ("constants.rs", constants(&listings)?.into_bytes()),
        ("codes.tsv", codes(&listings)?.into_bytes()),
    ];
    let size: usize = files.iter().map(|(_, bytes)| bytes.len()).sum();
    println!("{} layouts in {size} bytes", listings.len());
    if size > LIMIT {
        return Err("the data would pass its limit of 2 MB".into());
    }
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../keyloom-layouts/data");
    Ok(files.into_iter().try_for_each(|(name, bytes)| fs::write(folder.join(name), bytes))?)
}

fn compile(database: &Database, listing: &Listing) -> Result<Tables> {
    let mut warnings = Vec::new();
    let layout =
        database.layout(&listing.name, &mut warnings).map_err(|error| error.to_string())?;
    let tables = Tables::from_layout(&layout).map_err(|error| error.to_string())?;
    for warning in warnings {
        eprintln!("{}: {warning}", listing.name);
    }
    Ok(tables)
}

/// The spans, and then each distinct section once.
fn store(tables: &[Tables]) -> Result<Vec<u8>> {
    let spans_length = tables.len() * SECTIONS * SPAN;
    let (mut spans, mut bytes, mut starts) = (Vec::new(), Vec::new(), HashMap::new());
    for section in tables.iter().flat_map(|tables| packed::sections(&tables.keymap())) {
        let start = *starts.entry(section).or_insert_with(|| {
            bytes.extend_from_slice(section);
            spans_length + bytes.len() - section.len()
        });
        spans.extend(&start.to_le_bytes()[..3]);
        spans.extend(u16::try_from(section.len())?.to_le_bytes());
    }
    Ok([spans, bytes].concat())
}

fn catalogue(listings: &[Listing]) -> String {
    let line = |listing: &Listing| format!("{}\t{}", listing.name, listing.countries.join(" "));
    listings.iter().map(|listing| line(listing).trim_end().to_owned() + "\n").collect()
}

fn constants(listings: &[Listing]) -> Result<String> {
    let mut source = String::from("// Generated: see NOTICE.\nlayouts! {\n");
    for (number, Listing { name, description, .. }) in listings.iter().enumerate() {
        let words: Vec<_> = name.split(|c: char| !c.is_ascii_alphanumeric()).collect();
        let constant = words.join("_").trim_end_matches('_').to_ascii_uppercase();
        let doc = format!("`{name}`: {}.", description.replace('<', "&lt;"));
        writeln!(source, "    {constant} = {number}, {doc:?};")?;
    }
    Ok(source + "}\n")
}

/// The names of the languages and countries that the layouts mention.
fn codes(listings: &[Listing]) -> Result<String> {
    let used: BTreeSet<_> = (listings.iter())
        .flat_map(|listing| listing.languages.iter().chain(&listing.countries))
        .map(String::as_str)
        .collect();
    let mut lines = BTreeMap::new();
    for (standard, key) in [("639-5", "alpha_3"), ("639-3", "alpha_3"), ("3166-1", "alpha_2")] {
        let path = format!("{ISO_CODES}/iso_{standard}.json");
        let json = fs::read(&path).map_err(|error| format!("{path}: {error}"))?;
        let json: Value = serde_json::from_slice(&json)?;
        for entry in json[standard].as_array().ok_or(format!("{path} has no list"))? {
            let Some(&code) = entry[key].as_str().and_then(|code| used.get(code)) else { continue };
            let fields = ["common_name", "name", "alpha_2", "bibliographic"];
            let names = fields.iter().filter_map(|&field| entry[field].as_str());
            let names: Vec<_> = names.filter(|&name| name != code).collect();
            lines.insert(code, format!("{code}\t{}\n", names.join("\t")));
        }
    }
    Ok(lines.into_values().collect())
}
