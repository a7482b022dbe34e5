"""Readings that also stand in the example or in another hand-in. A match is a reason to look, not a verdict."""

import sqlite3
from collections import Counter

from labkit.teaching.marking.scoring.fingerprints import Row

SHARE, LEAST_ROWS = 0.6, 4
# Each row remembers only its first few owners, so that a class of identical copies still takes linear time.
_OWNERS = 12


class Index:
    """Every row seen so far, on disk."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database
        self._owners: list[tuple[str, int]] = []
        database.execute("CREATE TABLE seen (digest BLOB, owner INTEGER, PRIMARY KEY (digest, owner)) WITHOUT ROWID")

    def add_example(self, rows: list[Row]) -> None:
        self.add("", rows)

    def add(self, name: str, rows: list[Row]) -> list[tuple[str, int]]:
        """Returns each earlier owner that shares most of its rows or of these, with the number shared.

        An example has no name.
        """
        shared: Counter[int] = Counter()
        fresh = []
        for digests in rows:
            owners: set[int] = set()
            for digest in digests:
                found = self._database.execute("SELECT owner FROM seen WHERE digest = ?", (digest,)).fetchall()
                owners.update(owner for (owner,) in found)
                fresh += [(digest, len(self._owners))] * (len(found) < _OWNERS)
            shared.update(owners)
        self._database.executemany("INSERT OR IGNORE INTO seen VALUES (?, ?)", fresh)
        self._owners.append((name, len(rows)))
        earlier = ((*self._owners[owner], count) for owner, count in sorted(shared.items()))
        return [
            (other, count) for other, size, count in earlier if count >= max(LEAST_ROWS, SHARE * min(size, len(rows)))
        ]
