"""Double regulation: the best pairing of runner blades and guide vanes."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from labkit.arrays import Array
from labkit.authoring import Frame, Quantity, Rig
from labkit.physics.constants import RPM
from labkit.quantities.glossary import EFFICIENCY, SPEED
from labkit.quantities.quantity import label
from labkit.rigs.turbine import columns as c
from labkit.rigs.turbine.fits import FITTED, Hills
from labkit.rigs.turbine.results import peak_place
from labkit.text import N_

COMMON_SPEED = SPEED.called("common_speed", "Speed of the envelope")
COMMON_EFFICIENCY = EFFICIENCY.called("efficiency_at_common_speed", "Best efficiency at that speed")
COMMON_FLOW = c.BEST_FLOW.called("flow_at_common_speed", "Flow there")
_SUMMIT = label("summit", "Summit")


@cache
def common_opening(opening: Quantity) -> Quantity:
    return opening.called("opening_at_common_speed", N_("Best opening at that speed"))


@dataclass(frozen=True)
class AtOneSpeed:
    """Every sweep's efficiency and flow at one speed, NaN where the sweep does not reach it."""

    speed: float
    efficiency: Array
    flow: Array


def at_one_speed(hills: Hills, rig: Rig) -> AtOneSpeed:
    """Left out, the speed is a round one near the hills' summits, within every sweep if that can be."""
    speed, sections = rig["cam_speed"], hills.sections
    summits = sorted(setting.summit.x.value for setting in hills.settings if setting.summit)
    if math.isnan(speed) and summits and (speed := summits[len(summits) // 2]) > 0:
        step = 10 ** math.floor(math.log10(speed / RPM) - 1) * RPM
        low, high = np.ceil(np.nanmax(sections.low) / step - 1e-4), np.floor(np.nanmin(sections.high) / step + 1e-4)
        count = math.floor(speed / step + 0.5001)
        speed = float(min(max(count, low), high) if low <= high else count) * step
    x = np.array([speed])
    return AtOneSpeed(speed, sections.at(x)[:, 0], sections.at(x, FITTED.index(c.FLOW_CORRECTED))[:, 0])


def on_cam_table(hills: Hills, rig: Rig) -> Frame:
    """One row for each blade setting: its summit, its best row, and its best opening at the common speed."""
    frame, common, opening = hills.frame, at_one_speed(hills, rig), hills.opening
    keys = [key for key in c.BLADES if key in frame.columns]
    measured = {**c.BEST_ROW, opening.column: opening.best_measured}
    fitted = (opening.best, c.BEST_SPEED, c.BEST_EFFICIENCY, c.BEST_FLOW, c.BEST_POWER)
    heights, at_common = frame[EFFICIENCY][hills.best_rows].tolist(), np.fmax(common.efficiency, -np.inf).tolist()
    rows = [hills.best_rows[max(setting.sweeps, key=heights.__getitem__)] for setting in hills.settings]
    sweeps = [max(setting.sweeps, key=at_common.__getitem__) for setting in hills.settings]
    summits = [setting.summit for setting in hills.settings]
    records: list[dict[Quantity, object]] = [
        {_SUMMIT: peak_place(top is not None, bool(top and top.edge))}
        | (dict(zip(fitted, (top.y, top.x, top.height, *top.others), strict=True)) if top else {})
        for top in summits
    ]
    found = Frame.of("on_cam", (_SUMMIT, *fitted), records)
    found.scatters |= {result: frame.scatter(column)[rows] for column, result in measured.items()}
    reached = np.isfinite(common.efficiency[sweeps])
    found.columns = {
        **{key: frame[key][rows] for key in keys},
        **found.columns,
        **{result: frame[column][rows] for column, result in measured.items()},
        COMMON_SPEED: np.full(len(rows), common.speed),
        common_opening(opening.column): np.where(reached, hills.openings[sweeps], np.nan),
        COMMON_EFFICIENCY: common.efficiency[sweeps],
        COMMON_FLOW: common.flow[sweeps],
    }
    return found
