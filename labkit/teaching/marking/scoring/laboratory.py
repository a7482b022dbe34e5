"""What the course tells of its bench, by which a student's omission is told from a lack of the laboratory's."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from labkit.analysis.findings import Finding
from labkit.analysis.table import Table
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig
from labkit.session.case import Case

# A finding's table, column and kind.
Subject = tuple[str, str | None, str]
# What is read only for a power, an efficiency or a change of speed, and what small benches do without.
_DISPENSABLE = ("torque", "force", "power", "voltage", "current", "fraction", "rotation")


@dataclass(frozen=True)
class Laboratory:
    """``instruments`` names, for each table, the columns that the bench is known to have an instrument for.

    ``findings`` are those that the instructor's own test on this bench draws too. ``rows`` is the size of the course's
    reference test, if it has one.
    """

    instruments: Mapping[str, frozenset[str]] = field(default_factory=dict)
    findings: frozenset[Subject] = frozenset()
    rows: int | None = None

    def may_lack(self, spec: Table, quantity: Quantity) -> bool:
        """Without a reference test to say otherwise, a bench has its flow meter and its gauges."""
        is_dispensable = quantity.dimension in _DISPENSABLE and quantity is not spec.driver
        return (is_dispensable or bool(self.rows)) and quantity.name not in self.instruments.get(spec.name, ())

    @classmethod
    def of(cls, rig: Rig, example: Case, *, is_reference: bool) -> "Laboratory":
        """The ``example`` speaks for the bench if it is the course's reference, or if the rig is the example's."""
        tables = example.practical.tables
        if not tables or not (is_reference or rig.based_on_example):
            return cls({spec.name: _described(spec, rig) for spec in tables})
        instruments = {spec.name: columns_read(example, spec.name) for spec in tables}
        if not is_reference:
            entered = {spec.name: {quantity.name for quantity in spec.layout(rig).entered} for spec in tables}
            instruments = {s.name: instruments[s.name] & entered[s.name] | _described(s, rig) for s in tables}
        findings = frozenset(subject(finding) for finding in example.analysis.findings if finding.row is None)
        return cls(instruments, findings, rows_in_use(example) or None if is_reference else None)


@dataclass(frozen=True, eq=False)
class MarkedCase(Case):
    """A hand-in on the course's terms. ``worked`` says whether each column that the student worked out is right."""

    laboratory: Laboratory = field(default_factory=Laboratory)
    worked: Mapping[str, bool] = field(default_factory=dict)

    @classmethod
    def of(cls, case: Case, laboratory: Laboratory, worked: Mapping[str, bool]) -> "MarkedCase":
        marked = cls(case.practical, case.test, case.method, laboratory=laboratory, worked=worked)
        vars(marked).update(vars(case))  # With it comes the analysis, if that has been made.
        return marked


def laboratory_of(case: Case) -> Laboratory:
    return case.laboratory if isinstance(case, MarkedCase) else Laboratory()


def subject(finding: Finding) -> Subject:
    return finding.table, finding.column, finding.kind


def rows_in_use(case: Case) -> int:
    return int(case.given.parsed[case.given.check.table].included.sum())


def columns_read(case: Case, table: str) -> frozenset[str]:
    included = case.given.parsed[table].included
    return frozenset(c.quantity.name for c in case.given.channels(table) if np.isfinite(c.values[included]).any())


def _described(spec: Table, rig: Rig) -> frozenset[str]:
    """The form's columns whose instrument the rig file describes, or whose meter it chooses."""
    named = {key.partition(".")[0] for key in rig.section("instruments")}
    chosen = (m for m in spec.meters if any(rig.stated(each.name) for each in m.parameters if each.choices))
    named |= {quantity.name for meter in chosen for quantity in meter.columns(rig)}
    return frozenset(quantity.name for quantity in spec.layout(rig).entered if quantity.name in named)
