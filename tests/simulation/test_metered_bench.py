"""Every bench, read with the meters of rigs unlike its own."""

import math
import time
from collections import Counter
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest

import labkit
from labkit.analysis import registry
from labkit.authoring import register
from labkit.cli import main
from labkit.instruments.acquisition import Acquisition
from labkit.instruments.emulator import emulate
from labkit.instruments.recording import Mean
from labkit.instruments.rig_source import from_rig
from labkit.quantities import rig_file
from labkit.quantities.rig import RIG_FILE, resolve
from labkit.readings import work
from labkit.session import editing, sources, streaming
from labkit.session.case import Case
from labkit.session.session import session_with_readings
from labkit.simulation.benches import bench_for, bench_on_rig, has_bench
from labkit.text import keyed
from tests.authoring import lesson
from tests.simulation.unlike_rigs import RIGS, settings_for

SEED = 7
BENCHES = [name for name in registry.built_in() if has_bench(name)]
# These pick one row or one speed among near equals, are one row's noise, or are those of the rig's own generator.
# The mean changes between impellers rest on heads near zero, whose scatter their stated uncertainty leaves out.
# An upper limit is itself an uncertainty, which other meters change, and one gauge cannot show a meter's loss.
UNCOMPARED = (
    "_limit ",
    "loss_share",
    "measured",
    "largest_spread",
    "most_efficient_speed",
    "best_dynamo",
    "best_overall",
    "_change ",
)
CMHG = 1333.224


def analysed(name, bench, stated):
    tables = {table: replace(sheet, rig=tuple(bench.settings.items())) for table, sheet in bench.full_test().items()}
    return Case(registry.get(name), work.Test(tables, stated), "standard").analysis


@cache
def plain(name):
    return analysed(name, bench_for(name, SEED), {})


def kinds(analysis):
    return Counter((finding.table, finding.kind) for finding in analysis.findings)


def pairs():
    """Every rig on one practical, and the rigs in turn on the others. Traces take too long to simulate."""
    rigs = list(RIGS)
    yield from (("pump-curves", rig) for rig in rigs)
    names = sorted(BENCHES, key=lambda name: registry.get(name).family == "hydraulics")
    for place, name in enumerate(name for name in names if name not in ("pump-curves", "water-hammer")):
        yield name, rigs[place % 6]


@pytest.mark.parametrize(("name", "rig"), list(pairs()))
def test_a_full_test_gives_the_plain_benchs_results_and_no_more_findings(name, rig):
    stated = settings_for(name, rig)
    analysis = analysed(name, bench_on_rig(name, SEED, stated, {})[0], stated)
    assert kinds(analysis).keys() <= kinds(plain(name)).keys()
    for key, expected in plain(name).results.items():
        if expected.value is not None and not any(word in key for word in UNCOMPARED):
            result = analysis.results[key]
            allowed = math.hypot(expected.uncertainty or 0, result.uncertainty or 0) or 0.01 * abs(expected.value)
            assert result.value == pytest.approx(expected.value, abs=allowed), key


@pytest.mark.parametrize("rig", ["tank", "venturi", "notch", "timings", "head"])
@pytest.mark.parametrize("name", ["pump-curves", "pelton-turbine", "elbow-loss"])
def test_the_columns_and_gauges_are_those_of_the_rigs_form(name, rig):
    practical, stated = registry.get(name), settings_for(name, rig)
    form = practical.tables[0].layout(resolve(practical.vocabulary, [(RIG_FILE, stated)])).entered
    bench = bench_on_rig(name, SEED, stated, {})[0]
    columns = {column.quantity: column.unit.split(" ")[0] for column in bench.full_test()["readings"].columns}
    assert columns == {quantity.name: unit for quantity, unit in form.items()}
    assert bench.read(0.0).keys() | bench.series("readings").keys() == columns.keys()


def test_without_a_rig_the_bench_is_the_plain_one():
    bench, notes = bench_on_rig("pump-curves", SEED, {}, {"efficiency_degree": "3"})
    assert (bench.full_test(), notes) == (bench_for("pump-curves", SEED).full_test(), [])


def test_the_gauges_show_the_same_machine():
    own, bench = bench_for("pump-curves").read(0.0), bench_on_rig("pump-curves", 0, RIGS["tank"], {})[0].read(0.0)
    assert 3.6 * bench["volume"] / bench["time"] == pytest.approx(own["flow"], rel=0.015)
    assert bench["suction_pressure"] * CMHG == pytest.approx(-own["suction_pressure"] * 98066.5, abs=CMHG / 2)
    shaft = own["torque"] * own["speed"] * math.pi / 30
    assert 0.72 * (bench["wattmeter_1"] + bench["wattmeter_2"]) == pytest.approx(shaft, rel=0.01)


def test_a_small_venturi_gives_way_to_one_of_its_shape_and_the_user_is_told():
    bench, notes = bench_on_rig("pump-curves", 0, RIGS["venturi"], {})
    pipe, throat = (float(bench.settings[f"meter_{end}_diameter"].removesuffix(" mm")) for end in ("pipe", "throat"))
    assert throat > 30
    assert throat / pipe == pytest.approx(0.5, abs=0.03)
    assert any(bench.settings["meter_throat_diameter"] in note for note in notes)


def test_a_constant_set_by_hand_is_never_resized():
    bench = bench_on_rig("pump-curves", 0, RIGS["venturi"], {"meter_throat_diameter": "12 mm"})[0]
    assert (bench.settings["meter_pipe_diameter"], bench.settings["meter_throat_diameter"]) == ("20 mm", "12 mm")


