"""What an acquisition reads from."""

from dataclasses import dataclass, field

from labkit.instruments.device import Channel, Device
from labkit.instruments.drivers.plc import Plc
from labkit.instruments.steadiness import Steadiness


@dataclass(frozen=True)
class Source:
    """A description only: nothing is opened until an acquisition starts. A ``controller`` is one of the devices.

    ``notes`` are for whoever connects to it.
    """

    channels: tuple[Channel, ...]
    devices: tuple[Device, ...]
    simulated: bool
    steadiness: Steadiness = field(default_factory=Steadiness)
    controller: Plc | None = None
    notes: tuple[str, ...] = ()

    @property
    def streamed(self) -> list[str]:
        return [channel.quantity for channel in self.channels if not channel.solenoid]

    @property
    def scannable(self) -> list[str]:
        """The taps, if their solenoids may be switched."""
        allowed = self.controller and self.controller.writes
        return [channel.quantity for channel in self.channels if channel.solenoid and allowed]
