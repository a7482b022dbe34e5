"""One emulated instrument on its port, with the faults of a cable between them."""

import math
import threading
import time
from collections import deque

from labkit.instruments.emulator.ports import Port
from labkit.instruments.emulator.twins import Keys, Twin

FAULTS = ("silent", "half_frame", "late_reply", "noise", "overload", "broken_loop", "out_of_range", "disconnected")
_NOISE = b"\xff\x00\xa7"
_IDLE = 0.05
_LATENESS = 1.6
_LONGEST_REQUEST = 4096


class Server:
    """``heard`` keeps the latest requests."""

    def __init__(self, twin: Twin, port: Port, period: float, timeout: float) -> None:
        self.twin, self.port = twin, port
        self.heard: deque[bytes] = deque(maxlen=1000)
        self._period, self._timeout, self._delay = period, timeout, _LATENESS * timeout
        self._unread: dict[object, bytes] = {}
        self._outbox: deque[tuple[float, object, bytes]] = deque(maxlen=10000)
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._run, name="labkit emulator", daemon=True)
        self._thread.start()

    def settings(self) -> Keys:
        """The section of a rig file that reaches it."""
        keys = self.twin.device_keys()
        keys |= {"address": self.port.address, "timeout": f"{self._timeout:g} s", "simulated": "true"}
        if self.twin.gauges and not self.twin.streaming:
            keys["interval"] = f"{self._period:g} s"
        return {f"devices.{self.twin.name}.{key}": text for key, text in keys.items()}

    def close(self) -> None:
        self._stop.set()
        self._thread.join()

    def _run(self) -> None:
        due = time.monotonic()
        try:
            while not self._stop.is_set():
                self.port.plug(self.twin.fault != "disconnected")
                self._listen(min(max(due - time.monotonic(), 0), _IDLE) if self.twin.streaming else _IDLE)
                now = time.monotonic()
                due = max(due, now - 1) if self.twin.streaming else now
                while self.twin.streaming and due <= now:
                    due += self._period
                    self._post(self.port.clients(), self.twin.frame(), math.ceil(now / self._delay) * self._delay)
                self._deliver(now)
        finally:
            self.port.close()

    def _listen(self, seconds: float) -> None:
        for client, data in self.port.read(seconds):
            requests, rest = self.twin.cut(self._unread.get(client, b"") + data)
            self._unread[client] = rest[-_LONGEST_REQUEST:]
            for request in requests:
                self.heard.append(request)
                self._post([client], self.twin.answer(request), time.monotonic() + self._delay)
        self._unread = {client: self._unread.get(client, b"") for client in self.port.clients()}

    def _post(self, clients: list[object], data: bytes, late: float) -> None:
        fault, middle = self.twin.fault, len(data) // 2
        if not data or fault == "silent":
            return
        data = {"half_frame": data[:middle], "noise": data[:middle] + _NOISE + data[middle:]}.get(fault, data)
        self._outbox.extend((late if fault == "late_reply" else 0.0, client, data) for client in clients)

    def _deliver(self, now: float) -> None:
        """In order, as on a wire: nothing overtakes what is late."""
        ready: dict[object, bytes] = {}
        while self._outbox and self._outbox[0][0] <= now:
            _, client, data = self._outbox.popleft()
            ready[client] = ready.get(client, b"") + data
        for client, data in ready.items():
            self.port.write(client, data)
