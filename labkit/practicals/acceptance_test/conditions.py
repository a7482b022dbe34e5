"""Whether the test itself was good enough for each grade, whatever it says of the pump."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from labkit.analysis.kinds import Kind
from labkit.authoring import Quantity, ReducedTest, Rig, fit, say
from labkit.physics.acceptance import TOUCH
from labkit.practicals.acceptance_test import uncertainty
from labkit.practicals.acceptance_test.points import COUNT, LEAST_POINTS, Points, distinct
from labkit.practicals.acceptance_test.results import Performance
from labkit.practicals.acceptance_test.rig import missing_from_guarantee
from labkit.practicals.acceptance_test.tables import NPSH_POINTS, NPSH_SWEEP, RATED_FLOW
from labkit.practicals.acceptance_test.uncertainty import ACCURACIES, LEAST_READINGS, Budget, Limits, fluctuation_limits
from labkit.practicals.acceptance_test.verdicts import NARROW_SPEEDS, WIDE_SPEEDS, speeds_within
from labkit.quantities.glossary import EFFICIENCY, FLOW, SPEED, SUCTION_PRESSURE
from labkit.text import N_, joined, quoted

MET, NOT_MET, NOT_SHOWN = N_("met"), N_("not met"), N_("not shown")
NEAR = 0.05
# The standard asks for points near the highest head and the highest flow. These shares of the guaranteed flow are
# this course's reading of that.
SPREAD = (0.5, 1.2)
NPSH_FLOWS = (0.5, 1.2)


@dataclass(frozen=True)
class Condition:
    """``states`` are for measurements of grades 1, 2 and 3. ``kind`` names the finding, should it not be met."""

    kind: Kind
    name: str
    states: tuple[str, ...]
    evidence: str


@dataclass(frozen=True)
class Review:
    """``budgets`` are those of the ``point`` nearest the guarantee."""

    conditions: list[Condition]
    fluctuations: dict[int, dict[Quantity, float]]
    point: int | None
    budgets: list[Budget]

    def state(self, accuracy: int) -> str:
        states = {condition.states[accuracy - 1] for condition in self.conditions}
        return next((state for state in (NOT_MET, NOT_SHOWN, MET) if state in states), NOT_SHOWN)


def review(test: ReducedTest, pump: Performance) -> Review:
    rig, points = test.rig, pump.points
    if not len(points):
        return Review([], {}, None, [])
    fluctuations, point = uncertainty.fluctuations(points, rig), uncertainty.nearest_to_guarantee(points, rig)
    budgets = [] if point is None else uncertainty.budgets(points, point, rig)
    vacuums = (test[spec.name].used(SUCTION_PRESSURE) for spec in (NPSH_SWEEP, NPSH_POINTS))
    budgets += [uncertainty.npsh_gauge(rows, rig) for rows in vacuums if len(rows) and budgets][:1]
    conditions = [
        *_placement(points, rig),
        *_speeds(pump, rig),
        _repeats(points),
        _steadiness(points, fluctuations),
        _uncertainty("systematic", say("Systematic uncertainty"), budgets),
        _uncertainty("overall", say("Overall uncertainty"), budgets),
    ]
    return Review(conditions, fluctuations, point, budgets)


def _alike(kind: Kind, name: str, met: bool | None, evidence: str) -> Condition:
    return Condition(kind, name, (NOT_SHOWN if met is None else MET if met else NOT_MET,) * len(ACCURACIES), evidence)


def _placement(points: Points, rig: Rig) -> Iterator[Condition]:
    count = distinct(points.means[RATED_FLOW])
    counted = say("Different points: {count}. At least {least} are needed.", count=count, least=LEAST_POINTS)
    yield _alike("few_points", say("Number of points"), count >= LEAST_POINTS, counted)
    name = say("Points about the guarantee")
    if missing_from_guarantee(rig):
        yield _alike("placement", name, None, say("There is no guarantee to place them by."))
        return
    flows, flow = points.means[RATED_FLOW], rig["guarantee_flow"]
    apart = flows / flow - 1
    below = np.flatnonzero((apart >= -NEAR - TOUCH) & (apart <= TOUCH))
    above = np.flatnonzero((apart <= NEAR + TOUCH) & (apart >= -TOUCH))
    met = bool(below.size and above.size and len({*below, *above}) > 1)
    if met:
        template = N_("Points lie at {below:+.1f} % and {above:+.1f} % of the guaranteed flow.")
        evidence = say(template, below=100 * apart[below].min(), above=100 * apart[above].max())
    else:
        template = N_(
            "One point must lie between {low} and {flow} at rated speed, and another between that and {high}."
        )
        low, middle, high = (FLOW.format(flow * (1 + share)) for share in (-NEAR, 0, NEAR))
        evidence = say(template, low=low, flow=middle, high=high)
    yield _alike("placement", name, met, evidence)
    template = N_(
        "The points run from {low:.0f} to {high:.0f} % of the guaranteed flow. Three must lie away from it, "
        "reaching below {least:g} % and above {most:g} %."
    )
    lowest, highest = float(flows.min() / flow), float(flows.max() / flow)
    evidence = say(template, low=100 * abs(lowest), high=100 * highest, least=100 * SPREAD[0], most=100 * SPREAD[1])
    spread = int((np.abs(apart) > NEAR).sum()) >= 3 and lowest <= SPREAD[0] and highest >= SPREAD[1]
    yield _alike("spread", say("Points along the curve"), spread, evidence)


def _speeds(pump: Performance, rig: Rig) -> Iterator[Condition]:
    if not rig.stated("rated_speed"):
        yield _alike("speed", say("Test speed"), None, say("There is no rated speed."))
        return
    template = N_("The speed was {low:.1f} to {high:.1f} % of the rated, and may be {least:g} to {most:g} %.")
    allowed = NARROW_SPEEDS if rig.knows("guarantee_efficiency") else WIDE_SPEEDS
    for name, speeds, shares in (
        (say("Test speed"), pump.points.rows[SPEED], allowed),
        (say("Speed of the NPSH test"), pump.npsh_points[SPEED], NARROW_SPEEDS),
    ):
        if speeds.size:
            low, high = 100 * speeds.min() / rig["rated_speed"], 100 * speeds.max() / rig["rated_speed"]
            evidence = say(template, low=low, high=high, least=100 * shares[0], most=100 * shares[1])
            yield _alike("speed", name, speeds_within(speeds, shares, rig), evidence)
    # The peak is flat, so a parabola places it more steadily than the best point does.
    efficiency = fit(pump.points.means[RATED_FLOW], pump.points.means[EFFICIENCY], 2)
    best = efficiency.peak().x.value if efficiency else math.nan
    if len(pump.npsh_points) and rig.knows("guarantee_flow") and best > 0:
        share = rig["guarantee_flow"] / best
        template = N_(
            "The guaranteed flow is {share:.0f} % of the best-efficiency flow. "
            "NPSH may be converted from {least:g} to {most:g} %."
        )
        evidence = say(template, share=100 * share, least=100 * NPSH_FLOWS[0], most=100 * NPSH_FLOWS[1])
        yield _alike("npsh_flow", say("Flow of the NPSH test"), NPSH_FLOWS[0] <= share <= NPSH_FLOWS[1], evidence)


def _repeats(points: Points) -> Condition:
    """One row may be the mean of readings that were not kept, so too few rows show nothing either way."""
    few = int((points.means[COUNT] < LEAST_READINGS).sum())
    template = N_("Points with fewer than {least} readings: {few} of {count}.")
    evidence = say(template, least=LEAST_READINGS, few=few, count=len(points))
    return _alike("repeats", say("Repeated readings"), None if few else True, evidence)


def _steadiness(points: Points, fluctuations: dict[int, dict[Quantity, float]]) -> Condition:
    name = say("Fluctuation")
    each = [(size, quantity, point) for point, own in fluctuations.items() for quantity, size in own.items()]
    if not each:
        return _alike("fluctuation", name, None, say("No point was read more than once."))
    states = _states(((size, fluctuation_limits(q)) for size, q, _ in each), complete=len(fluctuations) == len(points))
    size, quantity, point = max(each, key=lambda entry: entry[0] / fluctuation_limits(entry[1])[0])
    evidence = say(
        "{quantity} strays most for its limit, by ±{size} at point {point}.",
        quantity=quantity.label,
        size=uncertainty.format_fluctuation(quantity, size),
        point=quoted(points.names[point]),
    )
    return Condition("fluctuation", name, states, evidence)


def _uncertainty(kind: Kind, name: str, budgets: list[Budget]) -> Condition:
    """An accuracy that labkit only assumed neither meets a limit nor breaks it."""
    limited = [(b, getattr(b, kind), own) for b in budgets if (own := getattr(b, f"{kind}_limits"))]
    if not limited:
        return _alike(kind, name, None, say("It is judged at the guaranteed flow, which is not given."))
    known = [(value, own, budget.name) for budget, value, own in limited if not (budget.assumed or math.isnan(value))]
    states = _states(((value, own) for value, own, _ in known), complete=len(known) == len(limited))
    sentences = []
    if known:
        value, _, worst = max(known, key=lambda entry: entry[0] / entry[1][-1])
        template = N_("{quantity} is the largest for its limit, at ±{value}.")
        sentences.append(say(template, quantity=worst, value=EFFICIENCY.format(value, 2)))
    if any(budget.assumed for budget, _, _ in limited):
        sentences.append(say("State each instrument's accuracy in the rig: an assumed one shows nothing."))
    if kind == "overall" and any(math.isnan(budget.random) for budget, _, _ in limited):
        sentences.append(say("The random part needs {least} readings.", least=LEAST_READINGS))
    return Condition(kind, name, states, joined(" ", sentences))


def _states(values: Iterable[tuple[float, Limits]], *, complete: bool) -> tuple[str, ...]:
    kept = np.array([[value <= limit * (1 + TOUCH) for limit in own] for value, own in values], dtype=bool)
    each = (column.all() for column in kept.reshape(-1, len(ACCURACIES)).T)
    return tuple(NOT_MET if not within else MET if complete else NOT_SHOWN for within in each)
