"""What every bench owes to whoever turns its controls and reads its gauges."""

import math
import statistics
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given, settings, strategies as st

from labkit.analysis import registry
from labkit.errors import Refusal
from labkit.quantities.rig import resolve
from labkit.simulation.benches import bench_for, has_bench

NAMES = [name for name in registry.names() if has_bench(name)]
every_bench = pytest.mark.parametrize("name", NAMES)


def flow_at(bench, positions):
    """On a flowmeter, or else from the volume that is timed."""
    true = bench.steady(positions).values
    return true["flow"] if "flow" in true else float(bench._keys("readings", positions)["volume"][0]) / true["time"]


def test_the_pump_and_turbine_practicals_have_benches():
    turbines = {f"{kind}-turbine" for kind in ("francis", "crossflow", "kaplan", "pelton")}
    assert {"pump-curves", "pump-affinity", "cavitation-npsh", *turbines} <= set(NAMES)


def test_a_practical_without_a_bench_is_refused(monkeypatch):
    monkeypatch.setattr("labkit.simulation.benches.has_bench", lambda name: False)
    with pytest.raises(Refusal, match="no virtual bench"):
        bench_for("pump-curves")


@pytest.mark.parametrize("seed", [-1, 1.5, "3", True, None, 10**18])
def test_a_bad_seed_is_refused(seed):
    with pytest.raises(Refusal, match="whole number"):
        bench_for("pump-curves", seed)


@every_bench
def test_gauges_and_series_keys_are_the_blank_forms_columns(name):
    bench, practical = bench_for(name), registry.get(name)
    rig = resolve(practical.vocabulary, [("bench", bench.settings)])
    wanted, offered = {}, {gauge.quantity: gauge.unit for gauge in bench.gauges}
    for spec in (spec for spec in practical.tables if not spec.reference):
        wanted |= {quantity.name: unit for quantity, unit in spec.layout(rig).entered.items()}
        offered |= {column: unit for column, (_, unit) in bench.series(spec.name).items()}
    wanted.pop("target_flow", None)
    wanted.pop("held_speed", None)
    # The rest of a row comes from its trace, or from the capture and from checks made by hand.
    if practical.sensors or registry.has_module(practical, "capture"):
        wanted = {column: unit for column, unit in wanted.items() if column in offered}
    assert offered == wanted


@every_bench
@settings(derandomize=True, max_examples=40, deadline=None)
@given(data=st.data(), seed=st.integers(0, 10**9))
def test_no_position_drives_a_gauge_off_its_scale_or_makes_energy(name, data, seed):
    bench = bench_for(name, seed)
    positions = {
        c.name: c.low + c.step * data.draw(st.sampled_from([0, steps]) | st.integers(0, steps))
        for c in bench.controls
        for steps in [round((c.high - c.low) / c.step)]
    }
    true = bench.steady(positions).values
    assert all(gauge.low <= true[gauge.quantity] <= gauge.high for gauge in bench.gauges)
    if registry.get(name).family not in ("pump", "turbine"):
        return  # The other rigs read no torque, or have a model whose energy is tested with it.
    flow, shaft = true["flow"] / 3600, true.get("torque", true.get("torque_load_cell")) * true["speed"] * math.pi / 30
    if "inlet_pressure" in true:
        bore, height = (float(bench.settings[key].split()[0]) / 1000 for key in ("inlet_diameter", "gauge_height"))
        total = 1e5 * true["inlet_pressure"] + 9790 * height + 499 * (4 * flow / math.pi / bore**2) ** 2
        assert 0 <= shaft <= 0.9 * flow * total + 1e-9
    else:
        assert 98066.5 * (true["discharge_pressure"] - true["suction_pressure"]) * flow < 0.75 * shaft
        assert shaft < true["electric_power"]


