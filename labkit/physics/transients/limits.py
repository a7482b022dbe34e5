"""The values and the sizes that the solver accepts."""

from numbers import Real

from labkit.errors import Refusal
from labkit.text import quoted

SMALLEST = 1e-9
LARGEST = 1e9

MOST_REACHES = 2_000
MOST_CASES = 1_000
MOST_STEPS = 200_000
MOST_NODE_STEPS = 200_000_000
MOST_SAMPLES = 5_000_000


def require(name: str, value: object, low: float, high: float) -> None:
    """Refuse anything but a number from ``low`` to ``high``."""
    if not isinstance(value, Real) or isinstance(value, bool) or value < low or not value <= high:
        raise Refusal(
            "{name} must be a number from {low:g} to {high:g}, in SI units, and {value} is not.",
            name=name,
            low=low,
            high=high,
            value=quoted(value),
        )


def require_size(batches: list[tuple[int, int]], nodes: int, probes: int) -> None:
    """Refuse a request that would take too long or fill the memory. Each batch is (cases, time steps)."""
    steps = sum(steps for _, steps in batches)
    case_steps = sum(cases * steps for cases, steps in batches)
    if steps > MOST_STEPS:
        raise Refusal(
            "The number of time steps comes to {steps:,}, and the limit is {limit:,}. "
            "Shorten the duration or use fewer reaches.",
            steps=steps,
            limit=MOST_STEPS,
        )
    if case_steps * nodes > MOST_NODE_STEPS:
        raise Refusal(
            "Cases × nodes × steps comes to {size:,}, and the limit is {limit:,}. "
            "Shorten the duration, or use fewer reaches or cases.",
            size=case_steps * nodes,
            limit=MOST_NODE_STEPS,
        )
    if case_steps * probes > MOST_SAMPLES:
        raise Refusal(
            "Cases × probes × steps comes to {size:,}, and the limit is {limit:,}. "
            "Choose a few probes, such as probes=[0, 0.5, 1], or shorten the duration.",
            size=case_steps * probes,
            limit=MOST_SAMPLES,
        )
