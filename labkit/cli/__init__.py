"""The ``labkit`` command. Exit status: 0 done, 1 an unexplained printed cell, 2 refused."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from labkit import language
from labkit.cli import commands, parser
from labkit.errors import Refusal


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows would write redirected output in its code page, which lacks ³, η and ±.
            stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8", errors="replace")
    words = list(sys.argv[1:] if arguments is None else arguments)
    asked = _language_words(words)
    # The help, and what is said of wrong arguments, are in that language too.
    here = language.of_folder(Path(), language.present())
    with language.speaking(here.changed(language.code_of(asked[-1].rpartition("=")[2]) if asked else "")):
        return _main(_parse(words))


def _main(options: argparse.Namespace) -> int:
    try:
        language.use(_language_of(options))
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


def _language_of(options: argparse.Namespace) -> language.Language:
    """The one asked for, or else that of the course or the folder that the command is about."""
    from labkit.session import folder_language

    chosen = language.present()
    if course := getattr(options, "course", None):
        chosen = language.of_folder(Path(course).parent, chosen)
    elif options.run in (commands.lab, commands.init, commands.screen):
        chosen = language.of_folder(commands.folder_of(options), chosen)
    asked = getattr(options, "language", None)
    return chosen if asked is None else chosen.changed(folder_language.code_of(asked))


def _language_words(arguments: list[str]) -> list[str]:
    for index, word in enumerate(arguments):
        if word.partition("=")[0] == parser.LANGUAGE:
            return arguments[index : index + (1 if "=" in word else 2)]
    return []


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
        if asked := _language_words(arguments):
            start = arguments.index(asked[0])
            del arguments[start : start + len(asked)]
            flags += asked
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
