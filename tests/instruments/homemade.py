"""A board and Modbus meters that share no code with labkit. Each can be switched off and on again at its address."""

import asyncio
import os
import select
import socket
import struct
import threading
from contextlib import suppress

from pymodbus.server import ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice


def misheard(data, sent_at, read_at):
    """What a UART makes of 8N1 bytes that were sent at another baud rate."""
    bits = [bit for byte in data for bit in (0, *(byte >> place & 1 for place in range(8)), 1)]
    ratio, heard, start = sent_at / read_at, [], 0
    while start < len(bits):
        if bits[start] == 0 and (start == 0 or bits[start - 1] == 1):
            levels = [bits[at] if (at := int(start + (n + 1.5) * ratio)) < len(bits) else 1 for n in range(8)]
            heard.append(sum(level << place for place, level in enumerate(levels)))
            start += int(9.5 * ratio)
        start += 1
    return bytes(heard)


class Peer:
    def __enter__(self):
        self.switch_on()
        return self

    def __exit__(self, *_):
        self.switch_off()


class Board(Peer):
    """Prints ``line()`` twenty times a second, on loopback or on a pseudo-terminal that ``port`` links to.

    ``answer`` replies to what it is sent, all of which is kept in ``received``.
    """

    def __init__(self, line, port=None, baud=9600, answer=lambda request: b""):
        self.line, self.port, self.baud, self.answer = line, port, baud, answer
        self.address, self.received = str(port or "127.0.0.1:0"), []

    def switch_on(self):
        self._off = threading.Event()
        if self.port:
            import tty

            ends = os.openpty()
            tty.setraw(ends[1])
            os.set_blocking(ends[0], False)
            self.port.symlink_to(os.ttyname(ends[1]))
            self._thread = threading.Thread(target=self._on_terminal, args=ends)
        else:
            listener = socket.create_server(("127.0.0.1", int(self.address.partition(":")[2])))
            self.address = f"127.0.0.1:{listener.getsockname()[1]}"
            self._thread = threading.Thread(target=self._on_socket, args=(listener,))
        self._thread.start()

    def switch_off(self):
        self._off.set()
        self._thread.join()

    def _on_terminal(self, own, other):
        import termios

        rates = {
            getattr(termios, name): int(name[1:]) for name in dir(termios) if name[0] == "B" and name[1:].isdigit()
        }
        while not self._off.is_set():
            request = os.read(own, 256) if select.select([own], [], [], 0.05)[0] else b""
            rate = rates[termios.tcgetattr(other)[4]]
            self.received += [request] if request else []
            data = self.answer(request) if request and rate == self.baud else self.line()
            with suppress(BlockingIOError):
                os.write(own, misheard(data, self.baud, rate))
        self.port.unlink()
        os.close(own)
        os.close(other)

    def _on_socket(self, listener):
        listener.settimeout(0.05)
        with listener:
            while not self._off.is_set():
                with suppress(OSError), listener.accept()[0] as client:
                    while not self._off.is_set():
                        if not select.select([client], [], [], 0.05)[0]:
                            client.sendall(self.line())
                        elif request := client.recv(256):
                            self.received.append(request)
                            client.sendall(self.answer(request))
                        else:
                            break


def crc(data):
    value = 0xFFFF
    for byte in data:
        value ^= byte
        for _ in range(8):
            value = value >> 1 ^ 0xA001 if value & 1 else value >> 1
    return struct.pack("<H", value)


def rtu_meter(stations, port, baud):
    """``stations`` has each one's registers from 0, which both of the read functions give."""

    def answer(request):
        station, function, start, count = struct.unpack(">BBHH", request[:6])
        if station not in stations:
            return b""
        words = stations[station][start : start + count]
        body = struct.pack(f">BBB{count}H", station, function, 2 * count, *words) if len(words) == count else b""
        body = body or bytes([station, function | 0x80, 2])
        return body + crc(body)

    return Board(lambda: b"", port, baud, answer)


def low_word_first(value):
    return list(struct.unpack(">HH", struct.pack(">f", value)))[::-1]


class TcpMeter(Peer):
    """pymodbus's own server, with ``registers()`` from ``first`` on. ``functions`` are those that it was asked for."""

    def __init__(self, registers, station=1, first=0):
        self.registers, self.station, self.first = registers, station, first
        self.address, self.functions = "127.0.0.1:0", set()

    def switch_on(self):
        async def update(function, start, address, count, registers, written):
            self.functions.add(function)
            words = self.registers()
            registers[self.first - start : self.first - start + len(words)] = words

        async def start():
            data = SimData(self.first, values=self.registers(), datatype=DataType.REGISTERS)
            place = ("127.0.0.1", int(self.address.partition(":")[2]))
            server = ModbusTcpServer(SimDevice(self.station, simdata=[data], action=update), address=place)
            await server.serve_forever(background=True)
            return server

        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever)
        self._thread.start()
        self._server = asyncio.run_coroutine_threadsafe(start(), self._loop).result(30)
        self.address = f"127.0.0.1:{self._server.transport.sockets[0].getsockname()[1]}"

    def switch_off(self):
        asyncio.run_coroutine_threadsafe(self._server.shutdown(), self._loop).result(30)
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()
