"""Bytes to and from one device, through pyvisa. Whatever goes wrong with the connection is raised as a Fault."""

import errno
import os
import re
import select
import socket
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from labkit.instruments.faults import Fault
from labkit.instruments.wiring.devices import Wired
from labkit.text import N_, say

SLICE = 0.05
_CHUNK = 65536
_CONNECT_WITHIN_MS = 2000
_PURE_PYTHON, _VENDOR = "@py", "@ivi"
_TO_INSTALL = {
    "USB": N_("USB needs a vendor's VISA, or labkit's extra “usb”: {python} -m pip install pyusb libusb-package"),
    "GPIB": N_(
        "GPIB needs a vendor's VISA, or the adapter's own driver (linux-gpib on Linux) and labkit's extra “gpib”: "
        "{python} -m pip install gpib-ctypes"
    ),
}
_managers: dict[str, Any] = {}
_loading = threading.Lock()


class Link:
    """A stream of bytes through the calls that every VISA library has."""

    def __init__(self, resource: Any, device: Wired) -> None:
        self._resource, self._device = resource, device

    def send(self, data: bytes) -> None:
        with _as_fault(self._device):
            self._write(data)

    def receive(self, wait: bool = True) -> bytes:
        """What has arrived, after waiting up to ``SLICE`` seconds for a first byte."""
        with _as_fault(self._device):
            return self._read(wait)

    def receive_binary(self) -> bytes:
        """Like ``receive``, but no byte is ever taken for the end of a line."""
        return self.receive()

    def _write(self, data: bytes) -> None:
        self._resource.timeout = 1000 * self._device.timeout
        self._resource.write_raw(data)

    def _read(self, wait: bool) -> bytes:
        if self._device.address.kind == "serial":
            if wait and not self._resource.bytes_in_buffer:
                time.sleep(SLICE / 10)
            self._resource.timeout = 1000 * self._device.timeout
            return bytes(self._resource.read_bytes(count)) if (count := self._resource.bytes_in_buffer) else b""
        # VISA drops what it has read when it times out, so a socket is read a byte at a time.
        data = b""
        with _until_timeout():
            while len(data) < 4096 and not data.endswith((b"\r", b"\n")):
                self._resource.timeout = 1000 * SLICE if wait and not data else 1
                data += self._resource.read_bytes(1)
        return data


class BusLink(Link):
    """GPIB, USBTMC or VXI-11, where reading from a device that was asked nothing is an error."""

    _asked = False

    def receive_binary(self) -> bytes:
        with _as_fault(self._device), _until_timeout():
            return bytes(self._resource.read_raw())
        return b""

    def _write(self, data: bytes) -> None:
        super()._write(data)
        self._asked = True

    def _read(self, wait: bool) -> bytes:
        if wait and self._asked:
            self._asked = False
            with _until_timeout():
                return bytes(self._resource.read_raw()).rstrip(b"\r\n") + b"\n"
            self._resource.clear()
        elif wait:
            time.sleep(SLICE)
        return b""


class _PythonSerial(Link):
    """pyvisa-py reads a byte at a time, too slowly beside a busy cell, so its port is read directly."""

    def __init__(self, resource: Any, device: Wired) -> None:
        super().__init__(resource, device)
        self._port = resource.visalib.sessions[resource.session].interface
        self._port.exclusive = True
        self._port.timeout = SLICE

    def _write(self, data: bytes) -> None:
        self._resource.write_raw(data)

    def _read(self, wait: bool) -> bytes:
        first = self._port.read(1) if wait else b""
        return bytes(first + self._port.read(self._port.in_waiting))


class _PythonSocket(Link):
    """pyvisa-py takes a closed socket for a silent one, so its socket is read directly."""

    def __init__(self, resource: Any, device: Wired) -> None:
        super().__init__(resource, device)
        self._socket = resource.visalib.sessions[resource.session].interface
        self._socket.settimeout(device.timeout)
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    def _read(self, wait: bool) -> bytes:
        if not select.select([self._socket], [], [], SLICE if wait else 0)[0]:
            return b""
        if not (data := self._socket.recv(_CHUNK)):
            detail = say("The device at {address} closed the connection.", address=self._device.address.place)
            raise Fault("disconnected", detail)
        return bytes(data)


