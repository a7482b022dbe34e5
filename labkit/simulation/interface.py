"""What every virtual bench offers to the instruments, the live panel and ``labkit simulate``."""

from dataclasses import dataclass
from typing import Protocol

from labkit.readings.sheet import Sheet
from labkit.text import translated


@translated("label", "positions")
@dataclass(frozen=True)
class Control:
    """Something that the student turns, in the ``unit`` marked on it. A switch names its ``positions``."""

    name: str
    label: str
    unit: str
    low: float
    high: float
    step: float
    start: float
    positions: tuple[str, ...] = ()


@dataclass(frozen=True)
class Gauge:
    """One of the bench's instruments: the quantity that it reads, with its range and step in its own unit."""

    quantity: str
    unit: str
    low: float
    high: float
    resolution: float

    def __post_init__(self) -> None:
        """The quantity may be given as itself or by its name."""
        object.__setattr__(self, "quantity", getattr(self.quantity, "name", self.quantity))


class Bench(Protocol):
    """``settings`` describe its rig as a rig file would. Any thread may call any method."""

    controls: tuple[Control, ...]
    gauges: tuple[Gauge, ...]
    settings: dict[str, str]

    def turn(self, control: str, value: float) -> None:
        """Move a control; the readings follow over a second or two. A value out of range is refused."""

    def position(self, control: str) -> float: ...

    def read(self, time: float) -> dict[str, float]:
        """What each gauge shows, by quantity, at a time in seconds on any clock that never runs backwards."""

    def series(self, table: str) -> dict[str, tuple[str, str]]:
        """The text and unit of each column of a table that the controls fix, such as an opening."""

    def remark(self) -> str:
        """What a student standing at the rig would see or hear now, if anything."""

    def full_test(self) -> dict[str, Sheet]:
        """Every table of the practical, as a careful student would fill it in."""
