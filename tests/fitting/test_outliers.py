import math

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from hypothesis.extra.numpy import arrays

from labkit.fitting import outliers as module
from labkit.fitting.outliers import outliers
from labkit.fitting.smoothing import roughness

STEPS = np.array([0.1, 0.01, 0.01, 1.0])


def sweep(rows=14, seed=0):
    """Flow, pressure, torque and speed, each with a scatter of one step."""
    flow = np.linspace(62, 5, rows)
    smooth = np.column_stack([flow, 2.1 - flow**2 / 2600, 9 + flow / 3, 1488 - 0.4 * flow])
    return np.round(smooth / STEPS + np.random.default_rng(seed).normal(size=smooth.shape)) * STEPS


def cells(table, steps=STEPS, knee=False):
    return [(found.row, found.column) for found in outliers(table, steps, knee)]


def test_normal_scatter_is_seldom_flagged():
    assert sum(len(cells(sweep(seed=seed))) for seed in range(100)) < 0.01 * 100 * 14


@pytest.mark.parametrize("factor", [-1, 10, 0.1])
@pytest.mark.parametrize("column", range(4))
def test_a_gross_slip_is_pinned_to_its_cell_in_every_row(column, factor):
    for row in range(14):
        table = sweep()
        table[row, column] *= factor
        assert cells(table) == [(row, column)]


@pytest.mark.parametrize("row", [0, 6, 13])
@pytest.mark.parametrize(("column", "slip"), [(0, 3.0), (1, -0.15), (2, 0.9), (3, 12)])
def test_a_small_slip_is_pinned_and_the_true_reading_forecast(row, column, slip):
    table = sweep()
    true = table[row, column]
    table[row, column] += slip
    (found,) = outliers(table, STEPS)
    assert (found.row, found.column) == (row, column)
    assert found.expected == pytest.approx(true, abs=abs(slip) / 3)


@pytest.mark.parametrize("rows", [(3, 9), (5, 6), (0, 13)])
def test_two_slips_in_a_column_do_not_mask_each_other(rows):
    table = sweep()
    table[rows, 2] *= 10
    assert cells(table) == [(row, 2) for row in rows]


@pytest.mark.parametrize("rows", [4, 5])
@pytest.mark.parametrize("factor", [-1, 10])
def test_a_gross_slip_shows_in_a_series_just_begun(rows, factor):
    assert cells(sweep()[:rows]) == []
    for row in range(rows):
        table = sweep()[:rows]
        table[row, 2] *= factor
        assert cells(table) == [(row, 2)]


def test_going_back_for_a_point_is_no_slip():
    table = sweep()[[0, 1, 2, 3, 4, 6, 7, 8, 9, 10, 11, 12, 13, 5]]
    assert cells(table) == []
    table[13, 2] += 4
    assert cells(table) == [(13, 2)]


def test_a_slip_in_the_driver_is_pinned_whatever_the_order_of_the_rows():
    table = np.random.default_rng(0).permutation(sweep())
    table[4, 0] += 9
    assert cells(table) == [(4, 0)]


def test_a_far_last_point_on_a_bending_trend_is_no_slip():
    speed = np.array([*range(250, 901, 50), 1250.0])
    torque = np.round(12 * np.cos(speed / 1250 * math.pi / 2), 2)
    assert cells(np.column_stack([speed, torque, np.full(15, 21.6)]), np.array([1, 0.01, 0.01])) == []


def test_a_knee_is_no_slip_and_hides_none():
    delivery = np.linspace(1.5, 0.5, 11)
    table = np.column_stack([delivery, np.maximum(0.6 * delivery - 1.4, -0.89), np.minimum(68 - 21 * delivery, 50)])
    steps = np.array([0.01, 0.005, 0.1])
    assert cells(table, steps, knee=True) == []
    for row in range(11):
        slipped = table.copy()
        slipped[row, 1] += 0.2
        assert cells(slipped, steps, knee=True) == [(row, 1)]


def test_a_flicker_of_the_last_digit_is_no_slip():
    table = sweep()
    table[:, 3] = 1450
    table[5, 3] = 1452
    assert cells(table) == []


def test_empty_cells_are_passed_over():
    table = sweep()
    table[:, 3] = table[[2, 8], 1] = table[11, 0] = np.nan
    table[5, 1] *= -1
    assert cells(table) == [(5, 1)]


def test_a_long_log_yields_its_slips_and_little_else():
    table = sweep(10_000)
    table[1234, 2] *= 10
    table[7777, 0] /= 10
    found = cells(table)
    assert {(1234, 2), (7777, 0)} <= set(found)
    assert len(found) < 5


def test_an_unchanged_series_is_not_searched_again(monkeypatch):
    first = outliers(sweep(seed=7), STEPS)
    monkeypatch.setattr(module, "leave_one_out", None)
    assert outliers(sweep(seed=7), STEPS) == first


def test_roughness_is_the_scatter_about_a_cubic_through_the_other_points():
    x, y = sweep()[:, 0] / 60, sweep()[:, 1]
    squares = [np.polyfit(np.delete(x, row), np.delete(y, row), 3, full=True)[1][0] for row in range(14)]
    assert roughness(x, y[None])[0] == pytest.approx(np.sqrt(np.array(squares) / 9))


CELLS = st.one_of(st.floats(), st.sampled_from([0.0, 1.0, 2.0, math.nan]), st.floats(-100, 100))


@pytest.mark.filterwarnings("error")
@settings(derandomize=True, max_examples=300, deadline=None, database=None)
@given(st.data(), st.integers(0, 40), st.integers(1, 4), st.booleans())
def test_any_table_gives_an_answer_about_its_own_readings(data, rows, columns, knee):
    table = data.draw(arrays(float, (rows, columns), elements=CELLS))
    steps = data.draw(arrays(float, columns, elements=st.sampled_from([0, 1e-12, 0.01, 1, 1e300])))
    before = table.tobytes()
    for found in outliers(table, steps, knee):
        assert np.isfinite([table[found.row, found.column], found.expected]).all()
        assert 0 < found.deviation < math.inf
    assert table.tobytes() == before


def test_steady_columns_cannot_implicate_a_runaway_speed_that_the_torque_confirms():
    speed = np.array([*range(250, 901, 50), 1300], dtype=float)
    for seed in range(40):
        noise = np.random.default_rng(seed).normal(0, 0.01, (3, len(speed))).round(2)
        table = np.column_stack([speed, 21.6 + noise[0], 1.13 + noise[1], 13 - speed / 100 + noise[2]])
        assert (14, 0) not in [(found.row, found.column) for found in outliers(table, np.array([1, 0.01, 0.01, 0.01]))]
