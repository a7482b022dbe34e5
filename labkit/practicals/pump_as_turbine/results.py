"""The best point under the target head, the unit turbine that it stands for, and the margin against overspeed."""

from labkit.authoring import Estimate, Quantity, ReducedTest, Rig, Solution, glossary as g
from labkit.physics import turbines
from labkit.practicals.pump_as_turbine.fits import Sweep, Sweeps
from labkit.practicals.pump_as_turbine.tables import DYNAMO_EFFICIENCY, M11, P11
from labkit.rigs.turbine import columns as c
from labkit.rigs.turbine.results import specific_speeds, times
from labkit.rigs.twin_pump.fits import Results, best_row
from labkit.rigs.twin_pump.twin_rig import OVERALL_EFFICIENCY

BEST_HEAD = c.NET_HEAD.called("best_head", "Target head")
# Every turbine reports one, and this machine's is always null.
BEST_OPENING = g.EFFICIENCY.called("best_opening", "Best opening: a pump has no guide vanes")
BEST_TORQUE = g.TORQUE.called("best_torque", "Torque at the best point")
BEST_DYNAMO = g.EFFICIENCY.called("best_dynamo_efficiency", "Dynamo efficiency there")
BEST_OVERALL = g.EFFICIENCY.called("best_overall_efficiency", "Overall efficiency there")
BEST_N11 = c.N11.called("best_n11", "Unit speed n₁₁ there")
BEST_Q11 = c.Q11.called("best_q11", "Unit flow Q₁₁ there")
BEST_P11 = P11.called("best_p11", "Unit power P₁₁ there")
BEST_M11 = M11.called("best_m11", "Unit torque M₁₁ there")
RUNAWAY_SPEED = c.RUNAWAY_SPEED.called("runaway_speed", "Runaway speed at the target head, extrapolated")
SAFE_HEAD = c.NET_HEAD.called("safe_head", "Head under which runaway reaches the speed limit")
_SPECIFIC = (c.SPECIFIC_SPEED_CV, c.SPECIFIC_SPEED_KW, c.DIMENSIONLESS_SPEED)
_READ_OFF = {
    g.BEST_FLOW: c.FLOW_CORRECTED,
    BEST_TORQUE: c.TORQUE_CORRECTED,
    g.BEST_POWER: c.POWER_CORRECTED,
    BEST_OVERALL: OVERALL_EFFICIENCY,
    BEST_DYNAMO: DYNAMO_EFFICIENCY,
}
_UNIT_TURBINE = {
    BEST_N11: (c.BEST_SPEED, turbines.unit_speed),
    BEST_Q11: (g.BEST_FLOW, turbines.unit_flow),
    BEST_P11: (g.BEST_POWER, turbines.unit_power),
    BEST_M11: (BEST_TORQUE, turbines.unit_torque),
}
EVERY = (
    c.BEST_EFFICIENCY, c.BEST_SPEED, BEST_HEAD, g.BEST_FLOW, BEST_TORQUE, g.BEST_POWER, BEST_DYNAMO, BEST_OVERALL,
    *_UNIT_TURBINE, *_SPECIFIC, c.MEASURED_EFFICIENCY, c.MEASURED_SPEED, RUNAWAY_SPEED, SAFE_HEAD, BEST_OPENING,
)  # fmt: skip


def solve(test: ReducedTest) -> Solution[Sweeps]:
    sweeps, rig = Sweeps.of(test), test.rig
    results: Results = {BEST_HEAD: rig["target_head"]}
    if sweeps.main:
        results |= _best_point(sweeps.main, rig)
    frames = (sweep.frame.used(g.EFFICIENCY) for sweep in ([sweeps.main] if sweeps.main else sweeps.at_supply))
    if rows := max(filter(len, frames), key=lambda frame: frame[g.EFFICIENCY].max(), default=None):
        results |= best_row(rows, {g.EFFICIENCY: c.MEASURED_EFFICIENCY, c.SPEED_CORRECTED: c.MEASURED_SPEED})
    if found := sweeps.runaway():
        speed = results[RUNAWAY_SPEED] = found[0]
        head = rig["target_head"] * (rig["speed_limit"] / speed.value) ** 2
        results[SAFE_HEAD] = Estimate(head, 2 * head * speed.scatter / speed.value)
    return Solution(sweeps, results)


def _best_point(sweep: Sweep, rig: Rig) -> dict[Quantity, Estimate]:
    assert sweep.peak
    speed = sweep.peak.x
    found = {c.BEST_EFFICIENCY: sweep.peak.y, c.BEST_SPEED: speed}
    for result, column in _READ_OFF.items():
        if (curve := sweep.curve(column)) and curve.covers(speed.value):
            found[result] = curve.at(speed.value, speed.scatter)
    for result, (source, law) in _UNIT_TURBINE.items():
        if source in found:
            found[result] = times(found[source], law(1.0, rig["target_head"], rig["runner_diameter"]))
    if g.BEST_POWER in found:
        found |= zip(_SPECIFIC, specific_speeds(speed, found[g.BEST_POWER], rig), strict=False)
    return found
