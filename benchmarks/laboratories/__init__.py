"""Made-up laboratories with known true answers. docs/validation/laboratories.md gives the method."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.laboratories import files, summary
from benchmarks.laboratories.families import FAMILIES, PRACTICALS, make
from benchmarks.laboratories.judge import Outcome, judge

TARGETS = {
    "Silently wrong": "0",
    "Traceback": "0",
    "Complete rigs right without a question": "at least 90 %",
    "Clean rows flagged": "under 1 %",
}


def cases(count: int, first: int = 0, family: str = "") -> Iterator[tuple[str, int]]:
    """Each case's practical and seed. The practicals of the family, or of all families, take turns."""
    practicals = [family] if family in PRACTICALS else list(FAMILIES.get(family, PRACTICALS))
    for seed in range(first, first + count):
        yield practicals[seed % len(practicals)], seed


def run(practical: str, seed: int) -> Outcome:
    lab = make(practical, seed)
    with TemporaryDirectory() as folder:
        return judge(lab, files.write(lab, Path(folder)))


def measure() -> Iterator[tuple[str, str, str]]:
    for what, figure in summary.figures([run(*case) for case in cases(260)]).items():
        yield what, figure, TARGETS.get(what, "")
