"""The stated 95 % intervals against a pump whose truth is known, and against the GUM worked by hand."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import labkit
from labkit.analysis.propagation import Propagated
from labkit.analysis.reduction import reduce
from labkit.analysis.run import _result
from labkit.api import case_of

TRIALS = 2000
DENSITY, GRAVITY = 998.0, 9.81
FLOWS = np.linspace(6, 63, 20)
BEST_FLOW, BEST_EFFICIENCY = 42.0, 65.0
# Name: unit, resolution, scatter, and the limit of error as a share of the reading and as a fixed part.
INSTRUMENTS = {
    "flow": ("m3/h", 0.1, 0.15, 0.01, 0),
    "suction_pressure": ("bar", 0.005, 0.004, 0, 0.006),
    "discharge_pressure": ("bar", 0.01, 0.01, 0, 0.015),
    "speed": ("rpm", 1, 1.5, 0.001, 0),
    "torque": ("N*m", 0.01, 0.1, 0.005, 0.03),
}
# Name: value and limit of error, in metres.
LENGTHS = {"inlet_diameter": (0.07, 0.0004), "outlet_diameter": (0.05, 0.0004), "gauge_height_difference": (0.3, 0.01)}


def settings(calibration=1.0):
    stated = {"density": f"{DENSITY} kg/m3", "gravity": f"{GRAVITY} m/s2", "outlet_tap_distance": "0 m"}
    for name, (unit, resolution, scatter, share, fixed) in INSTRUMENTS.items():
        stated[f"instruments.{name}.resolution"] = f"{resolution} {unit}"
        stated[f"instruments.{name}.scatter"] = f"{scatter} {unit}"
        stated[f"instruments.{name}.accuracy"] = f"{100 * share * calibration:g} % + {fixed * calibration:g} {unit}"
    for name, (value, limit) in LENGTHS.items():
        stated |= {name: f"{value} m", f"instruments.{name}.accuracy": f"{limit * calibration:g} m"}
    return stated


def true_head(flow):
    return 22.5 + 0.02 * flow - 0.002 * flow**2


def true_columns():
    efficiency = BEST_EFFICIENCY * (1 - (1 - FLOWS / BEST_FLOW) ** 2)
    shaft_power = DENSITY * GRAVITY * FLOWS / 3600 * true_head(FLOWS) / (efficiency / 100)
    return {"head": true_head(FLOWS), "shaft_power": shaft_power, "efficiency": efficiency}


def true_readings(inlet_diameter, outlet_diameter, gauge_height_difference):
    inlet, outlet = (FLOWS / 3600 / (math.pi * bore**2 / 4) for bore in (inlet_diameter, outlet_diameter))
    static = true_head(FLOWS) - gauge_height_difference - (outlet**2 - inlet**2) / (2 * GRAVITY)
    suction, speed = -0.12 - FLOWS**2 / 6000, 1488 - 0.4 * FLOWS
    return {
        "flow": FLOWS,
        "suction_pressure": suction,
        "discharge_pressure": suction + static * DENSITY * GRAVITY / 1e5,
        "speed": speed,
        "torque": true_columns()["shaft_power"] / (speed * math.pi / 30),
    }


def table_of(readings):
    return pd.DataFrame({f"{name} [{INSTRUMENTS[name][0]}]": values for name, values in readings.items()})


def drawn(rng, calibration):
    """One test: a rig built a little off its drawing, and instruments each with one calibration error."""

    def error(limit):
        return rng.normal() * limit * calibration / math.sqrt(3)

    readings = true_readings(**{name: value + error(limit) for name, (value, limit) in LENGTHS.items()})
    for name, (_, resolution, scatter, share, fixed) in INSTRUMENTS.items():
        true = readings[name]
        shown = true + error(share * np.abs(true) + fixed) + rng.normal(0, scatter, len(true))
        readings[name] = np.round(shown / resolution) * resolution
    return readings


def coverage(calibration, trials=TRIALS):
    """The share of intervals that hold the truth, for each headline result and each derived column."""
    rng = np.random.default_rng(1)
    first = table_of(drawn(rng, calibration)).round(6)
    given = case_of("pump-curves", [first], None, settings(calibration), None, "").given
    parsed = given.parsed["readings"]
    results = {"best_efficiency": BEST_EFFICIENCY, "best_flow": BEST_FLOW, "best_head": true_head(BEST_FLOW)}
    columns = true_columns()
    covered = dict.fromkeys([*results, *columns], 0.0)
    for _ in range(trials):
        readings = drawn(rng, calibration)
        channels = tuple(replace(channel, values=readings[channel.quantity.name]) for channel in parsed.channels)
        trial = replace(given, parsed=given.parsed | {"readings": replace(parsed, channels=channels)})
        done = Propagated(trial, reduce(trial))
        for quantity in (quantity for quantity in given.practical.results if quantity.name in results):
            result = _result(quantity, done)
            covered[quantity.name] += abs(result.value - results[quantity.name]) <= result.uncertainty
        frame = done.test["readings"]
        for quantity in (quantity for quantity in frame.columns if quantity.name in columns):
            miss = np.abs(frame[quantity] - columns[quantity.name] * quantity.scale)
            covered[quantity.name] += np.mean(miss <= frame.error(quantity))
    return {name: 100 * float(count) / trials for name, count in covered.items()}


@pytest.mark.parametrize("calibration", [1.0, 0.1], ids=["calibration and scatter", "scatter dominates"])
def test_95_percent_intervals_cover_93_to_97_percent(calibration):
    shares = coverage(calibration)
    print(shares)
    assert shares == pytest.approx(dict.fromkeys(shares, 95), abs=2)


@pytest.fixture(scope="module")
def exact():
    readings = true_readings(**{name: value for name, (value, _) in LENGTHS.items()})
    return readings, labkit.analyse("pump-curves", table_of(readings), settings=settings())


def standard(name, readings):
    _, resolution, scatter, share, fixed = INSTRUMENTS[name]
    return np.sqrt(resolution**2 / 12 + scatter**2 + (share * np.abs(readings[name]) + fixed) ** 2 / 3)


def test_shaft_power_follows_the_rule_for_a_product(exact):
    readings, analysis = exact
    relative = np.hypot(*(standard(name, readings) / readings[name] for name in ("torque", "speed")))
    expected = 1.96 * relative * true_columns()["shaft_power"]
    assert analysis.uncertainties["readings"]["shaft_power [W]"].to_numpy() == pytest.approx(expected, rel=1e-3)


def test_head_follows_its_partial_derivatives(exact):
    readings, analysis = exact
    (inlet, inlet_limit), (outlet, outlet_limit), (_, height_limit) = LENGTHS.values()
    at_inlet, at_outlet = (8 * (FLOWS / 3600) ** 2 / (GRAVITY * math.pi**2 * bore**4) for bore in (inlet, outlet))
    terms = [
        standard("suction_pressure", readings) * 1e5 / (DENSITY * GRAVITY),
        standard("discharge_pressure", readings) * 1e5 / (DENSITY * GRAVITY),
        2 * (at_outlet - at_inlet) * standard("flow", readings) / FLOWS,
        4 * at_inlet * inlet_limit / inlet / math.sqrt(3),
        4 * at_outlet * outlet_limit / outlet / math.sqrt(3),
        height_limit / math.sqrt(3),
    ]
    expected = 1.96 * np.sqrt(sum(term**2 for term in terms))
    assert analysis.uncertainties["readings"]["head [m]"].to_numpy() == pytest.approx(expected, rel=1e-3)


def test_a_fit_does_not_average_a_calibration_error_away(exact):
    """Perfect readings from a flowmeter that may be 10 % out leave the best flow just as uncertain."""
    poor = settings(1e-3) | {"instruments.flow.accuracy": "10 %"}
    best = labkit.analyse("pump-curves", table_of(exact[0]), settings=poor).results["best_flow [m3/h]"]
    assert max(best.budget, key=best.budget.get) == "Flow"
    assert best.uncertainty == pytest.approx(1.96 * 0.1 * BEST_FLOW / math.sqrt(3), rel=0.2)


def test_what_the_rig_does_not_state_is_listed_as_assumed():
    analysis = labkit.analyse("pump-curves", settings={"instruments.flow.accuracy": "1 %"})
    assumed = {instrument["name"]: instrument["assumed"] for instrument in analysis.to_dict()["instruments"]}
    assert assumed["flow"] == ["resolution"]
    assert assumed["torque"] == ["resolution", "accuracy"]


@pytest.mark.parametrize("name", ["pumps-series-parallel", "acceptance-test", "kaplan-turbine"])
def test_columns_that_are_remembered_between_nudges_give_the_same_errors_as_those_worked_anew(name):
    case = case_of(name, [], None, None, None, "")
    anew, remembered = Propagated(case.given, reduce(case.given)).test, case.plotted.done.test
    assert any(frame.error(quantity).any() for frame in anew.frames.values() for quantity in frame.columns)
    for table, frame in anew.frames.items():
        for quantity in frame.columns:
            np.testing.assert_array_equal(remembered[table].error(quantity), frame.error(quantity))
