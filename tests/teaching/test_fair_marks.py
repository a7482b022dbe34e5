"""A mark depends on the student's own work: not on edits of the rig, nor on what the instructor or the bench lacks."""

import gc
import itertools
import random
from dataclasses import replace

import numpy as np
import pytest

from labkit.analysis import registry
from labkit.authoring import check_practical
from labkit.errors import Refusal
from labkit.readings.files.writer import sheet_as_csv
from labkit.readings.sheet import Column
from labkit.readings.traces.model import Record, Source, Trace
from labkit.readings.work import Attempt, Test, Work
from labkit.session import examples
from labkit.session.case import Case
from labkit.simulation.benches import bench_for, has_bench
from labkit.simulation.seeded_random import SeededRandom
from labkit.teaching import course_file
from labkit.teaching.marking.scoring.assessment import Assessor
from labkit.teaching.marking.scoring.fingerprints import fingerprints
from labkit.teaching.tailoring import Guide
from tests.simulation.unlike_rigs import RIGS, settings_for
from tests.teacher import work
from tests.teaching.careful import (
    FULL,
    WITH_A_CHECK,
    answered,
    assess,
    assessor,
    measured,
    simulated,
    tidied,
    without_columns,
)

PUMP = "pump-curves"
WITH_A_BENCH = [name for name in WITH_A_CHECK if has_bench(name)]
# A tolerance, a property of the liquid or a unit's size is never the student's.
CONSTANTS = {"density": "1100 kg/m3", "gravity": "9.99 m/s2", "kgf_per_cm2": "100000 Pa", "mm_hg": "136 Pa"}
GROUPS = ("rig", "loop", "metering", "method")
ROUTES = ("settings", "rig_file", "unchecked", "sheet", "starting_values")


def departures(assessment, kind="rig"):
    return {flag.key: (flag.expected, flag.found) for flag in assessment.flags if flag.kind == kind}


def kinds(assessment):
    return [flag.kind for flag in assessment.flags]


def edited(test, route, edits):
    if route == "sheet":
        name, sheet = next(iter(test.tables.items()))
        return replace(test, tables=test.tables | {name: replace(sheet, rig=(*sheet.rig, *edits.items()))})
    if route == "starting_values":
        starts = {f"{route}.{key}": text for key, text in edits.items() if "." not in key}
        return replace(test, rig_file=test.rig_file | starts)
    return replace(test, **{route: getattr(test, route) | edits})


def possible_edits(practical, test):
    """Another value for every constant of the apparatus or the method that has one, and coarser instruments."""
    case, edits = Case(practical, test, "standard"), dict(CONSTANTS)
    for name, each in practical.vocabulary.parameters.items():
        value = case.given.rig.values[name]
        if each.slider or each.leeway or each.optional_choice or each.group not in GROUPS:
            continue
        if each.choices:
            edits[name] = each.choices[each.choices.index(value) - 1] if value else each.choices[0]
        elif isinstance(value, float):
            shown = value / each.quantity.scale
            other = shown + 1 if each.whole else 0.85 * shown or 0.3
            edits[name] = f"{other:.6g} {each.quantity.unit}".removesuffix(" -")
    for channel in case.given.logged(case.given.check.table):
        key, step = f"instruments.{channel.quantity.name}", f"{abs(channel.values[-1]) or 1:.6g} {channel.unit.symbol}"
        edits |= {f"{key}.accuracy": "20 %", f"{key}.resolution": step, f"{key}.scatter": step}
    return edits


