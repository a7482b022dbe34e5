"""What the two tables show: a sweep for each direction and speed, and each direction's curve across the map."""

from dataclasses import dataclass

import numpy as np

from labkit.authoring import Curve, Frame, ReducedTest, Rig, fit, glossary as g
from labkit.practicals.pump_reversed.signs import FLOW_SIGN, HEAD_SIGN, ROTATION
from labkit.practicals.pump_reversed.tables import FORCED, MAP_FLOW, MAP_HEAD, READINGS
from labkit.rigs.twin_pump.fits import Sweep, key_and_name
from labkit.rigs.twin_pump.twin_rig import NOMINAL_SPEED
from labkit.text import N_

NORMAL, REVERSE = 1, -1
NAMES = {NORMAL: N_("Normal"), REVERSE: N_("Reverse")}
_SERIES = {NORMAL: N_("Normal at {speed}"), REVERSE: N_("Reverse at {speed}")}
_BLADES = ("impeller_diameter", "outlet_blade_angle", "outlet_width")


@dataclass(frozen=True)
class Sweeps:
    """Each direction's sweeps come fastest first. ``rig`` has pump B's impeller under the keys of a lone pump."""

    by_direction: dict[int, list[Sweep]]
    rig: Rig

    @classmethod
    def of(cls, test: ReducedTest) -> "Sweeps":
        frame, rig = test[READINGS.name], test.rig
        for name in _BLADES:
            rig = rig.holding(name, rig.values[f"{name}_b"])
        pumping = ~(frame[FLOW_SIGN] < 0) & ~(frame[HEAD_SIGN] < 0) & (frame[NOMINAL_SPEED] > 0)
        sweeps: dict[int, list[Sweep]] = {NORMAL: [], REVERSE: []}
        for way, own in sweeps.items():
            rows = frame.where(pumping & (frame[ROTATION] == way))
            for speed in np.unique(rows.used()[NOMINAL_SPEED])[::-1].tolist():
                key, name = key_and_name(_SERIES[way], speed=g.SPEED.format(speed))
                own.append(Sweep(key, name, speed, rows.where(rows[NOMINAL_SPEED] == speed), rig, reverse=way < 0))
        return cls(sweeps, rig)

    @property
    def every(self) -> list[Sweep]:
        return [*self.by_direction[NORMAL], *self.by_direction[REVERSE]]

    @property
    def compared(self) -> dict[int, Sweep]:
        """The two sweeps at the highest speed that both directions share; without one, the fastest of each."""
        fitted = {way: [sweep for sweep in own if sweep.curves.head] or own for way, own in self.by_direction.items()}
        shared = {sweep.speed for sweep in fitted[NORMAL]} & {sweep.speed for sweep in fitted[REVERSE]}
        return {
            way: next(sweep for sweep in own if not shared or sweep.speed in shared)
            for way, own in fitted.items()
            if own
        }

    def measured_speed(self, way: int) -> float:
        """Of the sweep compared. Two sweeps of one nominal speed may still have run at unlike ones."""
        sweep = self.compared[way]
        speeds = sweep.frame.used(g.SPEED)[g.SPEED]
        return float(np.median(speeds)) if (speeds > 0).all() and speeds.size else sweep.speed


def on_map(test: ReducedTest, way: int) -> list[Frame]:
    """The rows of both tables that turn this way."""
    return [frame.where(frame[ROTATION] == way) for frame in (test[READINGS.name], test[FORCED.name])]


def branches(frames: list[Frame]) -> list[Curve]:
    """H = c + aQ² on each side of zero flow that has readings enough. The shut-off readings belong to both."""
    used = [frame.used(MAP_FLOW, MAP_HEAD) for frame in frames]
    flow, head, side, rise = (
        np.concatenate([frame[quantity] for frame in used]) for quantity in (MAP_FLOW, MAP_HEAD, FLOW_SIGN, HEAD_SIGN)
    )
    possible = (side >= 0) | (rise >= 0)
    chosen = (possible & (side * way >= 0) for way in (-1, 1) if (possible & (side == way)).sum() > 1)
    return list(filter(None, (fit(flow[rows], head[rows], (0, 2)) for rows in chosen)))