@every_bench
@settings(derandomize=True, max_examples=15, deadline=None)
@given(seed=st.integers(0, 1000), opening=st.floats(21, 100), share=st.floats(0.1, 1))
def test_closing_a_valve_lowers_the_flow(name, seed, opening, share):
    bench = bench_for(name, seed)
    start = {control.name: control.start for control in bench.controls}
    for valve in (control for control in bench.controls if control.name.endswith("valve")):
        wide, narrow = (flow_at(bench, start | {valve.name: x}) for x in (opening, opening - share * (opening - 20)))
        assert narrow < wide


@every_bench
def test_a_bench_starts_at_a_quiet_working_point(name):
    bench = bench_for(name, 5)
    assert bench.remark() == "" or name == "sensor-calibration"  # Its remark is the converter's display.
    assert all(bench.position(control.name) == control.start for control in bench.controls)
    shown = bench.read(0)
    assert all(
        0.1 < shown[g.quantity] / g.high < 0.9 for g in bench.gauges if g.quantity in ("flow", "speed", "torque")
    )


def test_instruments_settle_in_about_two_seconds_however_often_they_are_read():
    for rate in (2, 50):
        bench = bench_for("pump-curves")
        before = bench.read(0)["flow"]
        bench.turn("delivery_valve", 100)
        flows = {tick / rate: bench.read(tick / rate)["flow"] for tick in range(1, 5 * rate + 1)}
        assert flows[5] == pytest.approx(63.3, abs=0.7)
        assert before + 5 < flows[0.5] < flows[5] - 4
        assert flows[1] < flows[5] - 0.8
        assert flows[2.5] == pytest.approx(flows[5], abs=0.4)


@every_bench
def test_readings_scatter_by_about_a_step_and_keep_to_the_steps(name):
    bench = bench_for(name)
    readings = [bench.read(tick / 10) for tick in range(150)]
    for gauge in bench.gauges:
        steps = [reading[gauge.quantity] / gauge.resolution for reading in readings]
        assert steps == pytest.approx([round(step) for step in steps])
        assert 0.8 < statistics.stdev(steps) < 1.3


def test_a_clock_that_starts_again_does_no_harm():
    bench = bench_for("pump-curves")
    before = bench.read(1e9)["flow"]
    bench.turn("delivery_valve", 0)
    assert bench.read(0)["flow"] == pytest.approx(before, abs=0.6)
    assert bench.read(10)["flow"] < 0.4
    assert "shut valve" in bench.remark()


@pytest.mark.parametrize("value", [-1, 101, math.nan, math.inf, "50", None])
def test_a_position_out_of_range_is_refused_and_changes_nothing(value):
    bench = bench_for("pump-curves")
    with pytest.raises(Refusal, match="from 0 to 100 %"):
        bench.turn("delivery_valve", value)
    assert bench.position("delivery_valve") == 60


def test_a_misspelt_control_is_refused_and_a_switch_has_no_middle():
    bench = bench_for("pump-affinity")
    with pytest.raises(Refusal, match="delivery_valve"):
        bench.turn("delivery", 50)
    bench.turn("winding", 1100)
    assert bench.series("readings") == {"synchronous_speed": ("1000", "rpm")}


def test_threads_lose_no_turn():
    bench = bench_for("cavitation-npsh")

    def work(control):
        for step in range(40):
            bench.turn(control, 50 + step)
            bench.read(step)

    with ThreadPoolExecutor() as pool:
        list(pool.map(work, ("suction_valve", "delivery_valve")))
    expected = bench.steady({"suction_valve": 89, "delivery_valve": 89}).values["flow"]
    assert bench.read(100)["flow"] == pytest.approx(expected, abs=0.4)


@every_bench
def test_a_seed_repeats_its_machine_and_its_noise(name):
    one, again, other = (bench_for(name, seed) for seed in (7, 7, 8))
    assert one.full_test() == again.full_test() != other.full_test()
    assert one.read(1.5) == again.read(1.5) != other.read(1.5)