@pytest.mark.parametrize("name", WITH_A_CHECK)
def test_no_edit_raises_a_mark_and_each_is_flagged(tmp_path, name):
    """The answers are those that the form accepts after the edits."""
    practical, rng, honest = registry.get(name), random.Random(name), measured(name)
    honest = replace(honest, rig_file=honest.rig_file | {"based_on": "example"})
    in_the_course, edits, tried = assessor(tmp_path, name, honest.rig_file), possible_edits(practical, honest), 0
    while tried < 2:
        route, method = rng.choice(ROUTES[:4]), rng.choice(["standard", "standard", "published"])
        chosen = dict(rng.sample(sorted(edits.items()), min(len(edits), 8)))
        try:
            cheat = answered(name, edited(honest, "settings", chosen), method)
        except Refusal:
            continue  # The form would not take these values.
        tried += 1
        cheat = replace(cheat, own=edited(honest, route, chosen))
        # With no course, the rig file inside the work is all that there is to go by.
        marker = in_the_course if route == "rig_file" or tried % 2 else Assessor(None)
        after, before = assess(marker, cheat), assess(marker, replace(cheat, own=honest, method="standard"))
        assert after.points == before.points, (route, chosen)
        told = departures(after)
        assert {key: told[key][1] for key in chosen if key in told} == {
            key: text for key, text in chosen.items() if key in told or not _is_unchanged(before, key, text)
        }
        assert ("method" in told) == (method == "published")


def _is_unchanged(assessment, key, text):
    rig = assessment.case.given.rig
    return key in rig.values and rig.vocabulary.parameters[key].read(text) == rig.values[key]


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize(
    ("key", "text", "ours"), [("inlet_diameter", "45 mm", "67.8 mm"), ("gravity", "9.99 m/s2", "9.80665 m/s²")]
)
def test_answers_worked_with_an_edit_stay_wrong(tmp_path, route, key, text, ours):
    honest = replace(measured(PUMP), rig_file={"inlet_diameter": "67.8 mm"})
    cheat = answered(PUMP, edited(honest, "settings", {key: text}))
    marked = assess(assessor(tmp_path, PUMP, honest.rig_file), replace(cheat, own=edited(honest, route, {key: text})))
    # Head, efficiency and corrected head rest on the bore. Gravity cancels from the efficiency.
    assert marked.points["calculation"] == (1.5 if key == "gravity" else 0.75)
    if route != "starting_values":  # The form gives the stated bore in place of a starting value.
        assert (departures(marked), kinds(marked)) == ({key: (ours, text)}, ["rig", "own_values"])


def test_a_simulated_table_cannot_bring_constants_of_its_own():
    honest = simulated(PUMP)
    cheat = answered(PUMP, edited(honest, "sheet", {"inlet_diameter": "45 mm"}))
    marked = assess(Assessor(None), cheat)
    assert (marked.points["calculation"], departures(marked)) == (0.75, {"inlet_diameter": ("67.8 mm", "45 mm")})


def test_the_course_chooses_the_method(tmp_path):
    handed = answered(PUMP, measured(PUMP), "published")
    marked = assess(assessor(tmp_path, PUMP, handed.own.rig_file, 'method = "published"'), handed)
    assert (marked.points, marked.flags, marked.case.method) == (FULL, [], "published")


def with_column(test, column, cells):
    sheet = test.tables["readings"]
    place = len(sheet.columns)
    sheet = sheet.with_column(place, column).with_cells({(row, place): cell for row, cell in enumerate(cells)})
    return replace(test, tables=test.tables | {"readings": sheet})


@pytest.mark.parametrize(("factor", "points"), [(1, 3), (1.2, 2.25)])
def test_a_column_worked_in_the_table_is_marked_in_place_of_its_box(factor, points):
    test = measured(PUMP)
    powers = Case(registry.get(PUMP), test, "standard").analysis.table["shaft_power [W]"]
    typed = with_column(test, Column("shaft_power", "W"), [f"{factor * each:.0f}" for each in powers])
    handed = answered(PUMP, typed)
    assert "columns.shaft_power" not in handed.attempts
    assert assess(Assessor(None), handed).points["calculation"] == points


def test_a_column_does_not_overrule_a_constant_of_the_course(tmp_path):
    test = measured(PUMP, settings_for(PUMP, "tank"))
    cheat = answered(PUMP, with_column(test, Column("motor_efficiency", "%"), ["90"] * 21))
    marked = assess(assessor(tmp_path, PUMP, test.rig_file), cheat)
    assert (marked.points["calculation"], departures(marked)) == (1.5, {"motor_efficiency": ("72 %", "90 %")})


