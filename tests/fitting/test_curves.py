import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy import stats

from labkit.fitting.curves import fit

X = np.linspace(0, 10, 9)


@given(st.floats(1, 9), st.floats(-50, 50), st.floats(0.01, 10), st.sampled_from([2, 3, 4]))
def test_a_parabolas_peak_and_crossings_are_recovered_at_any_degree(place, top, bend, degree):
    curve = fit(X, top - bend * (X - place) ** 2, degree)
    peak = curve.peak()
    assert (peak.x.value, peak.y.value, peak.on_edge) == (pytest.approx(place), pytest.approx(top, abs=1e-8), False)
    assert [x.value for x in curve.crossings(top - bend / 4)] == pytest.approx([place - 0.5, place + 0.5])
    assert curve.crossings(top + 1) == []


def test_nothing_is_solved_outside_the_measured_range():
    curve = fit(X, 100 - (X - 12) ** 2, 2)
    assert (curve.peak().x.value, curve.peak().on_edge) == (10, True)
    assert [x.value for x in curve.crossings(91)] == pytest.approx([9])


@pytest.mark.parametrize("x", [[], [1, 2, 3], [1, 1, 2, 2, 3], [1, 2, 3, np.nan]])
def test_too_few_points_give_no_curve(x):
    assert fit(np.array(x, dtype=float), np.arange(len(x), dtype=float), 2) is None


def test_a_lines_band_is_the_textbook_one():
    y = np.array([0.1, 1.4, 2.3, 3.9, 5.2, 6.1, 7.7, 8.6, 10.2])
    line = stats.linregress(X, y)
    assert fit(X, y, 1).band(np.zeros(1))[0] == pytest.approx(stats.t.ppf(0.975, 7) * line.intercept_stderr, rel=1e-4)