@contextmanager
def open_link(device: Wired) -> Iterator[Link]:
    resource = None
    try:
        with _as_fault(device):
            library = _library(device)
            resource = _open(library, device)
            resource.timeout = 1000 * device.timeout
            own = {"serial": _PythonSerial, "socket": _PythonSocket} if library == _PURE_PYTHON else {}
            link = (BusLink if device.address.kind == "bus" else own.get(device.address.kind, Link))(resource, device)
            if device.address.kind == "serial":
                _set_line(resource, device)
        yield link
    finally:
        if resource is not None:
            with suppress(Exception):
                resource.close()


def unmet_setting(device: Wired) -> str:
    """What the rig file asks of the line and this computer will not do, or nothing."""
    through_pyserial = device.address.kind == "serial" and device.visa != "vendor"
    if device.flow_control != "dtr_dsr" or not through_pyserial or sys.platform == "win32":
        return ""
    return say(
        "The device {name} is read without flow control, since dtr_dsr works only on Windows. "
        "If readings are lost, set the instrument and the rig file to rts_cts or xon_xoff.",
        name=device.name,
    )


def _open(library: str, device: Wired) -> Any:
    try:
        return _manager(library).open_resource(device.address.resource, open_timeout=_CONNECT_WITHIN_MS)
    except ValueError as error:
        # pyvisa-py has no error of its own for a package or a library that it lacks.
        bus = re.match("USB|GPIB", device.address.place)
        if library == _PURE_PYTHON and bus and "install" in str(error):
            raise Fault("not_installed", say(_TO_INSTALL[bus[0]], python=sys.executable)) from None
        raise


def _library(device: Wired) -> str:
    if device.visa == "python" or (device.visa == "auto" and device.address.kind != "bus"):
        return _PURE_PYTHON
    try:
        _manager(_VENDOR)
    except (OSError, ValueError):
        if device.visa == "auto":
            return _PURE_PYTHON
        detail = say('No vendor\'s VISA is installed. Install one, or set visa = "auto".')
        raise Fault("not_installed", detail) from None
    return _VENDOR


def _manager(library: str) -> Any:
    """Kept for good, as closing a manager closes every instrument that the process has opened through it."""
    with _loading:
        import pyvisa

        _managers[library] = pyvisa.ResourceManager(library)
        return _managers[library]


def _set_line(resource: Any, device: Wired) -> None:
    from pyvisa import constants

    resource.baud_rate, resource.data_bits = device.baud, device.data_bits
    resource.parity = constants.Parity[device.parity]
    resource.stop_bits = constants.StopBits.two if device.stop_bits == 2 else constants.StopBits.one
    resource.flow_control = constants.ControlFlow[device.flow_control]
    resource.end_input = constants.SerialTermination.none


@contextmanager
def _until_timeout() -> Iterator[None]:
    import pyvisa

    try:
        yield
    except pyvisa.errors.VisaIOError as error:
        if error.error_code != pyvisa.constants.StatusCode.error_timeout:
            raise


@contextmanager
def _as_fault(device: Wired) -> Iterator[None]:
    """The libraries raise anything from ``termios.error`` to a bare ``Exception``."""
    try:
        yield
    except Fault:
        raise
    except Exception as error:
        code, text = getattr(error, "errno", 0), " ".join(str(error).split())[:200]
        # The libraries' own words repeat the address, up to three times.
        reason = os.strerror(code) if os.name == "posix" and code in errno.errorcode else text
        detail = say("At {address} the system says: {reason}", address=device.address.place, reason=reason)
        held = code in (errno.EBUSY, errno.EAGAIN) or "PermissionError(13" in text or "RSRC_BUSY" in text
        if code == errno.EACCES and device.address.kind == "serial":
            detail = say("You may not open {port}. On Linux, join the dialout group.", port=device.address.place)
        raise Fault("busy" if held else "disconnected", detail) from None
