"""A million samples opened, analysed and drawn, against a plain read of the same file."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import labkit
from benchmarks.timing import in_turns
from labkit import limits
from labkit.charts import static

SAMPLES, RATE, SPEED, SPIKE = 1_000_000, 100_000, 1140.0, 19.5
HEADINGS = (
    "time [ms],pump_outlet_pressure_abs [bar],mid_pipe_pressure_abs [bar],tank_pressure_abs [bar],"
    "air_vessel_pressure_abs [bar]"
)


def measure() -> Iterator[tuple[str, str, str]]:
    with tempfile.TemporaryDirectory() as folder:
        path, longer = Path(folder, "trace.csv"), Path(folder, "longer.csv")
        _write(path)
        longer.write_text(f"{HEADINGS}\n" + "0.00,6.000,6.000,6.000,6.000\n" * (limits.TRACE_SAMPLES + 100))
        analysis = labkit.analyse("water-hammer", path)
        static.image(analysis.charts, "png")
        plain, drawn, refused = in_turns(
            lambda: np.loadtxt(path, delimiter=",", skiprows=1),
            lambda: static.image(labkit.analyse("water-hammer", path).charts, "png"),
            lambda: _refused(longer),
            rounds=3,
        ).min(axis=0)
    line = next(layer for layer in analysis.charts[0].layers if layer.label == "Pump outlet")
    speed = analysis.results["wave_speed [m/s]"].value or np.nan
    yield "A million samples of four channels: opened, analysed and drawn", f"{drawn:.1f} s", "a few seconds"
    yield "The same, over `numpy.loadtxt` of the file", f"{drawn / plain:.1f} times", "—"
    yield f"Its one-sample spike of {SPIKE} bar, in {len(line.x)} points drawn", f"{line.y.max():.3f} bar", "exact"
    yield "Error of its wave speed", f"{100 * abs(speed / SPEED - 1):.3f} %", "at most 1 %"
    yield "A file past the limit, refused", f"{refused:.2f} s", "under 1 s"


def _write(path: Path) -> None:
    seconds = np.arange(SAMPLES) / RATE
    since = np.maximum(seconds - 1, 0)
    swing = np.tanh(8 * np.sin(2 * np.pi * since * SPEED / 200)) * np.exp(-since)
    channels = 6 - np.outer(swing, (5, 3, 0, 0)) + np.random.default_rng(0).normal(0, 0.03, (SAMPLES, 4))
    channels[112_345, 0] = SPIKE
    np.savetxt(path, np.column_stack([1e3 * seconds, channels]), "%.3f", ",", header=HEADINGS, comments="")


def _refused(path: Path) -> None:
    try:
        labkit.analyse("water-hammer", path)
    except labkit.Refusal:
        return
    raise AssertionError("The file was not refused.")
