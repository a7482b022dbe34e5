"""The design's results follow from constants, whatever the readings are, so they earn no mark for readings."""

from labkit.quantities.quantity import Quantity
from labkit.session.case import Case


def measured_results(case: Case) -> list[Quantity]:
    return [quantity for quantity in case.given.check.results if quantity.name == "mean_head_change"]