def test_scatter_written_into_typed_rows_hides_no_slip():
    handed = work()
    sheet = handed.own.tables["readings"].with_cells({(8, 4): "30"})
    blurred = replace(sheet, rows=tuple(replace(row, scatter=(("torque", 9.0),)) for row in sheet.rows))
    plain, marked = (assess(Assessor(None), replace(handed, own=Test({"readings": each}))) for each in (sheet, blurred))
    assert (plain.points["findings"], marked.points["findings"], list(departures(marked))) == (0.5, 0.5, ["scatter"])


def test_answers_of_different_rows_do_not_add_up():
    # Row 5 is printed with 4034.16 W and 62.24 %.
    right = {"columns.shaft_power": Attempt("4034", 5), "columns.efficiency": Attempt("62.24", 5)}
    heads = Case(registry.get(PUMP), work().own, "standard").analysis.table["head [m]"]
    for row, points in ((5, 2.25), (9, 1.5)):
        handed = work(attempts=right | {"columns.head": Attempt(f"{heads[row]:.4g}", row)})
        assert assess(Assessor(None), handed).points["calculation"] == points


@pytest.mark.parametrize(
    ("key", "text", "is_taken"),
    [
        ("water_temperature", "34 degC", True),
        ("water_temperature", "80 degC", False),
        ("atmospheric_pressure", "72 kPa", True),
        ("atmospheric_pressure", "101 kPa", False),
        ("level_difference", "40 mm", True),
        ("level_difference", "2 m", False),
        ("gauge_zero", "0.01 bar", True),
    ],
)
def test_what_students_measure_is_theirs_within_reason(tmp_path, key, text, is_taken):
    name = "foot-valve-loss"
    test = measured(name)
    rig = test.rig_file | {"atmospheric_pressure": "73 kPa", "water_temperature": "18 degC", "based_on": "example"}
    marked = assess(assessor(tmp_path, name, rig), answered(name, replace(test, rig_file=rig, settings={key: text})))
    assert (marked.case.given.rig.texts[key] == text, key not in departures(marked)) == (is_taken, is_taken)


def test_a_design_is_the_students_own(tmp_path):
    name = "impeller-comparison"
    design = examples.example(registry.get(name), "feasible").test.rig_file
    test = tidied(name, replace(measured(name), settings=design))
    marked = assess(assessor(tmp_path, name, test.rig_file), answered(name, test))
    assert (marked.points, marked.flags) == (FULL, [])


def test_a_zero_that_the_course_does_not_state_is_flagged(tmp_path):
    test = measured("weirs")
    rig = {key: text for key, text in test.rig_file.items() if key != "notch_zero"}
    handed = answered("weirs", replace(test, rig_file=rig, settings={"notch_zero": "3 mm"}))
    assert departures(assess(assessor(tmp_path, "weirs", rig), handed), "supplied") == {"notch_zero": ("", "3 mm")}


def test_a_constant_that_the_course_leaves_out_is_the_students_to_supply(tmp_path):
    test = measured(PUMP, settings_for(PUMP, "venturi"))
    own = {"meter_throat_diameter": test.rig_file["meter_throat_diameter"], "outlet_diameter": "45 mm"}
    rig = {key: text for key, text in test.rig_file.items() if key not in own}
    handed = answered(PUMP, tidied(PUMP, replace(test, rig_file=rig, settings=own)))
    marked = assess(assessor(tmp_path, PUMP, rig), handed)
    assert marked.points == FULL
    assert departures(marked, "supplied") == {
        "outlet_diameter": ("53.6 mm", "45 mm"),
        "meter_throat_diameter": ("", own["meter_throat_diameter"]),
    }
    # With no course, only what nothing can be worked out without is taken.
    alone = assess(Assessor(None), handed)
    assert (list(departures(alone, "supplied")), list(departures(alone))) == (list(own)[:1], list(own)[1:])
    assert kinds(alone)[0] == "no_course_rig"


