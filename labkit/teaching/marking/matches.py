"""Readings that also stand in the example or in another hand-in. A match is a reason to look, not a verdict."""

import hashlib
import re
import sqlite3
import unicodedata
from collections import Counter
from collections.abc import Iterator

import numpy as np

from labkit.quantities.accuracy import nominal_factor
from labkit.session.case import Case

SHARE, LEAST_ROWS = 0.6, 4
# Each row remembers only its first few owners, so that a class of identical copies still takes linear time.
_OWNERS = 6


def fingerprints(case: Case) -> list[set[bytes]]:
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


def students(names: str) -> list[str]:
    return [name for part in re.split(r"[;\n]", names) if (name := " ".join(part.split()))]


def are_partners(one: str, other: str) -> bool:
    """Both hand-ins must name both partners: nobody becomes a partner by adding a name alone."""

    def plain(names: str) -> set[frozenset[str]]:
        bare = unicodedata.normalize("NFKD", names.casefold())
        bare = "".join(letter for letter in bare if not unicodedata.combining(letter))
        return {frozenset(re.findall(r"\w+", name)) for name in students(bare)}

    return len(plain(one) & plain(other)) >= 2


class Index:
    """Every row seen so far, on disk. An owner is a hand-in's number, or a negative one for an example."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database
        database.execute(
            "CREATE TABLE seen (digest BLOB, owner INTEGER, size INTEGER, PRIMARY KEY (digest, owner)) WITHOUT ROWID"
        )

    def add(self, owner: int, rows: list[set[bytes]]) -> Iterator[tuple[int, int]]:
        """Yields each earlier owner that shares most of its rows or of these, with the number shared."""
        shared: Counter[tuple[int, int]] = Counter()
        fresh = []
        for digests in rows:
            owners = set()
            for digest in digests:
                found = self._database.execute("SELECT owner, size FROM seen WHERE digest = ?", (digest,)).fetchall()
                owners.update(found)
                fresh += [(digest, owner, len(rows))] * (len(found) < _OWNERS)
            shared.update(owners)
        self._database.executemany("INSERT OR IGNORE INTO seen VALUES (?, ?, ?)", fresh)
        for (other, size), count in sorted(shared.items()):
            if count >= max(LEAST_ROWS, SHARE * min(size, len(rows))):
                yield other, count
