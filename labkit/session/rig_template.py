"""A rig file to fill in. Every key is commented out and every constant blank, so that it states nothing by itself."""

import textwrap
from collections.abc import Collection, Iterator, Sequence
from typing import Any

from labkit.analysis.practical import Practical
from labkit.quantities import rig_file
from labkit.quantities.parameters import Parameter
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import BASED_ON, EXAMPLE
from labkit.session import rig_keys
from labkit.session.plain import PlainNotebook
from labkit.session.rig_kinds import SEPARATE_MACHINES, kind_of
from labkit.session.rig_loading import MAKER_TABLE
from labkit.session.rig_sections import MAKER_KEY
from labkit.text import all_of, any_of, say

Lines = Iterator[str]
_WIDTH = 110
_MOST_UNITS = 6
_OF_THE_ANALYSIS = ("analysis", "sizing", "method")


def write(practical: Practical[Any]) -> str:
    lines = [
        *_introduction(practical),
        *_top_level(practical),
        *_instruments(practical),
        *_fixed(practical),
        *_files(practical),
        *_analysis(practical),
    ]
    return "\n".join(lines) + "\n"


def write_for_course(practicals: Sequence[Practical[Any]]) -> str:
    """One file for several practicals. The first of each kind of rig has its section, and the others add to it."""
    every = ((owner, each) for owner in reversed(practicals) for each in owner.vocabulary.parameters.values())
    ambient = {each.name: (owner, each) for owner, each in every if each.group == "ambient"}
    lines = [*_note(say("Rig for {practical}", practical=all_of(each.name for each in practicals))), *_directions()]
    lines += _note(say("“labkit rig” with one practical also lists the keys of its fits and of files of readings."))
    lines += _heading(say("The whole laboratory"))
    lines += (line for owner, parameter in ambient.values() for line in _parameter(owner, parameter))
    first_of_kind: dict[str, Practical[Any]] = {}
    for practical in (each for each in practicals if not isinstance(each, PlainNotebook)):
        kind = "" if kind_of(practical) in SEPARATE_MACHINES else kind_of(practical)
        first = first_of_kind.get(kind)
        section = kind if kind and not first and not practical.based_on else practical.name
        if section == kind:
            first_of_kind[kind] = practical
        lines += _section(practical, section, first, ambient)
    return "\n".join(lines) + "\n"


def _section(practical: Practical[Any], section: str, first: Practical[Any] | None, above: Collection[str]) -> Lines:
    """What ``first`` has already listed for their kind of rig is not repeated."""
    yield from ("", "", *_note(f"==== {practical.title} ===="))
    if first:
        yield from _note(say("It takes what is under [{kind}]. Repeat here any key that differs.", kind=kind_of(first)))
    yield f"[{rig_file.bare(section)}]"
    prefix = f"{rig_file.bare(section)}."
    own = {name: each for name, each in practical.vocabulary.parameters.items() if not each.inherited}
    listed = [BASED_ON, MAKER_KEY, *first.vocabulary.parameters] if first else []
    yield from _top_level(practical, {*above, *listed, *own})
    for parameter in own.values() if section == practical.name else ():
        yield from _parameter(practical, parameter)
    yield from _instruments(practical, prefix, first.vocabulary.quantities if first else ())
    if not first:
        yield from _fixed(practical, prefix)


def _note(*sentences: str, indent: str = "") -> Lines:
    """Two marks, so that it is still a comment if one is taken off."""
    text = " ".join(" ".join(sentences).split())
    yield from textwrap.wrap(
        text, _WIDTH, initial_indent=f"## {indent}", subsequent_indent=f"## {indent * 2}", break_on_hyphens=False
    )


def _heading(title: str) -> Lines:
    yield from ("", "", *_note(f"---- {title} ----"))


def _key(name: str, value: str = "") -> str:
    return f"# {rig_file.assignment(name, value)}"


def _directions() -> Lines:
    yield from _note(
        say('To state a key, take the # off its line and write the value in quotes with its unit, as in "40 mm".'),
        say("A dimension that you leave out or blank is taken from the example's rig, and a finding says so."),
    )


