import socket
import threading
import time
import tomllib
from contextlib import contextmanager, suppress

import numpy as np
import pytest

from labkit.analysis import registry
from labkit.instruments.acquisition import Acquisition
from labkit.instruments.emulator.ports import HAS_TERMINALS
from labkit.instruments.rig_source import from_rig
from labkit.quantities import rig_file
from labkit.simulation.interface import Gauge

QUANTITIES = registry.get("pump-curves").vocabulary.quantities
needs_terminals = pytest.mark.skipif(not HAS_TERMINALS, reason="This system has no pseudo-terminals.")


class StillBench:
    """Shows exactly the values that it is given."""

    controls, settings = (), {}
    gauges = (
        Gauge("speed", "rpm", 0, 3000, 1),
        Gauge("flow", "m3/h", 0, 80, 0.1),
        Gauge("suction_pressure", "bar", -1, 1, 0.01),
    )

    def __init__(self):
        self.values = {"speed": 1450.0, "flow": 36.5, "suction_pressure": -0.25}

    def read(self, time):
        return dict(self.values)


def until(condition, seconds=30):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "It did not happen in time."
        time.sleep(0.02)
    return result


def states(acquisition):
    return {status.state for status in acquisition.status().values()}


def values_of(acquisition):
    def good():
        values = {name: status.value for name, status in acquisition.status().items()}
        return None not in values.values() and values

    return until(good)


def accepted(acquisition, name):
    values = acquisition.recent(3600)[name][1]
    return values[np.isfinite(values)]


def acquire(toml):
    return Acquisition(from_rig(dict(rig_file.flattened(tomllib.loads(toml))), QUANTITIES), None)


@contextmanager
def scripted(answer):
    """A loopback peer that gives ``answer(request)`` to each line, one after another. Yields its address."""
    done = threading.Event()

    def serve():
        while not done.is_set():
            with suppress(OSError), listener.accept()[0] as client, client.makefile("rb") as lines:
                for line in lines:
                    client.sendall(answer(line.strip()))

    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.settimeout(0.05)
        threading.Thread(target=serve, daemon=True).start()
        try:
            yield f"127.0.0.1:{listener.getsockname()[1]}"
        finally:
            done.set()
