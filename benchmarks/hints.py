"""How often a wrong number taken at random is given a cause: ``python -m benchmarks.hints``."""

import math
import random
from collections.abc import Iterator
from pathlib import Path

from labkit import api
from labkit.analysis import registry
from labkit.readings.work import Attempt
from labkit.session import checking
from labkit.session.case import Case

LABORATORIES = Path(__file__).parent.parent / "tests" / "tailoring" / "laboratories"
NEAR, FAR = (1, 2), (2, 10_000)


def cases_of(name: str) -> Iterator[Case]:
    """The example, and then each made-up laboratory with another rig."""
    yield api.case_of(name, [], None, None, None, "")
    for folder in sorted((LABORATORIES / name).iterdir()):
        yield api.case_of(name, sorted(folder.glob("readings*")), folder / "rig.toml", None, None, "")


def row_of(case: Case) -> int:
    return checking.telling_row(case, case.analysis.analysed_tables[case.practical.check.table].size)


def named(case: Case, factors: tuple[float, float], count: int, figures: int = 4) -> Iterator[bool]:
    """For ``count`` wrong answers to each checked value, whether anything is said of the cause, rounding included."""
    chance, row = random.Random(1), row_of(case)
    for item in checking.items(case):
        right = checking.expected(case, item, row)[0]
        if math.isnan(right) or not right:
            continue
        for _ in range(count):
            factor = math.exp(chance.choice((-1, 1)) * chance.uniform(*map(math.log, factors)))
            verdict = checking.judge(case, item, Attempt(f"{right * factor:.{figures}g}", row))
            if verdict.state == checking.WRONG:
                yield verdict.explained


def main() -> None:
    print("| Practical | Near, four figures | Near, three figures | Far, four figures |\n|---|---|---|---|")
    for practical in (each for each in registry.every() if each.tables):
        cases, cells = list(cases_of(practical.name)), []
        for factors, figures in ((NEAR, 4), (NEAR, 3), (FAR, 4)):
            found = [each for case in cases for each in named(case, factors, 300, figures)]
            cells.append(f"{100 * sum(found) / len(found):.1f} %")
        print(f"| `{practical.name}` | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
