#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-or-later
"""Usage: vty.py [COMMAND]...

Runs commands at the VTY on 127.0.0.1, or with none, connects the terminal to it. For machines without telnet.
"""
import os
import re
import select
import socket
import sys
import termios
import time
import tty

PROMPT = re.compile(rb"OsmoSTP\S*[>#] \Z")
TELNET_OPTION = re.compile(rb"\xff[\xfb-\xfe].", re.S)


def connect() -> socket.socket:
    """The daemon may still be starting."""
    for _ in range(100):
        try:
            return socket.create_connection(("127.0.0.1", 4239))
        except ConnectionRefusedError:
            time.sleep(0.1)
    sys.exit("vty.py: nothing listens on 127.0.0.1 port 4239")


def read_to_prompt(sock: socket.socket) -> str:
    data = b""
    while not PROMPT.search(data) and (more := sock.recv(65536)):
        data += more
    return PROMPT.sub(b"", data).decode(errors="replace").replace("\r", "")


def run(sock: socket.socket, commands: list[str]) -> None:
    read_to_prompt(sock)
    for command in commands:
        sock.sendall(command.encode() + b"\r")
        print(read_to_prompt(sock).partition("\n")[2], end="")


def interact(sock: socket.socket) -> None:
    saved = termios.tcgetattr(0)
    tty.setraw(0)
    try:
        while True:
            if 0 in select.select([0, sock.fileno()], [], [])[0]:
                sock.sendall(os.read(0, 1024))
            elif data := sock.recv(65536):
                os.write(1, TELNET_OPTION.sub(b"", data))
            else:
                return
    finally:
        termios.tcsetattr(0, termios.TCSADRAIN, saved)


if __name__ == "__main__":
    with connect() as connection:
        if len(sys.argv) > 1 or not sys.stdin.isatty():
            run(connection, sys.argv[1:] or sys.stdin.read().splitlines())
        else:
            interact(connection)
