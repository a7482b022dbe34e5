"""The few results that stay in view above the charts."""

from typing import Any

from labkit.session.hiding import hides_results
from labkit.session.session import Session
from labkit.text import say

_MOST = 3


def headline(session: Session) -> dict[str, Any]:
    """Results that cannot be worked out yet give way to later ones that can. A finding about one is its ``doubt``."""
    if hides_results(session):
        instead = say("The results appear once your own calculation of them has passed the check below.")
        return {"stamp": _stamp(session), "results": [], "instead": instead}
    practical, analysis = session.practical, session.case.analysis
    results = {q.name: analysis.results[q.key] for q in practical.results if q.key in analysis.results}
    names = [name for name in practical.headline if name in results] or list(results)
    names = [name for name in names if results[name].value is not None] or names
    doubts = {finding.column: finding.message for finding in analysis.findings if finding.row is None}
    return {
        "stamp": _stamp(session),
        "results": [
            {"label": results[name].label, "text": str(results[name]), "doubt": doubts.get(name, "")}
            for name in names[:_MOST]
        ],
    }


def _stamp(session: Session) -> str:
    case = session.case
    sheets = (session.sheet(spec.name) for spec in session.practical.tables if not spec.reference)
    stamps = {say("Simulated") if sheet.simulated else case.stamp for sheet in sheets if not sheet.is_empty}
    borrowed = any(finding.kind == "example_rig" for finding in case.analysis.findings)
    return " + ".join(sorted(filter(None, stamps or [case.stamp]))) or (say("On the example's rig") if borrowed else "")
