"""Where two characteristics meet."""

from collections.abc import Callable


def last_positive(surplus: Callable[[float], float], low: float, high: float) -> float:
    """Where a falling function reaches zero, by bisection; the nearer end if it does not.

    Unlike scipy's root finders it needs no change of sign, and at a step it answers on the positive side.
    """
    for _ in range(36):
        middle = (low + high) / 2
        low, high = (middle, high) if surplus(middle) > 0 else (low, middle)
    return low
