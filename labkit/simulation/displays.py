"""How each of a rig's instruments shows a bench's machine: its scale, its step and its scatter."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from labkit.analysis.frame import Frame
from labkit.quantities import accuracy
from labkit.quantities.quantity import LABEL, Quantity
from labkit.simulation.conversion import Conversion
from labkit.simulation.interface import Gauge
from labkit.simulation.metered import Scale, coarsest_step, stated_step, usual_step, written
from labkit.simulation.sharing import LONGEST_TIME, round_up

# A meter that the bench lacks has at least this many steps up to its largest reading in a full test.
_STEPS = 300
# Its range is this many times that reading, since the controls reach further.
_HEADROOM = 4
_DIAL_STEPS = (1, 2.5, 5, 10)


@dataclass(frozen=True)
class Display:
    """``scatter`` is the standard deviation of a meter that the bench lacks. Its own bring their scatter with them."""

    scale: Scale
    step: float
    scatter: float = 0.0

    def reading(self, true: float, noise: float = 0.0) -> float:
        """``noise`` is in standard deviations, and never moves a reading off zero or across it."""
        shown = float(self.scale.shown(true))
        if not math.isfinite(shown):
            return math.nan
        noisy = shown + noise * self.scatter if abs(shown) > self.step / 2 else shown
        return round(round(noisy / self.step) * self.step, 9) if noisy * shown > 0 else 0.0

    def text(self, true: float, noise: float = 0.0) -> str:
        return written(self.reading(true, noise), self.step)


def of_table(conversion: Conversion, gauges: Mapping[str, Gauge]) -> dict[Quantity, Display]:
    """The display of each column of numbers, given the bench's own gauges by name."""
    shown = [q for q in conversion.scales if q.dimension != LABEL and q not in conversion.missing]
    nudged = list(_nudged(conversion, gauges)) if conversion.computed else []
    return {
        q: _of_computed(q, conversion, nudged)
        if q in conversion.computed
        else _of_own(q, conversion, gauges.get(q.name))
        for q in shown
    }


def _nudged(conversion: Conversion, gauges: Mapping[str, Gauge]) -> Iterator[Frame]:
    """The readings after one step of each gauge that the rig has something else in place of."""
    for quantity in conversion.test.units:
        if (gauge := gauges.get(quantity.name)) and quantity not in conversion.scales:
            yield conversion.nudged(
                quantity, gauge.resolution * Scale.of(quantity, gauge.unit, "", conversion.rig).factor
            )


def _of_computed(quantity: Quantity, conversion: Conversion, nudged: list[Frame]) -> Display:
    """What is chosen, such as a volume, does not scatter."""
    scale, readings = conversion.scales[quantity], conversion.readings[quantity]
    step = scatter = usual_step(quantity, scale, scale.shown(readings), _STEPS)
    accurate = coarsest_step(quantity) / abs(scale.factor)
    moves = np.sqrt(sum((np.nan_to_num(other[quantity] - readings) ** 2 for other in nudged), np.zeros(len(readings))))
    if quantity in conversion.written or quantity.dimension == "volume":
        scatter = 0.0
    elif np.nanmax(scale.shown(readings)) > _STEPS / 2 * accurate:
        # A ruler or a stopwatch is read to about its accuracy.
        step = max(step, round_up(0.8 * accurate, _DIAL_STEPS))
    elif math.isinf(accurate) and moves.any():
        # Any other meter is about as fine as the gauges that it replaces, in the row that needs it finest.
        step = scatter = max(step, round_up(0.8 * float(moves[moves > 0].min()) / abs(scale.factor), _DIAL_STEPS))
    return Display(scale, stated_step(quantity, scale, conversion.rig) or step, scatter)


def _of_own(quantity: Quantity, conversion: Conversion, gauge: Gauge | None) -> Display:
    """In another unit a gauge shows no finer steps than it did, so that its scatter stays within about one."""
    scale = conversion.scales[quantity]
    own = Scale.of(quantity, gauge.unit if gauge else str(conversion.test.units[quantity]), "", conversion.rig)
    step = gauge.resolution if gauge else accuracy.step_shown(np.round(own.shown(conversion.test[quantity]), 9)) or 1.0
    if abs(own.factor) != abs(scale.factor):
        step = round_up(0.95 * step * abs(own.factor / scale.factor), _DIAL_STEPS if gauge else (1, 10))
        step = step if gauge else step / 10
    return Display(scale, stated_step(quantity, scale, conversion.rig) or step)


def new_gauge(quantity: Quantity, conversion: Conversion, display: Display) -> Gauge:
    largest = float(np.nanmax(np.abs(display.scale.shown(conversion.readings[quantity]))))
    longest = LONGEST_TIME / display.scale.factor if quantity.dimension == "time" else 0.0
    high = round_up(max(_HEADROOM * largest, _HEADROOM * display.step, longest))
    return Gauge(quantity.name, display.scale.unit, 0 if quantity.nonnegative else -high, high, display.step)
