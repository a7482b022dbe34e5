"""The analysis of this practical is the score of its exercises."""

from typing import cast

from labkit.analysis.result import Analysis
from labkit.practicals.pump_teardown.workshop import Workshop
from labkit.session.case import Case


def analyse(case: Case) -> Analysis:
    return cast(Workshop, case.practical).scored(case.work, case.method)
