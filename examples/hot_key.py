#!/usr/bin/env python3
"""A hot key: Ctrl+Space changes to the next layout, and the program never sees that key.

    keyloom listen -k us --grab --control keyloom.sock -- bash
    examples/hot_key.py keyloom.sock us de ru
"""
import itertools
import json
import socket
import sys

KEY_SPACE = 57
CTRL = 4  # a bit of "shift"
PRESS = 1  # a value of "down"

if len(sys.argv) < 4:
    sys.exit(f"usage: {sys.argv[0]} SOCKET KEYMAP KEYMAP...")
keymaps = itertools.cycle(sys.argv[3:] + sys.argv[2:3])
control = socket.socket(socket.AF_UNIX)
control.connect(sys.argv[1])


def send(*messages):
    control.sendall("".join(json.dumps(message) + "\n" for message in messages).encode())


# Only the space bar waits for this program, which hears of no other key.
send({"op": "hook", "stages": ["keycode"], "values": [KEY_SPACE], "answers": True})

for line in control.makefile(encoding="utf-8"):
    message = json.loads(line)
    if message.get("event") == "key":
        if message["down"] == PRESS and message["shift"] == CTRL:
            # Sent together, so that the very next key is on the new layout. The repeats and the
            # release of an eaten press are eaten with it.
            send({"op": "set", "keymap": next(keymaps)}, {"op": "eat", "seq": message["seq"]})
        else:
            send({"op": "pass", "seq": message["seq"]})
    elif message.get("event") == "dropped":
        sys.exit(f"the hook was dropped, as {message['reason']}")
    elif not message["ok"]:
        print(message["error"], file=sys.stderr)
