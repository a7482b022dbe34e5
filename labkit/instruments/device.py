"""Live channels, and the devices that feed them."""

from abc import ABC, abstractmethod
from collections.abc import Generator, Iterable
from dataclasses import dataclass
from threading import Event
from typing import TypeAlias

from labkit.instruments.faults import Fault
from labkit.instruments.wiring.devices import Wired

Reading: TypeAlias = float | Fault
Frame: TypeAlias = dict[str, Reading]
Frames: TypeAlias = Generator[list[Frame], None, None]


@dataclass(frozen=True)
class Channel:
    """One live quantity. ``resolution``, ``span`` and ``steady_within`` are in its ``unit``.

    A sample stays fresh for ``fresh_for`` seconds. A channel with a ``solenoid`` is a tap, read only in a scan,
    during which those whose ``role`` is speed or flow must hold still. ``line`` is the slope and intercept from the
    device's number, fitted over the ``calibrated`` range.
    """

    quantity: str
    unit: str
    resolution: float | None = None
    span: float | None = None
    steady_within: float | None = None
    fresh_for: float = 2.0
    solenoid: str = ""
    role: str = ""
    line: tuple[float, float] | None = None
    calibrated: tuple[float, float] | None = None
    tare: bool = False


class Device(ABC):
    """Something read by one thread, which streams ``quantities``. No two running devices share an ``address``."""

    name = ""

    def __init__(self, address: str, quantities: Iterable[str]) -> None:
        self.address, self.quantities = address, tuple(quantities)

    @property
    def fresh_for(self) -> float:
        """The longest that a working channel waits for its next sample."""
        return Channel.fresh_for

    @abstractmethod
    def frames(self, stop: Event) -> Frames:
        """Open, yield readings as they arrive until ``stop`` is set, and close.

        After raising a Fault it is called again. Returning unasked means that there is no more to read.
        """


class WiredDevice(Device):
    """A device that a rig file describes."""

    def __init__(self, wired: Wired) -> None:
        super().__init__(wired.address.identity, (each.quantity for each in wired.inputs if not each.solenoid))
        self.wired, self.name = wired, wired.name

    @property
    def fresh_for(self) -> float:
        return self.wired.timeout + self.wired.interval
