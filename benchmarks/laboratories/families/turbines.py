"""Turbines braked through their speeds at several openings, on a hill that may be flat or lopsided."""

import math
from dataclasses import dataclass

import numpy as np

from benchmarks.laboratories import meters, physics, units
from benchmarks.laboratories.laboratory import Column, Json, Laboratory, Table
from benchmarks.laboratories.physics import M3_PER_H, RPM, Array, G


@dataclass(frozen=True)
class Turbine:
    """The summit is at ``speed`` and ``opening`` under ``head``. Openings and blade settings run from 0 to 1."""

    head: float
    flow: float
    speed: float
    efficiency: float
    opening: float
    blades: float
    fall_below: float
    fall_above: float
    skew: float
    ridge: float
    choking: float

    def speed_share(self, speed: Array, opening: Array, head: Array | float) -> Array:
        """The speed as a share of the best at that opening. Runaway is at 2."""
        return speed / (self.speed * (1 + self.ridge * (opening - self.opening)) * np.sqrt(head / self.head))

    def efficiency_over_share(self, share: Array, opening: Array, blades: Array) -> Array:
        off_cam = opening - self.opening - 0.3 * (blades - self.blades)
        peak = 1 - np.where(off_cam < 0, self.fall_below, self.fall_above) * off_cam**2
        peak *= 1 - 0.6 * (blades - self.blades) ** 2
        return self.efficiency * peak * (2 - share) * (1 - self.skew * (share - 1) ** 2)

    def flow_at(self, share: Array, opening: Array, blades: Array, head: Array | float) -> Array:
        passage = (opening / self.opening) ** 0.8 * (1 + 0.4 * (blades - self.blades))
        return self.flow * passage * (1 + self.choking * (share - 1)) * np.sqrt(head / self.head)


def francis(lab: Laboratory) -> None:
    turbine = _turbine(lab, heads=(6, 35), flows=(15, 300), specific_speeds=(70, 200), choking=(-0.2, -0.03))
    _test(lab, turbine, "vanes", reaction=True)


def kaplan(lab: Laboratory) -> None:
    turbine = _turbine(lab, heads=(2.5, 10), flows=(40, 600), specific_speeds=(200, 500), choking=(0.03, 0.2))
    _test(lab, turbine, "vanes", reaction=True, blade_settings=lab.pick((1, 3, 3)))


def pelton(lab: Laboratory) -> None:
    turbine = _turbine(lab, heads=(15, 80), flows=(3, 50), specific_speeds=(10, 24), choking=(0, 0))
    for key, value in (("nozzle_coefficient", "0.98"), ("bucket_angle", "165 deg"), ("bucket_coefficient", "0.92")):
        lab.state(key, value)
    _test(lab, turbine, "needle", reaction=False)


def crossflow(lab: Laboratory) -> None:
    turbine = _turbine(lab, heads=(5, 30), flows=(15, 200), specific_speeds=(25, 80), choking=(-0.04, 0))
    _test(lab, turbine, "flap", reaction=False)


def _turbine(
    lab: Laboratory,
    *,
    heads: tuple[float, float],
    flows: tuple[float, float],
    specific_speeds: tuple[float, float],
    choking: tuple[float, float],
) -> Turbine:
    head, flow, efficiency = round(lab.size(*heads) * 2) / 2, lab.size(*flows) * M3_PER_H, lab.between(0.5, 0.84)
    speed = lab.size(*specific_speeds) * head**1.25 / math.sqrt(G * flow * head * efficiency)
    return Turbine(
        head,
        flow,
        min(speed, 3000) * RPM,
        efficiency,
        opening=lab.between(0.55, 0.85),
        blades=0.5,
        fall_below=lab.between(0.4, 1.4),
        fall_above=lab.between(0.4, 1.8),
        skew=lab.between(0, 0.15),
        ridge=lab.between(0, 0.25),
        choking=lab.between(*choking),
    )


