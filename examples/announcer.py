#!/usr/bin/env python3
"""A key announcer for a screen reader: one line of words for each key that is pressed.

    keyloom listen -k de --grab --control keyloom.sock -- bash
    examples/announcer.py keyloom.sock | espeak-ng

It only watches, so no key ever waits for it. It announces passwords too.
"""
import json
import socket
import sys
import unicodedata

PRESS = 1  # a value of "down"
CHARACTER_TYPES = (0xF0, 0xFB)  # the high byte of a Linux keysym that is a Latin-1 character
LOCKS = {"KEY_SCROLLLOCK": 1, "KEY_NUMLOCK": 2, "KEY_CAPSLOCK": 4}  # bits of "leds"


def character_in(event):
    value = event["value"]
    if event["stage"] == "unicode":
        return chr(value)
    return chr(value & 0xFF) if value >> 8 in CHARACTER_TYPES else None


def words_for(event):
    key, character = event["key"] or "KEY_UNKNOWN", character_in(event)
    name = key.removeprefix("KEY_").lower()
    if character and character.isalnum():
        return f"capital {character}" if character.isupper() else character
    if character and character.isprintable():
        return unicodedata.name(character, character).lower()
    if key in LOCKS:
        # The last stage is the one that has the lights as the key has left them.
        return f"{name} {'on' if event['leds'] & LOCKS[key] else 'off'}"
    return name


if len(sys.argv) != 2:
    sys.exit(f"usage: {sys.argv[0]} SOCKET")
control = socket.socket(socket.AF_UNIX)
control.connect(sys.argv[1])
control.sendall(b'{"op": "hook", "stages": ["unicode", "post"]}\n')

for line in control.makefile(encoding="utf-8"):
    message = json.loads(line)
    if message.get("event") == "key" and message["down"] == PRESS:
        print(words_for(message), flush=True)
    elif message.get("event") == "dropped":
        sys.exit(f"the hook was dropped, as {message['reason']}")
