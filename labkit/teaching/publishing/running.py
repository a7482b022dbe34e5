"""Running each guide once, in a copy of the students' folder, so that no work file of the instructor's shows."""

import os
import tempfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError

from labkit.charts import EXPORTING
from labkit.teaching.layout import Folder
from labkit.teaching.publishing import sources
from labkit.teaching.start_page import is_teachers

_CELL_SECONDS = 300


@dataclass(frozen=True)
class Run:
    """``notebook`` has the students' cells with their outputs. A failure in a teacher's cell leaves those ``whole``."""

    name: str
    notebook: Any
    failure: str = ""
    whole: bool = True


def run_all(files: Mapping[str, bytes], teachers: Mapping[str, Any], *, with_charts: bool) -> Iterator[Run]:
    """The students' cells of each notebook in ``files``, and after them the teacher's cells of its whole edition."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        Folder(Path(folder), "site").lay_out(files)
        for name, whole in teachers.items():
            notebook = sources.read(files[name], name)
            students = [cell for cell in notebook.cells if not is_teachers(cell)]
            notebook.cells = students + [cell.copy() for cell in whole.cells if is_teachers(cell)]
            failure = _run(notebook, folder, with_charts)
            reached = any(cell.get("execution_count") for cell in notebook.cells[len(students) :])
            notebook.cells = notebook.cells[: len(students)]
            yield Run(name, notebook, failure, not failure or reached)


def _run(notebook: Any, folder: str, with_charts: bool) -> str:
    if not any(cell.cell_type == "code" for cell in notebook.cells):
        return ""
    client = NotebookClient(
        notebook,
        timeout=_CELL_SECONDS,
        kernel_name="python3",
        store_widget_state=False,
        resources={"metadata": {"path": folder}},
        extra_arguments=["--log-level=ERROR"],
    )
    try:
        client.execute(env=os.environ | ({EXPORTING: "1"} if with_charts else {}))
    except CellExecutionError as error:
        return f"{error.ename}: {error.evalue}"[:300]
    except (CellTimeoutError, DeadKernelError) as error:
        return str(error)[:300]
    return ""
