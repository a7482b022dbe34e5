"""The monotone curve through every point, against scipy's PCHIP and closed forms."""

import math

import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy.interpolate import PchipInterpolator
from scipy.optimize import brentq

from labkit.fitting.interpolant import through

POINTS = st.lists(
    st.tuples(st.integers(-500, 500), st.integers(-9, 9)), min_size=2, max_size=9, unique_by=lambda p: p[0]
)


@given(POINTS)
def test_it_is_scipys_pchip_in_any_order(points):
    curve = through(*np.array(points, dtype=float).T)
    along = curve.samples()
    assert curve(along) == pytest.approx(PchipInterpolator(*np.array(sorted(points)).T)(along), abs=1e-9)


@given(st.lists(st.integers(1, 9), min_size=2, max_size=8), st.floats(0.01, 0.99))
def test_it_meets_a_level_where_scipys_pchip_does(rises, share):
    x, y = np.arange(len(rises), dtype=float), np.cumsum(rises, dtype=float)
    level = y[0] + share * np.ptp(y)
    root = brentq(lambda at: PchipInterpolator(x, y)(at) - level, x[0], x[-1])
    assert through(x, y).meets(lambda at: level) == pytest.approx([root], abs=1e-5)


@given(POINTS, st.sampled_from(["pchip", "steffen"]))
def test_it_passes_through_its_points_and_never_turns_between_them(points, rule):
    x, y = np.array(sorted(points), dtype=float).T
    curve = through(x, y, rule=rule)
    assert curve(x) == pytest.approx(y, abs=1e-9)
    pieces = curve(np.linspace(x[:-1], x[1:], 20))
    assert (np.diff(pieces, axis=0) * np.sign(np.diff(y)) >= -1e-9).all()
    assert np.ptp(pieces, axis=0) == pytest.approx(np.abs(np.diff(y)), abs=1e-9)


def test_steffens_rule_follows_a_parabola_and_goes_on_along_its_tangent():
    x = np.array([2.0, 3, 4.5, 5])
    curve = through(x, x**2, rule="steffen")
    assert curve(np.array([2.4, 4.0, 1.0, 6.0])) == pytest.approx([5.76, 16, 0, 35])
    assert curve.meets(lambda x: 3 * x + 1) == pytest.approx([(3 + math.sqrt(13)) / 2], abs=1e-6)
    assert curve.meets(lambda x: 3 * x) == [3]
    assert curve.meets(lambda x: 9 * x) == []
    assert math.isnan(curve.at(5.01).value)


def test_points_at_one_x_count_by_their_mean_and_one_x_gives_no_curve():
    curve = through(np.array([0, 0, 2, np.nan]), np.array([1.0, 3, 4, 9]), np.array([0.3, 0.4, 0, 1]))
    assert (curve.at(1).value, curve.at(1).scatter) == pytest.approx((3, 0.125))
    assert through(np.array([1.0, 1, 2]), np.array([1, 2, np.nan])) is None
