"""A hint names the mistake that was made, or none: on every practical's example, and on other laboratories' rigs."""

from functools import cache

import pytest

from benchmarks import hints
from labkit.readings.work import Attempt
from labkit.session import checking


@cache
def cases_of(name):
    return list(hints.cases_of(name))


def said(case, name, row, answer):
    item = next(item for item in checking.items(case) if item.quantity.name == name)
    return checking.judge(case, item, Attempt(answer if isinstance(answer, str) else f"{answer:#.4g}", row))


def other_rig(name, column):
    """A made-up laboratory that reads this column, with the row on offer and its values."""
    rows = ((case, hints.rows_of(case)[0]) for case in cases_of(name)[1:])
    return next((case, row, v) for case, row in rows if (v := hints.shown(case, row)).has(column))


@pytest.mark.parametrize("name", hints.names())
def test_each_planted_mistake_gets_its_own_hint_and_random_numbers_seldom_get_one(name):
    planted, causes = [], []
    for case in cases_of(name):
        row = hints.rows_of(case)[0]
        planted += hints.planted(case, row)
        causes += hints.explained(case, row, (1, 10), 12, figures=3)
    assert [outcome for outcome in planted if not outcome.named] == []
    asked = {item.quantity.name for case in cases_of(name) for item in checking.items(case)}
    assert {outcome.value for outcome in planted} == asked
    assert sum(causes) < 0.05 * len(causes)


def test_numbers_near_the_right_one_seldom_get_a_cause_where_mistakes_lie_thickest():
    case = cases_of("cavitation-npsh")[0]
    causes = list(hints.explained(case, hints.rows_of(case)[0], hints.NEAR, 300))
    assert sum(causes) < 0.05 * len(causes)


@pytest.mark.parametrize("name", ["pump-curves", "pump-affinity"])
def test_a_head_that_is_not_corrected_for_speed_is_wrong_in_the_row_on_offer(name):
    case = cases_of(name)[0]
    row = hints.rows_of(case)[0]
    assert "correction for speed" in said(case, "head_corrected", row, hints.shown(case, row).head).message


def test_piezometer_tubes_leave_no_room_for_the_taps_height_or_a_gauges_unit():
    case, row, v = other_rig("elbow-loss", "upstream_level")
    for answer in (v.head_loss + 0.085, v.pressure_loss / 1e5, v.pressure_loss / 1e4):
        verdict = said(case, "head_loss", row, answer)
        assert (verdict.state, "taps" in verdict.message, "bar" in verdict.message) == (checking.WRONG, False, False)


def test_a_rig_with_wattmeters_hears_nothing_of_the_angular_speed():
    case, row, v = other_rig("pump-curves", "wattmeter_1")
    assert not any(said(case, "shaft_power", row, v.shaft_power * k).explained for k in (9.5493, 0.15915, 60))


def test_the_supply_pumps_speed_is_no_mistake_of_the_turbines():
    v = hints.shown(case := cases_of("pump-as-turbine")[0], 8)
    assert not said(case, "shaft_power", 8, v.shaft_power * v.supply_speed / v.speed).explained


def test_a_wave_speed_that_labkit_falls_back_on_is_blamed_on_no_period():
    v = hints.shown(case := cases_of("water-hammer")[0], 10)
    message = said(case, "joukowsky_surge", 10, v.density * v.theoretical_wave_speed * v.velocity / 1e5).message
    assert ("Korteweg" in message, "period" in message) == (True, False)


def test_a_lenient_mistake_costs_no_mark_within_the_uncertainty():
    """Without the velocity heads this rig's best speed is 0.6 % higher, where 1 % is allowed."""
    case = other_rig("pump-as-turbine", "force")[0]
    assert said(case, "best_speed", 0, f"{1.0061 * hints.shown(case, 0).best_speed:.2f}").state == checking.RIGHT


def test_zeros_after_the_decimal_mark_count_as_figures():
    """Row 17 has 3.7546 m/s, so the bore taken for a radius gives 0.93865."""
    case = cases_of("elbow-loss")[0]
    assert [said(case, "velocity", 17, text).explained for text in ("0,9", "0,94", "0,900")] == [False, True, False]
    assert [said(case, "reynolds", 17, text).explained for text in ("130000", "1.300e5")] == [True, False]
