//! `keyloom decode --from set1 -k us`, written with pc-keyboard.

use std::io::{self, Read, Write};

use pc_keyboard::{DecodedKey, HandleControl, PS2Keyboard, ScancodeSet1, layouts::Us104Key};

fn main() -> io::Result<()> {
    let mut keyboard =
        PS2Keyboard::new(ScancodeSet1::new(), Us104Key, HandleControl::MapLettersToUnicode);
    let (mut chunk, mut text) = (vec![0; 64 << 10], String::new());
    while let length @ 1.. = io::stdin().read(&mut chunk)? {
        for &byte in &chunk[..length] {
            if let Ok(Some(event)) = keyboard.add_byte(byte)
                && let Some(DecodedKey::Unicode(character)) = keyboard.process_keyevent(event)
            {
                text.push(character);
            }
        }
        io::stdout().write_all(text.as_bytes())?;
        text.clear();
    }
    Ok(())
}
