"""Random numbers that depend on a seed and a key alone: not on the platform, a library or the order of calls."""

import hashlib
from dataclasses import dataclass
from statistics import NormalDist

_NORMAL = NormalDist()


@dataclass(frozen=True)
class SeededRandom:
    seed: int

    def normal(self, key: str) -> float:
        return _NORMAL.inv_cdf(self._share(key))

    def offset(self, key: str, spread: float) -> float:
        """Evenly spread within ±``spread``, but zero for seed 0."""
        return spread * (2 * self._share(key) - 1) if self.seed else 0.0

    def factor(self, key: str, spread: float) -> float:
        return 1 + self.offset(key, spread)

    def _share(self, key: str) -> float:
        digest = hashlib.sha256(f"{self.seed}/{key}".encode()).digest()
        return (int.from_bytes(digest[:6], "big") + 0.5) / 2**48
