"""Writing a guide for the course's rig and reference readings.

A notebook describes its source's rig. For any other, its cells tagged ``example`` are left out, and those tagged
``rig`` are written afresh from the guide's file of passages.
"""

import copy
import re
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import numpy as np

from labkit.analysis import registry
from labkit.analysis.practical import EVERY_FAMILY, Practical
from labkit.decode import read_bytes
from labkit.physics import pipes, similarity, water
from labkit.quantities import numbers
from labkit.quantities.parameters import Parameter
from labkit.quantities.rig import DEFAULT, STARTING_VALUES, Settings
from labkit.readings.work import METHODS, Test
from labkit.session import folder as course_folder, rig_loading, rig_sections
from labkit.session.case import Case
from labkit.shipped import NOTEBOOKS
from labkit.teaching.course_file import Course, Entry
from labkit.teaching.start_page import as_markdown, tags
from labkit.teaching.tailoring import numbering, passages, values
from labkit.teaching.tailoring.apparatus import Apparatus
from labkit.teaching.tailoring.passages import Passages
from labkit.teaching.tailoring.reference import Reference
from labkit.teaching.tailoring.worked_row import WorkedRow
from labkit.teaching.translation import Translator
from labkit.teaching.translation.numbers import in_markdown

RIG, EXAMPLE = "rig", "example"
_INSTRUMENT_FIELDS = ("unit", "reads", "resolution", "accuracy")
_MATHEMATICS = {
    name: getattr(np, name) for name in ("pi", "sqrt", "sin", "cos", "tan", "arctan", "log", "isfinite", "nan")
}


class Guide:
    """One entry of a course. ``original`` is the practical whose notebook and passages it starts from."""

    def __init__(self, entry: Entry, course: Course, starting_values: Settings | None = None) -> None:
        self.entry, self.course = entry, course
        self.practical: Practical[Any] = entry.practical
        self.original: Practical[Any] = entry.based_on or entry.practical
        self.starting_values = dict(starting_values or {})
        rig = rig_loading.load(self.practical, entry.rig)
        self.blank = self._case(Test(rig.tables, rig.settings))
        test = entry.reference and course_folder.reference_test(self.practical, list(entry.reference), entry.rig)
        self.reference = Reference(self._case(test) if test else None)

    def with_starting_values(self) -> "Guide":
        """The guide with what its passages make up in place of the example's values, as its form will have them."""
        rig = self.blank.given.rig
        if self.shows_example or not self.entry.rig or rig.based_on_example:
            return self
        parameters = self.practical.vocabulary.parameters
        settings = {
            f"{STARTING_VALUES}.{name}": _as_setting(value, parameters[name])
            for name, value in self.passages.starting_values().items()
            if rig.sources.get(name) == DEFAULT and values.is_known(value)
        }
        return Guide(self.entry, self.course, settings) if settings else self

    def _case(self, test: Test) -> Case:
        return Case(self.practical, replace(test, rig_file=test.rig_file | self.starting_values), METHODS[0])

    @cached_property
    def has_own_rig(self) -> bool:
        """Whether the rig file says anything of the apparatus, and not only of the water, the files or the wiring."""
        parameters, keys = self.practical.vocabulary.parameters, list(self.blank.test.rig_file)
        if self.practical.family == EVERY_FAMILY and self.entry.rig:
            # It is done on whichever bench the laboratory has, so what the file says of any bench counts.
            parameters = {key: each for other in registry.every() for key, each in other.vocabulary.parameters.items()}
            keys = [key for section in rig_sections.split(read_bytes(self.entry.rig)).values() for key in section]
        for key in keys:
            section, _, field = key.rpartition(".")
            if key in parameters and (parameters[key].is_dimension or parameters[key].group == "metering"):
                return True
            if section == "fixed" or (section.startswith("instruments.") and field in _INSTRUMENT_FIELDS):
                return True
        return False

    @property
    def shows_example(self) -> bool:
        """Whether the guide stays that of its source, with the source's rig, readings and history."""
        is_another = self.has_own_rig or self.reference or self.entry.based_on
        return not (is_another and self.practical.tables and self._passages_file)

    @cached_property
    def rig(self) -> Apparatus:
        return Apparatus((self.reference.case or self.blank).given, self.blank.test.tables, made_up=not self.reference)

    @cached_property
    def passages(self) -> Passages:
        assert self._passages_file
        facts = {
            "rig": self.rig,
            "reference": self.reference,
            "result": self.reference.result,
            "without_readings": Reference(self.blank),
            "worked_row": partial(WorkedRow, self.rig),
            "in_course": self.course.entries.__contains__,
            "reused": bool(self.entry.based_on),
            "title": as_markdown(self.practical.title),
            "round_step": values.round_step,
            "pipes": pipes,
            "similarity": similarity,
            "water": water,
        }
        return Passages(self._passages_file, self._passage_folders, _MATHEMATICS | facts)

    def written(self, notebook: Any) -> Any:
        """From the notebook as its author wrote it. One of labkit's is put in the present language."""
        originals = {cell.get("id"): cell.source for cell in notebook.cells}
        is_shipped = (NOTEBOOKS / self.original.notebook).exists()
        notebook = Translator(self.original.notebook).notebook(notebook) if is_shipped else copy.deepcopy(notebook)
        if self.shows_example:
            return notebook
        notebook.cells = [cell for cell in notebook.cells if EXAMPLE not in tags(cell)]
        followers = [cell for cell in notebook.cells if RIG in tags(cell) and cell.get("id") in self.passages]
        for cell in followers:
            text = self.passages.write(cell.id, originals[cell.id], cell.cell_type)
            cell.source = in_markdown(_tidied(text)) if cell.cell_type == "markdown" else text
        notebook.cells = [cell for cell in notebook.cells if cell.source or cell not in followers]
        return notebook

    @property
    def _passage_folders(self) -> list[Path]:
        return [self.course.notebooks / passages.FOLDER, NOTEBOOKS / passages.FOLDER]

    @cached_property
    def _passages_file(self) -> Path | None:
        name = Path(self.original.notebook).with_suffix(".md")
        return next(filter(Path.is_file, (folder / name for folder in self._passage_folders)), None)


def _as_setting(value: float | str, parameter: Parameter) -> str:
    """A choice or an SI value as a rig file has it, kept within what is possible."""
    if isinstance(value, str):
        return value
    quantity = parameter.quantity
    number = values.significant(float(np.clip(value / quantity.scale, *parameter.bounds)), 4)
    return f"{numbers.unambiguous(number)} {quantity.unit}".removesuffix(" -")


def _tidied(markdown: str) -> str:
    """Sentences and steps that were left out leave no gaps."""
    return numbering.with_steps(re.sub(r"(?<=\S)  +", " ", markdown))
