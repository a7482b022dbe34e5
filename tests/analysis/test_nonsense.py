"""Nonsense that the core finds in any practical, on made-up readings and on a practical of an instructor's own."""

import math

import numpy as np
import pandas as pd
import pytest

import labkit
from labkit.analysis.kinds import SLIPS
from labkit.analysis.ranges import bounded, possible
from labkit.analysis.reduction import Input
from labkit.analysis.run import finish, plot
from labkit.authoring import Check, Estimate, Frame, Plot, Practical, Solution, Table, fit, glossary as g
from labkit.readings.sheet import Column, Row, Sheet
from labkit.readings.work import Test as Readings
from labkit.session.rig_loading import rig_of

FLOW, SPEED, TORQUE = "flow [m3/h]", "speed [rpm]", "torque [N*m]"
SUCTION, DISCHARGE = "suction_pressure [kPa]", "discharge_pressure [kPa]"
RIG = {"based_on": "example"}


def pump(flows=range(4, 64, 5), speed=1450, seed=0):
    """A parabola from 220 kPa at shut-off, about 60 % efficient at best."""
    share, ratio, noise = np.array(flows) / 60, speed / 1450, np.random.default_rng(seed)
    wobble = noise.uniform(-1, 1, (3, len(share)))
    columns = {
        FLOW: (60 * share * ratio).round(2),
        SUCTION: (-(10 + 50 * share**2) * ratio**2 + 0.1 * wobble[0]).round(1),
        DISCHARGE: ((210 - 160 * share**2) * ratio**2 + 0.4 * wobble[1]).round(1),
        SPEED: np.full(len(share), speed),
        TORQUE: ((9 + 20 * share) * ratio**2 + 0.04 * wobble[2]).round(2),
    }
    return pd.DataFrame(columns)


def pelton(openings=(25, 50, 75)):
    """A held head, and a flow that only the opening moves."""
    rows = [
        (opening, 200, opening * 0.2, speed, round(opening * 0.2 * (1 - speed / 1900), 3))
        for opening in openings
        for speed in range(300, 1700, 200)
    ]
    return pd.DataFrame(rows, columns=["opening [%]", "inlet_pressure [kPa]", FLOW, SPEED, TORQUE])


def analysed(table, practical="pump-curves"):
    return labkit.analyse(practical, table.reset_index(drop=True), rig=RIG)


def places(table, practical="pump-curves"):
    return [(f.kind, f.row, f.column) for f in analysed(table, practical).findings]


def kinds(table, practical="pump-curves"):
    return [kind for kind, *_ in places(table, practical)]


def test_sound_readings_at_a_regulated_speed_draw_nothing():
    assert places(pump()) == []


# Results


def outsider(results=None, tables=(), heads=(20, 19.5, 18, 15.5, 12, 7.5)):
    """The findings of a practical that says nothing for itself."""

    class Own(Practical):
        name, title, check = "own", "Own", Check((), ())
        table_titles = {frame.name: "Own" for frame in tables}

        def solve(self, test):
            return Solution(fit(test["readings"][g.FLOW], test["readings"][g.HEAD], 2), results or {}, tables)

        def charts(self, test, solution):
            plot = Plot("head", "Own", g.FLOW, g.HEAD)
            plot.fit("head", solution.detail, test["readings"])
            yield plot

    Own.tables, Own.results = (Table("readings", "Own", "", {g.FLOW: "m3/h", g.HEAD: "m"}),), tuple(results or ())
    rows = tuple(Row((str(flow), str(head))) for flow, head in enumerate(heads))
    sheets, own = {"readings": Sheet((Column("flow", "m3/h"), Column("head", "m")), rows)}, Own()
    given = Input.of(own, sheets, rig_of(own, Readings(tables=sheets), "standard"))
    return [(f.kind, f.column) for f in finish(plot(given, sheets), "standard").findings]


OPENING = bounded(g.EFFICIENCY.called("best_opening", "Own"), 0, 100)


@pytest.mark.parametrize(
    ("quantity", "value", "kind"),
    [
        (g.BEST_EFFICIENCY, 1.03, "impossible"),
        (g.BEST_EFFICIENCY, -0.2, "impossible"),
        (g.BEST_FLOW, -1e-3, "impossible"),
        (g.SHUT_OFF_HEAD, -30.0, "impossible"),
        (g.LOSS_COEFFICIENT, -0.1, "impossible"),
        (OPENING, 1.2, "impossible"),
        (g.BEST_EFFICIENCY, Estimate(0.6, 0.3), "uncertain"),
        (OPENING, Estimate(0.5, 0.3), "uncertain"),
        (g.BEST_HEAD, Estimate(15, 10), "uncertain"),
        (g.EFFICIENCY.called("head_error", "Own"), Estimate(0, 7), "uncertain"),
        (g.BEST_HEAD, Estimate(70, 1, 3), "extrapolated"),
        (g.BEST_EFFICIENCY, Estimate(0.99, 0.02), None),
        (g.EFFICIENCY.called("efficiency_change", "Own"), -0.2, None),
        (bounded(g.HEAD.called("forced_head", "Own")), -3.0, None),
    ],
)
def test_a_headline_result_is_judged_by_its_range(quantity, value, kind):
    assert outsider({quantity: value}) == ([(kind, quantity.name)] if kind else [])


