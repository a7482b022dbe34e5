"""The test report: its cover, the verdicts, and the sheets of values as tested and at rated speed."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from labkit.analysis.practical import Record
from labkit.authoring import Frame, Quantity, ReducedTest, Rig, say
from labkit.physics.acceptance import GRADES
from labkit.practicals.acceptance_test import npsh, points, sizing, verdicts
from labkit.practicals.acceptance_test.conditions import MET, NOT_MET, NOT_SHOWN, Review
from labkit.practicals.acceptance_test.results import Performance
from labkit.practicals.acceptance_test.rig import GUARANTEE, PARTICULARS, missing_from_guarantee
from labkit.practicals.acceptance_test.tables import AMBIENT, NPSH_POINTS, NPSH_SWEEP, RATED_FLOW, RATED_HEAD, READINGS
from labkit.practicals.acceptance_test.uncertainty import ACCURACIES, FLUCTUATING, Limits
from labkit.quantities.glossary import EFFICIENCY, POINT, WATER_TEMPERATURE
from labkit.quantities.parameters import Parameter, tidy
from labkit.quantities.quantity import label
from labkit.rigs.suction.suction_rig import AIR_TEMPERATURE, ATMOSPHERIC_PRESSURE
from labkit.text import N_, all_of, as_data, joined, numeric, quoted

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
_CONCLUSIONS = {
    verdicts.PASS: N_("{grade}: pass."),
    verdicts.FAIL: N_("{grade}: fail."),
    verdicts.NO_VERDICT: N_("{grade}: no verdict."),
}
_TEST_QUALITY = {
    MET: N_("The test meets the grade's conditions."),
    NOT_MET: N_("The test does not meet the grade's conditions."),
    NOT_SHOWN: N_("The test is not shown to meet the grade's conditions."),
}
_VERDICT_COLUMNS = (
    verdicts.GRADE,
    label("flow_and_head", "Flow and head"),
    label("efficiency", "Efficiency"),
    label("power", "Power"),
    label("NPSH", "NPSH"),
    label("verdict", "Verdict"),
    label("test_conditions", "Test conditions"),
    label("reasons", "Reasons"),
)
_CONDITION_COLUMNS = (
    label("condition", "Condition"),
    *(label(f"grade_{grade}", f"Grade {grade}") for grade in ACCURACIES),
    label("evidence", "Evidence"),
)
_BUDGET_COLUMNS = (
    label("quantity", "Quantity"),
    label("accuracy", "Accuracy"),
    label("systematic_limits", "Systematic limits"),
    label("overall_limits", "Overall limits"),
    EFFICIENCY.called("random_uncertainty", "Random"),
    EFFICIENCY.called("systematic_uncertainty", "Systematic"),
    EFFICIENCY.called("overall_uncertainty", "Overall"),
)
_FLUCTUATIONS = {
    q: (q if q is WATER_TEMPERATURE else EFFICIENCY).called(f"{q.name}_fluctuation", q.label) for q in FLUCTUATING
}
_EXTRAPOLATED = label("extrapolated", "Extrapolated")
_CURVE_SAMPLES = 41
_JUDGED = (READINGS.name, NPSH_POINTS.name, NPSH_SWEEP.name)
_HECTOPASCALS = replace(ATMOSPHERIC_PRESSURE, unit="hPa")


def measured(pump: Performance) -> tuple[Frame, ...]:
    def sheet(name: str, rows: Frame, quantities: tuple[Quantity, ...]) -> Frame:
        columns, scatters = {q: rows[q] for q in quantities}, {q: rows.scatter(q) for q in quantities}
        return Frame(name, rows.included_rows, columns, rows.texts, scatters=scatters, labels=(POINT,))

    return (
        sheet("as_tested", pump.points.means, (points.COUNT, *points.AS_TESTED)),
        sheet("as_rated", pump.points.means, points.AS_RATED),
        sheet("npsh_as_tested", pump.npsh_points, npsh.AS_TESTED),
        sheet("npsh_as_rated", pump.npsh_points, npsh.AS_RATED),
    )


def record(test: ReducedTest, pump: Performance, review: Review) -> Record:
    rig = test.rig
    guarantee = {p.quantity.label: p.shown(rig.texts[p.name]) for p in GUARANTEE if rig.stated(p.name)}
    bores = {say("Bores"): all_of(tidy(rig.texts[name]) for name in ("inlet_diameter", "outlet_diameter"))}
    particulars = _particulars(PARTICULARS, rig)
    named = _particulars([each for each in PARTICULARS if each.name in ("test_number", "pump")], rig)
    headers = {frame.name: named | guarantee | bores for frame in measured(pump)}
    cover = {say("Verdict"): conclusion(pump, review, rig)} | particulars | guarantee | bores | _ambient(test, pump)
    tolerances = verdicts.bands(rig)
    if len(tolerances):
        headers[tolerances.name] = guarantee
    if review.point is not None:
        headers["uncertainty"] = {say("Point"): quoted(pump.points.names[review.point])}
    return Record(
        (_verdicts(pump, review, rig), _conditions(review), tolerances),
        (_fluctuation(pump, review), _uncertainty(review), _curves(pump, rig), *sizing.result_tables(rig)),
        cover,
        headers,
        {} if missing_from_guarantee(rig) else {say("Verdict"): _JUDGED},
    )


def conclusion(pump: Performance, review: Review, rig: Rig) -> str:
    """The verdict for the agreed grade, with its reasons and with what the test itself is worth."""
    name = rig.choice("grade")
    verdict, state = verdicts.judge(name, pump, rig), review.state(GRADES[name].accuracy)
    sentences = [say(_CONCLUSIONS[verdict.state], grade=verdicts.grade_label(name)), verdict.reasons]
    if not missing_from_guarantee(rig):
        sentences.append(say(_TEST_QUALITY[state]))
    return joined(" ", filter(None, sentences))


def _particulars(parameters: Sequence[Parameter], rig: Rig) -> dict[str, str]:
    return {each.quantity.label: each.shown(rig.texts[each.name]) or say("(not given)") for each in parameters}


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


def _table(name: str, columns: Sequence[Quantity], rows: Sequence[Sequence[object]]) -> Frame:
    return Frame.of(name, columns, [dict(zip(columns, row, strict=True)) for row in rows])


def _verdicts(pump: Performance, review: Review, rig: Rig) -> Frame:
    rows = []
    for name, grade in GRADES.items():
        verdict = verdicts.judge(name, pump, rig)
        states = [*(outcome.state for outcome in vars(verdict).values()), verdict.state, review.state(grade.accuracy)]
        rows.append([verdicts.grade_cell(name), *states, verdict.reasons])
    return _table("verdicts", _VERDICT_COLUMNS, rows)


def _conditions(review: Review) -> Frame:
    return _table("conditions", _CONDITION_COLUMNS, [[c.name, *c.states, c.evidence] for c in review.conditions])


def _fluctuation(pump: Performance, review: Review) -> Frame:
    columns = {
        q: column for q, column in _FLUCTUATIONS.items() if any(q in own for own in review.fluctuations.values())
    }
    records: list[dict[Quantity, object]] = [
        {POINT: pump.points.names[point]} | {columns[q]: _rounded(size, columns[q]) for q, size in own.items()}
        for point, own in review.fluctuations.items()
    ]
    return Frame.of("fluctuation", (POINT, *columns.values()), records)


def _uncertainty(review: Review) -> Frame:
    def listed(limits: Limits) -> str:
        return numeric(f"{100 * limits[0]:g} / {100 * limits[1]:g} %") if limits else ""

    rows = []
    for budget in review.budgets:
        limits = listed(budget.systematic_limits), listed(budget.overall_limits)
        shares = (_rounded(share, EFFICIENCY) for share in (budget.random, budget.systematic, budget.overall))
        rows.append([budget.name, N_("assumed") if budget.assumed else N_("stated"), *limits, *shares])
    return _table("uncertainty", _BUDGET_COLUMNS, rows)


def _rounded(value: float, quantity: Quantity) -> float:
    return round(value / quantity.scale, 2) * quantity.scale


def _curves(pump: Performance, rig: Rig) -> Frame:
    """Beyond its own points a curve is empty, unless it was asked to go on; then each row names what is extended."""
    head, extended = pump.curves[RATED_HEAD], rig.knows("curve_end")
    flows = np.linspace(0, rig["curve_end"] if extended else head.high, _CURVE_SAMPLES) if head else np.empty(0)
    frame = Frame("curves", np.ones(len(flows), dtype=bool), {RATED_FLOW: flows}, labels=(_EXTRAPOLATED,))
    curves = {quantity: curve for quantity, curve in pump.curves.items() if curve}
    for quantity, curve in curves.items():
        frame.columns[quantity] = np.where([extended or curve.covers(flow) for flow in flows], curve(flows), np.nan)
    if extended:
        beyond = ([q for q, curve in curves.items() if not curve.covers(flow)] for flow in flows)
        frame.texts[_EXTRAPOLATED.name] = [
            as_data(", ".join(q.name for q in own), ", ".join(q.label for q in own)) for own in beyond
        ]
    return frame
