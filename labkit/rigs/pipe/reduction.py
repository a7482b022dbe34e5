"""One energy equation for any fitting. The defaults are the pipe panel of Urdiain (2012)."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from labkit.analysis.check import Mistake
from labkit.analysis.formulas import RIG, Formula
from labkit.analysis.practical import VISCOSITY
from labkit.analysis.table import Table
from labkit.arrays import Array, Mask, Values
from labkit.physics import pipes
from labkit.quantities import glossary as g
from labkit.quantities.parameters import constant, option
from labkit.quantities.quantity import Quantity, label
from labkit.quantities.rig import Rig
from labkit.rigs import metering
from labkit.text import N_

SWEEP = label("series", "Sweep", "sweep, run, pass, serie, barrido, pasada, tanda, ensayo")
DIRECTION = label(
    "direction",
    "Direction",
    "sense, sentido, direccion",
    words=(N_("falling"), N_("rising"), N_("decreasing"), N_("increasing")),
)

LEVELS = (g.UPSTREAM_LEVEL, g.DOWNSTREAM_LEVEL)
PIEZOMETERS = "piezometers"

PARAMETERS = (
    constant("pipe_diameter", "Bore", "67.8 mm", "m", (0.002, 5), "Inside the pipe, at the tap.", accuracy="0.3 %"),
    constant("roughness", "Roughness of the pipe", "0.007 mm", "m", (0, 0.005), "The default is that of PVC."),
    constant(
        "gauge_zero", "Gauge's zero", "0 bar", "Pa", (-5e4, 5e4),
        "What it shows with no pressure across it. This is taken off every reading.", accuracy="0.005 bar",
    ).as_no_dimension().measured_by_students("0.05 bar"),
    VISCOSITY,
    constant(
        "crane_friction_factor", "Crane's friction factor", "", "-", (0.005, 0.1),
        "Left out, it is Crane's value for clean steel pipe of this bore.", group="method",
    ),
    option(
        "friction_source", "The pipe's friction factor comes from", "colebrook moody_chart",
        "With the chart, a blank form has a column for it. Cells left empty follow Colebrook.", group="metering",
    ).worded(colebrook="Colebrook's equation", moody_chart="The Moody chart").chosen_by_students(),
    option(
        "pressure_meter", "Pressure is measured by", f"differential {PIEZOMETERS}",
        "Chooses the form's columns. The levels in piezometer tubes are read on one scale, from one zero.",
        group="metering",
    ).worded(differential="One pressure gauge", piezometers="Piezometer tubes"),
    *metering.FLOW_PARAMETERS,
)  # fmt: skip
PUBLISHED = {
    "density": "1000 kg/m3",
    "gravity": "9.803 m/s2",
    "kinematic_viscosity": "1.007e-6 m2/s",
    "crane_friction_factor": "0.02",
}
OUTSIDE_DIAMETER = Mistake(
    "The pipe's outside diameter seems to have been used. The water flows in the bore.",
    # Only the example's pipe has a known outside.
    rig={"pipe_diameter": lambda rig: 0.075 if math.isclose(rig["pipe_diameter"], 0.0678) else rig["pipe_diameter"]},
)


@dataclass(frozen=True)
class Fitting:
    """The way from section 1 to section 2, and the gauge's ``reading`` between them.

    ``height`` is z₁ − z₂ as far as the gauge misses it, and ``length`` the straight pipe, in m. ``from_rest`` says
    whether the water stands still at section 1, as in a tank.
    """

    reading: Quantity
    height: Callable[[Rig], float]
    length: Callable[[Rig], float]
    from_rest: Callable[[Rig], bool]

    @property
    def sign(self) -> int:
        """It turns the reading into p₁ − p₂. A gauge pressure is p₂ − p₁, with section 1 open to the air."""
        return -1 if self.reading.gauge else 1

    def formulas(self) -> tuple[Formula, ...]:
        """From the flow and the reading to the loss coefficient."""
        return (
            Formula(g.PRESSURE_DROP, (self.reading, "gauge_zero"), lambda reading, zero: self.sign * (reading - zero)),
            Formula(g.VELOCITY, (g.FLOW, "pipe_diameter"), pipes.velocity),
            Formula(g.REYNOLDS, (g.FLOW, "pipe_diameter", "kinematic_viscosity"), pipes.reynolds),
            Formula(g.FRICTION_FACTOR, (g.REYNOLDS, RIG), friction_factor),
            Formula(g.DYNAMIC_PRESSURE, (g.VELOCITY, "density"), pipes.dynamic_pressure),
            Formula(g.PRESSURE_LOSS, (g.PRESSURE_DROP, g.DYNAMIC_PRESSURE, g.FRICTION_FACTOR, RIG), self._lost),
            Formula(g.HEAD_LOSS, (g.PRESSURE_LOSS, "density", "gravity"), pipes.pressure_head),
            Formula(g.LOSS_COEFFICIENT, (g.PRESSURE_LOSS, g.DYNAMIC_PRESSURE, g.VELOCITY), _coefficient),
        )

    def table(self, instructions: str | Callable[[Rig], str]) -> Table:
        """Where the reading is a difference of pressures, a gauge at each tap may give it."""
        taps = () if self.reading.gauge else (g.UPSTREAM_PRESSURE, g.DOWNSTREAM_PRESSURE)
        difference = [Formula(self.reading, taps, np.subtract, preferred=True)] if taps else []
        difference.append(Formula(self.reading, (*LEVELS, "density", "gravity"), self.from_levels, preferred=True))
        return Table(
            "readings",
            "Readings",
            instructions,
            self._columns,
            accepted=(
                g.POINT,
                self.reading,
                g.FRICTION_FACTOR,
                g.WATER_TEMPERATURE,
                *metering.FLOW_INPUTS,
                *taps,
                *LEVELS,
            ),
            formulas=(*metering.FLOW_FORMULAS, *difference, *self.formulas()),
            derived=(g.FLOW, g.VELOCITY, g.REYNOLDS, g.FRICTION_FACTOR, g.HEAD_LOSS, g.LOSS_COEFFICIENT),
            essential=(g.FLOW, g.VELOCITY, g.LOSS_COEFFICIENT),
            series=(SWEEP, DIRECTION),
            driver=g.FLOW,
            plausible={g.VELOCITY: (0.02, 15.0), g.LOSS_COEFFICIENT: (0.02, 2000.0)},
        )

    def _columns(self, rig: Rig) -> dict[Quantity, str]:
        by_eye = {g.FRICTION_FACTOR: "-"} if rig.choice("friction_source") == "moody_chart" else {}
        gauges = dict.fromkeys(LEVELS, "mm") if has_piezometers(rig) else {self.reading: "bar"}
        return {SWEEP: "", DIRECTION: ""} | gauges | metering.flow_columns(rig) | by_eye

    def from_levels(self, upstream: Array, downstream: Array, density: float, gravity: float) -> Array:
        return self.sign * density * gravity * (upstream - downstream)

    def _lost(self, drop: Array, dynamic: Array, friction: Array, rig: Rig) -> Values:
        """What is left of p₁ − p₂ after lifting the water, setting it moving and driving it along the pipe."""
        velocity_heads = self.from_rest(rig) + friction * self.length(rig) / rig["pipe_diameter"]
        return drop + rig["density"] * rig["gravity"] * self.height(rig) - velocity_heads * dynamic


def has_piezometers(rig: Rig) -> bool:
    return rig.values.get("pressure_meter") == PIEZOMETERS


def is_the_examples(rig: Rig, reading: Quantity) -> bool:
    """Whether the example's pipe and gauge are in use, so that its readings can serve as targets."""
    own_gauge = has_piezometers(rig) or any(rig.of_instrument(field, reading) for field in ("unit", "reads"))
    return rig.based_on_example and not rig.stated("pipe_diameter") and not own_gauge


def at_rest(velocity: Values) -> Mask:
    """A flowmeter on a shut pipe seldom shows exactly nothing, so less than 1 cm/s counts as rest."""
    return np.asarray(np.abs(velocity) < 0.01)


def _coefficient(loss: Array, dynamic: Array, velocity: Array) -> Array:
    return np.where(at_rest(velocity), np.nan, pipes.loss_coefficient(loss, dynamic))


def friction_factor(reynolds: Array, rig: Rig) -> Values:
    return pipes.friction_factor(reynolds, rig["roughness"] / rig["pipe_diameter"])
