"""Finding a practical's virtual bench: its ``bench`` method, or ``build`` in its package's ``bench.py``."""

from numbers import Integral
from typing import Any

from labkit.analysis import registry
from labkit.analysis.author_errors import blamed, blaming
from labkit.errors import Refusal
from labkit.quantities.rig import Settings
from labkit.simulation.interface import Bench
from labkit.text import quoted, say

LARGEST_SEED = 10**18 - 1


def has_bench(name: str) -> bool:
    practical = registry.get(name)
    return hasattr(practical, "bench") or registry.has_module(practical, "bench")


def bench_on_rig(name: str, seed: int, rig_file: Settings, by_hand: Settings) -> tuple[Bench, list[str]]:
    """A new bench with the meters of a laboratory's rig, and what its user should be told about them."""
    from labkit.simulation.metered_bench import on_rig

    return on_rig(bench_for(name, seed), registry.get(name), seed, rig_file, by_hand)


def bench_for(name: str, seed: int = 0) -> Bench:
    """A new bench at its start position. Seed 0 is the fitted machine, and any other a slightly different one."""
    practical: Any = registry.get(name)
    if not practical.tables:
        raise Refusal("The practical {name} has exercises and no readings, so there is nothing to simulate.", name=name)
    if not has_bench(name):
        raise Refusal("The practical {name} has no virtual bench. Type its readings or load a file.", name=name)
    if isinstance(seed, bool) or not isinstance(seed, Integral | int) or not 0 <= int(seed) <= LARGEST_SEED:
        raise Refusal("A seed is a whole number from 0 up, of at most 18 digits, not {seed}.", seed=quoted(seed))
    module = registry.own_module(practical, "bench")
    with blaming(practical):
        bench: Bench = (module.build if module else practical.bench)(int(seed))
    if not hasattr(bench, "full_test"):
        raise blamed(practical, say("bench must return a bench, such as a ModelBench."))
    return bench
