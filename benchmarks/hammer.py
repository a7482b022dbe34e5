"""The water-hammer solver's speed: beside TSNet and rthym-moc, in a sweep, on the bench, and against size."""

import json
import os
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.hammer_validation import Row, teachers_tests
from benchmarks.timing import in_turns
from labkit.arrays import Array
from labkit.physics.transients import Case, Pipe, Reservoir, Transient, Valve, simulate, sweep
from labkit.practicals.water_hammer import model as hammer_rig

PIPE = Pipe(length=37.2, diameter=0.022, wave_speed=1319, friction_factor=0.035)
# TSNet's gravity is fixed at 9.8 m/s².
CASE = Case(PIPE, Reservoir(), Valve(), flow=0.114e-3, inlet_head=62, gravity=9.8)
REACHES, DURATION = 64, 1.0
_ROUNDS = 15
_PEER_ROUNDS = 7
_HOW_TO_GET_PEERS = (
    "not measured: run `uv venv --python 3.11 PEERS` and `uv pip install --python PEERS -r benchmarks/peers.txt`, "
    "then set LABKIT_PEERS_PYTHON to that environment's Python"
)


def measure() -> list[Row]:
    """Rows of what was measured, its figure and its target."""
    return [*_peers(), *_sweeps(), *_bench(), *_sizes()]


def _at_valve(case: Case = CASE) -> Transient:
    return simulate(case, duration=DURATION, reaches=REACHES, probes=[1])


def _peers() -> list[Row]:
    python = shutil.which(os.environ.get("LABKIT_PEERS_PYTHON", ""))
    if not python:
        return [("TSNet and rthym-moc", _HOW_TO_GET_PEERS, "")]
    try:
        ours, tsnet, rthym = _race(Path(python).absolute())
    except (BrokenPipeError, json.JSONDecodeError):
        return [("TSNet and rthym-moc did not run in that Python", _HOW_TO_GET_PEERS, "")]
    same_friction = replace(CASE, pipe=replace(PIPE, friction_factor=tsnet["friction_factor"]))
    return [
        (f"TSNet's time over labkit's, {tsnet['reaches']} reaches", _ratio(tsnet["seconds"], ours), "at least 30"),
        ("Largest difference from TSNet's head at the valve", _gap(same_friction, tsnet["head"]), "at most 0.1 m"),
        ("labkit's time over rthym-moc's", _ratio(ours, rthym["seconds"]), "reported"),
        ("Largest difference from rthym-moc's head at the valve", _gap(CASE, rthym["head"]), "reported"),
    ]


def _race(python: Path) -> tuple[float, dict[str, Any], dict[str, Any]]:
    """labkit's least time, and each peer's quickest answer, taking turns."""
    case = {**vars(PIPE), "flow": CASE.flow, "head": CASE.inlet_head, "gravity": CASE.gravity}
    grid = {"reaches": REACHES, "duration": DURATION}
    command = [str(python), "-W", "ignore", str(Path(__file__).with_name("hammer_peer.py")), json.dumps(case | grid)]
    ours: list[float] = []
    answers: dict[str, list[dict[str, Any]]] = {"tsnet": [], "rthym-moc": []}
    with (
        tempfile.TemporaryDirectory() as folder,
        subprocess.Popen(command, cwd=folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as peer,
    ):
        assert peer.stdin and peer.stdout
        for _ in range(_PEER_ROUNDS):
            for name, own in answers.items():
                print(name, file=peer.stdin, flush=True)
                own.append(json.loads(peer.stdout.readline()))
            ours.extend(_least_times(_at_valve, rounds=1))
    tsnet, rthym = (min(own, key=lambda answer: answer["seconds"]) for own in answers.values())
    return min(ours), tsnet, rthym


def _gap(case: Case, heads: list[float]) -> str:
    ours = _at_valve(case).head[: len(heads), 0]
    return f"{np.abs(ours - heads[: len(ours)]).max():.2g} m in {len(ours):,} instants"


def _sweeps() -> list[Row]:
    rows = []
    for what, low, high in (("", 0.5, 1.3), (", all with cavities", 3, 5)):
        cases = [replace(CASE, flow=CASE.flow * factor) for factor in np.linspace(low, high, 28)]
        together = partial(sweep, cases, duration=DURATION, reaches=REACHES, probes=[1])
        many, one = _least_times(together, partial(_at_valve, cases[14]))
        rows.append((f"A sweep of 28 flows over one case{what}", _ratio(many, one), "at most 3"))
    return rows


def _bench() -> list[Row]:
    runs = [test.run for test in teachers_tests()]
    tasks = [partial(hammer_rig.sensors, run, duration=6.0 if run.air_height else 2.0) for run in runs]
    times = _least_times(*tasks, rounds=3)
    figure = f"{1e3 * min(times):.0f} to {1e3 * max(times):.0f} ms"
    return [("One of the bench's 28 runs: 20 reaches, 2 s, or 6 s with the vessel", figure, "a few tens of ms")]


def _sizes() -> list[Row]:
    grids = ((64, 2_000), (64, 20_000), (256, 2_000), (2_000, 2_000), (2_000, 20_000))
    tasks = [
        partial(simulate, CASE, duration=steps * PIPE.length / PIPE.wave_speed / reaches, reaches=reaches, probes=[1])
        for reaches, steps in grids
    ]
    return [
        (
            f"Cost per reach and step, {reaches:,} reaches × {steps:,} steps",
            f"{1e9 * seconds / (reaches * steps):.1f} ns ({1e3 * seconds:.0f} ms)",
            "does not grow",
        )
        for (reaches, steps), seconds in zip(grids, _least_times(*tasks, rounds=5), strict=True)
    ]


def _ratio(above: float, below: float) -> str:
    return f"{above / below:.3g} ({1e3 * above:.1f} ms over {1e3 * below:.1f} ms)"


def _least_times(*tasks: Callable[[], object], rounds: int = _ROUNDS) -> Array:
    """Each task's least CPU time in seconds."""
    return in_turns(*tasks, rounds=rounds, clock=time.process_time).min(axis=0)
