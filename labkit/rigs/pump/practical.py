"""What any practical on a pump between two gauges starts from."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TypeAlias

from labkit.analysis.findings import Finding
from labkit.analysis.formulas import Formula
from labkit.analysis.frame import Frame, ReducedTest
from labkit.analysis.plot import Plot
from labkit.analysis.practical import Detail, Practical, Solution
from labkit.analysis.table import Table
from labkit.quantities.glossary import EFFICIENCY, ELECTRIC_POWER, FLOW, HEAD, SHAFT_POWER, SHUT_OFF_HEAD
from labkit.quantities.parameters import Parameter
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig
from labkit.rigs import metering
from labkit.rigs.pump import fits, pump_rig
from labkit.rigs.pump.findings import best_on_edge, far_from_shut_off, series_findings
from labkit.simulation.interface import Bench
from labkit.text import N_

_DERIVED = (FLOW, HEAD, SHAFT_POWER, EFFICIENCY)
_TITLE = N_("Readings")


class PumpPractical(Practical[Detail]):
    """A practical on a pump between two gauges, whose constants and meters it brings. It can share their rig file.

    A subclass lists in its ``tables`` the main one, which ``table`` makes, and ``maker_table`` if it plots the maker's
    curves. ``mistakes`` are the usual ones in working out a head, for its check. ``Curves`` is what ``fit_curves``
    returns: the fits ``head``, ``power`` and ``efficiency``, the ``peak`` of the last, and the ``shut_off_head``.
    """

    Curves: TypeAlias = fits.PumpCurves

    family = "pump"
    parameters: tuple[Parameter, ...] = (*pump_rig.PARAMETERS, *fits.EFFICIENCY_FIT)
    published = pump_rig.PUBLISHED
    maker_table = pump_rig.MAKER
    mistakes = pump_rig.MISTAKES

    @staticmethod
    def table(
        instructions: str | Callable[[Rig], str],
        entered: Mapping[Quantity, str] | None = None,
        *,
        formulas: Sequence[Formula] = (),
        derived: Sequence[Quantity] = (),
        essential: Sequence[Quantity] = (),
    ) -> Table:
        """The main table, which gives flow, head, shaft power and efficiency with whatever meters the rig has.

        The arguments are those of a ``Table``, and add to its own columns and formulas.
        """

        def columns(rig: Rig) -> dict[Quantity, str]:
            # A wattmeter is a further column only beside a meter on the shaft.
            own = {
                q: u for q, u in (entered or {}).items() if q is not ELECTRIC_POWER or not metering.is_electrical(rig)
            }
            return pump_rig.columns(rig) | metering.power_columns(rig) | own

        return Table(
            "readings",
            _TITLE,
            instructions,
            columns,
            accepted=pump_rig.INPUTS,
            formulas=(*pump_rig.FORMULAS, *formulas),
            derived=(*_DERIVED, *derived),
            essential=(*_DERIVED, *essential),
            driver=FLOW,
            plausible=pump_rig.PLAUSIBLE,
        )

    def complete_rig(self, test: ReducedTest) -> Rig:
        return pump_rig.complete(test)

    def fit_curves(self, frame: Frame, rig: Rig) -> fits.PumpCurves:
        """A parabola for the head, a line for the shaft power, and the rig's choice of curve for the efficiency."""
        return fits.fit_curves(frame, rig)

    def degrees_fitted(self, solution: Solution[Detail]) -> dict[str, list[int]]:
        return fits.degrees_of([solution.detail.efficiency] if isinstance(solution.detail, fits.PumpCurves) else [])

    def plot_maker(self, plot: Plot, test: ReducedTest, quantity: Quantity) -> None:
        """Add one column of ``maker_table`` to a plot against flow, or a note if the table has none of it."""
        fits.plot_maker(plot, test, quantity)

    def sweep_findings(self, frame: Frame, curves: fits.PumpCurves) -> Iterator[Finding]:
        """Too few points, gaps, mixed tests, a vacuum's wrong sign, an upturned parabola, a point out of reach."""
        title = next(table.title for table in self.tables if table.name == frame.name)
        yield from series_findings(frame, curves.head, title)
        yield from best_on_edge(frame, curves.peak, title)
        if SHUT_OFF_HEAD in self.results:
            yield from far_from_shut_off(frame.name, curves.head, title)

    def pump_bench(self, seed: int) -> Bench:
        """A virtual pump with a delivery valve, whose full test fills the main table. Each seed gives another."""
        from labkit.rigs.pump.bench import ThrottlingBench  # No analysis needs it.

        return ThrottlingBench(seed)
