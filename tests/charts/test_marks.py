"""Drawings to scale, areas, bars, axes and legends, as plain data."""

import math

import numpy as np
import pytest
from hypothesis import given, strategies as st

from labkit.analysis.plot import Plot
from labkit.charts import static
from labkit.charts.model import ASPECT, Axis, Chart, Layer
from labkit.charts.scales import scale_for
from labkit.quantities.glossary import FLOW, HEAD

PLACES = st.lists(st.tuples(st.floats(-1e6, 1e6), st.floats(-1e6, 1e6)), min_size=1, max_size=5)


def outline_area(layer):
    return abs(np.dot(layer.x, np.roll(layer.y, 1)) - np.dot(layer.y, np.roll(layer.x, 1))) / 2


@given(PLACES)
def test_a_drawing_has_one_scale_on_both_axes_and_holds_every_point(places):
    plot = Plot("drawing", "", HEAD, HEAD, equal=True)
    plot.points(*np.round(places, 9).T)
    x, y = plot.chart.scales
    assert (x.high - x.low) / (y.high - y.low) == pytest.approx(ASPECT)
    assert all(x.low <= a <= x.high and y.low <= b <= y.high for a, b in np.round(places, 9))


def test_an_exported_drawing_keeps_its_angles():
    plot = Plot("drawing", "", HEAD, HEAD, equal=True)
    plot.arrow(0, 0, 3, 3, "c")
    figure = static.figure([plot.chart])
    figure.draw_without_rendering()
    across, up = np.diff(figure.axes[0].transData.transform([(0, 0), (3, 3)]), axis=0)[0]
    assert across == pytest.approx(up)


def test_an_area_is_not_filled_across_a_gap():
    plot = Plot("areas", "", HEAD, HEAD)
    plot.area([0, 1, 2, 3, 5], 1, [3, 3, math.nan, 2, 2], "Loss")
    assert [outline_area(layer) for layer in plot.chart.layers] == [2, 2]
    assert [layer.label for layer in plot.chart.legend] == ["Loss"]


def test_a_shade_reaches_the_edge_and_does_not_move_it():
    plot = Plot("shaded", "", FLOW, HEAD)
    plot.line([0, 0.01], [20, 10])
    scales = plot.chart.scales
    plot.shade(0.005, math.inf)
    plot.shade(math.nan, math.inf)
    (shade,) = plot.chart.layers[1:]
    assert plot.chart.scales == scales
    assert (min(shade.x), max(shade.x), max(shade.y)) == pytest.approx((18, scales[0].high, scales[1].high))


def test_bars_stand_on_zero_over_their_names_and_skip_a_missing_value():
    plot = Plot("bars", "", HEAD, HEAD)
    plot.bars(["one", "two", "three"], {"A": [2, math.nan, 4], "B": [1, 1, 1]})
    first, second, _ = plot.chart.layers
    assert outline_area(first) / outline_area(second) == pytest.approx(2)
    assert set(np.round(first.x)) == {0, 2}
    assert (plot.chart.scales[0].ticks, plot.chart.scales[1].low) == ((0, 1, 2), 0)
    assert b"three" in static.image([plot.chart], "svg")


def test_long_logarithmic_ticks_are_thinned_to_the_decades():
    assert scale_for(np.array([1500.0, 300_000.0]), log=True).ticks == (1e3, 1e4, 1e5)


@given(st.lists(st.floats(-1e12, 1e12).map(lambda value: round(value, 9)), min_size=1, max_size=6), st.booleans())
def test_an_axis_holds_every_value_with_a_few_ticks(values, from_zero):
    scale = scale_for(np.array(values), from_zero=from_zero)
    assert scale.low <= min(values) + 1e-12
    assert scale.high >= max(values)
    assert 2 <= len(scale.ticks) <= 9


def test_each_series_has_one_entry_in_the_legend_even_if_two_labels_translate_alike():
    x = np.arange(2.0)
    layers = [Layer(kind, x, x, "Carga", colour) for colour in (0, 1) for kind in ("line", "points")]
    legend = Chart("alike", "", Axis(""), Axis(""), layers).legend
    assert [(layer.colour, layer.kind) for layer in legend] == [(0, "points"), (1, "points")]


def test_a_long_stamp_leaves_room_for_the_title():
    figure = static.figure([Chart("stamped", "Head", Axis(""), Axis(""), stamp="long " * 12)])
    assert figure.axes[0].get_title(loc="left") == "Head"
