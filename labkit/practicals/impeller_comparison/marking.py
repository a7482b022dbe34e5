"""The design's results follow from constants, whatever the readings are, so they earn no mark for readings."""

from typing import Any

from labkit.analysis.practical import Practical
from labkit.quantities.quantity import Quantity


def measured_results(practical: Practical[Any]) -> list[Quantity]:
    return [quantity for quantity in practical.check.results if quantity.name == "mean_head_change"]
