"""Two pumps, each alone and then in series and in parallel, between one pair of gauges or with a pair each."""

from dataclasses import replace

import numpy as np

from benchmarks.laboratories import meters, physics
from benchmarks.laboratories.families.pumps import state_system
from benchmarks.laboratories.laboratory import Column, Laboratory, Table
from benchmarks.laboratories.physics import M3_PER_H, Array
from benchmarks.laboratories.pump import Bench, Pump

A, B, SERIES, PARALLEL = range(4)


def series_and_parallel(lab: Laboratory) -> None:
    first = replace(Pump.made_up(lab), rise=lab.pick((0, lab.between(-0.1, 0))), shut_off=lab.between(1.2, 1.35))
    scale = lab.pick((1, lab.between(0.88, 0.97)))
    second = replace(first, flow=first.flow * scale**3, head=first.head * scale**2)
    each_gauged = lab.chance(0.35)
    bench = Bench(lab, first, gauges="two_gauges" if each_gauged else "", largest=3, fastest_inlet=1.6)
    lab.state("check_valves", "yes")
    for letter, pump in (("a", first), ("b", second)):
        lab.state_length(f"impeller_diameter_{letter}", bench.tip_diameter(pump))
    state_system(lab, bench, first)

    kinds = [A, B, *lab.pick(((SERIES, PARALLEL), (SERIES, PARALLEL), (PARALLEL, SERIES), (SERIES,), (PARALLEL,)))]
    parts = [_sweep(lab, kind, first, second) for kind in kinds]
    kind = np.repeat(kinds, [part.shape[1] for part in parts])
    flow_a, flow_b = np.concatenate(parts, axis=1)
    head_a, head_b = first.head_at(flow_a, first.speed), second.head_at(flow_b, second.speed)
    flow = np.where(kind == PARALLEL, flow_a + flow_b, np.fmax(flow_a, flow_b))
    head = np.where(kind == SERIES, head_a + head_b, np.fmax(head_a, head_b))

    names = lab.phrase("arrangements").split(",")
    flows = bench.flow_meter.read(flow)
    if each_gauged:
        suffixes = (names[A][-1], names[B][-1])
        heads = _read_each(lab, bench, kind, (flow_a, flow_b), (head_a, head_b), suffixes)
        # Four gauges give a pair's head in more than one right way, and these differ by the gauges' scatter.
        slack = np.where(kind >= SERIES, (0.005 + 4 * lab.noise) * first.head * first.shut_off, 0)
    else:
        gauges, _ = bench.read_head(flow, flows.value, head, bench.open_suction(flow))
        speeds = meters.tachometer(lab, np.full_like(flow, first.speed), held=lab.chance(0.5))
        heads, slack = meters.Reading(gauges.columns + speeds.columns, gauges.value), np.zeros_like(head)
    arrangement = Column(lab.heading("arrangement"), "", [names[each] for each in kind])
    lab.tables.append(Table("readings", flows.columns + heads.columns, [arrangement]))
    lab.expect_rows("readings", "flow [m3/h]", flows.value / M3_PER_H)
    lab.expect_rows("readings", "head [m]", heads.value, slack)

    tolerance = 0.025 * first.head + 3 * physics.rms(heads.value - head)
    shut_off = np.array([pump.head * pump.shut_off for pump in (first, second)])
    lab.expect("shut_off_head [m]", shut_off, tolerance, table="pumps")
    for each, name in ((SERIES, "series"), (PARALLEL, "parallel")):
        if each in kinds:
            lab.expect(f"{name}_head_error [m]", 0, tolerance)
    # The loop is laid out for one pump, so two in series would run beyond their readings.
    lab.true_findings |= {"extrapolated", "far"} if SERIES in kinds else set()
    for each in kinds:
        lab.note_gap(flow[kind == each])


def _sweep(lab: Laboratory, kind: int, first: Pump, second: Pump) -> Array:
    """The flow through each pump, which is NaN while it is idle."""
    shares = lab.steps(0, lab.between(1.35, 1.5), lab.random.randint(6, 10))[:: lab.habit("order", (1, -1))]
    idle = np.full_like(shares, np.nan)
    if kind == A:
        return np.array([shares * first.flow, idle])
    if kind == B:
        return np.array([idle, shares * second.flow])
    if kind == SERIES:
        return np.array([shares * second.flow] * 2)
    grid = np.linspace(2, 0, 2001) * second.flow
    shared = first.head_at(shares * first.flow, first.speed)
    return np.array([shares * first.flow, np.interp(shared, second.head_at(grid, second.speed), grid)])


def _read_each(
    lab: Laboratory,
    bench: Bench,
    kind: Array,
    flows: tuple[Array, Array],
    heads: tuple[Array, Array],
    suffixes: tuple[str, str],
) -> meters.Reading:
    """Each pump's own gauges and tachometer. They stand at one level, and in series B draws from A's outlet."""
    lab.habit("suction sign", ("signed",))
    lab.units_in_rig = False
    fed = bench.open_suction(flows[A]) + lab.weight * heads[A]
    suctions = bench.open_suction(flows[A]), np.where(kind == SERIES, fed, bench.open_suction(flows[B]))
    columns, read = [], []
    for flow, head, suction, suffix in zip(flows, heads, suctions, suffixes, strict=True):
        gauges, _ = bench.read_head(flow, flow, head, suction)
        speeds = meters.tachometer(lab, bench.pump.speed + 0 * flow, held=True)
        columns += [replace(each, name=f"{each.name} {suffix}") for each in speeds.columns + gauges.columns]
        read.append(gauges.value)
    if PARALLEL in kind:
        branch = np.where(kind == PARALLEL, flows[B], np.nan)
        columns.append(lab.measure(f"{lab.heading('flow')} {suffixes[B]}", branch, lab.unit("flow")))
    return meters.Reading(columns, np.where(kind == SERIES, read[A] + read[B], np.fmax(*read)))
