"""What an acquisition reads from: channels, and the devices that feed them."""

from collections.abc import Generator
from dataclasses import dataclass, field
from threading import Event
from typing import TYPE_CHECKING, Protocol, TypeAlias

from labkit.instruments.faults import Fault
from labkit.instruments.steadiness import Steadiness
from labkit.instruments.wiring.devices import Wired

if TYPE_CHECKING:
    from labkit.instruments.controller import Controller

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


class Device(Protocol):
    """Something read by one thread. No two running devices share an ``address``."""

    @property
    def address(self) -> str: ...

    @property
    def quantities(self) -> tuple[str, ...]: ...

    def frames(self, stop: Event) -> Frames:
        """Open, yield readings as they arrive until ``stop`` is set, and close.

        After raising a Fault it is called again. Returning unasked means that there is no more to read.
        """


class WiredDevice:
    """The address and streamed quantities of a device that a rig file describes."""

    wired: Wired

    @property
    def address(self) -> str:
        return self.wired.address.identity

    @property
    def quantities(self) -> tuple[str, ...]:
        return tuple(each.quantity for each in self.wired.inputs if not each.solenoid)


@dataclass(frozen=True)
class Source:
    """A description only: nothing is opened until an acquisition starts. A ``controller`` is one of the devices."""

    channels: tuple[Channel, ...]
    devices: tuple[Device, ...]
    simulated: bool
    steadiness: Steadiness = field(default_factory=Steadiness)
    controller: "Controller | None" = None

    @property
    def streamed(self) -> list[str]:
        return [channel.quantity for channel in self.channels if not channel.solenoid]

    @property
    def scannable(self) -> list[str]:
        """The taps, if their solenoids may be switched."""
        allowed = self.controller and self.controller.writes
        return [channel.quantity for channel in self.channels if channel.solenoid and allowed]
