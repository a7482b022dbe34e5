"""Readings that also stand in the example or in another hand-in. A match is a reason to look, not a verdict."""

import re
import sqlite3
import unicodedata
from collections import Counter
from collections.abc import Iterator

SHARE, LEAST_ROWS = 0.6, 4
# Each row remembers only its first few owners, so that a class of identical copies still takes linear time.
_OWNERS = 6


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
