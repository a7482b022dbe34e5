"""The test report: its cover, the verdicts, and the sheets of values as tested and at rated speed."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from labkit.analysis.frame import Frame, ReducedTest
from labkit.analysis.practical import Record
from labkit.physics.acceptance import GRADES
from labkit.practicals.acceptance_test import npsh, points, sizing, verdicts
from labkit.practicals.acceptance_test.conditions import MET, NOT_MET, Review
from labkit.practicals.acceptance_test.performance import Performance
from labkit.practicals.acceptance_test.rig import GUARANTEE, PARTICULARS, missing_from_guarantee
from labkit.practicals.acceptance_test.tables import AMBIENT, RATED_FLOW, RATED_HEAD
from labkit.practicals.acceptance_test.uncertainty import ACCURACIES, FLUCTUATING, Limits
from labkit.quantities import units
from labkit.quantities.glossary import EFFICIENCY, POINT, WATER_TEMPERATURE
from labkit.quantities.quantity import Quantity, label
from labkit.quantities.rig import Rig
from labkit.rigs.suction.suction_rig import AIR_TEMPERATURE, ATMOSPHERIC_PRESSURE
from labkit.text import quoted, say

TITLES = {
    "verdicts": "Verdict for each grade",
    "conditions": "Conditions of the test, by grade of measurement",
    "tolerances": "Limits of each grade",
    "as_tested": "Performance sheet: values as tested",
    "as_rated": "Performance sheet: values at rated speed",
    "npsh_as_tested": "NPSH sheet: values as tested",
    "npsh_as_rated": "NPSH sheet: values at rated speed",
    "fluctuation": "Fluctuation of each point about its mean",
    "uncertainty": "Uncertainty at the point nearest the guarantee, with the limits for grade 1 / grades 2 and 3",
    "curves": "The curves at rated speed, sampled",
    "line_velocity": "Bench: velocity in each bore",
    "system_curve": "Bench: system curve",
}
RANDOM, SYSTEMATIC, OVERALL = (
    EFFICIENCY.called(f"{kind}_uncertainty", kind.capitalize()) for kind in ("random", "systematic", "overall")
)
_CURVE_SAMPLES = 41
_HECTOPASCALS = replace(ATMOSPHERIC_PRESSURE, unit="hPa")


def measured(pump: Performance) -> tuple[Frame, ...]:
    def sheet(name: str, rows: Frame, quantities: tuple[Quantity, ...]) -> Frame:
        columns, scatters = {q: rows[q] for q in quantities}, {q: rows.scatter(q) for q in quantities}
        return Frame(name, rows.included_rows, columns, rows.texts, scatters=scatters)

    return (
        sheet("as_tested", pump.points.means, (points.COUNT, *points.AS_TESTED)),
        sheet("as_rated", pump.points.means, points.AS_RATED),
        sheet("npsh_as_tested", pump.npsh_points, npsh.AS_TESTED),
        sheet("npsh_as_rated", pump.npsh_points, npsh.AS_RATED),
    )


def record(test: ReducedTest, pump: Performance, review: Review) -> Record:
    rig = test.rig
    guarantee = {p.quantity.label: units.pretty(rig.texts[p.name]) for p in GUARANTEE if rig.stated(p.name)}
    particulars = {p.quantity.label: rig.texts[p.name] or say("(not given)") for p in PARTICULARS}
    bores = {
        say("Bores"): say(
            "{inlet} and {outlet}", inlet=rig.texts["inlet_diameter"], outlet=rig.texts["outlet_diameter"]
        )
    }
    named = {p.quantity.label: particulars[p.quantity.label] for p in PARTICULARS if p.name in ("test_number", "pump")}
    headers = {frame.name: named | guarantee | bores for frame in measured(pump)}
    cover = {say("Verdict"): conclusion(pump, review, rig)} | particulars | guarantee | bores | _ambient(test, pump)
    tolerances = verdicts.bands(rig)
    if len(tolerances):
        headers[tolerances.name] = guarantee
    if review.point is not None:
        headers["uncertainty"] = {say("Point"): quoted(pump.points.names[review.point])}
    return Record(
        (_verdicts(pump, review, rig), _conditions(review), tolerances),
        (_fluctuation(pump, review), _uncertainty(review), _curves(pump, rig), *sizing.tables(rig)),
        cover,
        headers,
    )


def conclusion(pump: Performance, review: Review, rig: Rig) -> str:
    """The verdict for the agreed grade, with its reasons and with what the test itself is worth."""
    name = rig.choice("grade")
    verdict, state = verdicts.judge(name, pump, rig), review.state(GRADES[name].accuracy)
    template = "Small-pump band: {verdict}." if name == verdicts.SMALL_PUMP else "Grade {grade}: {verdict}."
    worth = {
        MET: say("The test meets the grade's conditions."),
        NOT_MET: say("The test does not meet the grade's conditions."),
    }.get(state, say("The test is not shown to meet the grade's conditions."))
    sentences = [say(template, grade=name, verdict=say(verdict.state)), verdict.reasons]
    return " ".join(filter(None, sentences if missing_from_guarantee(rig) else [*sentences, worth]))


def _ambient(test: ReducedTest, pump: Performance) -> dict[str, str]:
    rig, unknown = test.rig, say("(not given)")
    air = test[AMBIENT.name].used(AIR_TEMPERATURE)[AIR_TEMPERATURE]
    water = pump.points.rows.used(WATER_TEMPERATURE)[WATER_TEMPERATURE]
    barometer = rig["atmospheric_pressure"]
    return {
        say("Air temperature"): AIR_TEMPERATURE.format(air.mean(), 3) if air.size else unknown,
        say("Water temperature"): WATER_TEMPERATURE.format(water.mean() if water.size else rig["water_temperature"], 3),
        say("Barometric pressure"): _HECTOPASCALS.format(barometer, 5) if np.isfinite(barometer) else unknown,
    }


def _of_words(name: str, headings: Sequence[str], rows: Sequence[Sequence[str]]) -> Frame:
    columns = {heading: [row[place] for row in rows] for place, heading in enumerate(headings)}
    return Frame(name, np.ones(len(rows), dtype=bool), texts=columns)


def _verdicts(pump: Performance, review: Review, rig: Rig) -> Frame:
    rows = []
    for name, grade in GRADES.items():
        verdict = verdicts.judge(name, pump, rig)
        states = [*(outcome.state for outcome in vars(verdict).values()), verdict.state, review.state(grade.accuracy)]
        rows.append([verdicts.title(name), *map(say, states), verdict.reasons])
    headings = ("grade", "flow_and_head", "efficiency", "power", "NPSH", "verdict", "test_conditions", "reasons")
    return _of_words("verdicts", headings, rows)


def _conditions(review: Review) -> Frame:
    rows = [[each.name, *map(say, each.states), each.evidence] for each in review.conditions]
    return _of_words("conditions", ("condition", *(f"grade_{grade}" for grade in ACCURACIES), "evidence"), rows)


def _fluctuation(pump: Performance, review: Review) -> Frame:
    seen = [quantity for quantity in FLUCTUATING if any(quantity in own for own in review.fluctuations.values())]
    columns = {q: (q if q is WATER_TEMPERATURE else EFFICIENCY).called(f"{q.name}_fluctuation", q.label) for q in seen}
    records: list[dict[Quantity, object]] = [
        {POINT: pump.points.names[point]} | {columns[q]: _rounded(swing, columns[q]) for q, swing in own.items()}
        for point, own in review.fluctuations.items()
    ]
    return Frame.of("fluctuation", (POINT, *columns.values()), records)


def _uncertainty(review: Review) -> Frame:
    def listed(limits: Limits) -> str:
        return say("{first:g} / {others:g} %", first=100 * limits[0], others=100 * limits[1]) if limits else ""

    words = [label(name, "") for name in ("quantity", "accuracy", "systematic_limits", "overall_limits")]
    records: list[dict[Quantity, object]] = []
    for budget in review.budgets:
        texts = budget.name, say("assumed") if budget.assumed else say("stated")
        numbers = {RANDOM: budget.random, SYSTEMATIC: budget.systematic, OVERALL: budget.overall}
        records.append(
            dict(zip(words, (*texts, listed(budget.systematic_limits), listed(budget.overall_limits)), strict=True))
            | {quantity: _rounded(value, quantity) for quantity, value in numbers.items()}
        )
    return Frame.of("uncertainty", (*words, RANDOM, SYSTEMATIC, OVERALL), records)


def _rounded(value: float, quantity: Quantity) -> float:
    return round(value / quantity.scale, 2) * quantity.scale


def _curves(pump: Performance, rig: Rig) -> Frame:
    """Beyond its own points a curve is empty, unless it was asked to go on; then each row names what is extended."""
    head, extended = pump.curves[RATED_HEAD], rig.knows("curve_end")
    flows = np.linspace(0, rig["curve_end"] if extended else head.high, _CURVE_SAMPLES) if head else np.empty(0)
    frame = Frame("curves", np.ones(len(flows), dtype=bool), {RATED_FLOW: flows})
    curves = {quantity: curve for quantity, curve in pump.curves.items() if curve}
    for quantity, curve in curves.items():
        frame.columns[quantity] = np.where([extended or curve.covers(flow) for flow in flows], curve(flows), np.nan)
    if extended:
        frame.texts["extrapolated"] = [", ".join(q.name for q, c in curves.items() if not c.covers(x)) for x in flows]
    return frame
