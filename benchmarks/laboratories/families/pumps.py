"""One pump, throttled at one speed or at several."""

import numpy as np

from benchmarks.laboratories import physics, units
from benchmarks.laboratories.laboratory import Column, Json, Laboratory, result
from benchmarks.laboratories.physics import M3_PER_H, RPM, Array
from benchmarks.laboratories.pump import Bench, Pump, motor_speed


def curves(lab: Laboratory) -> None:
    pump = Pump.made_up(lab)
    bench = Bench(lab, pump)
    bench.add_power_meter()
    lab.state("maker_speed", pump.speed / RPM, "rpm")
    flow = bench.throttle(pump.speed, lab.random.randint(7, 16))
    speed, held = motor_speed(lab, pump, flow, pump.speed)
    sweep, rows = bench.read(flow, speed, held=held), np.full(len(flow), True)
    bench.record("readings", sweep)

    within, tolerance = bench.expect_best(sweep, flow, speed, rows), bench.head_tolerance(sweep, flow, speed, rows)
    lab.expect_among("best_flow [m3/h]", pump.plateau(pump.speed, within) / M3_PER_H)
    lab.expect("best_head [m]", lambda got: _head_at_best(got, pump, pump.speed), tolerance)
    lab.expect("best_measured_efficiency [%]", 100 * sweep.efficiency.max(), 0.6 * sweep.efficiency.max())
    if flow.min() == 0:
        lab.expect("shut_off_head [m]", float(pump.head_at(np.array(0.0), speed.max())), tolerance)


def affinity(lab: Laboratory) -> None:
    pump = Pump.made_up(lab)
    bench = Bench(lab, pump)
    bench.add_power_meter()
    nominals = _speeds(lab, pump, lab.pick((2, 2, 3)))
    lab.state("maker_speed", pump.speed / RPM, "rpm")
    lab.state("reference_speeds", ", ".join(f"{each / RPM:.0f}" for each in sorted(nominals, reverse=True)) + " rpm")
    flow, nominal = _sweeps(lab, bench, nominals)
    speed, held = motor_speed(lab, pump, flow, nominal)
    sweep = bench.read(flow, speed, held=held)
    bench.record("readings", sweep, _nominal_column(lab, nominal))

    lab.series["best_points"] = len(nominals)
    for prefix, each in (("", max(nominals)), ("slow_", min(nominals))):
        within = bench.expect_best(sweep, flow, speed, nominal == each, prefix)
        lab.expect_among(f"{prefix}best_flow [m3/h]", pump.plateau(each, within) / M3_PER_H)
    slow = nominal == min(nominals)
    tolerance = bench.head_tolerance(sweep, flow, speed, slow) / float(sweep.head[slow].mean())
    lab.expect("head_prediction_error [%]", 0, 100 * tolerance)


def twin_bench(lab: Laboratory) -> None:
    pump = Pump.made_up(lab)
    bench = Bench(lab, pump)
    bench.add_power_meter()
    nominals = _speeds(lab, pump, lab.pick((1, 2, 3)))
    flow, nominal = _sweeps(lab, bench, nominals)
    sweep = bench.read(flow, nominal, held=lab.chance(0.4))
    if bench.power_meter and not bench.power_meter.electrical and lab.chance(0.6):
        sweep.columns += _direct_current(lab, pump, flow, nominal)
    bench.record("readings", sweep, _nominal_column(lab, nominal) if len(nominals) > 1 else [])
    lab.state_length("impeller_diameter", bench.tip_diameter(pump))
    lab.state_length("suction_lift", round(bench.lift, 2))
    lab.state_length("inlet_gauge_height", 0)
    lab.state("atmospheric_pressure", lab.atmosphere / 1000, "kPa")
    operating = state_system(lab, bench, pump)

    lab.series["best_points"] = len(nominals)
    rows = nominal == max(nominals)
    within, tolerance = bench.expect_best(sweep, flow, nominal, rows), bench.head_tolerance(sweep, flow, nominal, rows)
    lab.expect_among("best_flow [m3/h]", pump.plateau(max(nominals), within) / M3_PER_H)
    # The guide's curve is c + aQ², which cannot follow the term in Q of a real pump's.
    misfit = 0.35 * abs(pump.rise) * pump.head
    lab.expect("shut_off_head [m]", pump.head * pump.shut_off, tolerance + misfit)
    lab.expect(
        "operating_flow [m3/h]", operating / M3_PER_H, (0.02 + 1.5 * tolerance / pump.head) * operating / M3_PER_H
    )


def state_system(lab: Laboratory, bench: Bench, pump: Pump) -> float:
    """Describe the pipes of a closed loop, and give the flow at which the pump runs in it."""
    suction = lab.state_length("suction_length", round(lab.between(0.5, 3), 2))
    delivery = lab.state_length("delivery_length", round(lab.between(2, 10), 2))
    suction_k, delivery_k = round(bench.suction_loss, 2), round(lab.between(3, 12), 1)
    flows = np.linspace(0, 2.5, 2501) * pump.flow
    losses = (suction_k + bench.friction * suction / bench.inlet) * physics.velocity_head(flows, bench.inlet)
    losses += (delivery_k + bench.friction * delivery / bench.outlet) * physics.velocity_head(flows, bench.outlet)
    spare = pump.head_at(flows, pump.speed) - losses
    static = lab.state_length("static_head", max(0, round(float(np.interp(1.2 * pump.flow, flows, spare)), 1)))
    lab.state("suction_loss_coefficient", suction_k)
    lab.state("delivery_loss_coefficient", delivery_k)
    lab.state("throttle_loss_coefficient", 0)
    return float(flows[spare >= static].max())


def _head_at_best(analysis: Json, pump: Pump, speed: float) -> float:
    return float(pump.head_at(np.array(result(analysis, "best_flow [m3/h]") * M3_PER_H), speed))


def _speeds(lab: Laboratory, pump: Pump, count: int) -> list[float]:
    shares = np.linspace(1, lab.between(0.6, 0.8), count)[1:]
    speeds = [pump.speed, *(round(share * pump.speed / RPM / 50) * 50 * RPM for share in shares)]
    return speeds[:: lab.pick((1, -1))]


def _sweeps(lab: Laboratory, bench: Bench, nominals: list[float]) -> tuple[Array, Array]:
    flows = [bench.throttle(each, lab.random.randint(7, 11)) for each in nominals]
    return np.concatenate(flows), np.repeat(nominals, [len(each) for each in flows])


def _nominal_column(lab: Laboratory, nominal: Array) -> list[Column]:
    """Some laboratories leave the measured speeds to tell the series apart."""
    return [lab.written(lab.heading("nominal_speed"), nominal, units.RPM, 0)] if lab.chance(0.7) else []


def _direct_current(lab: Laboratory, pump: Pump, flow: Array, speed: Array) -> list[Column]:
    lab.state("motor_supply", "dc")
    volts = lab.pick((180, 220, 400)) * speed / pump.speed
    amperes = pump.power_at(flow, speed, lab.weight) / lab.between(0.72, 0.88) / volts
    return [
        lab.measure(lab.heading("voltage"), volts, units.VOLT, key="voltage"),
        lab.measure(lab.heading("current"), amperes, units.AMPERE, key="current"),
    ]
