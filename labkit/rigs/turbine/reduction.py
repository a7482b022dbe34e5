"""From a turbine's raw readings to its efficiency and its homologous points at the target head."""

from functools import partial
from typing import Any

import numpy as np

from labkit.analysis.formulas import RIG, SERIES, Formula
from labkit.arrays import Array, Values
from labkit.physics import pipes, power, turbines
from labkit.physics.constants import BAR
from labkit.quantities import glossary as g
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig
from labkit.rigs import metering
from labkit.rigs.turbine import columns as c, unit_quantities
from labkit.rigs.turbine.turbine_rig import NO_GAUGE

INPUTS = (
    g.POINT, g.SPEED, c.INLET_PRESSURE, c.NET_HEAD, c.LOAD_CELL, c.TRANSDUCER, g.WATER_TEMPERATURE,
    *metering.FLOW_INPUTS, *metering.POWER_INPUTS,
)  # fmt: skip
DERIVED = (
    c.TARGET_PRESSURE, g.FLOW, c.NET_HEAD, g.SHAFT_POWER, g.EFFICIENCY,
    c.SPEED_CORRECTED, c.FLOW_CORRECTED, c.TORQUE_CORRECTED, c.POWER_CORRECTED,
)  # fmt: skip
ESSENTIAL = (g.FLOW, g.SPEED, c.NET_HEAD, g.SHAFT_POWER, g.EFFICIENCY)
PLAUSIBLE = {
    g.EFFICIENCY: (10.0, 96.0),
    c.INLET_VELOCITY: (0.03, 25.0),
    c.NET_HEAD: (0.05, 1500.0),
    g.SPEED: (60.0, 2e4),
}


def _balance(rig: Rig) -> dict[str, Any]:
    """The constants of the energy balance. A guide that rounds the head of 1 bar changes ρ here alone."""
    density = BAR / rig["head_per_bar"] / rig["gravity"] if rig.knows("head_per_bar") else rig["density"]
    return {
        "inlet_diameter": rig["inlet_diameter"],
        "gauge_height": rig["gauge_height"],
        "outlet_diameter": rig.values.get("outlet_diameter"),
        "density": density,
        "gravity": rig["gravity"],
    }


def _net_head(pressure: Array, flow: Array, rig: Rig) -> Values:
    return turbines.net_head(pressure, flow, **_balance(rig))


def _head_between_gauges(inlet: Array, outlet: Array, flow: Array, rig: Rig) -> Values:
    return _net_head(inlet - outlet, flow, rig)


def _target_pressure(flow: Array, head: float, rig: Rig) -> Values:
    if rig.knows(NO_GAUGE):
        return np.full(len(flow), np.nan)
    return turbines.gauge_pressure_for(head, flow, **_balance(rig))


def _draft_loss(basis: str, pressure: Array, flow: Array, bore: float, height: float, rig: Rig) -> Values:
    if rig.choice("draft_loss_flow") != basis:
        return np.full(len(flow), np.nan)
    return turbines.net_head(pressure, flow, **_balance(rig) | {"inlet_diameter": bore, "gauge_height": height})


def _channel(name: str, torque: Array, in_use: str) -> Array:
    return torque if name == in_use else np.full(len(torque), np.nan)


def _mean_flow(flow: Array, series: Array, rig: Rig) -> Array:
    """Each row gets the mean of its series' included rows."""
    counted, geometric = (flow > 0) & np.isfinite(series), rig.choice("series_mean") == "geometric"
    numbers = np.where(np.isfinite(series), series + 1, 0).astype(np.intp)
    terms = np.where(counted, np.log(flow) if geometric else flow, 0.0)
    means = np.bincount(numbers, terms) / np.bincount(numbers, counted)
    means = np.exp(means) if geometric else means
    if rig.knows("mean_flow_step"):
        means = np.round(means / rig["mean_flow_step"]) * rig["mean_flow_step"]
    by_row: Array = means[numbers]
    return by_row


def _own_efficiency(shaft: Array, hydraulic: Array) -> Array:
    """A head and a torque that both have the wrong sign must not pass for a good reading."""
    return np.where((hydraulic < 0) & (shaft < 0), -1, 1) * shaft / hydraulic


def _efficiency(basis: str, efficiency: Array, rig: Rig) -> Array:
    if rig.choice("efficiency_flow") != basis:
        return np.full(len(efficiency), np.nan)
    return np.maximum(efficiency, 0) if rig.choice("negative_efficiency") == "zero" else efficiency


def _micrometer(opening: Array, fully_open: float, closed: float) -> Array:
    return closed + opening * (fully_open - closed)


