"""What any practical on the loss of one pipe fitting starts from."""

from abc import abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TypeAlias

import numpy as np

from labkit.analysis.check import Mistake
from labkit.analysis.findings import Finding
from labkit.analysis.frame import ReducedTest
from labkit.analysis.plot import Plot
from labkit.analysis.practical import Practical, Solution
from labkit.physics import pipes, water
from labkit.physics.constants import GRAVITY
from labkit.quantities.glossary import DIFFERENTIAL_PRESSURE, FLOW, VOLUME
from labkit.quantities.parameters import Parameter
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig
from labkit.rigs.pipe import charts, crane, findings, reduction, sweeps
from labkit.simulation.interface import Bench
from labkit.text import say


class FittingPractical(Practical[sweeps.Sweeps]):
    """A subclass gives the ``instructions`` and the ``path`` between the taps, and adds to the means of the sweeps.

    ``sign`` turns the gauge's ``reading`` into p₁ − p₂, and ``wrong_sign`` is said when it reads the other way round.
    ``from_rest`` says whether the water stands still at the first section, as in a tank.
    """

    Sweeps: TypeAlias = sweeps.Sweeps

    family = "losses"
    parameters: tuple[Parameter, ...] = reduction.PARAMETERS
    published: Mapping[str, str] = reduction.PUBLISHED
    results: tuple[Quantity, ...] = sweeps.RESULTS
    table_titles = sweeps.TITLES
    mistakes: tuple[Mistake, ...] = (reduction.OUTSIDE_DIAMETER,)
    instructions: str
    reading = DIFFERENTIAL_PRESSURE
    sign = 1
    wrong_sign = "The pressure rises through the fitting. The gauge's lines are probably swapped: change the signs."
    _texts = (*Practical._texts, "wrong_sign")

    coefficient_chart = staticmethod(charts.coefficient)
    plot_readings = staticmethod(charts.draw_readings)
    crane_friction_factor = staticmethod(crane.friction_factor)

    def __init__(self) -> None:
        self._fitting = reduction.Fitting(self.reading, self.sign, self._path)
        self.tables = (self._fitting.table(self.instructions),)

    @abstractmethod
    def path(self, rig: Rig) -> tuple[float, float]:
        """z₁ − z₂ as far as the gauge misses it, and the length of straight pipe between the sections, in m."""

    def from_rest(self, rig: Rig) -> bool:
        return False

    def complete_rig(self, test: ReducedTest) -> Rig:
        return reduction.with_viscosity(test.rig)

    def with_zero_reading(self, test: ReducedTest, rig: Rig) -> Rig:
        """The rig with the gauge's zero taken from the rows without flow, if there are any."""
        rows = test["readings"].used(self.reading)
        shut = reduction.at_rest(pipes.velocity(rows[FLOW], rig["pipe_diameter"])) | (np.abs(rows[VOLUME]) < 1e-7)
        if not len(still := rows[self.reading][shut]):
            return rig
        weight = self.sign * float(water.density(rig["water_temperature"])) * GRAVITY * self.path(rig)[0]
        # Added to the default of nothing, so that the zero keeps its uncertainty.
        return rig.following("gauge_zero", rig["gauge_zero"] + still.mean() + weight, say("read at zero flow"))

    def solve(self, test: ReducedTest) -> Solution[sweeps.Sweeps]:
        taken = sweeps.gather(test, self._fitting)
        return Solution(taken, taken.results(), (taken.points,))

    def findings(self, test: ReducedTest, solution: Solution[sweeps.Sweeps]) -> Iterator[Finding]:
        return findings.of_sweeps(solution.detail, self._fitting, self.wrong_sign)

    def confirmed(self, solution: Solution[sweeps.Sweeps]) -> set[tuple[str, int]]:
        return solution.detail.confirmed()

    def charts(self, test: ReducedTest, solution: Solution[sweeps.Sweeps]) -> Iterator[Plot]:
        yield charts.moody(test)
        yield charts.spread(solution.detail)

    def fitting_bench(
        self,
        seed: int,
        reading: Callable[[float], float],
        top_flow: float,
        targets: Sequence[float],
        *,
        at_rest: str = "",
        zero_row: bool = False,
    ) -> Bench:
        """A virtual pipe of the default bore. ``reading`` gives the gauge's reading at a flow; all values are SI.

        A full test sweeps through the ``targets``, after a ``zero_row`` if asked. ``at_rest`` is said at zero flow.
        """
        from labkit.rigs.pipe.bench import FittingBench  # No analysis needs it.

        return FittingBench(seed, reading, top_flow, targets, at_rest, zero_row)

    def _path(self, rig: Rig) -> reduction.Path:
        return reduction.Path(*self.path(rig), self.from_rest(rig))
