"""A prediction needs no rows, so the dimensions that somebody sets are already their own work."""

from typing import Any

from labkit.analysis.practical import Practical
from labkit.readings.work import Test


def has_readings(practical: Practical[Any], test: Test) -> bool:
    return bool(test.settings) or not all(sheet.is_empty for sheet in test.tables.values())
