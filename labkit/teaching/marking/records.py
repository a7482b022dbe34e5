"""What marking found out, kept on disk so that memory stays flat and the form can write the outputs again."""

import json
import sqlite3
import zlib
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from labkit.charts.model import Axis, Chart, Layer
from labkit.errors import Refusal
from labkit.reports.blocks import Block
from labkit.teaching.marking.download.platforms import Sender
from labkit.teaching.marking.flags import Flag

FILE = ".labkit/class.sqlite"
# The records are made afresh by every run, so a change of their layout needs only a new number.
_VERSION = 1
_SCHEMA = f"""
PRAGMA user_version = {_VERSION};
CREATE TABLE facts (name TEXT PRIMARY KEY, content TEXT);
CREATE TABLE files (content TEXT);
CREATE TABLE hand_ins (digest TEXT PRIMARY KEY, content TEXT, feedback BLOB, charts BLOB);
CREATE TABLE answers (hand_in TEXT, key TEXT, text TEXT, PRIMARY KEY (hand_in, key));
CREATE TABLE matches (one TEXT, other TEXT, count INTEGER);
"""
_ARRAYS = ("x", "y", "x_error", "y_error")


@dataclass(frozen=True)
class File:
    """An upload once it has been read: the digest of its ``hand_in``, or else its ``problem``."""

    path: str
    box: str
    kind: str
    sender: Sender | None
    order: tuple[float, ...]
    hand_in: str = ""
    problem: str = ""
    practical: str = ""
    names: str = ""


@dataclass(frozen=True)
class Criterion:
    points: float
    out_of: float
    reason: str


@dataclass(frozen=True, eq=False)
class HandIn:
    """One piece of work, however often it was handed in.

    ``answers`` has a digest of each answer's text. ``size`` counts the rows, answers and values that are filled in.
    """

    digest: str
    practical: str
    names: str
    has_readings: bool
    size: int
    criteria: dict[str, Criterion]
    answers_out_of: float
    answers: dict[str, str] = field(default_factory=dict)
    results: dict[str, Any] = field(default_factory=dict)
    flags: list[Flag] = field(default_factory=list)


class Records:
    def __init__(self, path: Path, *, new: bool = False) -> None:
        self._database = sqlite3.connect(path if new else f"{path.resolve().as_uri()}?mode=ro", uri=not new)
        if new:
            self._database.executescript(_SCHEMA)

    @classmethod
    def of(cls, output: Path) -> "Records":
        try:
            records = cls(output / FILE)
            if records._database.execute("PRAGMA user_version").fetchone()[0] == _VERSION:
                return records
            records.close()
        except sqlite3.Error:
            pass
        raise Refusal("{folder} holds no marks of this labkit. Run “labkit mark” first.", folder=output.resolve())

    def close(self) -> None:
        self._database.commit()
        self._database.close()

    def note(self, name: str, content: object) -> None:
        self._database.execute("INSERT OR REPLACE INTO facts VALUES (?, ?)", (name, json.dumps(content)))

    def fact(self, name: str) -> Any:
        found = self._database.execute("SELECT content FROM facts WHERE name = ?", (name,)).fetchone()
        return found and json.loads(found[0])

    def add_file(self, file: File) -> None:
        self._database.execute("INSERT INTO files VALUES (?)", (json.dumps(asdict(file)),))

    def files(self) -> Iterator[File]:
        for (text,) in self._database.execute("SELECT content FROM files ORDER BY rowid"):
            content = json.loads(text)
            sender = content["sender"] and Sender(
                **content["sender"] | {"aliases": tuple(content["sender"]["aliases"])}
            )
            yield File(**content | {"sender": sender, "order": tuple(content["order"])})

    def has(self, digest: str) -> bool:
        return bool(self._database.execute("SELECT 1 FROM hand_ins WHERE digest = ?", (digest,)).fetchone())

    def add(self, hand_in: HandIn, answers: dict[str, str], feedback: list[Block], charts: list[Chart]) -> None:
        drawn: list[object] = [asdict(chart) | {"residuals": []} for chart in charts]
        row = (hand_in.digest, json.dumps(asdict(hand_in)), _packed(list(map(asdict, feedback))), _packed(drawn))
        self._database.execute("INSERT INTO hand_ins VALUES (?, ?, ?, ?)", row)
        rows = [(hand_in.digest, key, text) for key, text in answers.items()]
        self._database.executemany("INSERT INTO answers VALUES (?, ?, ?)", rows)

    def hand_ins(self) -> Iterator[HandIn]:
        for (text,) in self._database.execute("SELECT content FROM hand_ins ORDER BY rowid"):
            content = json.loads(text)
            criteria = {name: Criterion(**each) for name, each in content["criteria"].items()}
            yield HandIn(**content | {"criteria": criteria, "flags": [Flag(**each) for each in content["flags"]]})

    def answer(self, digest: str, key: str) -> str:
        query = "SELECT text FROM answers WHERE hand_in = ? AND key = ?"
        found = self._database.execute(query, (digest, key)).fetchone()
        return str(found[0]) if found else ""

    def feedback(self, digest: str) -> list[Block]:
        return [Block(**each) for each in self._unpacked("feedback", digest)]

    def charts(self, digest: str) -> list[Chart]:
        return list(map(_chart, self._unpacked("charts", digest)))

    def add_match(self, one: str, other: str, count: int) -> None:
        """``other`` is empty for the example."""
        self._database.execute("INSERT INTO matches VALUES (?, ?, ?)", (one, other, count))

    def matches(self) -> Iterator[tuple[str, str, int]]:
        yield from self._database.execute("SELECT one, other, count FROM matches ORDER BY rowid")

    def _unpacked(self, column: str, digest: str) -> Any:
        (blob,) = self._database.execute(f"SELECT {column} FROM hand_ins WHERE digest = ?", (digest,)).fetchone()
        return json.loads(zlib.decompress(blob))


def _packed(content: object) -> bytes:
    return zlib.compress(json.dumps(content, default=lambda array: array.tolist()).encode(), 1)


def _chart(content: dict[str, Any]) -> Chart:
    axes = {name: Axis(**content[name] | {"names": tuple(content[name]["names"])}) for name in "xy"}
    layers = [
        Layer(
            **layer
            | {name: np.array(layer[name], dtype=float) for name in _ARRAYS if layer[name] is not None}
            | {name: tuple(layer[name]) for name in ("names", "rows")}
        )
        for layer in content["layers"]
    ]
    fields: dict[str, Any] = content | axes | {"layers": layers}
    return Chart(**fields)
