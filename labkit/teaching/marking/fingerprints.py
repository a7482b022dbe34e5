"""Digests of a test's rows, by which a copy is known."""

import hashlib

import numpy as np

from labkit.quantities.accuracy import nominal_factor
from labkit.session.case import Case

# A row's digests. Two rows match when they share one.
Row = set[bytes]


def fingerprints(case: Case) -> list[Row]:
    """For each row, digests of its values in SI to three figures.

    With five or more columns a row also matches when any one of them has been altered. With only two, of which
    one may be a preset target, honest rows often coincide, so their series must have the same label too.
    """
    rows = []
    for spec in (spec for spec in case.practical.tables if not spec.reference and not spec.single):
        channels = [c for c in case.given.logged(spec.name) if c.quantity.accuracy and c.quantity not in spec.series]
        needed = [c for c in channels if not _is_optional(case, spec.name, c.quantity.name)] or channels
        needed.sort(key=lambda channel: channel.quantity.name)
        texts = case.given.parsed[spec.name].texts
        labels = [texts[q.name] for q in spec.series[:1] if q.name in texts and len(needed) == 2]
        for row, values in enumerate(zip(*(c.values * nominal_factor(c.unit) for c in needed), strict=True)):
            cells = [f"{c.quantity.name}={abs(v):.3g}" for c, v in zip(needed, values, strict=True) if np.isfinite(v)]
            variants = [cells[:i] + cells[i + 1 :] for i in range(len(cells))] if len(cells) > 4 else []
            if len(cells) > 1:
                cells += [label[row] for label in labels]
                rows.append({hashlib.blake2b(" ".join(v).encode(), digest_size=8).digest() for v in (cells, *variants)})
    return rows


def _is_optional(case: Case, table: str, name: str) -> bool:
    present = {channel.quantity.name for channel in case.given.channels(table)}
    lacking = case.given.layouts[table].lacking
    return len(lacking(present - {name})) == len(lacking(present))
