"""Conditions of the day, such as the water's temperature, that the rig states and the readings give too."""

from collections.abc import Iterator

import numpy as np

from labkit.analysis.findings import Finding
from labkit.analysis.fixed import tolerance
from labkit.analysis.frame import ReducedTest
from labkit.analysis.reduction import Input
from labkit.analysis.table import Table
from labkit.text import say


def overruled(given: Input, test: ReducedTest, spec: Table) -> Iterator[Finding]:
    """A rig file outlasts the weather, so a difference is nobody's fault."""
    frame, rig = test[spec.name], test.rig
    row_by_row = () if spec.single else [need for formula in spec.formulas for need in formula.needs]
    passed = {*row_by_row, *given.layouts[spec.name].fixed}
    for quantity in (q for q in frame.columns if rig.stated(q.name) and q not in passed):
        values = frame.used(quantity)[quantity]
        if rig.vocabulary.parameters[quantity.name].group != "ambient" or not values.size:
            continue
        read, stated = float(np.median(values)), rig[quantity.name]
        if abs(read - stated) > tolerance(quantity, stated):
            message = say(
                "The readings give {read}, but the rig states {stated}, which is taken for the test as a whole. If "
                "the readings are right, take that value out of the rig.",
                read=quantity.format(read),
                stated=rig.vocabulary.stating(quantity.name, rig.texts[quantity.name]),
            )
            yield Finding(spec.name, None, quantity.name, message, "remark")
