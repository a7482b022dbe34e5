"""What the command line does, for Python."""

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from labkit.analysis import registry
from labkit.analysis.result import WORDING, Analysis
from labkit.errors import Refusal
from labkit.quantities.rig_file import flattened
from labkit.readings import origins, work
from labkit.readings.store import write_atomically
from labkit.reports import render
from labkit.session import nearby
from labkit.session.case import Case
from labkit.session.gathering import gather
from labkit.session.plain import PlainNotebook
from labkit.teaching import verification
from labkit.text import keyed, nearest, quoted, say

if TYPE_CHECKING:
    import pandas as pd

Readings: TypeAlias = "str | os.PathLike[str] | pd.DataFrame"


def analyse(
    practical: str,
    *readings: "Readings | Sequence[Readings] | Mapping[str, Readings] | None",
    rig: "str | os.PathLike[str] | Mapping[str, Any] | None" = None,
    settings: Mapping[str, Any] | None = None,
    method: str | None = None,
    example: str = "",
) -> Analysis:
    """Analyse readings, or with none the practical's example.

    Files and DataFrames are matched to the practical's tables by their columns; a dictionary names each
    one's table instead. ``rig`` is a TOML file or a dictionary of the same values, and ``settings`` beat it,
    as in ``{"inlet_diameter": "70 mm"}``. ``method`` is ``standard`` or ``published``; left out, it is the
    work file's, or ``standard``. Input that cannot be read without a guess raises ``Refusal``.
    """
    analysis = case_of(practical, readings, rig, settings, method, example).analysis
    findings = [finding.with_keys() for finding in analysis.findings]
    return replace(analysis, findings=findings, notes=list(map(keyed, analysis.notes)))


def report(
    practical: str,
    *readings: "Readings | Sequence[Readings] | Mapping[str, Readings] | None",
    output: "str | os.PathLike[str]",
    rig: "str | os.PathLike[str] | Mapping[str, Any] | None" = None,
    settings: Mapping[str, Any] | None = None,
    method: str | None = None,
    example: str = "",
) -> None:
    """Write a report to ``output``, whose name ends in .pdf, .html or .xlsx. The rest is as for ``analyse``."""
    write_report(case_of(practical, readings, rig, settings, method, example), Path(output))


def write_report(case: Case, output: Path) -> None:
    if any(output.exists() and output.samefile(source) for source in case.files):
        raise Refusal(
            "{file} holds your readings, and the report would replace them. Choose another name.", file=output
        )
    content = render(case, output.suffix.lower().removeprefix("."))
    try:
        write_atomically(output, content)
    except OSError as error:
        raise Refusal("{file} cannot be written: {cause}.", file=output, cause=error.strerror) from None


def verify(practical: str | None = None) -> list[dict[str, Any]]:
    """Count the printed cells of one practical, or of all, by how each is accounted for."""
    nearby.adopt()
    written = (each for each in registry.every() if not each.based_on and not isinstance(each, PlainNotebook))
    return [verification.summary(each) for each in ([nearby.practical(practical)] if practical else written)]


def printed(practical: str, table: str | None = None) -> "pd.DataFrame":
    """The source's printed cells, one to a row, each beside its recomputed value and its status."""
    import pandas as pd

    cells = list(verification.cells(nearby.practical(practical)))
    tables = {cell.table for cell in cells}
    if table and not tables:
        raise Refusal("{practical} has no printed tables.", practical=practical)
    if table and table not in tables:
        raise Refusal(
            "There is no printed table {name}. Did you mean {near}?", name=quoted(table), near=nearest(table, tables)
        )
    cells = [cell for cell in cells if table in (None, cell.table)]
    columns = [field.name for field in fields(verification.Cell) if field.name != "caption"]
    frame = pd.DataFrame(map(asdict, cells), columns=columns)
    frame.attrs[WORDING] = verification.wording(cells)
    return frame


def case_of(
    practical: str,
    readings: Sequence[Any],
    rig: Any,
    settings: Mapping[str, Any] | None,
    method: str | None,
    example: str,
) -> Case:
    sources: list[tuple[str, Any]] = []
    for item in readings:
        if isinstance(item, Mapping):
            sources += item.items()
        elif item is not None:
            sources += [("", each) for each in (item if isinstance(item, list | tuple) else [item])]
    given = dict(flattened(dict(rig))) if isinstance(rig, Mapping) else {}
    path = None if rig is None or isinstance(rig, Mapping) else Path(rig)
    found, stamp = nearby.practical(practical, *([path.parent] if path else [])), ""
    if found.based_on and not example:
        # A practical that is used again is nothing but its rig and its reference readings.
        course_rig, reference = nearby.rig_and_reference(practical)
        if reference and not sources:
            sources, stamp = [("", file) for file in reference], say("Example")
        if rig is None and sources and not any(_brings_its_rig(source) for _, source in sources):
            path = course_rig
    case = gather(found, sources, path, given | dict(flattened(dict(settings or {}))), method, example)
    files = tuple(Path(source) for _, source in sources if isinstance(source, str | os.PathLike))
    return replace(case, files=files, stamp=stamp or case.stamp)


def _brings_its_rig(source: Any) -> bool:
    """A work file does, and so does a test from a virtual bench."""
    start = b""
    if isinstance(source, str | os.PathLike) and Path(source).is_file():
        with suppress(OSError), Path(source).open("rb") as file:
            start = file.read(1000)
    return work.is_work(start) or origins.is_full_test(start.decode(errors="replace").splitlines())
