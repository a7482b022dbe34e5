"""Carrying an instructor's edits of a guide over to the guide as it is written for their rig."""

import copy
from collections import defaultdict
from difflib import SequenceMatcher
from typing import Any

from labkit.teaching.translation import language_of

# Two lines that are this much alike are one line, before and after it was written for the rig.
_ALIKE = 0.5


def merged(base: Any, edited: Any, written: Any) -> tuple[Any, list[Any]]:
    """``edited`` and ``written`` both descend from ``base``. Where both differ from it, the edit stands.

    The list holds the cells in which that happened, and which therefore may not follow the rig.
    """
    before, after = ({cell.get("id"): cell for cell in notebook.cells} for notebook in (base, written))
    notebook, cells, overruled = copy.deepcopy(edited), [], []
    if is_translated := language_of(base) != language_of(written):
        notebook.metadata["labkit"] = written.metadata.get("labkit", {})
    for cell in notebook.cells:
        old, new = before.get(cell.get("id")), after.get(cell.get("id"))
        if is_translated and old and new and cell.metadata == old.metadata:
            cell.metadata = new.metadata
        if old and cell.source == old.source:
            if not new:
                continue
            cell.source = new.source
        elif old and new and cell.cell_type == "markdown":
            was, mine, theirs = (each.source.split("\n") for each in (old, cell, new))
            lines, clash = _merged_lines(was, mine, theirs, is_translated)
            cell.source = "\n".join(lines)
            overruled += [cell] * clash
        elif old and (not new or new.source != old.source):
            overruled.append(cell)
        cells.append(cell)
    place = 0
    for cell in written.cells:
        names = [each.get("id") for each in cells]
        if cell.get("id") in names:
            place = names.index(cell.get("id")) + 1
        elif cell.get("id") not in before:
            cells.insert(place, cell)
            place += 1
    notebook.cells = cells
    return notebook, overruled


def _merged_lines(
    base: list[str], edited: list[str], written: list[str], is_translated: bool
) -> tuple[list[str], bool]:
    """A translation has its lines where the original has them, however unlike they are."""
    is_aligned = is_translated and len(base) == len(written)
    places = {index: index for index in range(len(base))} if is_aligned else _places(base, written)
    added: dict[int, list[str]] = defaultdict(list)
    removed, clash = set(), False
    for kind, start, end, first, last in SequenceMatcher(None, base, edited, autojunk=False).get_opcodes():
        if kind == "equal":
            continue
        replaced = [places[index] for index in range(start, end) if index in places]
        earlier = [place + 1 for index, place in places.items() if index < start]
        at = min(replaced) if replaced else len(written) if start == len(base) else max(earlier, default=0)
        removed.update(replaced)
        added[at] += edited[first:last]
        clash |= last > first and any(line.strip() and line not in written for line in base[start:end])
    lines = []
    for place in range(len(written) + 1):
        lines += added[place] + ([] if place in removed else written[place : place + 1])
    return lines, clash


def _places(base: list[str], written: list[str]) -> dict[int, int]:
    """Where each line of the base is in the written text, as it was or reworded."""
    places = {}
    for kind, start, end, first, last in SequenceMatcher(None, base, written, autojunk=False).get_opcodes():
        free = list(range(first, last))
        for index in range(start, end):
            if kind == "equal":
                places[index] = first + index - start
            elif free and base[index].strip():
                likeness, place = max((SequenceMatcher(None, base[index], written[at]).ratio(), at) for at in free)
                if likeness >= _ALIKE:
                    places[index] = place
                    free.remove(place)
    return places
