"""Telling an instructor's edits in a guide that labkit 0.1.0 laid out, which kept no pristine copy.

``first_release.json`` has the start of the SHA-256 of each cell's text in that release, by notebook and cell.
"""

import copy
import hashlib
import json
from pathlib import Path
from typing import Any

from labkit.teaching.start_page import is_teachers


def base_of(edited: Any, name: str, original: Any) -> Any:
    """What ``edited`` was made from, as far as that is known. If 0.1.0 did not write it, that is today's ``original``.

    A cell that was edited has today's text for its base, so all of its older wording counts as the instructor's.
    """
    digests = json.loads(Path(__file__).with_suffix(".json").read_bytes()).get(name, {})
    todays = {cell.id: cell for cell in original.cells}
    untouched = {cell.id: cell for cell in edited.cells if digests.get(cell.get("id")) == _digest(cell.source)}
    if all(key in todays and todays[key].source == cell.source for key, cell in untouched.items()):
        return original
    base = copy.copy(original)
    base.cells = [untouched.get(key) or todays[key] for key in digests if key in untouched or key in todays]
    base.cells = [_tagged_as(cell, todays.get(cell.id, cell)) for cell in base.cells]
    return base


def _tagged_as(cell: Any, todays: Any) -> Any:
    """Whether a cell is the teacher's is as labkit has it, so that an instructor's change of that is an edit."""
    if is_teachers(cell) == is_teachers(todays):
        return cell
    retagged = copy.copy(cell)
    retagged.metadata = todays.metadata
    return retagged


def _digest(source: str) -> str:
    return hashlib.sha256(source.encode(errors="replace")).hexdigest()[:8]
