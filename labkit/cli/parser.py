"""The subcommands with their arguments and their help."""

import argparse
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from labkit import __version__, language
from labkit.cli import commands, instruments, rigs
from labkit.text import any_of, say

NO_AUTORUN, LANGUAGE = "--no-autorun", "--language"


@contextmanager
def argparse_translated() -> Iterator[None]:
    """argparse looks its own messages up in the process's global gettext domain, which cannot be given our file."""
    choose = say("{value} is not a choice. Choose from {choices}.", value="%(value)r", choices="%(choices)s")
    ours = {
        "usage: ": say("usage:") + " ",
        "positional arguments": say("positional arguments"),
        "options": say("options"),
        "show this help message and exit": say("Show this help."),
        "%(prog)s: error: %(message)s\n": "%(prog)s: %(message)s\n",
        "argument %(argument_name)s: %(message)s": "%(argument_name)s: %(message)s",
        "the following arguments are required: %s": say("These arguments are required: {names}.", names="%s"),
        "unrecognized arguments: %s": say("These arguments are not known: {names}.", names="%s"),
        "expected one argument": say("It needs a value."),
        "invalid choice: %(value)r (choose from %(choices)s)": choose,
        "invalid %(type)s value: %(value)r": say("{value} is not a valid value.", value="%(value)r"),
    }
    names = vars(argparse)
    usual = names["_"]
    names["_"] = lambda message: ours.get(message) or usual(message)
    try:
        yield
    finally:
        names["_"] = usual


