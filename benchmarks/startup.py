"""What opening a form costs, in fresh processes: time against the bare imports, and memory."""

import compileall
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import psutil
from jupyter_client.manager import start_new_kernel

import labkit
from labkit.analysis import registry

BARE = "import pandas, ipywidgets, anywidget, bqplot"
TIMED = "from time import perf_counter as clock; start = clock(); {code}; print(clock() - start)"
RUNS = 7


def _form(name: str) -> str:
    return f"import labkit; form = labkit.form({name!r}); form._repr_mimebundle_()"


def _seconds(code: str, folder: str) -> float:
    return float(subprocess.check_output([sys.executable, "-c", TIMED.format(code=code)], cwd=folder))


def _ratio(name: str, folder: str) -> float:
    """The two take turns, so that a change in the machine's pace affects them alike."""
    return statistics.median(_seconds(_form(name), folder) / _seconds(BARE, folder) for _ in range(RUNS))


def _megabytes(name: str, folder: str) -> float:
    manager, client = start_new_kernel(cwd=folder, stderr=subprocess.DEVNULL)
    try:
        client.execute_interactive(_form(name), output_hook=lambda message: None, timeout=120)
        return psutil.Process(manager.provisioner.pid).memory_info().rss / 1e6
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def measure() -> Iterator[tuple[str, str, str]]:
    # pip compiles what it installs, but not a checkout.
    compileall.compile_dir(Path(labkit.__file__).parent, quiet=1)
    with tempfile.TemporaryDirectory() as folder:
        for name in (practical.name for practical in registry.every()):
            ratio = _ratio(name, folder)
            yield name, f"{ratio:.2f} times the bare imports; {_megabytes(name, folder):.0f} MB", "1.5; 250 MB"
