"""One edit in the form, from the command to the new view, as the table grows."""

import statistics
import tempfile
import time
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import numpy as np

import labkit
from tests.teacher import block

SIZES = (20, 200, 2000)


def readings(rows: int, seed: int = 0) -> list[list[str]]:
    """The cells of a test of a pump like the teacher's."""
    random = np.random.default_rng(seed)
    flow = np.linspace(63, 3, rows)
    true = (
        2.03 + 0.0046 * flow - 0.00046 * flow**2,
        -0.16 - 0.000165 * flow**2,
        flow,
        1488 - 0.42 * flow,
        8.4 + 0.35 * flow,
    )
    scatters = (0.005, 0.003, 0.1, 0.5, 0.05)
    noisy = np.array(true).T * random.normal(1, 0.01, 5) + random.normal(0, scatters, (rows, 5))
    return [[f"{value:.4f}" for value in row] for row in noisy]


def _seconds(rows: int, folder: str) -> float:
    form = labkit.form("pump-curves", work=Path(folder, str(rows)))
    place = {"table": "readings", "row": 0}
    form._panel.perform({"op": "own"})
    form._panel.perform({"op": "paste", **place, "column": 0, "text": block(readings(rows))})
    laps = []
    for edit in range(9):
        start = time.perf_counter()
        form._panel.perform({"op": "cell", **place, "column": 2, "text": f"63.{edit}"})
        laps.append(time.perf_counter() - start)
    assert len(form.analysis.table) == rows
    form.close()
    return statistics.median(laps)


def measure() -> Iterator[tuple[str, str, str]]:
    with tempfile.TemporaryDirectory() as folder:
        timed = [(rows, _seconds(rows, folder)) for rows in SIZES]
    for (few, quick), (many, slow) in pairwise(timed):
        yield (
            f"{many} rows against {few}",
            f"{slow / quick:.1f} times ({slow * 1e3:.0f} against {quick * 1e3:.0f} ms)",
            "at most 10",
        )