def _test(lab: Laboratory, turbine: Turbine, gate: str, *, reaction: bool, blade_settings: int = 1) -> None:
    inlet = lab.state_length(
        "inlet_diameter", physics.bore_for(turbine.flow, lab.between(1.2, min(4, turbine.head / 1.5)))
    )
    height = lab.pick((0, round(lab.between(0.1, min(1.2, turbine.head / 4)), 2)))
    lab.state_length("gauge_height", height)
    outlet = lab.state_length("outlet_diameter", round(inlet * lab.between(1.2, 2), 3)) if reaction else math.inf
    rim_speed = (1.1 if reaction else 0.46) * math.sqrt(2 * G * turbine.head)
    lab.state_length("runner_diameter", round(2 * rim_speed / turbine.speed, 3))
    if lab.chance(0.7):
        lab.state("target_head", turbine.head, "m")

    def unseen_head(flow: Array) -> Array:
        return height + physics.velocity_head(flow, inlet) - physics.velocity_head(flow, outlet)

    openings = _openings(lab, turbine, few=blade_settings > 1)
    pitches = np.array([0.5]) if blade_settings == 1 else np.array([0.2, 0.5, 0.8])
    share, opening, blades = _plan(lab, openings, pitches)
    # The supply pump's head sags as the turbine opens, unless somebody trims it.
    sag = lab.pick((0, 0, 0.1, 0.2))
    head = turbine.head * (1 - sag * (opening - turbine.opening)) * [lab.random.gauss(1, 0.004) for _ in share]
    flow, speed = (
        turbine.flow_at(share, opening, blades, head),
        share / turbine.speed_share(1 + 0 * share, opening, head),
    )
    per_share = turbine.efficiency_over_share(share, opening, blades)
    torque = lab.weight * flow * head * per_share * turbine.speed_share(1 + 0 * share, opening, head)

    flows, speeds = meters.FlowMeter(lab, float(flow.max())).read(flow), meters.tachometer(lab, speed)
    powers = meters.PowerMeter(lab, float(torque.max()), turbine=True).read(torque, speed, speeds.value)
    worked = []
    if lab.chance(0.1):
        gauge = lab.measure(lab.heading("net_head"), head, lab.unit("head"))
        head_read = gauge.read
    else:
        pressure = (head - unseen_head(flow)) * lab.weight
        gauge = lab.measure(lab.heading("turbine_pressure"), pressure, lab.unit("pressure"), key="inlet_pressure")
        head_read = gauge.read / lab.weight + unseen_head(flows.value)
        worked.append(lab.written(lab.heading("net_head"), head_read, lab.unit("head")))
    efficiency = powers.value / (lab.weight * flows.value * head_read)
    worked.append(lab.written(lab.heading("efficiency"), efficiency, units.PERCENT, 1))
    settings = [_blade_column(lab, blades)] if blade_settings > 1 else []
    settings += [_opening_column(lab, gate, opening)] if len(openings) > 1 else []
    columns = lab.pick(
        (
            [*speeds.columns, *flows.columns, gauge, *powers.columns],
            [gauge, *flows.columns, *powers.columns, *speeds.columns],
        )
    )
    lab.tables.append(Table("readings", columns, settings, worked))
    lab.expect_rows("readings", "flow [m3/h]", flows.value / M3_PER_H)
    lab.expect_rows("readings", "net_head [m]", head_read)
    lab.expect_rows("readings", "shaft_power [W]", powers.value)
    lab.expect_rows("readings", "efficiency [%]", 100 * efficiency)
    lab.series["openings"] = len(openings) * len(pitches)

    noise = physics.rms((efficiency - per_share * share)[abs(share - 1) < 0.5])
    in_percent = len(openings) > 1 and settings[-1].unit == "%"
    _expect_summit(lab, turbine, openings, noise, in_percent=in_percent)
    lab.expect("best_measured_efficiency [%]", 100 * efficiency.max(), 0.6 * efficiency.max())


def _openings(lab: Laboratory, turbine: Turbine, *, few: bool) -> Array:
    if few:
        return np.array(lab.pick(((0.4, 0.6, 0.8, 1), (0.5, 0.75, 1))))
    plans = (
        (0.25, 0.5, 0.75, 1),
        (0.2, 0.4, 0.6, 0.8, 1),
        (0.3, 0.5, 0.6, 0.7, 0.85, 1),
        (0.4, 0.6, 0.8, 1),
        (0.5, 0.75, 1),
        (round(turbine.opening, 1),),
    )
    return np.array(lab.pick(plans)[:: lab.pick((1, -1))])


