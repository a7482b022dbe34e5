"""From the onset in each run of a cavitation test to NPSH required, at its own speed and at others."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np

from labkit.analysis.findings import Finding
from labkit.analysis.frame import Frame, ReducedTest
from labkit.fitting.uncertainty import Estimate
from labkit.physics import similarity
from labkit.quantities.glossary import EFFICIENCY, FLOW, FLOW_CORRECTED, HEAD, SPEED, SUCTION_PRESSURE
from labkit.quantities.parameters import constant
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig
from labkit.rigs.pump import findings as pump_findings
from labkit.rigs.pump.pump_rig import NPSH_REQUIRED
from labkit.rigs.suction import suction_rig
from labkit.rigs.suction.onset import NPSH_AVAILABLE, Onset
from labkit.text import say

NPSH_CORRECTED = NPSH_REQUIRED.called("npsh_required_corrected", "NPSH required at the reference speed")
FLOW_MAKER = FLOW.called("flow_at_maker_speed", "Flow at the maker's speed")
NPSH_MAKER = NPSH_REQUIRED.called("npsh_required_at_maker_speed", "NPSH required at the maker's speed")
LIMIT_COLUMNS = (
    FLOW,
    HEAD,
    SUCTION_PRESSURE,
    SPEED,
    NPSH_REQUIRED,
    FLOW_CORRECTED,
    NPSH_CORRECTED,
    FLOW_MAKER,
    NPSH_MAKER,
)
REFERENCE_SPEED = constant(
    "reference_speed", "Reference speed", "1480 rpm", "rpm", (50, 50_000), "NPSH required is moved to it."
)
HEAD_DROP = constant(
    "head_drop", "Loss of head at the onset", "3 %", "%", (0.1, 30), "The convention is 3 %.", group="analysis"
)


@dataclass(frozen=True)
class Run:
    name: str
    frame: Frame
    onset: Onset | None


def complete(test: ReducedTest) -> Rig:
    """The ambient constants, and a reference speed that suits the rig."""
    rig = suction_rig.complete(test)
    if abs(rig["reference_speed"] / rig["maker_speed"] - 1) > 0.2:
        rig = rig.following("reference_speed", rig["maker_speed"], say("as the maker's speed"))
    return rig


def runs_of(frame: Frame) -> list[tuple[tuple[float | str | None, ...], Frame]]:
    return [(key, run) for key, run in frame.series().items() if run.included.any()]


def stamped_like(table: Frame, source: Frame) -> Frame:
    table.stamp, table.simulated = source.stamp, source.simulated
    return table


def limit_record(limit: Onset, flow: Estimate, rig: Rig) -> dict[Quantity, object]:
    pressure, speed = limit.between(SUCTION_PRESSURE), limit.between(SPEED)
    npsh = float(suction_rig.npsh_available(pressure.value, flow.value, rig["atmospheric_pressure"], rig))
    scatter = limit.between(NPSH_AVAILABLE).scatter
    record: dict[Quantity, object] = {
        FLOW: flow,
        HEAD: limit.head,
        SUCTION_PRESSURE: pressure,
        SPEED: speed,
        NPSH_REQUIRED: Estimate(npsh, scatter),
    }
    for target, flow_there, npsh_there in (
        ("reference_speed", FLOW_CORRECTED, NPSH_CORRECTED),
        ("maker_speed", FLOW_MAKER, NPSH_MAKER),
    ):
        record[flow_there] = Estimate(
            *similarity.flow_at(np.array([flow.value, flow.scatter]), speed.value, rig[target])
        )  # type: ignore[misc]
        record[npsh_there] = Estimate(*similarity.head_at(np.array([npsh, scatter]), speed.value, rig[target]))  # type: ignore[misc]
    return record


def without_onset(runs: Iterable[Run], rig: Rig) -> Iterator[Finding]:
    for run in runs:
        if not run.onset:
            message = say(
                "Run {name} gives no limit point. It needs points on both sides of the {drop} loss of head, at "
                "flows that the baseline covers: start well clear of cavitation and go on until the head "
                "has fallen.",
                name=run.name,
                drop=EFFICIENCY.format(rig["head_drop"]),
            )
            yield Finding(run.frame.name, None, HEAD.name, message, "no_onset")


def unsigned_vacuum(runs: Iterable[Run]) -> Iterator[Finding]:
    unsigned = (pump_findings.unsigned_vacuum(run.frame, say("Run {name}", name=run.name)) for run in runs)
    return islice(chain.from_iterable(unsigned), 1)
