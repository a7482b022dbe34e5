"""``labkit mark`` on 200 hand-ins against 20: time and peak memory, each in a process of its own."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.scaling import readings
from labkit.readings.work import Answer, Attempt
from tests.teacher import write_work

# The libraries are imported before the clock starts, so that their cost does not flatter the ratio.
RUN = """
import sys, time
from pathlib import Path
from benchmarks.memory import peak_megabytes
from labkit.teaching.marking import run
start = time.perf_counter()
done = run.mark(run.Job(Path(sys.argv[1]), Path(sys.argv[1], "marks")))
print(done.count, time.perf_counter() - start, peak_megabytes())
"""


def _cost(count: int) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as folder:
        for number in range(count):
            rows = readings(20, number)
            answers = {str(key): Answer("A question", "A sentence of an answer. " * 20) for key in range(8)}
            attempts = {"columns.head": Attempt("17.2", 5, 1)}
            write_work(
                Path(folder, f"{number}.work.json"), rows, names=f"Student {number}", answers=answers, attempts=attempts
            )
        marked, seconds, memory = map(float, subprocess.check_output([sys.executable, "-c", RUN, folder]).split())
    assert marked == count
    return seconds, memory


def measure() -> Iterator[tuple[str, str, str]]:
    (quick, small), (slow, large) = _cost(20), _cost(200)
    yield "Time, 200 hand-ins against 20", f"{slow / quick:.1f} times ({slow:.1f} against {quick:.1f} s)", "at most 11"
    yield "Peak memory", f"{large / small:.2f} times ({large:.0f} against {small:.0f} MB)", "flat"
