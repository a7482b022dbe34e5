"""How often a summit's 95 % intervals hold the truth, on made-up hills whose summits are known.

Each hill is the product of a ridge across the openings and a section along the speeds. The best speed grows with the
opening, the flow levels off, and every reading has noise. Some tests also shift each whole sweep, as backlash does.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from labkit.arrays import Array
from labkit.fitting.hill_sections import fit_sections, local_peaks
from labkit.fitting.hill_summit import Summit, summit

Shape = Callable[[Array, float], Array]
# Each ridge is 1 at its top, against an opening from 0 to 1.
RIDGES: dict[str, Shape] = {
    "Round": lambda y, top: 1 - 0.8 * (y - top) ** 2,
    "Flat": lambda y, top: 1 - 0.06 * (y - top) ** 2,
    "Lopsided": lambda y, top: (y / top * np.exp(1 - y / top)) ** 0.4,
    "Steep beyond the top": lambda y, top: 1 - 0.08 * (np.exp(3.5 * (y - top)) - 1 - 3.5 * (y - top)),
    "Plateau after a steep rise": lambda y, top: 1 - 0.004 * (np.exp(-9 * (y - top)) - 1 + 9 * (y - top)),
    "Two unlike flanks": lambda y, top: 1 - np.where(y < top, 1.5, 0.2) * (y - top) ** 2,
    "Leakage and friction": lambda y, top: 1 - 0.1 * (2 * top / y + (y / top) ** 2 - 3),
    "Broad top": lambda y, top: 1 - 0.05 * (y - top) ** 2 - 2.5 * (y - top) ** 4,
}
# Each section is 1 where the speed is its best one.
_SECTIONS: tuple[Callable[[Array], Array], ...] = (
    lambda u: u * (2 - u),
    lambda u: 1.5 * u - 0.5 * u**3,
    lambda u: np.sin(np.pi / 2 * u**1.15),
)
COORDINATES = ("opening", "speed", "efficiency", "flow")
_TRIALS = 2000


@dataclass(frozen=True)
class Coverage:
    """``held`` is the share of each coordinate's intervals that hold the truth, of the summits that were located."""

    held: Array
    located: float
    half_width: float
    outside: int


def measure() -> list[tuple[str, str, str]]:
    rows = []
    for name in RIDGES:
        found = coverage(name, _TRIALS)
        shares = ", ".join(f"{what} {100 * share:.1f} %" for what, share in zip(COORDINATES, found.held, strict=True))
        figure = (
            f"{shares}; {100 * found.located:.0f} % located, median ± {100 * found.half_width:.0f} points of opening, "
            f"{found.outside} outside 0 to 100 %"
        )
        rows.append((f"{name}: intervals that hold the truth", figure, "about 95 %"))
    return rows


def coverage(ridge: str, trials: int, seed: int = 0) -> Coverage:
    random, hits, widths, outside = np.random.default_rng(seed), [], [], 0
    for _ in range(trials):
        top, truth = trial(RIDGES[ridge], random)
        if top and not top.edge:
            found = top.y, top.x, top.height, top.others[0]
            hits.append([abs(own.value - true) <= own.half_width for own, true in zip(found, truth, strict=True)])
            widths.append(top.y.half_width)
            outside += not top.y.half_width <= top.y.value <= 1 - top.y.half_width
    return Coverage(np.mean(hits, axis=0), len(hits) / trials, float(np.median(widths)), outside)


def trial(ridge: Shape, random: np.random.Generator) -> tuple[Summit | None, tuple[float, ...]]:
    """One test of 4 to 10 openings and 6 to 14 speeds, with the true coordinates of its summit."""
    count, points = int(random.integers(4, 11)), int(random.integers(6, 15))
    openings = np.linspace(0.15, 1, count)
    openings[1:-1] += random.uniform(-0.25, 0.25, count - 2) / count
    best, height, growth = random.uniform(0.4, 0.8), random.uniform(0.45, 0.85), random.uniform(0, 0.4)
    noise, section = height * random.choice([0.002, 0.005, 0.012]), _SECTIONS[random.integers(len(_SECTIONS))]
    backlash = random.choice([0, 0, 0.5]) * noise * random.normal(size=count)

    series = np.repeat(np.arange(count), points)
    y = openings[series]
    x = np.tile(np.linspace(0.35, 1.55, points), count) + random.uniform(-0.2, 0.2, len(y)) / points
    u = x / (1 + growth * (np.sqrt(y / best) - 1))
    efficiency = height * np.maximum(ridge(y, best), 0.1) * section(u) + backlash[series]
    flow = np.tanh(1.6 * y) * (1 - 0.08 * (u**2 - 1))
    columns = np.column_stack([efficiency, flow]) + random.normal(size=(len(y), 2)) * [noise, 0.003]

    sections, used = fit_sections(series, x, columns)
    peaks = local_peaks(series[used], x[used], columns[used], sections)
    top = summit(openings, sections, peaks, np.flatnonzero(sections.degree).tolist())
    return top, (best, 1.0, height, float(np.tanh(1.6 * best)))
