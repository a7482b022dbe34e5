"""How far the work on each guide of a folder has got, for the start page.

Guides and work files are read as data. No practical is loaded, which keeps the Jupyter server small.
"""

import json
from dataclasses import dataclass
from pathlib import Path

from labkit.decode import read_bytes
from labkit.errors import Refusal
from labkit.readings.work import SUFFIX, Work, loads
from labkit.teaching.opening import cells
from labkit.text import say, say_count

# The table that a course's rig file fills, and the start of an attempt's key when it was made on the example.
_MAKER, _ON_EXAMPLE = "maker", "example."


@dataclass(frozen=True)
class Progress:
    text: str
    started: bool = True


def of_folder(folder: Path) -> dict[str, Progress]:
    """By the name of each notebook that keeps a work file."""
    placed = {path.name: _widgets(path) for path in folder.glob("*.ipynb")}
    return {name: _of_guide(folder, widgets) for name, widgets in placed.items() if widgets}


def _widgets(notebook: Path) -> list[cells.Placed]:
    try:
        code = [cell for cell in json.loads(notebook.read_bytes())["cells"] if cell["cell_type"] == "code"]
        return [widget for cell in code if (widget := cells.placed("".join(cell["source"])))]
    except (OSError, ValueError, KeyError, TypeError):
        return []


def _of_guide(folder: Path, widgets: list[cells.Placed]) -> Progress:
    main = next((widget for widget in widgets if widget.kind == "hand_in"), widgets[0])
    path = folder / (main.work.removesuffix(SUFFIX) + SUFFIX)
    try:
        steps = _steps(loads(read_bytes(path)), widgets) if path.is_file() else []
    except (Refusal, OSError):
        return Progress(say("The work file cannot be read"))
    return Progress(" · ".join(steps)) if steps else Progress(say("Not started"), started=False)


def _steps(work: Work, widgets: list[cells.Placed]) -> list[str]:
    steps = []
    sheets = [sheet for name, sheet in work.own.tables.items() if name != _MAKER]
    if rows := sum(not row.is_empty for sheet in sheets for row in sheet.rows):
        is_simulated = any(sheet.simulated and not sheet.is_empty for sheet in sheets)
        steps.append(
            say_count("{count} simulated row", "{count} simulated rows", rows)
            if is_simulated
            else say_count("{count} row", "{count} rows", rows)
        )
    if traces := len(work.own.traces):
        steps.append(say_count("{count} trace", "{count} traces", traces))
    checked = {"columns": say("Row checked"), "results": say("Results checked")}
    if passed := [text for part, text in checked.items() if part in work.revealed]:
        steps += passed
    elif any(attempt.text.strip() for key, attempt in work.attempts.items() if not key.startswith(_ON_EXAMPLE)):
        has_check = any(widget.kind == "check" for widget in widgets)
        steps.append(say("Check not yet passed") if has_check else say("Exercises begun"))
    asked = {widget.key for widget in widgets if widget.kind == "question"}
    answered = sum(key in asked and bool(answer.text.strip()) for key, answer in work.answers.items())
    if asked and (answered or steps):
        steps.append(say_count("{done} of {count} answer", "{done} of {count} answers", len(asked), done=answered))
    return steps