def _plan(lab: Laboratory, openings: Array, pitches: Array) -> tuple[Array, Array, Array]:
    """Each row's share of the best speed, opening and blade setting. A sweep may start stalled and end at runaway."""
    low, high, order = lab.pick((0, 0.3, 0.4, 0.5)), lab.pick((2, 2, 1.7, 1.5)), lab.pick((1, -1))
    count = lab.random.randint(6, 7 if len(pitches) > 1 else 11)
    rows = [
        (share, opening, pitch)
        for pitch in pitches
        for opening in openings
        for share in lab.steps(low, high, count)[::order]
    ]
    share, opening, blades = np.array(rows).T
    return share, opening, blades


def _opening_column(lab: Laboratory, gate: str, opening: Array) -> Column:
    name, scale = (
        lab.heading(gate),
        lab.weighted(percent=10, millimetres=3, degrees=3 * (gate != "needle"), turns=2, plain=2),
    )
    if scale in ("percent", "millimetres"):
        lab.state("opening_scale", scale)
    if scale == "percent":
        return lab.written(name, opening, units.PERCENT, 0)
    if scale == "millimetres":
        return lab.written(name, opening * 0.02, units.MM, 0)
    if scale == "degrees":
        return lab.written(name, opening * 40, units.DEGREE, 0)
    if scale == "turns":
        return lab.written(name, opening * 10, units.TURNS, 1)
    return lab.written(name, np.unique(opening, return_inverse=True)[1] + 1.0, units.NONE, 0)


def _blade_column(lab: Laboratory, blades: Array) -> Column:
    if lab.chance(0.5):
        return lab.written(lab.heading("blades"), blades, units.PERCENT, 0)
    return lab.written(lab.heading("blades"), 5 + 30 * blades, units.DEGREE, 0)


def _expect_summit(lab: Laboratory, turbine: Turbine, openings: Array, noise: float, *, in_percent: bool) -> None:
    """The summit's place is right wherever the true hill is within the noise of its top."""
    share, opening = np.meshgrid(np.linspace(0.5, 1.5, 101), np.linspace(openings.min(), openings.max(), 81))
    blades = np.full_like(share, turbine.blades)
    hill = share * turbine.efficiency_over_share(share, opening, blades)
    # Between openings the hill is not measured, so the best sweep's own peak is a fair answer too.
    peaks = turbine.efficiency_over_share(np.ones_like(openings), openings, np.full_like(openings, turbine.blades))
    unseen = float(hill.max() - peaks.max())
    lab.expect("best_efficiency [%]", 100 * (hill.max() - unseen / 2), 100 * (0.008 + 2 * noise + unseen / 2))
    top = (hill >= hill.max() - unseen - 0.002 - noise) & (abs(share - 1) <= 0.02 + 3 * noise)
    speeds = share / turbine.speed_share(np.ones_like(share), opening, turbine.head) / RPM
    flows = turbine.flow_at(share, opening, blades, turbine.head) / M3_PER_H
    for key, values in (("best_speed [rpm]", speeds[top]), ("best_flow [m3/h]", flows[top])):
        middle = float(values.max() + values.min()) / 2

        def at_target(analysis: Json, middle: float = middle) -> float:
            return middle * math.sqrt((analysis["rig"]["target_head [m]"] or math.nan) / turbine.head)

        lab.expect(key, at_target, float(np.ptp(values)) / 2 + (0.01 + 2 * lab.noise) * middle)
    if in_percent:
        lab.expect_among("best_opening [%]", 100 * np.array([opening[top].min() - 0.01, opening[top].max() + 0.01]))
    if len(openings) < 3:
        lab.true_findings.add("few_points")
    if opening[top].max() == openings.max() or opening[top].min() == openings.min():
        lab.true_findings.add("edge")
