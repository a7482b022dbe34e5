"""The student's work here is the choice of a pump's dimensions, and nothing is measured."""

from typing import Any

from labkit.analysis.practical import Practical


def rows_needed(practical: Practical[Any]) -> tuple[int, int]:
    """The curves need no row, and the calculation by hand needs one."""
    return 0, 1


def fixed_constants(practical: Practical[Any]) -> list[str]:
    return []
