"""Where a table's rows came from: kept as data, and put into the reader's language when it is shown."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from labkit.text import N_, say

FILE, EXAMPLE = "file", "example"
BENCH, INSTRUMENTS, COUNTS, REPLAY, BORROWED = "bench", "instruments", "counts", "replay", "borrowed"
TRACE = "trace"
_LABELS = {
    BENCH: N_("virtual bench, seed {seed}"),
    INSTRUMENTS: N_("streamed from the instruments"),
    COUNTS: N_("raw counts of the sensor {sensor}"),
    REPLAY: N_("replay of {log}"),
    BORROWED: N_("own readings from {practical}"),
    TRACE: N_("read from traces"),
}
_BENCH_LINE = r"bench: \S+ \(seed (\d+)\)"
_SEED_LINE = r"seed: (\d+)"
_LOG_SEED = r"-seed(\d+)\.log$"
# Version 0.1.0 stored only English sentences. These patterns belong to its files, and never follow the labels above.
_OLD_BENCH_LINE = r"Made by the virtual bench of \S+ with seed (\d+)\."
_OLD_LABELS = {
    BENCH: r"virtual bench, seed (\d+)",
    INSTRUMENTS: r"streamed from the instruments()",
    COUNTS: r"raw counts of the sensor (.+)",
    REPLAY: r"replay of (.+)",
    BORROWED: r"own readings from (.+)",
}
_OLD_EXAMPLE = r"example (measured|calculated|made|provided) by .+"


@dataclass(frozen=True)
class Origin:
    """``detail`` is the seed, the name of the file, sensor, log or practical, or an example's message in English."""

    kind: str
    detail: str = ""

    def __str__(self) -> str:
        detail = self.detail
        if self.kind in _LABELS:
            return say(_LABELS[self.kind], seed=detail, sensor=detail, log=detail, practical=detail)
        return say(detail) if self.kind == EXAMPLE else detail

    @property
    def seed(self) -> str:
        """That of a virtual bench, or of the one whose log was replayed."""
        if self.kind == REPLAY and (match := re.search(_LOG_SEED, self.detail)):
            return match[1]
        return self.detail if self.kind == BENCH else ""


@dataclass(frozen=True)
class Provenance:
    """Where one row came from.

    A row that was read from a trace has its identity in ``trace``. ``copied`` has the text that the trace last gave
    for each quantity: a cell that holds other text was typed over.
    """

    origins: tuple[Origin, ...]
    simulated: bool
    trace: str = ""
    copied: tuple[tuple[str, str], ...] = ()


def from_old_source(source: str) -> list[Origin]:
    """The origins of a table whose work file has only its ``source``."""
    if re.fullmatch(_OLD_EXAMPLE, source):
        return [Origin(EXAMPLE, source)]
    origins = [_from_old_label(label) for label in source.split("; ")]
    return origins if any(origin.kind != FILE for origin in origins) else [Origin(FILE, source)]


def _from_old_label(label: str) -> Origin:
    for kind, pattern in _OLD_LABELS.items():
        if match := re.fullmatch(pattern, label):
            return Origin(kind, match[1])
    return Origin(FILE, label)


def bench_line(practical: str, seed: int) -> str:
    """The comment that gives a simulated file's seed. Like its ``rig:`` lines, it is the same in every language."""
    return f"bench: {practical} (seed {seed})"


def seed_lines(seeds: Iterable[str]) -> list[str]:
    """The comments that give the seeds of a table that was downloaded from the form."""
    return [f"seed: {seed}" for seed in seeds]


def log_suffix(seed: str) -> str:
    """The end of a log's name, which gives the seed of its virtual bench if it has one."""
    return f"-seed{seed}.log" if seed else ".log"


def seeds_in(comments: Iterable[str]) -> list[str]:
    """The seeds that a simulated file's comments give."""
    matches = (re.match(rf"\W*(?:{_BENCH_LINE}|{_OLD_BENCH_LINE}|{_SEED_LINE})", comment) for comment in comments)
    return [match[1] or match[2] or match[3] for match in matches if match]


def is_full_test(comments: Iterable[str]) -> bool:
    """Whether the comments are those of a file that a bench wrote by itself, and so could write again."""
    return any(re.match(rf"\W*(?:{_BENCH_LINE}|{_OLD_BENCH_LINE})", comment) for comment in comments)
