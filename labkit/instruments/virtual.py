"""A virtual bench read inside the kernel, with no wire in between."""

import time
from threading import Event

from labkit.instruments.device import Channel, Device, Frames
from labkit.instruments.signals import within
from labkit.instruments.source import Source
from labkit.simulation.interface import Bench

_INTERVAL = 0.05


def from_bench(bench: Bench) -> Source:
    channels = tuple(Channel(g.quantity, g.unit, g.resolution, g.high - g.low) for g in bench.gauges)
    return Source(channels, (_BenchReader(bench),), simulated=True)


class _BenchReader(Device):
    def __init__(self, bench: Bench) -> None:
        super().__init__(f"bench {id(bench)}", (gauge.quantity for gauge in bench.gauges))
        self._bench = bench

    def frames(self, stop: Event) -> Frames:
        while not stop.is_set():
            shown = self._bench.read(time.monotonic())
            yield [{g.quantity: within(float(shown[g.quantity]), (g.low, g.high)) for g in self._bench.gauges}]
            stop.wait(_INTERVAL)