def test_a_predicted_table_is_judged_too():
    predicted = Frame.of("predicted", [g.EFFICIENCY], [{g.EFFICIENCY: 0.9}, {g.EFFICIENCY: 1.1}])
    assert outsider(tables=(predicted,)) == [("impossible", "efficiency")]


def test_a_declared_range_goes_with_a_new_name():
    assert possible(OPENING.called("other", "Own")) == (0, 1)
    assert possible(bounded(g.FLOW, high=36)) == pytest.approx((-math.inf, 0.01))


def test_a_shut_off_head_far_from_the_lowest_flow():
    assert kinds(pump(range(36, 61, 4))).count("extrapolated") == 1


def test_a_negative_head_needs_no_power_to_show():
    table = pump().drop(columns=TORQUE)
    table[DISCHARGE] = (table[DISCHARGE] / 10 - 60).round(2)
    assert ("impossible", None, "head") in places(table)


def test_points_that_are_not_one_curve():
    assert outsider(heads=(20, 16, 19.5, 15.5, 18.5, 14, 17, 12.5, 15, 10)) == [("poor_fit", "head")]
    assert outsider(heads=(20, 20, 19.8, 19.5, 19, 18, 15, 9)) == []


def test_a_slip_is_not_also_a_poor_fit_or_an_impossible_result():
    table = pump()
    table.loc[6, DISCHARGE] *= 10
    assert places(table) == [("decimal", 7, "discharge_pressure")]


# Gauges


@pytest.mark.parametrize(
    ("heading", "value"), [(SUCTION, 0), (SUCTION, -20), (DISCHARGE, 150), (TORQUE, 9), (FLOW, 30)]
)
def test_a_gauge_that_never_moves(heading, value):
    found = places(pump().assign(**{heading: value}))
    assert found == [("stuck", None, heading.split()[0])]


def test_a_gauge_that_sticks_in_one_series():
    table = pd.concat([pump(), pump(speed=1200).assign(**{SUCTION: 0})])
    assert ("stuck", None, "suction_pressure") in places(table, "pump-affinity")


def test_a_turbines_head_and_one_openings_flow_may_be_held():
    assert "stuck" not in kinds(pelton(), "pelton-turbine")
    assert ("stuck", None, "flow") in places(pelton().assign(**{FLOW: 15}), "pelton-turbine")
    assert ("stuck", None, "torque") in places(pelton().assign(**{TORQUE: 2}), "pelton-turbine")


# One row's readings


def test_a_flowmeter_that_contradicts_the_stopwatch():
    table = pump().assign(**{"volume [L]": 100})
    table["time [s]"] = (360 / table[FLOW]).round(2)
    assert places(table) == []
    table["time [s]"] *= 1.3
    assert places(table) == [("disagrees", None, "flow")]


def test_a_shaft_that_gives_more_than_the_motor_takes():
    table = pump()
    table["electric_power [W]"] = (table[TORQUE] * 1450 * math.pi / 30 * np.linspace(0.8, 1.3, len(table))).round()
    assert {"impossible", "unit"} & set(kinds(table))


def test_power_from_a_torque_of_zero():
    table = pump([10, 30, 50])
    table.loc[1, TORQUE] = 0
    assert ("impossible", 2, "efficiency") in places(table)


# Rows pasted twice


@pytest.mark.parametrize(
    "order", [[*range(12)] * 2, [*range(12)] * 3, [*range(12), 3, 4, 5, 6], sorted([*range(12)] * 2)]
)
def test_pasted_rows_are_told_once_and_change_nothing(order):
    once, twice = analysed(pump()), analysed(pump().iloc[order])
    assert [finding.kind for finding in twice.findings] == ["duplicate"]
    for key, result in once.results.items():
        assert (twice.results[key].value, twice.results[key].uncertainty) == (result.value, result.uncertainty)


def test_honest_repeats_are_left_alone():
    again = pump()
    again.loc[[0, 4, 5, 9], DISCHARGE] += 0.2
    for table in (
        pump().iloc[[*range(12), 5]],
        pump().iloc[[0, 1, 2, 3, 4, 4, 4, 5, 6, 7, 8, 9, 10, 11]],
        pd.concat([pump(), again]),
        pd.concat([pump(), pump(seed=1)]),
    ):
        assert "duplicate" not in kinds(table)


# Settings


