"""The benchmark's command line."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from benchmarks.laboratories import cases, files, run, summary
from benchmarks.laboratories.families import FAMILIES, PRACTICALS, make
from benchmarks.laboratories.judge import judge


def main(arguments: Sequence[str]) -> int:
    """The status is 1 if a case is silently wrong or ends in a traceback."""
    parser = argparse.ArgumentParser(
        "python -m benchmarks.laboratories",
        description="Analyse made-up laboratories, and count those that come out right, told and silently wrong.",
        epilog="A listed case is made again by: --family PRACTICAL --seed SEED --write FOLDER.",
    )
    add = parser.add_argument
    add("--cases", type=int, default=260, help="how many laboratories (260)")
    add("--seed", type=int, default=0, help="the first seed (0); those from 500000 are held out for the figures")
    add(
        "--family",
        choices=[*FAMILIES, *PRACTICALS],
        default="",
        metavar="NAME",
        help=f"{', '.join(FAMILIES)}, or a practical",
    )
    add("--list", action="store_true", help="a line for each case that is not right, is asked or is flagged")
    add("--by-practical", action="store_true", help="a row of the table for each practical")
    add("--write", type=Path, metavar="FOLDER", help="write the first case's files here, and judge it alone")
    options = parser.parse_args(arguments)
    if options.write:
        return _write(*next(cases(1, options.seed, options.family)), options.write)
    outcomes = []
    for case in cases(options.cases, options.seed, options.family):
        outcomes.append(run(*case))
        for line in summary.lines(outcomes[-1]) if options.list else ():
            print(line, flush=True)
    print("", *summary.table(outcomes, by_practical=options.by_practical), sep="\n")
    return int(any(each.verdict in ("silently wrong", "traceback") for each in outcomes))


def _write(practical: str, seed: int, folder: Path) -> int:
    lab = make(practical, seed)
    written = files.write(lab, folder)
    outcome = judge(lab, written)
    print(written.command(practical))
    for key in sorted(written.omitted):
        print(f"Left out of the rig file: {key} = {lab.rig[key]}")
    print(*summary.lines(outcome), f"The case is {outcome.verdict}.", sep="\n")
    return int(outcome.verdict in ("silently wrong", "traceback"))
