//! Set 2 to German text, without dead keys.

#![no_std]
#![no_main]

use keyloom_size::{read, write};
use pc_keyboard::{DecodedKey, HandleControl, PS2Keyboard, ScancodeSet2, layouts::De105Key};

#[unsafe(no_mangle)]
extern "C" fn run() -> ! {
    let mut keyboard =
        PS2Keyboard::new(ScancodeSet2::new(), De105Key, HandleControl::MapLettersToUnicode);
    loop {
        if let Ok(Some(event)) = keyboard.add_byte(read())
            && let Some(DecodedKey::Unicode(character)) = keyboard.process_keyevent(event)
        {
            character.encode_utf8(&mut [0; 4]).bytes().for_each(write);
        }
    }
}
