"""A virtual bench read inside the kernel, with no wire in between."""

import time
from dataclasses import dataclass
from threading import Event

from labkit.instruments.signals import within
from labkit.instruments.source import Channel, Frames, Source
from labkit.simulation.interface import Bench

_INTERVAL = 0.05


def from_bench(bench: Bench) -> Source:
    channels = tuple(Channel(g.quantity, g.unit, g.resolution, g.high - g.low) for g in bench.gauges)
    return Source(channels, (_BenchReader(bench),), simulated=True)


@dataclass(frozen=True)
class _BenchReader:
    bench: Bench

    @property
    def address(self) -> str:
        return f"bench {id(self.bench)}"

    @property
    def quantities(self) -> tuple[str, ...]:
        return tuple(gauge.quantity for gauge in self.bench.gauges)

    def frames(self, stop: Event) -> Frames:
        while not stop.is_set():
            shown = self.bench.read(time.monotonic())
            yield [{g.quantity: within(float(shown[g.quantity]), (g.low, g.high)) for g in self.bench.gauges}]
            stop.wait(_INTERVAL)