@pytest.mark.parametrize("names", [(1, 2, 3), ("A", "B", "C"), ("1,5", "2,5", "4,0")])
@pytest.mark.parametrize("layout", ["blocks", "interleaved", "first row only"])
def test_an_unknown_column_that_steps_like_a_setting(names, layout):
    table = pelton().drop(columns="opening [%]").assign(Zahnrad=np.repeat(names, 7).astype(str))
    if layout == "interleaved":
        table = table.sort_values(SPEED, kind="stable")
    if layout == "first row only":
        table.loc[table["Zahnrad"].duplicated(), "Zahnrad"] = ""
    found = places(table, "pelton-turbine")
    assert ("series", None, "Zahnrad") in found
    assert not {kind for kind, *_ in found} & {*SLIPS, "poor_fit"}


def test_a_setting_that_wavers():
    table = pd.concat([pump(), pump(speed=1380).assign(**{SPEED: 1450})])
    table["Zeiger"] = np.repeat([20, 35], 12) + np.arange(24) * 7 % 11 / 50
    assert places(table) == [("series", None, "Zeiger")]


def test_notes_and_the_weather_are_no_settings():
    assert not {"series", "remark"} & set(kinds(pump().assign(Wetter=[21] * 6 + [22] * 6, Wer=["Ana", "Luis"] * 6)))


def test_a_note_at_a_knee_is_no_setting():
    table = pump().assign(Notiz=["ok", "", "", "", "", "", "laut", "", "", "", "", ""])
    table.loc[6:, DISCHARGE] -= 40
    assert "series" not in kinds(table)


def test_repeats_that_agree_draw_only_a_remark():
    assert places(pd.concat([pump().assign(Lauf=1), pump(seed=1).assign(Lauf=2)]))[0] == ("remark", None, "Lauf")


# What is no slip


def test_a_shut_off_row_and_uneven_steps():
    table = {
        FLOW: [0, 4, 6.4, 8, 8.8, 9.6, 11.2, 12],
        SUCTION: [3, 1.9, 0.2, -1.4, -2.3, -3.3, -5.6, -6.9],
        DISCHARGE: [250, 226, 199, 173, 155, 131, 72, 34],
    }
    assert not set(kinds(pd.DataFrame(table))) & set(SLIPS)
    assert not set(kinds(pump([8, 42, 45, 48, 51, 54, 57, 60]))) & set(SLIPS)


def test_piezometers_that_rise_and_fall_together():
    table = {
        "flow [L/min]": [0, 12, 24, 25.2, 26.6, 28],
        "upstream_pressure [mm]": [450, 468, 395, 366, 330, 304],
        "downstream_pressure [mm]": [450, 454, 346, 311, 269, 238],
    }
    assert not set(kinds(pd.DataFrame(table), "elbow-loss")) & set(SLIPS)


def test_a_shut_off_row_may_droop_but_not_lose_its_decimal_point():
    table = pump(range(0, 61, 5))
    table.loc[0, DISCHARGE] = 198
    assert not set(kinds(table)) & set(SLIPS)
    table.loc[0, DISCHARGE] = 2100
    assert ("decimal", 1, "discharge_pressure") in places(table)


def test_a_zero_in_the_midst_of_a_sweep_is_a_slip():
    table = pump()
    table.loc[5, FLOW] = 0
    assert [(row, column) for kind, row, column in places(table) if kind in SLIPS] == [(6, "flow")]


def test_a_column_that_enters_no_result_has_no_slips():
    table = pump().assign(**{"volume [L]": np.arange(100, 220, 10)})
    table.loc[5, "volume [L]"] *= 10
    assert places(table) == []


def test_the_breakdown_at_the_end_of_a_cavitation_run_is_no_slip():
    run = {
        "suction_valve_angle [deg]": 50,
        SUCTION: [-30.7, -42.8, -54.8, -66.9, -78.9, -80.4, -81.8, -83.3, -84.8],
        DISCHARGE: [326, 307, 290, 271, 252, 247, 242, 233, 209],
        FLOW: [10.0, 13.4, 16.1, 18.4, 20.4, 20.7, 20.9, 21.1, 21.4],
        SPEED: 2850,
    }
    found = labkit.analyse("cavitation-valve-angles", {"throttled_suction": pd.DataFrame(run)}, rig=RIG).findings
    assert not {finding.kind for finding in found} & set(SLIPS)


# Intervals that were absurd


def test_a_venturi_at_shut_off_adds_no_uncertainty():
    table = pump(range(0, 61, 5))
    table["meter_pressure [kPa]"] = (table.pop(FLOW) ** 2 / 70).round(2)
    meter = {"meter_pipe_diameter": "80 mm", "meter_throat_diameter": "45 mm", "discharge_coefficient": "0.98"}
    head = labkit.analyse("pump-curves", table, rig=RIG | meter).results["shut_off_head [m]"]
    assert head.uncertainty < 0.03 * head.value


def test_the_columns_that_accuse_a_sound_driver_are_blamed_instead():
    """The sample's seventh point has the head of its flow, and the power of a larger one."""
    found = labkit.analyse("acceptance-test", example="standard").findings
    assert [(f.row, f.column.endswith("power")) for f in found if f.kind in SLIPS] == [(7, True)]
