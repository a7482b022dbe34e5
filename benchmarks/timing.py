"""Timing tasks side by side."""

import time
from collections.abc import Callable

import numpy as np

from labkit.arrays import Array


def in_turns(*tasks: Callable[[], object], rounds: int, clock: Callable[[], float] = time.perf_counter) -> Array:
    """Seconds by round and task. The tasks take turns, so that a busy machine slows them alike."""
    times = np.empty((rounds, len(tasks)))
    for row in times:
        for index, task in enumerate(tasks):
            start = clock()
            task()
            row[index] = clock() - start
    return times
