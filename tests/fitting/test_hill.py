"""Hills made up from closed forms, whose summits and level lines are known."""

import math
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from scipy.optimize import minimize_scalar

from benchmarks import summits
from labkit.fitting.hill_sections import fit_sections, local_peaks
from labkit.fitting.hill_summit import summit
from labkit.fitting.hill_surface import Hill, hill_through
from labkit.fitting.uncertainty import coverage_factor

OPENINGS = (10.0, 22.0, 41.0, 50.0, 73.0, 100.0)
quick = settings(max_examples=25, derandomize=True, deadline=None, database=None)


def tilted(x, y, top=(1730.0, 57.0)):
    """A paraboloid of height 80 whose ridge runs askew."""
    u, v = (x - top[0]) / 200, (y - top[1]) / 20
    return 80 - u**2 - 2 * v**2 + 0.8 * u * v


def skewed(x, y):
    """Flanks of unlike steepness, and a best speed that grows with the opening. It is 80 at (1800, 60)."""
    u, v = x / (1500 + 5 * y), y / 60
    return 80 * (1.5 * u - 0.5 * u**3) * (v * np.exp(1 - v)) ** 0.4


def grid(random, openings=OPENINGS, count=11, ranges=None):
    """Unevenly spaced speeds, different at each opening."""
    x = []
    for opening in openings:
        low, high = (ranges or {}).get(opening, (600, 2800))
        x.append(np.linspace(low, high, count) + random.uniform(-0.25, 0.25, count) * (high - low) / count)
    return np.concatenate(x), np.repeat(openings, count)


def top_of(x, y, z):
    places, series = np.unique(y, return_inverse=True)
    sections, used = fit_sections(series, x, z[:, None])
    peaks = local_peaks(series[used], x[used], z[used, None], sections)
    return summit(places, sections, peaks, np.flatnonzero(sections.degree).tolist())


def segments(contour):
    points = np.column_stack([contour.x, contour.y])
    pairs = np.stack([points[:-1], points[1:]], axis=1)
    return pairs[np.isfinite(pairs).all(axis=(1, 2))]


def cross(one, other):
    def side(line, point):
        along, to = line[..., 1, :] - line[..., 0, :], point - line[..., 0, :]
        return along[..., 0] * to[..., 1] - along[..., 1] * to[..., 0]

    a, b = segments(one)[:, None], segments(other)[None]
    parts = side(a, b[..., 0, :]) * side(a, b[..., 1, :]), side(b, a[..., 0, :]) * side(b, a[..., 1, :])
    return ((parts[0] < -1e-9) & (parts[1] < -1e-9)).any()


@quick
@given(st.integers(0, 999), st.floats(1300, 2200), st.floats(15, 95))
def test_the_summit_of_a_paraboloid_is_exact_between_the_grid_lines(seed, speed, opening):
    x, y = grid(np.random.default_rng(seed))
    top = top_of(x, y, tilted(x, y, (speed, opening)))
    assert not top.edge
    assert (top.x.value, top.y.value, top.height.value) == pytest.approx((speed, opening, 80), rel=1e-6)


@given(st.integers(5, 14), st.floats(0.2, 0.8), st.floats(-2, 2))
def test_a_sections_peak_is_scipys_maximum_of_its_polynomial(count, top, skew):
    x = np.linspace(0, 1, count)
    height = np.cos(2 * (x - top)) + 0.2 * skew * (x - top) ** 3
    sections, _ = fit_sections(np.zeros(count, dtype=int), x, height[:, None])
    best = minimize_scalar(-np.polynomial.Polynomial.fit(x, height, sections.degree[0]), bounds=(0, 1))
    assert sections.peaks().values[0] == pytest.approx([best.x, -best.fun], abs=1e-5)


def test_the_summit_of_a_skewed_hill_is_close():
    x, y = grid(np.random.default_rng(1))
    top = top_of(x, y, skewed(x, y))
    assert top.height.value == pytest.approx(80, abs=0.3)
    assert top.x.value == pytest.approx(1800, rel=0.02)
    assert top.y.value == pytest.approx(60, abs=3)


def test_the_intervals_hold_the_true_summit_of_a_paraboloid():
    random, hits = np.random.default_rng(0), []
    for _ in range(400):
        x, y = grid(random)
        top = top_of(x, y, tilted(x, y) + random.normal(0, 0.3, len(x)))
        found = zip((top.x, top.y, top.height), (1730, 57, 80), strict=True)
        hits.append([abs(e.value - true) <= coverage_factor(e.freedom) * e.scatter for e, true in found])
    assert np.mean(hits, axis=0).min() > 0.93


@pytest.mark.parametrize("ridge", summits.RIDGES)
def test_the_intervals_hold_the_truth_on_flat_and_lopsided_ridges_and_stay_among_the_openings(ridge):
    found = summits.coverage(ridge, 250)
    assert found.held.min() > 0.85
    assert found.located > 0.9
    assert found.outside == 0


@pytest.mark.parametrize("raised", [41.0, 73.0])
def test_a_peak_that_is_raised_above_the_others_draws_the_summit_towards_it(raised):
    random = np.random.default_rng(8)
    x, y = grid(random)
    flat = 80 - ((x - 1730) / 200) ** 2 - ((y - 57) / 40) ** 2 + random.normal(0, 0.2, len(x))
    before, after = (top_of(x, y, flat + lift * (y == raised)).y for lift in (0, 1.5))
    assert abs(after.value - raised) < min(abs(before.value - raised), after.half_width)


def test_a_distant_series_with_one_flank_does_not_move_the_summit():
    x, y = grid(np.random.default_rng(2), ranges={100.0: (2300, 2800), 10.0: (600, 1100)})
    top = top_of(x, y, tilted(x, y))
    assert (top.x.value, top.y.value, top.edge) == (pytest.approx(1730), pytest.approx(57), "")