def _introduction(practical: Practical[Any]) -> Lines:
    yield from _note(say("Rig for {practical}", practical=f"{practical.name} ({practical.title})"))
    yield from _directions()
    if kind := kind_of(practical):
        yield from _note(
            say(
                "One file can serve a whole course, with this rig's keys under [{kind}]. To start such a file, give "
                "“labkit rig” the names of all its practicals.",
                kind=kind,
            )
        )


def _top_level(practical: Practical[Any], without: Collection[str] = ()) -> Lines:
    """Each key stands in the first part that names it, and the keys that depend on it follow it."""
    wanted = [each for each in practical.vocabulary.parameters.values() if each.name not in without]
    meters = [each for each in rig_keys.meters(practical) if each.name not in without]
    rest = [each for each in wanted if not each.only_with and each not in meters]
    dimensions = [each for each in rest if each.is_dimension]
    others = [each for each in rest if not each.is_dimension and each.group not in _OF_THE_ANALYSIS]
    yield from _part(say("Dimensions: state each of these"), practical, dimensions)
    yield from _part(say("How this laboratory measures"), practical, meters)
    if others or BASED_ON not in without:
        yield from _heading(say("Further keys, all optional"))
    if BASED_ON not in without:
        yield ""
        yield from _note(say("State this only if the rig is the example's, except for what this file says."))
        yield _key(BASED_ON, EXAMPLE)
    if MAKER_KEY not in without and any(spec.name == MAKER_TABLE for spec in practical.tables):
        yield ""
        yield from _note(say('The maker\'s curve: the name of a table beside this file, such as "maker.csv".'))
        yield _key(MAKER_KEY)
    for parameter in others:
        yield from _parameter(practical, parameter)


def _analysis(practical: Practical[Any]) -> Lines:
    parameters = practical.vocabulary.parameters.values()
    own = [each for each in parameters if each.group in _OF_THE_ANALYSIS and not (each.is_dimension or each.only_with)]
    yield from _heading(say("This practical's fits, and the constants and shortcuts of its method"))
    yield f"[{rig_file.bare(practical.name)}]"
    for parameter in own:
        yield from _parameter(practical, parameter)


def _part(title: str, practical: Practical[Any], parameters: list[Parameter]) -> Lines:
    if parameters:
        yield from _heading(title)
    for parameter in parameters:
        yield from _parameter(practical, parameter)


def _parameter(practical: Practical[Any], parameter: Parameter) -> Lines:
    yield ""
    yield from _note(parameter.quantity.label, "" if parameter.choices else _units(parameter.quantity))
    yield from _note(parameter.help, *_particulars(parameter))
    columns = rig_keys.columns_by_choice(practical, parameter) if parameter.choices else {}
    for choice, label in zip(parameter.choices, parameter.choice_labels, strict=True):
        names = ", ".join(quantity.name for quantity in columns[choice])
        words = "" if label == choice.replace("_", " ") else label
        yield from _note(f'"{choice}"', words, f"({names})" if names else "", indent="    ")
    yield _key(parameter.name, parameter.default if parameter.choices and not parameter.is_dimension else "")
    for dependent in rig_keys.dependents(practical, parameter):
        yield from _parameter(practical, dependent)


def _particulars(parameter: Parameter) -> Lines:
    if parameter.only_with:
        option, *choices = parameter.only_with
        yield say("It goes with {option} = {choices}.", option=option, choices=any_of(f'"{each}"' for each in choices))
    if parameter.many:
        yield say("Separate several values by semicolons.")
    if parameter.default and parameter.is_dimension:
        yield say("The example's is {value}.", value=parameter.default)
    elif parameter.default and not parameter.choices:
        yield say("Left out, it is {value}.", value=parameter.default)


def _units(quantity: Quantity, usual: str = "") -> str:
    offered = rig_keys.units_for(quantity, usual)
    if not offered:
        return f"[{say('no unit')}]" if quantity.unit else ""
    return f"[{', '.join(offered[:_MOST_UNITS])}{', ...' if offered[_MOST_UNITS:] else ''}]"


