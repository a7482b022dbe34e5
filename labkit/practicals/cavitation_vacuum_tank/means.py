"""Repeated runs gathered into one point for each speed, threshold and flow."""

import math
from collections.abc import Iterator, Sequence
from statistics import fmean

import numpy as np

from labkit.arrays import Array, Mask
from labkit.authoring import Estimate, Frame, Quantity, Rig, glossary as g
from labkit.physics import similarity
from labkit.practicals.cavitation_vacuum_tank.maker import MakerCurve
from labkit.practicals.cavitation_vacuum_tank.tables import (
    HEAD_DROP,
    LITRES,
    METER_ERROR,
    NPSH_SPREAD,
    RUN,
    TRUE_FLOW,
    TRUE_LITRES,
)
from labkit.quantities.quantity import number
from labkit.rigs.pump.pump_rig import NPSH_REQUIRED
from labkit.rigs.suction.limit_points import at_speed, constant_flow_runs, stamped
from labkit.rigs.suction.onset import NPSH_AVAILABLE

RUNS = number("runs", "Runs")
NPSH_CATALOGUE = NPSH_REQUIRED.called("npsh_catalogue", "Maker's NPSH at this flow and speed")
NPSH_CORRECTED = NPSH_REQUIRED.called("npsh_required_corrected", "NPSH required at the nominal speed")
FLOW_SIMILARITY = g.FLOW.called("flow_similarity", "Maker's point moved to this speed: flow")
NPSH_SIMILARITY = NPSH_REQUIRED.called("npsh_similarity", "Maker's point moved to this speed: NPSH")
BY_EAR_COLUMNS = (
    g.SPEED,
    g.FLOW,
    LITRES,
    RUNS,
    NPSH_REQUIRED,
    NPSH_SPREAD,
    NPSH_CATALOGUE,
    g.FLOW_CORRECTED,
    NPSH_CORRECTED,
)
BY_DROP_COLUMNS = (HEAD_DROP, *BY_EAR_COLUMNS, FLOW_SIMILARITY, NPSH_SIMILARITY)

# Settings that differ by less than these shares were meant to be the same.
SAME = {g.SPEED: 0.015, HEAD_DROP: 1e-3, g.FLOW: 0.04}


def near(values: Array, value: float, quantity: Quantity) -> Mask:
    return np.abs(values - value) <= SAME[quantity] * abs(value)


def groups(frame: Frame, *keys: Quantity) -> Iterator[Frame]:
    """The rows that agree in these columns, in rising order of each. A column without values parts nothing."""
    if not len(frame):
        return
    if not keys:
        yield frame
        return
    order, start = np.argsort(frame[keys[0]], kind="stable"), 0
    values = frame[keys[0]][order].tolist()
    for end in range(1, len(order) + 1):
        if end == len(order) or values[end] - values[start] > SAME[keys[0]] * abs(values[start]):
            yield from groups(frame.where(order[start:end]), *keys[1:])
            start = end


def _pooled(frames: Sequence[Frame]) -> Frame:
    """The usable onsets of several tables as one."""
    parts = [frame.used(g.FLOW, g.SPEED, NPSH_REQUIRED) for frame in frames]
    parts = [part.where((part[g.FLOW] > 0) & (part[g.SPEED] > 0)) for part in parts]
    columns = {
        q: np.concatenate([p[q] for p in parts]) for q in (g.SPEED, HEAD_DROP, g.FLOW, NPSH_REQUIRED, NPSH_SPREAD)
    }
    scatters = {NPSH_REQUIRED: np.concatenate([part.scatter(NPSH_REQUIRED) for part in parts])}
    return Frame("", np.ones(len(columns[g.FLOW]), dtype=bool), columns, scatters=scatters)


