"""Which findings are the student's to act on, and which of those spoil the results."""

from dataclasses import replace

import numpy as np

from labkit.analysis.findings import Finding
from labkit.analysis.frame import as_estimate
from labkit.analysis.kinds import Kind
from labkit.analysis.reduction import Input, reduce
from labkit.quantities.quantity import Quantity
from labkit.session.case import Case
from labkit.teaching.marking.scoring.laboratory import columns_read, laboratory_of, subject
from labkit.teaching.marking.scoring.ownership import Owner, owner_of

# What is only told, and what only the instructor or another bench could change.
FREE: tuple[Kind, ...] = (
    "skipped", "unused", "remark", "extrapolated", "fold", "clipped", "laminar", "transitional",
    "example_rig", "assumed", "rig", "velocity_head", "no_guarantee", "systematic", "overall",
)  # fmt: skip
# Comparisons with theory or a handbook, which a dimension that the course left at the example's would upset.
AGAINST_THEORY: tuple[Kind, ...] = ("unlikely", "euler", "far", "offset", "no_loss", "wave_speed", "surge")
# Said of a whole table, each of these makes wrong whatever is worked out from it.
SPOILING: tuple[Kind, ...] = ("sign", "unit", "datum", "exchanged", "mixed", "impossible")
# What leaves a row's values without an answer, and what leaves the results without one.
UNREAD: tuple[Kind, ...] = ("missing", "unclear")
INCOMPLETE: tuple[Kind, ...] = (
    *UNREAD, "empty", "few_points", "series", "label", "direction", "reference", "unpaired", "head_drop", "no_onset",
    "no_performance", "no_line", "geometry", "infeasible",
)  # fmt: skip
_CHANGE = 1.1


def faults(case: Case) -> list[Finding]:
    """The findings that cost marks."""
    free = (*FREE, *AGAINST_THEORY) if _rests_on_the_example(case) else FREE
    usual = {each for each in laboratory_of(case).findings if each[2] not in INCOMPLETE}
    simulated = [name for name, sheet in case.test.tables.items() if sheet.simulated]
    return [
        finding
        for finding in case.analysis.findings
        if finding.kind not in free
        and not (finding.row is None and subject(finding) in usual)
        and not (finding.kind == "stuck" and finding.table in simulated)  # That gauge is only too coarse.
        and not is_a_lack(case, finding)
    ]


def is_a_lack(case: Case, finding: Finding) -> bool:
    """Whether what is missing is a constant of the course's, or an instrument that the bench may well not have."""
    spec = next((spec for spec in case.practical.tables if spec.name == finding.table), None)
    if finding.kind != "missing" or not spec or spec.single or not (name := finding.column):
        return False
    layout = case.given.layouts[spec.name]
    if name in columns_read(case, spec.name):
        units = (case.given.unit_of(spec.name, c) for c in case.given.channels(spec.name) if c.quantity.name == name)
        return all(unit.datum != "absolute" for unit in units)  # An absolute gauge waits for the day's barometer.
    if column := next((quantity for quantity in layout.entered if quantity.name == name), None):
        return bool(columns_read(case, spec.name)) and laboratory_of(case).may_lack(spec, column)
    return name in case.practical.vocabulary.parameters and owner_of(case.practical, name) is Owner.APPARATUS


def spoiling(case: Case) -> list[Finding]:
    """The faults of a whole column that the results of the check rest on."""
    whole = (finding for finding in faults(case) if finding.row is None and finding.kind in SPOILING)
    return [finding for finding in whole if finding.table in case.given.parsed and _reaches_results(case, finding)]


def _rests_on_the_example(case: Case) -> bool:
    return any(finding.kind == "example_rig" for finding in case.analysis.findings)


def _reaches_results(case: Case, finding: Finding) -> bool:
    """Found by changing the column, or else by leaving out its table, and looking."""
    given, table = case.given, finding.table
    if channels := [each for each in given.channels(table) if each.quantity.name == finding.column]:
        trial = given.with_values({channel: channel.values * _CHANGE for channel in channels})
    else:
        spec = next(spec for spec in case.practical.tables if spec.name == table)
        is_incidental = any(q.name == finding.column and q not in spec.essential for q in spec.derived)
        # What is wrong with a derived column may come from a dimension of the example's, and not from a reading.
        if is_incidental or _rests_on_the_example(case):
            return False
        emptied = replace(given.parsed[table], included=np.zeros_like(given.parsed[table].included))
        trial = replace(given, parsed=given.parsed | {table: emptied})
    before, after = (_results(each, given.check.results) for each in (given, trial))
    return bool(np.isnan(before).all() or not np.allclose(before, after, rtol=1e-6, atol=0, equal_nan=True))


@np.errstate(all="ignore")
def _results(given: Input, wanted: tuple[Quantity, ...]) -> list[float]:
    results = given.practical.solve(reduce(given)).results
    return [as_estimate(results.get(quantity)).value for quantity in wanted]
