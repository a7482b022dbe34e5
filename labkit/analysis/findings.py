"""A finding, and those about fitted curves that many practicals report alike."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from labkit.analysis.frame import Frame
from labkit.analysis.kinds import Kind
from labkit.fitting.curves import Peak
from labkit.quantities.quantity import Quantity
from labkit.text import keyed, say, say_count


@dataclass(frozen=True)
class Finding:
    """Something suspect, with its likely cause. ``row`` counts from 1 and is None for the whole table.

    Only a finding of the kind ``example_rig`` has ``constants``: the keys that were taken from the example's rig.
    """

    table: str
    row: int | None
    column: str | None
    message: str
    kind: Kind
    constants: list[str] = field(default_factory=list, hash=False)

    def with_keys(self) -> "Finding":
        """As the command line and the JSON give it, with keys where students read labels."""
        return replace(self, message=keyed(self.message))


def coverage(frame: Frame, x: Quantity, needed: int, what: str) -> Iterator[Finding]:
    """Too few points for a curve, or a stretch of x without any. ``what`` names the series."""
    values = np.unique(frame.used(x)[x])
    if 0 < len(values) < needed:
        message = say_count(
            "{what}: a curve needs at least {needed} different points, and there is {count}. Take more readings.",
            "{what}: a curve needs at least {needed} different points, and there are {count}. Take more readings.",
            len(values),
            what=what,
            needed=needed,
        )
        yield Finding(frame.name, None, x.name, message, "few_points")
    elif len(values) > 3:
        steps = np.diff(values)
        widest = int(np.argmax(steps))
        if steps[widest] > max(2.9 * np.median(steps), 0.25 * (values[-1] - values[0])):
            message = say(
                "{what}: there is no reading between {low} and {high}, so the curve is unsupported there. "
                "Take a point or two in that gap.",
                what=what,
                low=x.format(values[widest]),
                high=x.format(values[widest + 1]),
            )
            yield Finding(frame.name, None, x.name, message, "gap")


def edge(table: str, peak: Peak | None, x: Quantity, what: str) -> Iterator[Finding]:
    if peak and peak.on_edge:
        message = say(
            "{what}: the efficiency is highest at {place}, on the edge of the readings, so the true best point "
            "may lie beyond them. Extend the test on that side.",
            what=what,
            place=x.format(peak.x.value),
        )
        yield Finding(table, None, "efficiency", message, "edge")