@pytest.mark.parametrize(
    ("stated", "column", "named"),
    [
        ({"fixed.speed": "2900 rpm"}, "speed", "fixed.speed"),
        ({"flow_meter": "v_notch"}, "flow", "notch_angle"),
        ({"instruments.torque.resolution": "10 N*m"}, "torque", "torque"),
    ],
)
def test_what_does_not_suit_the_machine_is_left_out_and_named(stated, column, named):
    def cells(bench):
        sheet = bench.full_test()["readings"]
        return sheet.cells([own.quantity for own in sheet.columns].index(column))

    bench, notes = bench_on_rig("pump-curves", 0, stated, {})
    assert cells(bench) == cells(bench_for("pump-curves"))
    assert not stated.keys() & bench.settings.keys()
    assert any(named in keyed(note) for note in notes)


def test_the_zero_row_of_a_notch_keeps_the_uncertainty_small():
    stated = settings_for("elbow-loss", "notch")
    analysis = analysed("elbow-loss", bench_on_rig("elbow-loss", SEED, stated, {})[0], stated)
    assert analysis.results["top_loss_coefficient [-]"].uncertainty < 0.1


@pytest.mark.parametrize("rig", ["tank", "venturi", "notch", "fixed"])
def test_a_simulated_file_reads_alike_with_its_rig_file_and_without(tmp_path, rig):
    path, file = tmp_path / "rig.toml", tmp_path / "test.csv"
    path.write_text(rig_file.write(settings_for("pump-curves", rig), "a rig"), encoding="utf-8")
    assert main(["simulate", "pump-curves", "--seed", str(SEED), "--rig", str(path), "-o", str(file)]) == 0
    for analysis in (labkit.analyse("pump-curves", file), labkit.analyse("pump-curves", file, rig=path)):
        for key in ("head [m]", "shaft_power [W]", "flow [m3/h]"):
            assert list(analysis.table[key]) == pytest.approx(list(plain("pump-curves").table[key]), rel=0.015, abs=0.2)


@pytest.mark.parametrize("rig", ["tank", "fixed"])
def test_recorded_points_fill_the_forms_own_columns_down_to_shut_off(tmp_path, monkeypatch, rig):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "rig.toml").write_text(rig_file.write(settings_for("pump-curves", rig), "a rig"), encoding="utf-8")
    session = session_with_readings("pump-curves")
    editing.start_own(session)
    blank = session.sheet("readings").columns
    (stream, bench), own = sources.virtual_bench(session, "0"), bench_for("pump-curves")
    flows = []
    for moment, opening in enumerate((100, 40, 0)):
        for each in (bench, own):
            each.turn("delivery_valve", opening)
        flows.append(own.read(100.0 * moment)["flow"])
        means = {name: Mean(value, 0.0, 1) for name, value in bench.read(100.0 * moment).items()}
        session.change_test(streaming.with_row(session, "readings", stream, means, bench.series("readings")))
    columns, analysis = session.sheet("readings").columns, session.case.analysis
    added = [each.quantity for each in columns if replace(each, unit=each.unit.split(" ")[0]) not in blank]
    assert added == ["speed", "volume"] * (rig == "fixed")
    assert list(analysis.table["flow [m3/h]"]) == pytest.approx(flows, abs=0.6)
    assert analysis.table.loc[3, "head [m]"] == pytest.approx(22.4, abs=0.3)
    assert {finding.kind for finding in analysis.findings} <= {"few_points"}


def test_piezometers_leave_out_the_height_between_their_taps_even_at_rest():
    bench = bench_on_rig("foot-valve-loss", 0, {"pressure_meter": "piezometers"}, {})[0]
    bench.turn("delivery_valve", 0)
    shown, suction = bench.read(0.0), -bench_for("foot-valve-loss").reading(0.0) / 9.789
    assert shown["upstream_level"] - shown["downstream_level"] == pytest.approx(suction - 80, abs=5)


def test_an_authors_bench_follows_the_rig_too(kernel):
    Path(lesson.FILE).write_text(lesson.finished(), "utf-8")
    try:
        name = register(lesson.FILE)
        stated = {"instruments.level.unit": "in", "orifice_diameter": "3 mm"}
        bench = bench_on_rig(name, SEED, stated, {})[0]
        level = bench_for(name, SEED).read(0.0)["level"]
        assert bench.read(0.0)["level"] == pytest.approx(level / 25.4, abs=0.03)
        (key, expected), *_ = analysed(name, bench_for(name, SEED), {}).results.items()
        assert analysed(name, bench, stated).results[key].value == pytest.approx(expected.value, rel=0.005)
    finally:
        registry.registered.clear()


def test_an_emulator_serves_the_rigs_gauges():
    bench = bench_on_rig("pump-curves", 0, RIGS["tank"], {})[0]
    with emulate(bench, protocols=("modbus_tcp",)) as served:
        acquisition = Acquisition(from_rig(served.settings, registry.get("pump-curves").vocabulary.quantities))
        acquisition.start()
        try:
            deadline = time.monotonic() + 20
            while any(status.value is None for status in acquisition.status().values()):
                assert time.monotonic() < deadline
                time.sleep(0.05)
            shown = {name: status.value for name, status in acquisition.status().items()}
        finally:
            acquisition.stop()
    assert shown == pytest.approx(bench.read(0.0), rel=0.08)


def test_two_gauges_share_a_turbines_pressure_drop():
    stated = {"pressure_meter": "two_gauges"}
    analysis = analysed("pump-as-turbine", bench_on_rig("pump-as-turbine", SEED, stated, {})[0], stated)
    assert analysis.findings == []
    assert analysis.table["discharge_pressure [Pa]"].min() > 0 > analysis.table["suction_pressure [Pa]"].min() > -6e4
