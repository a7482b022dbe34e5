"""The best point under the target head, the unit turbine that it stands for, and the margin against overspeed."""

import numpy as np

from labkit.fitting.uncertainty import Estimate
from labkit.physics import turbines
from labkit.practicals.pump_as_turbine.survey import Survey, Sweep
from labkit.practicals.pump_as_turbine.tables import DYNAMO_EFFICIENCY, M11, P11
from labkit.quantities.glossary import BEST_FLOW, BEST_POWER, EFFICIENCY, TORQUE
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig
from labkit.rigs.turbine import columns as c
from labkit.rigs.turbine.results import specific_speeds, times
from labkit.rigs.twin_pump.twin_rig import OVERALL_EFFICIENCY

Results = dict[Quantity, Estimate | float]

BEST_HEAD = c.NET_HEAD.called("best_head", "Target head")
# Every turbine reports one, and this machine's is always null.
BEST_OPENING = EFFICIENCY.called("best_opening", "Best opening: a pump has no guide vanes")
BEST_TORQUE = TORQUE.called("best_torque", "Torque at the best point")
BEST_DYNAMO = EFFICIENCY.called("best_dynamo_efficiency", "Dynamo efficiency there")
BEST_OVERALL = EFFICIENCY.called("best_overall_efficiency", "Overall efficiency there")
BEST_N11 = c.N11.called("best_n11", "Unit speed n₁₁ there")
BEST_Q11 = c.Q11.called("best_q11", "Unit flow Q₁₁ there")
BEST_P11 = P11.called("best_p11", "Unit power P₁₁ there")
BEST_M11 = M11.called("best_m11", "Unit torque M₁₁ there")
RUNAWAY_SPEED = c.RUNAWAY_SPEED.called("runaway_speed", "Runaway speed at the target head, extrapolated")
SAFE_HEAD = c.NET_HEAD.called("safe_head", "Head under which runaway reaches the speed limit")
_SPECIFIC = (c.SPECIFIC_SPEED_CV, c.SPECIFIC_SPEED_KW, c.DIMENSIONLESS_SPEED)
_READ_OFF = {
    BEST_FLOW: c.FLOW_CORRECTED,
    BEST_TORQUE: c.TORQUE_CORRECTED,
    BEST_POWER: c.POWER_CORRECTED,
    BEST_OVERALL: OVERALL_EFFICIENCY,
}
_UNIT_TURBINE = {
    BEST_N11: (c.BEST_SPEED, turbines.unit_speed),
    BEST_Q11: (BEST_FLOW, turbines.unit_flow),
    BEST_P11: (BEST_POWER, turbines.unit_power),
    BEST_M11: (BEST_TORQUE, turbines.unit_torque),
}
EVERY = (
    c.BEST_EFFICIENCY, c.BEST_SPEED, BEST_HEAD, BEST_FLOW, BEST_TORQUE, BEST_POWER, BEST_DYNAMO, BEST_OVERALL,
    *_UNIT_TURBINE, *_SPECIFIC, c.MEASURED_EFFICIENCY, c.MEASURED_SPEED, RUNAWAY_SPEED, SAFE_HEAD, BEST_OPENING,
)  # fmt: skip


def of(survey: Survey, rig: Rig) -> Results:
    results: Results = {BEST_HEAD: rig["target_head"]}
    if survey.main:
        results |= _best_point(survey.main, rig)
    frames = (sweep.frame.used(EFFICIENCY) for sweep in ([survey.main] if survey.main else survey.sweeps))
    if rows := max(filter(len, frames), key=lambda frame: frame[EFFICIENCY].max(), default=None):
        best = int(np.argmax(rows[EFFICIENCY]))
        results[c.MEASURED_EFFICIENCY] = rows.estimate(EFFICIENCY, best)
        results[c.MEASURED_SPEED] = rows.estimate(c.SPEED_CORRECTED, best)
    if found := survey.runaway():
        speed = results[RUNAWAY_SPEED] = found[0]
        head = rig["target_head"] * (rig["speed_limit"] / speed.value) ** 2
        results[SAFE_HEAD] = Estimate(head, 2 * head * speed.scatter / speed.value)
    return results


def _best_point(sweep: Sweep, rig: Rig) -> dict[Quantity, Estimate]:
    assert sweep.peak
    speed = sweep.peak.x
    found = {c.BEST_EFFICIENCY: sweep.peak.y, c.BEST_SPEED: speed}
    for result, column in (_READ_OFF | {BEST_DYNAMO: DYNAMO_EFFICIENCY}).items():
        if (curve := sweep.curve(column)) and curve.covers(speed.value):
            found[result] = curve.at(speed.value, speed.scatter)
    for result, (source, law) in _UNIT_TURBINE.items():
        if source in found:
            found[result] = times(found[source], law(1.0, rig["target_head"], rig["runner_diameter"]))
    if BEST_POWER in found:
        found |= zip(_SPECIFIC, specific_speeds(speed, found[BEST_POWER], rig), strict=False)
    return found
