"""The peak memory of a PDF of 10,000 rows against one of 20, each in a process of its own."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.scaling import readings
from tests.teacher import write_work

RUN = """
import sys
from pathlib import Path
import labkit
from benchmarks.memory import peak_megabytes
labkit.report("pump-curves", sys.argv[1], output=Path(sys.argv[1]).with_suffix(".pdf"))
print(peak_megabytes())
"""


def _peak(rows: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        path = write_work(Path(folder, "test.work.json"), readings(rows, 0))
        return float(subprocess.check_output([sys.executable, "-c", RUN, path]))


def measure() -> Iterator[tuple[str, str, str]]:
    small, large = _peak(20), _peak(10_000)
    figure = f"{large / small:.1f} times ({large:.0f} against {small:.0f} MB)"
    yield "Peak memory, a PDF of 10,000 rows against 20", figure, "under 600 MB"
