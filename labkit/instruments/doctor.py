"""Trying each channel once, and finding the serial ports without any traffic on the network."""

import time
from dataclasses import replace
from pathlib import Path

from labkit.instruments.acquisition import FAULT_SHOWN_FOR, Acquisition, Status
from labkit.instruments.faults import OK
from labkit.instruments.lamps import Lamps
from labkit.instruments.source import Source

EXAMPLE = Path(__file__).with_name("gilkes-bench.toml")
# A board that restarts when its port is opened prints a greeting, or nothing, before its first reading.
_SECOND_CHANCE = FAULT_SHOWN_FOR + 1.5
_FINAL = (OK, "not_scanned", "disconnected", "busy", "not_installed")


def serial_ports() -> list[tuple[str, str]]:
    """Each port's address and description."""
    from serial.tools.list_ports import comports

    return sorted((port.device, "" if port.description == "n/a" else port.description) for port in comports())


def examine(source: Source) -> tuple[dict[str, Status], Lamps | None]:
    """Each channel's first reading or the fault in its way, and a controller's lamps. Nothing is switched."""
    if writer := source.controller:
        reader = writer.read_only()
        source = replace(source, controller=reader, devices=tuple(reader if d is writer else d for d in source.devices))
    found: dict[str, Status] = {}
    failing_since: dict[str, float] = {}
    deadline = time.monotonic() + 10 + 6 * max(channel.fresh_for for channel in source.channels)
    with Acquisition(source) as acquisition:
        while len(found) < len(source.channels):
            time.sleep(0.05)
            now = time.monotonic()
            for name, status in acquisition.status().items():
                waited = now - failing_since.setdefault(name, now) if status.state != "connecting" else 0.0
                if status.state in _FINAL or waited > _SECOND_CHANCE or now > deadline:
                    found.setdefault(name, status)
        lamps = source.controller.lamps if source.controller else None
    return {channel.quantity: found[channel.quantity] for channel in source.channels}, lamps
