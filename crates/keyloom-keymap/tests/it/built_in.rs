//! The built-in layouts, against the XKB data that they were made from.

use keyloom_keymap::Tables;
use keyloom_keymap::xkb::Database;

#[test]
#[ignore = "needs the xkeyboard-config and Compose table that keyloom-layouts/data/NOTICE names"]
fn each_built_in_layout_has_the_tables_of_its_xkb_layout() {
    let database = Database::at("/usr/share/X11/xkb", "/usr/share/X11/locale/en_US.UTF-8/Compose");
    let listings = database.listings();
    assert_eq!(listings.len(), keyloom_layouts::all().count());
    std::thread::scope(|scope| {
        for half in listings.chunks(listings.len().div_ceil(2)) {
            scope.spawn(|| {
                for name in half.iter().map(|listing| &listing.name) {
                    let layout = database.layout(name, &mut Vec::new()).unwrap();
                    assert!(
                        keyloom_layouts::find(name).unwrap().keymap()
                            == Tables::from_layout(&layout).unwrap().keymap(),
                        "{name} is stale: cargo run -p keyloom-keymap --example built_in_layouts",
                    );
                }
            });
        }
    });
}