def _instruments(practical: Practical[Any], prefix: str = "", without: Collection[str] = ()) -> Lines:
    usual = rig_keys.instruments(practical, rig_keys.usual_rig(practical))
    usual, others = (
        {quantity: unit for quantity, unit in found.items() if quantity.name not in without}
        for found in (usual, _other_instruments(practical, usual))
    )
    if not usual:
        return
    yield from _heading(say("Instruments"))
    for key, meaning in (
        ("unit", say("The form's unit, and that of a column whose heading has none.")),
        ("reads", say('A gauge shows a vacuum as negative ("gauge"), as positive ("vacuum"), or reads "absolute".')),
        ("resolution", say('The smallest step that can be read, such as "0.02 bar".')),
        ("accuracy", say('The limit of error, such as "0.5 %", "1.6 % of 4 bar" or "1 % of largest + 0.1 N*m".')),
        ("scatter", say('The standard deviation of repeated readings, such as "0.01 bar".')),
    ):
        yield from _note(f"{key}:", meaning, indent="    ")
    yield from _note(
        say("A constant can have an accuracy too, in a section of the same form."),
        say("To read instruments live, press “Set up instruments” in the live panel, or see docs/instruments.md."),
    )
    for quantity, unit in usual.items():
        yield from _instrument(quantity, unit, ("resolution", "accuracy", "scatter"), prefix)
    if others:
        yield from _heading(say("The instruments of the other choices, which take the same keys"))
    for quantity, unit in others.items():
        yield from _instrument(quantity, unit, ("accuracy",), prefix)


def _other_instruments(practical: Practical[Any], usual: dict[Quantity, str]) -> dict[Quantity, str]:
    """A second gauge for one column has no unit of its own, and comes with none."""
    vocabulary = practical.vocabulary
    found = {
        quantity.name: (quantity, unit)
        for option in rig_keys.meters(practical)
        for columns in rig_keys.columns_by_choice(practical, option).values()
        for quantity, unit in columns.items()
    } | {name: (quantity, "") for name, quantity in vocabulary.gauges.items()}
    listed = {quantity.name for quantity in usual}
    return dict(pair for name, pair in found.items() if name not in listed and vocabulary.measured(name))


def _instrument(quantity: Quantity, unit: str, fields: tuple[str, ...], prefix: str) -> Lines:
    yield ""
    yield from _note(quantity.label, _units(quantity, unit))
    yield f"[{prefix}instruments.{rig_file.bare(quantity.name)}]"
    if unit and rig_keys.units_for(quantity):
        yield _key("unit", unit)
    if unit and rig_keys.has_sign(quantity, unit):
        yield _key("reads", "gauge")
    yield from map(_key, fields)


def _fixed(practical: Practical[Any], prefix: str = "") -> Lines:
    usual = rig_keys.instruments(practical, rig_keys.usual_rig(practical))
    readings = (*usual, *_other_instruments(practical, usual))
    names = [quantity.name for quantity in readings if practical.vocabulary.knows(f"fixed.{quantity.name}")]
    if names:
        yield from _heading(say("Readings that are held constant and not logged"))
        yield from _note(say('Give the value with its unit, such as "2900 rpm". The form then has no column for it.'))
        yield from (f"[{prefix}fixed]", *map(_key, names))


def _files(practical: Practical[Any]) -> Lines:
    names = list(practical.vocabulary.quantities)
    if not names:
        return
    yield from _heading(say("Files of readings, where they leave something unclear"))
    yield from _note(
        say('What the column with a given heading holds: a name, a name with a unit in square brackets, or "text".'),
        say("The names are {names}.", names=", ".join(names)),
    )
    yield from ("[columns]", _key(say("A heading in your file"), "text"), "", "[file]")
    for key, meaning in (
        ("decimal_mark", say('Either "point" or "comma".')),
        ("encoding", say('Such as "utf-8" or "cp1252".')),
        ("sheet", say('The name of a workbook\'s sheet, or "all".')),
    ):
        yield from (*_note(meaning), _key(key))
