"""``python -m tests.rig_tables`` renews the tables of keys in docs/own-rig.md from the practicals' declarations."""

import re
from pathlib import Path

from labkit.analysis import registry
from labkit.session import rig_keys
from labkit.text import any_of

PAGE = Path(__file__).parent.parent / "docs" / "own-rig.md"
_TABLE = re.compile(r"(<!-- ([a-z ]+): ([a-z -]+) -->\n).*?(<!-- end -->)", re.DOTALL)
_COMMON_METERS = ("flow_meter", "power_meter")


def _code(names):
    return ", ".join(f"`{name}`" for name in names)


def _table(headings, rows):
    lines = [f"| {' | '.join(cells)} |" for cells in (headings, *rows)]
    return "\n".join([lines[0], "|---" * len(headings) + "|", *lines[1:]])


def _choices(practical, options):
    rows = []
    for option in options:
        columns, needs = rig_keys.columns_by_choice(practical, option), rig_keys.dependents(practical, option)
        for choice, label in zip(option.choices, option.choice_labels, strict=True):
            setting = f'`{option.name} = "{choice}"`' if choice == option.choices[0] else f'`"{choice}"`'
            keys = (each.name for each in needs if choice in each.only_with[1:])
            rows.append((setting, label, _code(quantity.name for quantity in columns[choice]), _code(keys)))
    width = 4 if any(row[3] for row in rows) else 3
    return _table(("Choice", "Instrument", "Columns", "Keys")[:width], [row[:width] for row in rows])


def _meaning(parameter):
    meaning = f"{parameter.quantity.label}."
    if parameter.choices:
        choices = any_of(f'`"{choice}"`' for choice in parameter.choices)
        meaning = f"{parameter.quantity.label}: {choices}."
    return f"{meaning} {parameter.help}".strip()


def _keys(parameters):
    return _table(("Key", "Meaning"), {each.name: (f"`{each.name}`", _meaning(each)) for each in parameters}.values())


def _with_dependents(practical, parameters):
    for parameter in parameters:
        yield parameter
        yield from _with_dependents(practical, rig_keys.dependents(practical, parameter))


def common_meters(practical):
    options = [practical.vocabulary.parameters[name] for name in _COMMON_METERS]
    keys = [each for each in _with_dependents(practical, options) if each not in options]
    return f"{_choices(practical, options)}\n\n{_keys(keys)}"


def ambient_keys(practical):
    return _keys(each for each in practical.vocabulary.parameters.values() if each.group == "ambient")


def rig_keys_of(*practicals):
    """The first practical's own meters that choose columns, and the constants and other options of all of them."""
    first = practicals[0]
    options = [each for each in rig_keys.meters(first) if each.name not in _COMMON_METERS]
    choosing = [each for each in options if all(rig_keys.columns_by_choice(first, each).values())]
    common = _with_dependents(first, [each for each in rig_keys.meters(first) if each.name in _COMMON_METERS])
    listed = {each.name for each in (*common, *choosing)}
    parameters = (each for practical in practicals for each in practical.vocabulary.parameters.values())
    own = (each for each in parameters if each.group == "rig" or (each.group == "metering" and each.name not in listed))
    keys = _keys(own)
    return f"{keys}\n\n{_choices(first, choosing)}" if choosing else keys


def renewed(page):
    writers = {"common meters": common_meters, "ambient keys": ambient_keys, "rig keys": rig_keys_of}
    return _TABLE.sub(lambda m: f"{m[1]}\n{writers[m[2]](*map(registry.get, m[3].split()))}\n\n{m[4]}", page)


if __name__ == "__main__":
    PAGE.write_text(renewed(PAGE.read_text("utf-8")), "utf-8")