def test_a_published_starting_value_is_no_departure(tmp_path):
    name, rig = "impeller-comparison", {"inlet_diameter": "40 mm", "outlet_diameter": "32 mm"}
    marker = assessor(tmp_path, name, rig)
    course = course_file.load(tmp_path / "course.toml")
    starts = Guide(course.entries[name], course).with_starting_values().starting_values
    assert starts
    marked = assess(marker, answered(name, replace(measured(name), rig_file=rig | starts)))
    assert (marked.points["results"], departures(marked), departures(marked, "supplied")) == (1, {}, {})


@pytest.mark.parametrize("name", WITH_A_BENCH)
def test_a_careful_student_on_the_virtual_bench_gets_full_marks(name):
    marked = assess(Assessor(None), answered(name, tidied(name, simulated(name))))
    assert (marked.points, set(kinds(marked)) - {"not_asked"}) == (FULL, {"simulated"})


@pytest.mark.parametrize(("name", "rig"), list(zip(WITH_A_BENCH, itertools.cycle(RIGS))))
def test_so_does_one_on_another_rig_without_electrical_meters(tmp_path, name, rig):
    test = measured(name, settings_for(name, rig))
    if test.rig_file.get("power_meter") not in ("volts_amperes", "electric_power"):
        test = without_columns(test, "voltage", "current", "draft_tube_pressure")
    marked = assess(assessor(tmp_path, name, test.rig_file), answered(name, tidied(name, test)))
    assert (marked.points, set(kinds(marked)) - {"not_asked"}) == (FULL, set())


@pytest.mark.parametrize(
    ("column", "described", "points"),
    [
        ("torque", {}, [2, 1, 3, 1]),
        ("torque", {"instruments.torque.resolution": "0.01 N*m"}, [1, 0.75, 1.5, 0]),
        ("torque", {"based_on": "example"}, [1, 0.75, 1.5, 0]),
        ("discharge_pressure", {}, [1, 0.75, 0.75, 0]),
    ],
)
def test_a_column_left_out_costs_marks_only_if_the_bench_has_its_instrument(tmp_path, column, described, points):
    rig = {"inlet_diameter": "67.8 mm"} | described
    handed = answered(PUMP, replace(without_columns(measured(PUMP), column), rig_file=rig))
    assert list(assess(assessor(tmp_path, PUMP, rig), handed).points.values()) == points


def test_what_the_instructors_own_test_draws_costs_nothing(tmp_path):
    """A bench of six valve positions, whose best point is the last."""
    sheet = work().own.tables["readings"]
    few = replace(sheet, rows=sheet.rows[10::2])
    (tmp_path / "ours.csv").write_text(sheet_as_csv(few), encoding="utf-8")
    handed = answered(PUMP, Test({"readings": few}))
    assert list(assess(Assessor(None), handed).points.values()) == [1.75, 0.75, 3, 1]
    assert assess(assessor(tmp_path, PUMP, None, 'reference = "ours.csv"'), handed).points == FULL


def test_a_neglected_exit_velocity_costs_nothing(tmp_path):
    name, rig = "francis-turbine", {"inlet_diameter": "35 mm"}
    test = tidied(
        name, replace(measured(name), rig_file=rig | {"micrometer_open": "0 mm", "micrometer_closed": "8 mm"})
    )
    marked = assess(assessor(tmp_path, name, test.rig_file), answered(name, test))
    assert ("assumed", "outlet_diameter") in [(each.kind, each.column) for each in marked.case.analysis.findings]
    assert marked.points == FULL


def test_half_a_test_is_not_excused_the_results_of_the_other_half():
    name = "pump-reversed"
    sheet = (test := measured(name)).tables["readings"]
    normal = replace(test, tables={"readings": replace(sheet, rows=sheet.rows[:8])})
    assert assess(Assessor(None), answered(name, normal)).points["results"] == 0.25


