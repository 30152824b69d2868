//! Keyboard captures, evdev, uinput, serial lines and console ioctls for keyloom.
