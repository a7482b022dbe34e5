"""What any practical on the loss of one pipe fitting starts from."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TypeAlias

import numpy as np

from labkit.analysis.check import Mistake
from labkit.analysis.findings import Finding
from labkit.analysis.frame import ReducedTest, as_estimate
from labkit.analysis.plot import Plot
from labkit.analysis.practical import Practical, Solution
from labkit.fitting.uncertainty import Estimate
from labkit.physics import pipes, water
from labkit.physics.constants import GRAVITY
from labkit.quantities.glossary import (
    DIFFERENTIAL_PRESSURE,
    DOWNSTREAM_LEVEL,
    FLOW,
    METER_PRESSURE,
    NOTCH_LEVEL,
    UPSTREAM_LEVEL,
    VOLUME,
)
from labkit.quantities.parameters import Parameter
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig
from labkit.rigs.pipe import charts, coefficient, crane, findings, reduction, sweeps, tubes
from labkit.simulation.interface import Bench
from labkit.text import say


class FittingPractical(Practical[sweeps.Sweeps]):
    """The loss coefficient of one fitting in a pipe of one bore, from repeated sweeps of the flow.

    A subclass gives the ``instructions`` above the table of readings, which is made for it. It may add to the
    ``parameters``, the ``results`` and the check's ``mistakes``, and extend ``solve``, ``charts`` and ``findings``.
    The solution's detail is a ``Sweeps``. Rows without flow give the gauge's zero. ``example_targets`` is a
    sentence on the readings to aim at, which is shown only on the example's rig.
    """

    Sweeps: TypeAlias = sweeps.Sweeps

    family = "losses"
    parameters: tuple[Parameter, ...] = reduction.PARAMETERS
    published: Mapping[str, str] = reduction.PUBLISHED
    results: tuple[Quantity, ...] = sweeps.RESULTS
    table_titles = sweeps.TITLES
    mistakes: tuple[Mistake, ...] = (reduction.OUTSIDE_DIAMETER,)
    instructions: str
    example_targets = ""
    _texts = (*Practical._texts, "instructions", "example_targets")
    _reading = DIFFERENTIAL_PRESSURE
    _reads_zero_at_rest = True

    coefficient_chart = staticmethod(charts.coefficient_chart)
    plot_readings = staticmethod(charts.plot_readings)
    crane_friction_factor = staticmethod(crane.friction_factor)

    def __init__(self) -> None:
        self._fitting = reduction.Fitting(self._reading, self._height_unread, self.pipe_length, self._from_rest)
        self.tables = (self._fitting.table(self._instructions),)

    def height_difference(self, rig: Rig) -> float:
        """How far the upstream tap is above the other, in m. It is 0 for a gauge whose lines are full of water."""
        return 0.0

    def pipe_length(self, rig: Rig) -> float:
        """The straight pipe between the taps, in m. Its friction is taken off the loss."""
        return 0.0

    def complete_rig(self, test: ReducedTest) -> Rig:
        rig = tubes.complete(test.rig, test["readings"], self._reading)
        rows, unit_weight = test["readings"].used(), float(water.density(rig["water_temperature"])) * GRAVITY
        levels = self._fitting.sign * unit_weight * (rows[UPSTREAM_LEVEL] - rows[DOWNSTREAM_LEVEL])
        read = np.where(np.isnan(levels), rows[self._reading], levels)
        shut = reduction.at_rest(pipes.velocity(rows[FLOW], rig["pipe_diameter"])) | (np.abs(rows[VOLUME]) < 1e-7)
        shut |= (np.abs(rows[METER_PRESSURE]) < 0.05) | (np.abs(rows[NOTCH_LEVEL]) < 1e-6)
        shut &= np.isfinite(read)
        if not self._reads_zero_at_rest or not shut.any():
            return rig
        weight = unit_weight * self._height_unread(rig)
        # Added to the default of nothing, so that the zero keeps its uncertainty.
        zero = rig["gauge_zero"] + read[shut].mean() + self._fitting.sign * weight
        return rig.following("gauge_zero", zero, say("read at zero flow"))

    def solve(self, test: ReducedTest) -> Solution[sweeps.Sweeps]:
        averaged = sweeps.average(test, self._fitting)
        return Solution(averaged, sweeps.results(averaged), (averaged.points,))

    def findings(self, test: ReducedTest, solution: Solution[sweeps.Sweeps]) -> Iterator[Finding]:
        return findings.of_sweeps(solution.detail, self._fitting, self.coefficient_findings(test, solution))

    def loss_coefficient(self, solution: Solution[sweeps.Sweeps]) -> Estimate:
        """The one coefficient that the test is to give. Unless a subclass fits it, it is that at the top flow."""
        return as_estimate(solution.results.get(sweeps.TOP_COEFFICIENT))

    def handbook(self, test: ReducedTest, solution: Solution[sweeps.Sweeps]) -> tuple[float, float] | None:
        """A handbook's lowest and highest coefficient for such a fitting, if the test can be compared with them."""
        return None

    def coefficient_findings(self, test: ReducedTest, solution: Solution[sweeps.Sweeps]) -> list[Finding]:
        """The finding, if any, on a coefficient that is impossible or far from the handbook's."""
        averaged, own = solution.detail, self.loss_coefficient(solution)
        if len(averaged.points) < 3:
            return []
        for value in (own.value, as_estimate(solution.results.get(sweeps.TOP_COEFFICIENT)).value):
            if value <= 0:
                return [coefficient.not_positive(averaged, value, self._fitting, test.rig)]
        if own.value > 0 and (handbook := self.handbook(test, solution)):
            return list(coefficient.against_handbook(averaged, own.value, handbook, self._fitting, test.rig))
        return []

    def confirmed(self, solution: Solution[sweeps.Sweeps]) -> set[tuple[str, int]]:
        return sweeps.repeated_rows(solution.detail)

    def charts(self, test: ReducedTest, solution: Solution[sweeps.Sweeps]) -> Iterator[Plot]:
        yield charts.moody_chart(test)
        yield charts.spread_chart(solution.detail)

    def fitting_bench(
        self,
        seed: int,
        reading: Callable[[float], float],
        *,
        top_flow: float,
        targets: Sequence[float],
        rig: Mapping[str, str],
    ) -> Bench:
        """A virtual pipe whose gauge shows ``reading(flow)``, and which passes about ``top_flow``; all values are SI.

        A full test reads the zero, and then sweeps four times through the gauge's ``targets``, which are listed from
        the highest flow down. ``rig`` has the bench's constants as in a rig file.
        """
        from labkit.rigs.pipe.bench import FittingBench  # No analysis needs it.

        at_rest = say("The water is at rest, so the gauge shows its own zero. Do not linger here.")
        return FittingBench(seed, reading, top_flow, targets, rig, at_rest, zero_row=True)

    def _instructions(self, rig: Rig) -> str:
        targets = self.example_targets if reduction.is_the_examples(rig, self._reading) else ""
        return " ".join(filter(None, (self._zero_row(rig), self.instructions, targets)))

    def _zero_row(self, rig: Rig) -> str:
        """A volume that is held fixed leaves no way to write a row without flow."""
        if not self._reads_zero_at_rest or VOLUME.name in rig.section("fixed"):
            return ""
        if rig.choice("flow_meter") == "volume_time":
            return say("Start with a row at zero flow: a volume of 0, in any time.")
        return say("Start with a row at zero flow.")

    def _height_unread(self, rig: Rig) -> float:
        return 0.0 if reduction.has_piezometers(rig) else self.height_difference(rig)

    def _from_rest(self, rig: Rig) -> bool:
        return False
