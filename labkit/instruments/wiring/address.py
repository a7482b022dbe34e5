"""Where a device is, as people write it and as VISA names it."""

import os
import re
from dataclasses import dataclass
from typing import Literal

from labkit.errors import Refusal
from labkit.text import quoted

_SERIAL = re.compile(r"COM([0-9]{1,3})|(/[^\s?*]+)|ASRL(?:COM)?([0-9]{1,3}|/[^\s?*]+?)(?:::INSTR)?", re.IGNORECASE)
_SOCKET = re.compile(r"([\w.-]+):([0-9]{1,5})|TCPIP[0-9]?::([\w.-]+)::([0-9]{1,5})::SOCKET", re.IGNORECASE)
_BUS = re.compile(r"(?:GPIB|USB|TCPIP)[0-9]?(?:::[\w.,-]+)+::INSTR", re.IGNORECASE)


@dataclass(frozen=True)
class Address:
    """A ``bus`` carries whole messages, as GPIB, USBTMC and VXI-11 do. ``place`` is the same for every spelling."""

    kind: Literal["serial", "socket", "bus"]
    resource: str
    place: str

    @property
    def identity(self) -> str:
        """The place with any link to a serial port followed."""
        return os.path.realpath(self.place) if self.place.startswith("/") else self.place


def read_address(text: str) -> Address:
    text = text.strip()
    if len(text) <= 250 and text.isprintable():
        if (serial := _SERIAL.fullmatch(text)) and "::" not in (port := serial[1] or serial[2] or serial[3]):
            return Address("serial", f"ASRL{port}::INSTR", f"COM{port}" if port.isdigit() else port)
        if (socket := _SOCKET.fullmatch(text)) and 0 < (number := int(socket[2] or socket[4])) < 65536:
            host = (socket[1] or socket[3]).lower()
            host = "127.0.0.1" if host == "localhost" else host
            return Address("socket", f"TCPIP::{host}::{number}::SOCKET", f"{host}:{number}")
        if _BUS.fullmatch(text):
            return Address("bus", text, text.upper())
    raise Refusal(
        "{text} is not an address. Write a serial port (COM3, /dev/ttyUSB0), HOST:PORT, or a VISA name "
        "(GPIB0::9::INSTR). “labkit doctor” lists the serial ports.",
        text=quoted(text),
    )