def onsets(name: str, columns: tuple[Quantity, ...], frames: Sequence[Frame], maker: MakerCurve) -> Frame:
    records = [_point(rows, maker) for rows in groups(_pooled(frames), g.SPEED, HEAD_DROP, g.FLOW)]
    return stamped(Frame.of(name, columns, records), *frames)


def _point(rows: Frame, maker: MakerCurve) -> dict[Quantity, object]:
    values, count = rows[NPSH_REQUIRED], len(rows)
    flow, speed, npsh = (fmean(column.tolist()) for column in (rows[g.FLOW], rows[g.SPEED], values))
    spread = float(values.std(ddof=1) if count > 1 else rows[NPSH_SPREAD][0])
    # Repeats that all show the same digits are no surer than the display's step allows.
    step = fmean(rows.scatter(NPSH_REQUIRED).tolist())
    scatter = max(spread / math.sqrt(count), step) if count > 1 else step
    return {
        HEAD_DROP: float(rows[HEAD_DROP][0]),
        g.SPEED: speed,
        g.FLOW: flow,
        LITRES: flow,
        RUNS: count,
        NPSH_REQUIRED: Estimate(npsh, scatter),
        NPSH_SPREAD: Estimate(spread, math.nan),
        NPSH_CATALOGUE: maker.moved(speed).at(flow),
        g.FLOW_CORRECTED: similarity.flow_at(flow, speed, maker.speed),
        NPSH_CORRECTED: at_speed(similarity.head_at, Estimate(npsh, scatter), speed, maker.speed),
        FLOW_SIMILARITY: similarity.flow_at(flow, maker.speed, speed),
        NPSH_SIMILARITY: similarity.head_at(maker.at(flow), maker.speed, speed),
    }


def crossings(frame: Frame, rig: Rig) -> Frame:
    records: list[dict[Quantity, object]] = [
        {
            RUN: run.name,
            g.FLOW: limit.rows.estimate(g.FLOW, 0),
            LITRES: limit.rows.estimate(g.FLOW, 0),
            g.HEAD: limit.head,
            NPSH_REQUIRED: limit.between(NPSH_AVAILABLE),
        }
        for run in constant_flow_runs(frame, rig)
        if (limit := run.onset)
    ]
    return stamped(Frame.of("evacuation_onsets", (RUN, g.FLOW, LITRES, g.HEAD, NPSH_REQUIRED), records), frame)


def fills(frame: Frame, rig: Rig) -> Frame:
    """The meter's mean reading beside the mean of the timed fills, at each flow."""

    def mean(values: Array) -> Estimate:
        centre = np.exp(np.log(values).mean()) if rig.choice("flow_means") == "geometric" else values.mean()
        return Estimate(float(centre), float(values.std(ddof=1)) / math.sqrt(len(values)) if len(values) > 1 else 0.0)

    rows = frame.used(g.FLOW, TRUE_FLOW)
    records: list[dict[Quantity, object]] = []
    for group in _by_setting(rows.where((rows[g.FLOW] > 0) & (rows[TRUE_FLOW] > 0))):
        shown, true = mean(group[g.FLOW]), mean(group[TRUE_FLOW])
        error = Estimate(shown.value / true.value - 1, true.scatter / true.value)
        records.append(
            {g.FLOW: shown, LITRES: shown, RUNS: len(group), TRUE_FLOW: true, TRUE_LITRES: true, METER_ERROR: error}
        )
    columns = (g.FLOW, LITRES, RUNS, TRUE_FLOW, TRUE_LITRES, METER_ERROR)
    return stamped(Frame.of("flowmeter_means", columns, records), frame)


def _by_setting(rows: Frame) -> list[Frame]:
    """The flow wanders between fills, so only a gap parts one setting from the next."""
    order = np.argsort(rows[g.FLOW], kind="stable")
    gaps = np.flatnonzero(np.diff(np.log(rows[g.FLOW][order])) > SAME[g.FLOW]) + 1
    return [rows.where(part) for part in np.split(order, gaps) if part.size]