def _runner_opening(plate: Array, openings: tuple[float, ...]) -> Array:
    listed = (plate == np.round(plate)) & (plate >= 1) & (plate <= len(openings))
    return np.array([np.nan, *openings])[np.where(listed, plate, 0).astype(np.intp)]


def micrometer_formulas(opening: Quantity) -> tuple[Formula, ...]:
    """Either of the opening and the micrometer's reading gives the other."""
    ends = ("micrometer_open", "micrometer_closed")
    return (
        Formula(opening, (c.MICROMETER, *ends), turbines.opening_from_micrometer),
        Formula(c.MICROMETER, (opening, *ends), _micrometer),
    )


_TO_TARGET = (c.NET_HEAD, "target_head")
FORMULAS = (
    *metering.FLOW_FORMULAS,
    Formula(g.TORQUE, (c.LOAD_CELL, "torque_channel"), partial(_channel, "load_cell")),
    Formula(g.TORQUE, (c.TRANSDUCER, "torque_channel"), partial(_channel, "transducer")),
    *metering.GENERATOR_FORMULAS,
    Formula(g.TORQUE, (g.SHAFT_POWER, g.SPEED), np.divide),
    Formula(c.TARGET_PRESSURE, (g.FLOW, "target_head", RIG), _target_pressure),
    Formula(c.INLET_VELOCITY, (g.FLOW, "inlet_diameter"), pipes.velocity),
    Formula(c.NET_HEAD, (c.INLET_PRESSURE, g.FLOW, RIG), _net_head, preferred=True),
    Formula(c.NET_HEAD, (c.INLET_PRESSURE, c.OUTLET_PRESSURE, g.FLOW, RIG), _head_between_gauges, preferred=True),
    Formula(g.HEAD, (c.NET_HEAD,), np.positive),
    Formula(g.HYDRAULIC_POWER, (g.FLOW, c.NET_HEAD, "density", "gravity"), power.hydraulic_power),
    Formula(c.SPEED_CORRECTED, (g.SPEED, *_TO_TARGET), turbines.speed_at_head),
    Formula(c.FLOW_CORRECTED, (g.FLOW, *_TO_TARGET), turbines.flow_at_head),
    Formula(c.TORQUE_CORRECTED, (g.TORQUE, *_TO_TARGET), turbines.torque_at_head),
    Formula(c.POWER_CORRECTED, (g.SHAFT_POWER, *_TO_TARGET), turbines.power_at_head),
    Formula(c.MEAN_FLOW, (c.FLOW_CORRECTED, SERIES, RIG), _mean_flow),
    Formula(c.MEAN_POWER, (c.MEAN_FLOW, "target_head", "density", "gravity"), power.hydraulic_power),
    Formula(c.OWN_EFFICIENCY, (g.SHAFT_POWER, g.HYDRAULIC_POWER), _own_efficiency),
    Formula(c.MEAN_EFFICIENCY, (c.POWER_CORRECTED, c.MEAN_POWER), np.divide),
    Formula(g.EFFICIENCY, (c.OWN_EFFICIENCY, RIG), partial(_efficiency, "own_row"), preferred=True),
    Formula(g.EFFICIENCY, (c.MEAN_EFFICIENCY, RIG), partial(_efficiency, "series_mean"), preferred=True),
    Formula(c.UNIT_SPEED, (g.SPEED, c.NET_HEAD), turbines.unit_speed),
    Formula(c.UNIT_FLOW, (g.FLOW, c.NET_HEAD), turbines.unit_flow),
    Formula(c.N11, (g.SPEED, c.NET_HEAD, "runner_diameter"), turbines.unit_speed),
    Formula(c.Q11, (g.FLOW, c.NET_HEAD, "runner_diameter"), turbines.unit_flow),
    Formula(c.SPEED_COEFFICIENT, (g.SPEED, c.NET_HEAD, "runner_diameter", "gravity"), turbines.speed_coefficient),
    unit_quantities.SPEED_COEFFICIENT,
)
PLATE_FORMULAS = (Formula(c.RUNNER_OPENING, (c.PLATE, "plate_openings"), _runner_opening),)
_DRAFT_TUBE = ("draft_tube_diameter", "draft_gauge_height", RIG)
DRAFT_FORMULAS = (
    Formula(c.DRAFT_LOSS, (c.DRAFT_PRESSURE, g.FLOW, *_DRAFT_TUBE), partial(_draft_loss, "measured")),
    Formula(c.DRAFT_LOSS, (c.DRAFT_PRESSURE, c.FLOW_CORRECTED, *_DRAFT_TUBE), partial(_draft_loss, "corrected")),
)
