"""A bad network between the browser and a server, both on loopback."""

import contextlib
import random
import socket
import threading
import time


class Proxy:
    """It leads to the port ``target``. ``loss`` is the share of a kernel's messages to drop, and ``delay`` the longest
    wait before each.
    """

    def __init__(self, seed):
        self.loss, self.delay, self.is_down, self.dropped, self.sent = 0, 0, False, 0, 0
        self.target, self._random, self._sockets = None, random.Random(seed), set()
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.address = f"http://127.0.0.1:{self._listener.getsockname()[1]}"
        _start(self._accept)

    def cut(self):
        for each in list(self._sockets):
            self._end(each)

    def close(self):
        self._end(self._listener)
        self.cut()

    def _end(self, connection):
        self._sockets.discard(connection)
        with contextlib.suppress(OSError):
            connection.shutdown(socket.SHUT_RDWR)
        connection.close()

    def _accept(self):
        with contextlib.suppress(OSError):
            while True:
                _start(self._serve, self._listener.accept()[0])

    def _serve(self, browser):
        try:
            is_kernel = b"/channels" in browser.recv(200, socket.MSG_PEEK)
            if self.is_down:
                raise ConnectionRefusedError
            server = socket.create_connection(("127.0.0.1", self.target))
        except OSError:
            self._end(browser)
            return
        self._sockets |= {browser, server}
        for each in (browser, server):
            each.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        _start(self._carry, server, browser, is_kernel, False)
        self._carry(browser, server, is_kernel, True)

    def _carry(self, source, target, is_kernel, is_outward):
        with contextlib.suppress(OSError, IndexError, ValueError), source.makefile("rb") as stream:
            while not is_kernel and (data := stream.read1()):
                target.sendall(data)
            while line := stream.readline():
                target.sendall(line)
                if line == b"\r\n":
                    break
            while True:
                frame = _read_frame(stream)
                is_whole_message = frame[0] in (0x81, 0x82)
                self.sent += is_outward and is_whole_message
                if is_whole_message and self._random.random() < self.loss:
                    self.dropped += 1
                    continue
                time.sleep(self._random.random() * self.delay)
                target.sendall(frame)
        self._end(source)
        self._end(target)


def _start(function, *arguments):
    threading.Thread(target=function, args=arguments, daemon=True).start()


def _read_frame(stream):
    """RFC 6455, section 5.2."""
    head = stream.read(2)
    is_masked, length = divmod(head[1], 128)
    extended = stream.read({126: 2, 127: 8}.get(length, 0))
    return head + extended + stream.read(4 * is_masked + (int.from_bytes(extended, "big") if extended else length))
