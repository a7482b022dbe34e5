"""No reading and no constant, however absurd, ends in a traceback or a warning from numpy."""

import json
import random
from contextlib import suppress
from dataclasses import replace

import pytest

from labkit.analysis import registry
from labkit.errors import Refusal
from labkit.session import examples
from labkit.session.case import Case

pytestmark = pytest.mark.filterwarnings("error")
EVERY = pytest.mark.parametrize("name", [each.name for each in registry.every() if each.tables])
VALUES = ("0", "7", "-3", "1e14", "-1e14", "1e-14")


def analyse(practical, test):
    json.dumps(Case(practical, test, "standard").analysis.to_dict(), allow_nan=False)


def with_column(test, table, column, value, rows=None):
    sheet = test.tables[table]
    cells = {(row, column): value for row in rows or range(len(sheet.rows))}
    return replace(test, tables={**test.tables, table: sheet.with_cells(cells)})


def columns_of(test):
    return [
        (table, place, column.quantity)
        for table, sheet in test.tables.items()
        for place, column in enumerate(sheet.columns)
        if column.unit
    ]


@EVERY
def test_a_machine_that_stands_still(name):
    practical = registry.get(name)
    test = examples.example(practical).test
    for table, place, quantity in columns_of(test):
        if "speed" in quantity:
            test = with_column(test, table, place, "0")
    analyse(practical, test)


@EVERY
def test_absurd_columns_and_cells(name):
    practical, chance = registry.get(name), random.Random(name)
    test = examples.example(practical).test
    for rows in (None, [0], [1]):
        table, place, _ = chance.choice(columns_of(test))
        test = with_column(test, table, place, chance.choice(VALUES), rows)
    analyse(practical, test)


@EVERY
def test_constants_at_their_bounds(name):
    practical, chance = registry.get(name), random.Random(name)
    bounded = [each for each in practical.vocabulary.parameters.values() if abs(sum(each.bounds)) < 1e30]
    settings = {
        each.name: f"{chance.choice(each.bounds)} {each.quantity.unit}".removesuffix(" -")
        for each in chance.sample(bounded, 4)
    }
    test = examples.example(practical).test
    with suppress(Refusal):  # Two constants may contradict each other.
        analyse(practical, replace(test, settings={**test.settings, **settings}))
