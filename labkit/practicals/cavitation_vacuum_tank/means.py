"""Repeated runs gathered into one point for each speed, threshold and flow."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from labkit.analysis.frame import Frame
from labkit.arrays import Array, Mask
from labkit.fitting.uncertainty import Estimate
from labkit.physics import similarity
from labkit.practicals.cavitation_vacuum_tank.catalogue import Catalogue
from labkit.practicals.cavitation_vacuum_tank.tables import (
    HEAD_DROP,
    LITRES,
    METER_ERROR,
    NPSH_SPREAD,
    RUN,
    TRUE_FLOW,
    TRUE_LITRES,
)
from labkit.quantities.glossary import FLOW, FLOW_CORRECTED, HEAD, SPEED
from labkit.quantities.quantity import Quantity, number
from labkit.quantities.rig import Rig
from labkit.rigs.pump.pump_rig import NPSH_REQUIRED
from labkit.rigs.suction import onset
from labkit.rigs.suction.onset import NPSH_AVAILABLE

RUNS = number("runs", "Runs")
NPSH_CATALOGUE = NPSH_REQUIRED.called("npsh_catalogue", "Maker's NPSH at this flow and speed")
NPSH_CORRECTED = NPSH_REQUIRED.called("npsh_required_corrected", "NPSH required at the nominal speed")
FLOW_SIMILARITY = FLOW.called("flow_similarity", "Maker's point moved to this speed: flow")
NPSH_SIMILARITY = NPSH_REQUIRED.called("npsh_similarity", "Maker's point moved to this speed: NPSH")
_POINT = (SPEED, FLOW, LITRES, RUNS, NPSH_REQUIRED, NPSH_SPREAD, NPSH_CATALOGUE, FLOW_CORRECTED, NPSH_CORRECTED)
BY_EAR_COLUMNS = _POINT
BY_DROP_COLUMNS = (HEAD_DROP, *_POINT, FLOW_SIMILARITY, NPSH_SIMILARITY)

# Settings that differ by less than these shares were meant to be the same.
SAME = {SPEED: 0.015, HEAD_DROP: 1e-3, FLOW: 0.04}


def near(values: Array, value: float, quantity: Quantity) -> Mask:
    return np.abs(values - value) <= SAME[quantity] * abs(value)


def groups(frame: Frame, *keys: Quantity) -> Iterator[Frame]:
    """The rows that agree in these columns, in rising order of each. A column without values parts nothing."""
    if not len(frame):
        return
    if not keys:
        yield frame
        return
    values = frame[keys[0]]
    order, start = np.argsort(values, kind="stable"), 0
    for end in range(1, len(order) + 1):
        if end == len(order) or values[order[end]] - values[order[start]] > SAME[keys[0]] * abs(values[order[start]]):
            yield from groups(frame.where(order[start:end]), *keys[1:])
            start = end


def pooled(frames: Sequence[Frame]) -> Frame:
    """The usable onsets of several tables as one."""
    parts = [frame.used(FLOW, SPEED, NPSH_REQUIRED) for frame in frames]
    parts = [part.where((part[FLOW] > 0) & (part[SPEED] > 0)) for part in parts]
    columns = {q: np.concatenate([p[q] for p in parts]) for q in (SPEED, HEAD_DROP, FLOW, NPSH_REQUIRED, NPSH_SPREAD)}
    scatters = {NPSH_REQUIRED: np.concatenate([part.scatter(NPSH_REQUIRED) for part in parts])}
    return Frame("", np.ones(len(columns[FLOW]), dtype=bool), columns, scatters=scatters)


def onsets(name: str, columns: tuple[Quantity, ...], frames: Sequence[Frame], maker: Catalogue) -> Frame:
    records = [_point(rows, maker) for rows in groups(pooled(frames), SPEED, HEAD_DROP, FLOW)]
    return _stamped(Frame.of(name, columns, records), frames)


def _point(rows: Frame, maker: Catalogue) -> dict[Quantity, object]:
    values, count = rows[NPSH_REQUIRED], len(rows)
    flow, speed, npsh = float(rows[FLOW].mean()), float(rows[SPEED].mean()), float(values.mean())
    spread = float(values.std(ddof=1) if count > 1 else rows[NPSH_SPREAD][0])
    # Repeats that all show the same digits are no surer than the display's step allows.
    step = float(rows.scatter(NPSH_REQUIRED).mean())
    scatter = max(spread / math.sqrt(count), step) if count > 1 else step
    return {
        HEAD_DROP: float(rows[HEAD_DROP][0]),
        SPEED: speed,
        FLOW: flow,
        LITRES: flow,
        RUNS: count,
        NPSH_REQUIRED: Estimate(npsh, scatter),
        NPSH_SPREAD: Estimate(spread, math.nan),
        NPSH_CATALOGUE: maker.moved(speed).at(flow),
        FLOW_CORRECTED: similarity.flow_at(flow, speed, maker.speed),
        NPSH_CORRECTED: Estimate(*(float(similarity.head_at(v, speed, maker.speed)) for v in (npsh, scatter))),
        FLOW_SIMILARITY: similarity.flow_at(flow, maker.speed, speed),
        NPSH_SIMILARITY: similarity.head_at(maker.at(flow), maker.speed, speed),
    }


def evacuations(frame: Frame, rig: Rig) -> list[tuple[str, Frame, onset.Onset | None]]:
    """Each run's name, its rows, and where it crosses the threshold."""
    runs = ((str(key or "?"), run) for (key,), run in frame.series().items() if run.included.any())
    return [(name, run, onset.at_constant_flow(run, 1 - rig["head_drop"])) for name, run in runs]