@pytest.mark.parametrize(
    ("true", "ranges", "edge"),
    [
        ((3300, 57), {}, "x"),
        ((100, 57), {}, "x"),
        ((1730, 120), {}, "y"),
        ((1730, 2), {}, "y"),
        ((1730, 57), {73.0: (1950, 2800)}, "flank"),
    ],
)
def test_a_summit_beyond_the_points_is_flagged_and_not_extrapolated(true, ranges, edge):
    x, y = grid(np.random.default_rng(3), ranges=ranges)
    top = top_of(x, y, tilted(x, y, true))
    assert top.edge == edge
    assert top.y.value in OPENINGS
    assert math.isnan(top.y.scatter)
    assert x[y == top.y.value].min() <= top.x.value <= x[y == top.y.value].max()
    assert top.height.value == pytest.approx(tilted(top.x.value, top.y.value, true))


def test_one_series_has_a_peak_and_no_surface():
    x, y = grid(np.random.default_rng(4), (57.0,))
    top = top_of(x, y, tilted(x, y))
    assert (top.x.value, top.edge) == (pytest.approx(1730), "")
    assert hill_through(x, y, tilted(x, y)).contours((70.0,)) == ()


@pytest.mark.parametrize("x", [[], [1.0], [1.0, 2, 3], [5.0] * 6, [1.0, 1.001, 2, 2.001, 3, 3.001]])
def test_too_few_different_points_give_no_curve(x):
    assert top_of(np.array(x), np.ones(len(x)), np.array(x)) is None


def test_a_lone_point_beyond_a_gap_does_not_stretch_the_curve():
    x = np.array([*range(250, 901, 50), 1250], dtype=float)
    sections, used = fit_sections(np.zeros(len(x), dtype=np.intp), x, np.sin(x / 400)[:, None])
    assert sections.high[0] == 900
    assert used.tolist() == [True] * 14 + [False]


def test_contours_lie_on_the_true_level_lines_and_pass_through_the_cuts():
    x, y = grid(np.random.default_rng(5))
    hill = hill_through(x, y, tilted(x, y))
    for contour in hill.contours((70.0, 75.0, 79.0)):
        assert np.nanmax(np.abs(tilted(contour.x, contour.y) - contour.level)) < 0.2
        sections, cuts = hill.cuts(contour.level)
        assert len(cuts) >= 2
        for place in zip(cuts, hill.y[sections], strict=True):
            assert np.nanmin(np.hypot(contour.x - place[0], contour.y - place[1])) < 1e-6


def test_a_contour_closes_round_the_summit_and_stays_open_where_the_points_end():
    x, y = grid(np.random.default_rng(6))
    low, high = hill_through(x, y, tilted(x, y)).contours((65.0, 78.0))
    assert (high.x[0], high.y[0]) == (high.x[-1], high.y[-1])
    assert (np.nanmin(low.y), np.nanmax(low.y)) == (10, 100)
    assert np.isnan(low.x).any()


@quick
@given(st.integers(0, 9999), st.floats(0, 6), st.integers(4, 12))
def test_contours_stay_inside_the_measured_region_and_never_cross(seed, noise, count):
    random = np.random.default_rng(seed)
    lows = random.uniform(600, 2000, len(OPENINGS))
    ranges = {y: (low, low + random.uniform(400, 2000)) for y, low in zip(OPENINGS, lows, strict=True)}
    x, y = grid(random, count=count, ranges=ranges)
    contours = hill_through(x, y, tilted(x, y) + random.normal(0, noise, len(x))).contours((60.0, 70.0, 74.0, 77.0))
    for contour in contours:
        for speed, opening in segments(contour).mean(axis=1):
            below = max(each for each in OPENINGS if each <= opening + 1e-9)
            above = min(each for each in OPENINGS if each >= opening - 1e-9)
            assert all(x[y == each].min() - 1e-6 <= speed <= x[y == each].max() + 1e-6 for each in (below, above))
    assert not any(cross(one, other) for one, other in combinations(contours, 2))


@pytest.mark.parametrize(
    ("flows", "folds"),
    [((1, 2, 3, 4, 5, 6), False), ((6, 5, 4, 3, 2, 1), False), ((1, 2, 4, 3, 5, 6), True)],
)
def test_contours_are_broken_where_another_plane_folds(flows, folds):
    x, y = grid(np.random.default_rng(7))
    series = np.searchsorted(OPENINGS, y)
    sections, _ = fit_sections(series, x, np.column_stack([tilted(x, y), np.array(flows, dtype=float)[series]]))
    hill = Hill(np.array(OPENINGS), sections)
    contours = hill.contours((70.0, 74.0, 77.0, 79.0))
    carried, folded = hill.carried(contours, 1)
    assert folded == folds
    assert not any(cross(one, other) for one, other in combinations(carried, 2))
    for before, after in zip(contours, carried, strict=True):
        kept = np.isfinite(after.y)
        assert after.y[kept] == pytest.approx(np.interp(before.y[kept], OPENINGS, flows))
        assert not (folds and (kept & (before.y > 41.01) & (before.y < 61)).any())


def test_the_bands_fill_the_ellipses_between_their_levels():
    """d below its top, the paraboloid's level line encloses π d/√(1·2 − 0.4²) in u and v."""
    x, y = grid(np.random.default_rng(5))
    _, ring, top = hill_through(x, y, tilted(x, y)).bands((73.0, 77.0))
    for band, depth in ((ring, 4), (top, 3)):
        area = (band.x * np.roll(band.y, -1) - band.y * np.roll(band.x, -1)).sum() / 2
        assert area == pytest.approx(math.pi * depth / math.sqrt(1.84) * 200 * 20, rel=0.03)
