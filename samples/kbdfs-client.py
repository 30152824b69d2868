"""Types into a running `keyloom kbdfs` and reads it back, with PyPI's python-9p.

    python3 kbdfs-client.py SOCKET
"""
import itertools
import sys

from py9p import OREAD, OWRITE, Client

ROOT, fids = 0, itertools.count(1)

with Client.connect_unix(sys.argv[1]) as client:

    def open_file(name, mode):
        fid = next(fids)
        client.walk(ROOT, fid, name)
        client.open(fid, mode)
        return fid

    client.negotiate()
    client.attach(ROOT)

    client.write(open_file("kbdin", OWRITE), b"hello\n")
    print(client.read(open_file("cons", OREAD)))

    kbd = open_file("kbd", OREAD)
    client.write(open_file("kbin", OWRITE), bytes([0x1E, 0x9E]))  # A goes down and up
    for _ in range(3):
        print(client.read(kbd))
