"""The instrument's end of a cable: a socket on the loopback interface, or a pseudo-terminal.

A port is used by one thread. What a client does not read in time is lost, as on a wire.
"""

import os
import re
import select
import shutil
import socket
import stat
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TypeAlias

LOOPBACK = "127.0.0.1"
HAS_TERMINALS = sys.platform != "win32" and Path("/dev/ptmx").exists()
_FOLDER, _LOCK = re.compile(r"labkit-\w{8}"), "lock"


class SocketPort:
    """It takes its ``earlier`` address if that is free and on the loopback interface.

    While unplugged it hangs up on every caller, and so keeps its port number from other programs.
    """

    def __init__(self, earlier: str = "") -> None:
        wanted = re.fullmatch(rf"{re.escape(LOOPBACK)}:([0-9]{{1,5}})", earlier)
        try:
            self._listener = socket.create_server((LOOPBACK, int(wanted[1]) if wanted else 0))
        except (OSError, OverflowError):
            self._listener = socket.create_server((LOOPBACK, 0))
        self._listener.setblocking(False)
        self._clients: list[socket.socket] = []
        self._plugged = True
        self.address = f"{LOOPBACK}:{self._listener.getsockname()[1]}"

    def clients(self) -> list[object]:
        return list(self._clients)

    def read(self, seconds: float) -> list[tuple[object, bytes]]:
        arrived: list[tuple[object, bytes]] = []
        for ready in select.select([*self._clients, self._listener], [], [], seconds)[0]:
            data = b""
            with suppress(OSError):
                if ready is self._listener:
                    self._accept()
                else:
                    data = ready.recv(4096)
            if data:
                arrived.append((ready, data))
            elif ready is not self._listener:
                self._clients.remove(ready)
                ready.close()
        return arrived

    def write(self, client: object, data: bytes) -> None:
        assert isinstance(client, socket.socket)
        with suppress(OSError):
            client.send(data)

    def plug(self, plugged: bool) -> None:
        self._plugged = plugged
        while self._clients and not plugged:
            self._clients.pop().close()

    def close(self) -> None:
        self.plug(False)
        self._listener.close()

    def _accept(self) -> None:
        client = self._listener.accept()[0]
        self._clients.append(client)
        client.setblocking(False)
        client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.plug(self._plugged)


class TerminalPort:
    """Its address is a link that goes when it does, so an old rig file can never reach somebody's terminal."""

    def __init__(self, link: Path) -> None:
        self.address, self._link = str(link), link
        self._ends: tuple[int, ...] = ()
        self.plug(True)

    def clients(self) -> list[object]:
        return [self] if self._ends else []

    def read(self, seconds: float) -> list[tuple[object, bytes]]:
        if not self._ends:
            time.sleep(seconds)
        elif select.select(self._ends[:1], [], [], seconds)[0]:
            with suppress(OSError):
                return [(self, os.read(self._ends[0], 4096))]
        return []

    def write(self, client: object, data: bytes) -> None:
        for end in self._ends[:1]:
            with suppress(OSError):
                os.write(end, data)

    def plug(self, plugged: bool) -> None:
        if sys.platform != "win32" and plugged and not self._ends:
            import tty

            self._ends = os.openpty()
            os.set_blocking(self._ends[0], False)
            tty.setraw(self._ends[1])
            self._link.unlink(missing_ok=True)
            self._link.symlink_to(os.ttyname(self._ends[1]))
        elif self._ends and not plugged:
            self._link.unlink(missing_ok=True)
            for end in self._ends:
                os.close(end)
            self._ends = ()

    def close(self) -> None:
        self.plug(False)


Port: TypeAlias = SocketPort | TerminalPort


@contextmanager
def terminal_folder(earlier: Iterable[str]) -> Iterator[Path]:
    """A private folder for the terminals' links: that of the ``earlier`` addresses, if it is ours and not in use."""
    root = Path(tempfile.gettempdir())
    folders = (Path(address).parent for address in earlier)
    wanted = next((each for each in folders if each.parent == root and _FOLDER.fullmatch(each.name)), None)
    with ExitStack() as stack:
        if wanted:
            try:
                stack.enter_context(_held(wanted))
            except OSError:
                wanted = None
        yield wanted or stack.enter_context(_held(Path(tempfile.mkdtemp(prefix="labkit-"))))


@contextmanager
def _held(folder: Path) -> Iterator[Path]:
    """An emulator that was killed leaves its folder behind, with nothing in it but links and a lock that is free."""
    import filelock

    folder.mkdir(mode=0o700, exist_ok=True)
    found = folder.lstat()
    if not stat.S_ISDIR(found.st_mode) or (sys.platform != "win32" and found.st_uid != os.getuid()):
        raise PermissionError(folder)
    if not all(each.is_symlink() or each.name == _LOCK for each in folder.iterdir()):
        raise FileExistsError(folder)
    with filelock.FileLock(folder / _LOCK, blocking=False, thread_local=False):
        try:
            yield folder
        finally:
            shutil.rmtree(folder, ignore_errors=True)