def crossings(frame: Frame, rig: Rig) -> Frame:
    records: list[dict[Quantity, object]] = [
        {
            RUN: name,
            FLOW: limit.rows.estimate(FLOW, 0),
            LITRES: limit.rows.estimate(FLOW, 0),
            HEAD: limit.head,
            NPSH_REQUIRED: limit.between(NPSH_AVAILABLE),
        }
        for name, _, limit in evacuations(frame, rig)
        if limit
    ]
    return _stamped(Frame.of("evacuation_onsets", (RUN, FLOW, LITRES, HEAD, NPSH_REQUIRED), records), [frame])


def fills(frame: Frame, rig: Rig) -> Frame:
    """The meter's mean reading beside the mean of the timed fills, at each flow."""

    def mean(values: Array) -> Estimate:
        centre = np.exp(np.log(values).mean()) if rig.choice("flow_means") == "geometric" else values.mean()
        return Estimate(float(centre), float(values.std(ddof=1)) / math.sqrt(len(values)) if len(values) > 1 else 0.0)

    rows = frame.used(FLOW, TRUE_FLOW)
    records: list[dict[Quantity, object]] = []
    for group in _chains(rows.where((rows[FLOW] > 0) & (rows[TRUE_FLOW] > 0))):
        shown, true = mean(group[FLOW]), mean(group[TRUE_FLOW])
        error = Estimate(shown.value / true.value - 1, true.scatter / true.value)
        records.append(
            {FLOW: shown, LITRES: shown, RUNS: len(group), TRUE_FLOW: true, TRUE_LITRES: true, METER_ERROR: error}
        )
    columns = (FLOW, LITRES, RUNS, TRUE_FLOW, TRUE_LITRES, METER_ERROR)
    return _stamped(Frame.of("flowmeter_means", columns, records), [frame])


def _chains(rows: Frame) -> list[Frame]:
    """The flow wanders between fills, so only a gap parts one setting from the next."""
    order = np.argsort(rows[FLOW], kind="stable")
    gaps = np.flatnonzero(np.diff(np.log(rows[FLOW][order])) > SAME[FLOW]) + 1
    return [rows.where(part) for part in np.split(order, gaps) if part.size]


def _stamped(table: Frame, sources: Sequence[Frame]) -> Frame:
    table.stamp = " + ".join(dict.fromkeys(frame.stamp for frame in sources if frame.stamp and len(frame)))
    table.simulated = any(frame.simulated for frame in sources)
    return table
