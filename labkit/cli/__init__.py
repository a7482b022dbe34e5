"""The ``labkit`` command. Exit status: 0 done, 1 an unexplained printed cell, 2 refused."""

import argparse
import io
import os
import sys
from collections.abc import Sequence

from labkit.cli import commands, parser
from labkit.errors import Refusal


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows would write redirected output in its code page, which lacks ³, η and ±.
            stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8", errors="replace")
    options = _parse(list(sys.argv[1:] if arguments is None else arguments))
    try:
        status = _run(options)
        sys.stdout.flush()
    except Refusal as refusal:
        print(f"labkit: {refusal}", file=sys.stderr)
        return 2
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        return 130
    return status


def _run(options: argparse.Namespace) -> int:
    """A command's practical may be one of the present folder's. A course file holds for one command only."""
    from labkit.analysis import registry
    from labkit.session import nearby
    from labkit.session.plain import PlainNotebook

    try:
        if getattr(options, "practical", None) and not getattr(options, "folder", None):
            practical = nearby.practical(options.practical)
            if isinstance(practical, PlainNotebook) and options.run not in (commands.analyse, commands.report):
                raise practical.no_readings()
        status: int = options.run(options)
    finally:
        registry.of_course.clear()
    return status


def _parse(arguments: list[str]) -> argparse.Namespace:
    passed_on: list[str] = []
    if arguments[:1] in (["lab"], ["screen"]) and not {"-h", "--help"} & set(arguments):
        flags = [word for word in arguments if word == parser.NO_AUTORUN]
        arguments = [word for word in arguments if word not in flags]
        own = next((index for index, word in enumerate(arguments) if word.startswith("-")), len(arguments))
        arguments, passed_on = arguments[:own] + flags, arguments[own:]
    with parser.argparse_translated():
        whole, subcommands = parser.build()
        if arguments and arguments[0] in subcommands:
            options = subcommands[arguments[0]].parse_intermixed_args(arguments[1:])
        else:
            options = whole.parse_args(arguments)
    options.passed_on = passed_on
    return options
