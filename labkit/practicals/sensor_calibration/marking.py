"""The guide asks for seven points of a sensor."""

from typing import Any

from labkit.analysis.practical import Practical


def rows_needed(practical: Practical[Any]) -> tuple[int, int]:
    return 1, 7