@pytest.mark.parametrize("name", [PUMP, "cavitation-npsh"])
def test_reversed_vacuum_signs_leave_only_the_rows_and_the_arithmetic(name):
    def reversed_in(sheet):
        places = [place for place, column in enumerate(sheet.columns) if column.quantity == "suction_pressure"]
        return sheet.with_cells({(r, p): f"{-float(c):.4f}" for p in places for r, c in enumerate(sheet.cells(p))})

    test = measured(name)
    test = replace(test, tables={table: reversed_in(sheet) for table, sheet in test.tables.items()})
    assert list(assess(Assessor(None), answered(name, test)).points.values()) == [1, 0, 3, 0]


def test_each_wrong_answer_costs_an_equal_share():
    handed = answered(PUMP, measured(PUMP))
    wrong = {key: replace(handed.attempts[key], text="1") for key in ("columns.head", "results.best_flow")}
    marked = assess(Assessor(None), replace(handed, attempts=handed.attempts | wrong))
    assert list(marked.points.values()) == [2, 1, 2.25, 0.67]


def is_a_copy(one, other):
    theirs = set().union(*other)
    return sum(bool(row & theirs) for row in one) >= max(4, 0.6 * min(len(one), len(other)))


def prints(name, tables, settings=(), traces=()):
    return fingerprints(Case(registry.get(name), Test(tables, dict(settings), traces=traces), "standard"))


@pytest.mark.parametrize("name", WITH_A_BENCH)
def test_a_copy_matches_in_any_order_and_another_group_on_that_rig_does_not(name):
    """The groups use one machine at the same settings, so that only the noise of its gauges tells them apart."""
    groups = []
    for group in range(3):
        bench = bench_for(name)
        bench._rng = SeededRandom(group + 1)
        groups.append(bench.full_test())
    main = registry.get(name).check.table
    short = [
        {main: replace(tables[main], rows=tables[main].rows[:: max(min(len(tables[main].rows) // 6, 3), 1)][:6])}
        for tables in groups
    ]
    for tests in (groups, short):
        own = [prints(name, tables, bench.settings) for tables in tests]
        turned = {table: replace(sheet, rows=sheet.rows[::-1]) for table, sheet in tests[0].items()}
        assert is_a_copy(own[0], prints(name, turned, bench.settings))
        assert not any(itertools.starmap(is_a_copy, itertools.combinations(own, 2)))


@pytest.mark.parametrize("name", ["pumps-series-parallel", "sensor-calibration"])
def test_the_example_handed_in_as_ones_own_matches_the_example(name):
    marker = Assessor(None)
    marked = assess(marker, Work(name, showing_example=False, own=examples.example(registry.get(name)).test))
    assert is_a_copy(marked.rows, marker.example_rows[name][0])


def test_the_contract_names_a_table_in_which_no_copy_could_be_found(monkeypatch):
    class Uncomparable(type(pump := registry.get(PUMP))):
        name = "uncomparable"
        data = pump.data
        tables = (replace(pump.tables[0], series=tuple(pump.vocabulary.quantities.values())), *pump.tables[1:])

    monkeypatch.setattr(registry, "registered", {})
    assert any("copy" in fault for fault in check_practical(Uncomparable()))


def test_a_renamed_trace_is_a_copy_without_any_row():
    name = "water-hammer"
    time = np.linspace(0, 1, 400)
    source = Source("pump_outlet_pressure", "bar", 1, "CH1")
    swings = (np.sin(40 * time) + np.random.default_rng(seed).normal(0, 0.02, 400) for seed in (1, 2))
    first, second = (Trace("Trace", Record.of(time, [(source, each)])) for each in swings)
    own, renamed, other = (prints(name, {}, traces=(each,)) for each in (first, replace(first, name="Mine"), second))
    assert (is_a_copy(own, renamed), is_a_copy(own, other)) == (True, False)


def test_assessing_keeps_no_hand_in():
    marker = Assessor(None)

    def cases_alive(numbers):
        for number in numbers:
            assess(
                marker, replace(handed := work(), own=replace(handed.own, settings={"gravity": f"9.8{number} m/s2"}))
            )
        gc.collect()
        return sum(isinstance(each, Case) for each in gc.get_objects())

    assert cases_alive([1]) == cases_alive([2, 3, 4])
