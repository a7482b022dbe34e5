"""``labkit simulate``: a full test on a virtual bench, written as one file of readings."""

import re
from argparse import ArgumentParser, Namespace
from pathlib import Path

from labkit.errors import Refusal
from labkit.text import quoted, say


def add_arguments(command: ArgumentParser) -> None:
    command.add_argument("practical", metavar="PRACTICAL")
    command.add_argument("--seed", default="0", metavar="N", help="a slightly different machine; default: 0")
    command.add_argument("-o", "--output", required=True, metavar="READINGS.csv")


def run(options: Namespace) -> int:
    from labkit.simulation import simulated_file

    if not re.fullmatch(r"[0-9]{1,18}", options.seed.strip()):
        raise Refusal(
            "--seed takes a whole number from 0 up, of at most 18 digits, not {seed}.", seed=quoted(options.seed)
        )
    seed = int(options.seed)
    simulated_file.write(options.practical, seed, Path(options.output))
    print(say("A simulated test, with seed {seed}, is in {file}.", seed=seed, file=options.output))
    return 0
