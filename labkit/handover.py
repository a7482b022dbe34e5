"""Giving the terminal to another program. The bootstrap uses this, so it needs only the standard library."""

import os
import subprocess
from contextlib import suppress


def hand_over(command: list[str]) -> int:
    """Become the program, so that Ctrl+C and a kill reach it directly. Windows cannot, and waits for it."""
    if os.name != "nt":
        os.execv(command[0], command)
    return wait_for(command)


def wait_for(command: list[str]) -> int:
    """The program's exit status. Ctrl+C reaches it too, and it is left to end in its own time.

    ``subprocess.call`` would kill it a quarter of a second later, before a server has shut its kernels down.
    """
    process = subprocess.Popen(command)
    while True:
        with suppress(KeyboardInterrupt):
            return process.wait()
