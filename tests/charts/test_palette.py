import math

import pytest

import labkit
from labkit.charts.palette import SERIES_COLOURS, ordered_styles, series_style, shades


def luminance(shade):
    """As WCAG 2 defines it."""
    shares = (channel / 255 for channel in bytes.fromhex(shade[1:]))
    red, green, blue = (share / 12.92 if share <= 0.04045 else ((share + 0.055) / 1.055) ** 2.4 for share in shares)
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue


@pytest.mark.parametrize("theme", [0, 1])
@pytest.mark.parametrize("values", [[3000, 900], [30, 10, 70, 20, 50, 60, 40, 80], range(20, 0, -1)])
def test_a_higher_value_is_darker_in_either_theme(values, theme):
    styles = dict(zip(values, ordered_styles(values), strict=True))
    lightness = [luminance(shades(styles[value][0])[theme]) for value in sorted(values)]
    assert lightness == sorted(set(lightness), reverse=True)


def test_series_without_an_order_take_the_listed_colours_which_all_differ():
    styles = ordered_styles([math.nan, *range(71)])
    assert styles == list(map(series_style, range(72)))
    assert len(set(styles)) == 72
    assert len({shades(colour)[0] for colour, _ in styles[:SERIES_COLOURS]}) == SERIES_COLOURS


@pytest.mark.parametrize("name", ["francis-turbine", "crossflow-turbine", "pelton-turbine"])
def test_every_opening_has_its_own_colour_and_the_hill_its_bands(name):
    analysis = labkit.analyse(name)
    charts = {chart.key: chart for chart in analysis.charts}
    colours = [layer.colour for layer in charts["efficiency"].layers if layer.rows]
    assert colours == sorted(set(colours))
    assert len(colours) == len(analysis.tables["openings"])
    tints = [luminance(shades(layer.colour)[0]) for layer in charts["hill"].layers if layer.kind == "area"]
    assert len(tints) > 3
    assert tints == sorted(set(tints), reverse=True)
