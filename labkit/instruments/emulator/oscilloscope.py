"""An oscilloscope of either make that holds one trace, served on this computer alone."""

from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager

import numpy as np

from labkit.arrays import Array
from labkit.instruments.emulator.ports import SocketPort
from labkit.instruments.emulator.server import Server
from labkit.instruments.emulator.twins import Twin

_IDENTITIES = {
    "rigol": "RIGOL TECHNOLOGIES,DS1054Z,EMULATED,0",
    "keysight": "KEYSIGHT TECHNOLOGIES,DSOX2004A,EMULATED,0",
}
_SCREEN_POINTS = 1000
_RIGOL_CHUNK = 250_000


class OscilloscopeTwin(Twin):
    """``volts`` are by channel, and ``screen`` is the lowest and the highest voltage that a byte can hold.

    Like the real ones, it gives only the screen's points unless it is stopped and asked for its memory.
    """

    name, driver = "scope", "oscilloscope"

    def __init__(self, maker: str, time: Array, volts: Mapping[int, Array], screen: tuple[float, float]) -> None:
        self.maker, self.time, self.volts, self.screen = maker, time, volts, screen
        self._set: dict[str, str] = {}

    def answer(self, request: bytes) -> bytes:
        command, _, value = request.decode(errors="replace").upper().partition(" ")
        if command == "*IDN?":
            return f"{_IDENTITIES.get(self.maker, self.maker)}\n".encode()
        if command.endswith(":DISP?"):
            return b"1\n" if any(command == f":CHAN{channel}:DISP?" for channel in self.volts) else b"0\n"
        if command in (":WAV:PRE?", ":WAV:DATA?"):
            return self._preamble() if command == ":WAV:PRE?" else self._data()
        if self.maker == "rigol" and command in (":ACQ:MDEP?", ":ACQ:SRAT?", ":TIM:SCAL?"):
            step, depth = self.time[1] - self.time[0], len(self.time)
            return b"%.9g\n" % {":ACQ:MDEP?": depth, ":ACQ:SRAT?": 1 / step, ":TIM:SCAL?": depth * step / 12}[command]
        self._set[command] = value
        return b""

    def _stride(self) -> int:
        mode = self._set.get(":WAV:MODE" if self.maker == "rigol" else ":WAV:POIN:MODE")
        return 1 if mode == "RAW" and ":STOP" in self._set else max(len(self.time) // _SCREEN_POINTS, 1)

    def _preamble(self) -> bytes:
        low, high = self.screen
        step, time = (high - low) / 255, self.time[:: self._stride()]
        origin = -low / step - 127 if self.maker == "rigol" else low + 128 * step
        form = 0 if self._set.get(":WAV:FORM") == "BYTE" else 2
        scales = f"{time[1] - time[0]:e},{time[0]:e},0,{step:e},{origin:e},{127 if self.maker == 'rigol' else 128}"
        return f"{form},0,{len(time)},1,{scales}\n".encode()

    def _data(self) -> bytes:
        low, high = self.screen
        volts = self.volts[int(self._set.get(":WAV:SOUR", "1")[-1])][:: self._stride()]
        data = np.clip(np.round((volts - low) / (high - low) * 255), 0, 255).astype(np.uint8).tobytes()
        if self.maker != "rigol":
            return b"#8%08d%b\n" % (len(data), data)
        data = data[int(self._set.get(":WAV:STAR", 1)) - 1 : int(self._set.get(":WAV:STOP", _SCREEN_POINTS))]
        return b"#9%09d%b\n" % (len(data[:_RIGOL_CHUNK]), data[:_RIGOL_CHUNK])


@contextmanager
def serve(twin: OscilloscopeTwin, timeout: float = 1.0) -> Iterator[dict[str, str]]:
    """Yields the settings that a rig file needs to reach it."""
    with closing(Server(twin, SocketPort(), 0.1, timeout)) as server:
        yield server.settings()