def build() -> tuple[argparse.ArgumentParser, dict[str, argparse.ArgumentParser]]:
    """The parser of the whole command, and that of each subcommand."""
    parser = argparse.ArgumentParser(prog="labkit", description=say("Courseware for a fluid-machinery laboratory."))
    parser.add_argument("--version", action="version", version=f"labkit {__version__}", help=say("Show the version."))
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")

    def add(name: str, run: Callable[[argparse.Namespace], int], help: str) -> argparse.ArgumentParser:
        command = subparsers.add_parser(name, help=help, description=help)
        command.set_defaults(run=run)
        return command

    command = add("lab", commands.lab, say("Lay out the course if need be, and open JupyterLab on it."))
    command.add_argument("folder", nargs="?", metavar="FOLDER", help=_default(commands.DEFAULT_FOLDER))
    command.add_argument(NO_AUTORUN, action="store_true", help=say("Do not run a guide when it is opened."))
    command.epilog = say(
        "Options after the folder go to JupyterLab, as in: {example}", example="labkit lab --no-browser --port 8890"
    )

    command = add("init", commands.init, say("Lay out the course, keeping any file that has been changed."))
    command.add_argument("folder", metavar="FOLDER")

    command = add("list", commands.list_practicals, say("List the practicals."))
    command.add_argument("--json", action="store_true")

    command = add("rig", rigs.template, say("Print a rig file to fill in, with every key that the practical takes."))
    command.add_argument("practical", metavar="PRACTICAL")
    command.add_argument("others", nargs="*", metavar="OTHER", help=say("Further practicals that the file is for."))

    command = add("new", commands.new, say("Start a practical of your own in the present course folder."))
    command.add_argument("name", metavar="NAME", help=say("Use small letters and hyphens, as in tank-orifice."))

    add("trust", commands.trust, say("Let labkit run the guides and the Python in this folder, if they are your own."))

    command = add("analyse", commands.analyse, say("Analyse readings, or with no file the example."))
    _add_readings(command)
    command.add_argument("--json", action="store_true")

    command = add("verify", commands.verify, say("Account for every cell of the sources' printed tables."))
    command.add_argument("practical", nargs="?", metavar="PRACTICAL")
    command.add_argument("--json", action="store_true")

    command = add("report", commands.report, say("Write a report of readings or of a work file."))
    _add_readings(command)
    command.add_argument("-o", "--output", required=True, metavar="OUT", help=say("It ends in .pdf, .html or .xlsx."))

    command = add("simulate", commands.simulate, say("Write a full test taken on a virtual bench."))
    command.add_argument("practical", metavar="PRACTICAL")
    seed = say("Each seed gives a slightly different machine.")
    command.add_argument("--seed", default="0", metavar="N", help=f"{seed} {_default('0')}")
    command.add_argument("--rig", metavar="RIG.toml", help=say("read the bench with this rig's meters and units"))
    command.add_argument("-o", "--output", required=True, metavar="READINGS.csv")

    command = add("emulate", instruments.emulate, say("Serve a virtual bench as instruments."))
    instruments.add_emulate_arguments(command)

    command = add("doctor", instruments.doctor, say("List serial ports and try a rig's channels."))
    instruments.add_doctor_arguments(command)

    command = add("publish", commands.publish, say("Write the students' edition, the teacher's edition and a site."))
    command.add_argument("course", nargs="?", default="course.toml", metavar="COURSE.toml")
    for flags, usual in zip((["-o", "--output"], ["--teacher"], ["--site"]), commands.EDITIONS, strict=True):
        command.add_argument(
            *flags, metavar="FOLDER", help=say("The default is {name}, beside the course file.", name=usual)
        )
    command.add_argument("--no-site", action="store_true", help=say("Leave the site out, which is the slow part."))

    command = add("mark", commands.mark, say("Mark a class's hand-ins."))
    command.add_argument("folder", metavar="DOWNLOAD", help=say("The platform's zip file, or a folder."))
    command.add_argument("--course", metavar="COURSE.toml", help=say("Use its weights, rigs and reference readings."))
    lists = command.add_mutually_exclusive_group()
    lists.add_argument("--worksheet", metavar="FILE.csv", help=say("Moodle's grading worksheet, to be filled in."))
    lists.add_argument("--roster", metavar="FILE", help=say("The class list, as CSV or a workbook."))
    command.add_argument(
        "--practical",
        action="append",
        default=[],
        dest="practicals",
        metavar="NAME",
        help=say("A practical that the class was set. The default is each that most of it handed in."),
    )
    command.add_argument("--open", action="store_true", help=say("Then open the marking form in JupyterLab."))
    command.add_argument(
        "-o",
        "--output",
        metavar="FOLDER",
        help=say(
            "The default is {name} inside a folder, or beside a zip file and named after it.", name=commands.MARKS
        ),
    )

    command = add("screen", commands.screen, say("Open one form without code cells, through Voila."))
    command.add_argument("practical", metavar="PRACTICAL")
    command.add_argument("folder", nargs="?", metavar="FOLDER", help=say("The work file is kept there, as for lab."))
    command.epilog = say("Options after the folder go to Voila.")

    for name in ("lab", "init", "analyse", "report", "mark", "screen", "rig"):
        spoken = say(
            "Choose {codes}. The default is the course folder's, or else en.", codes=any_of(language.available())
        )
        subparsers.choices[name].add_argument(LANGUAGE, metavar="CODE", help=spoken)
    return parser, dict(subparsers.choices)


def _default(name: str) -> str:
    return say("The default is {name}.", name=name)


def _add_readings(command: argparse.ArgumentParser) -> None:
    command.add_argument("practical", metavar="PRACTICAL")
    command.add_argument("files", nargs="*", metavar="FILE", help=say("Give readings, or one work file."))
    command.add_argument("--rig", metavar="RIG.toml")
    for flag, form, help in (
        ("--set", "NAME=VALUE", say('Set a constant over the rig file, as in inlet_diameter="70 mm".')),
        ("--column", "HEADING=NAME", say('Say what a column holds, as in "P1=suction_pressure [kPa]" or "Obs=text".')),
        ("--table", "NAME=FILE", say("Give a file for one named table, as in maker=curve.csv.")),
    ):
        command.add_argument(flag, action="append", default=[], metavar=form, help=help)
    method = say("The default is standard, or the work file's method.")
    command.add_argument("--method", choices=("standard", "published"), help=method)
    command.add_argument("--example", default="", metavar="NAME", help=say("Choose among a practical's examples."))
