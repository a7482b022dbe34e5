"""A practical's guide as it is published for a laboratory, without the wheel, the site or a kernel.

A laboratory is a folder ``laboratories/<practical>/<name>`` with a ``rig.toml`` and made-up reference readings.
"""

import contextlib
import io
import os
import shutil
from dataclasses import dataclass
from pathlib import Path
from unittest import mock

import tomlkit

from labkit.charts import EXPORTING
from labkit.teaching import course_file
from labkit.teaching.layout import Folder
from labkit.teaching.publishing import provisions, review
from labkit.teaching.publishing.editions import Editions
from labkit.teaching.publishing.sources import Sources
from labkit.teaching.start_page import is_teachers

LABORATORIES = Path(__file__).parent / "laboratories"


def as_read(cells):
    """The notebooks keep a number with its unit by a no-break space."""
    return "\n\n".join(cell.source for cell in cells).replace("\u00a0", " ")


@dataclass
class Published:
    folder: Path
    notebook: object
    files: dict
    remarks: list

    def cell(self, name):
        return as_read(cell for cell in self.notebook.cells if cell.id == name)

    @property
    def students(self):
        return as_read(cell for cell in self.notebook.cells if not is_teachers(cell))

    @property
    def teachers(self):
        return as_read(filter(is_teachers, self.notebook.cells))

    @property
    def drawings(self):
        """Those that were fitted to the rig."""
        return {name: data.decode() for name, data in self.files.items() if name.count("/") == 2}

    def run(self):
        """Run the code cells. Gives their variables, and under ``printed`` what each cell printed."""
        place = self.folder / "run"
        Folder(place, "test").lay_out(self.files)
        names = {"printed": {}}
        with contextlib.chdir(place), mock.patch.dict(os.environ, {EXPORTING: "1"}):
            for cell in (cell for cell in self.notebook.cells if cell.cell_type == "code"):
                with contextlib.redirect_stdout(io.StringIO()) as output:
                    exec(cell.source, names)
                names["printed"][cell.id] = output.getvalue()
        return names


def publish(folder, practical, laboratory=None, *, reference=True, rig=None, others=(), name=None, **keys):
    """``rig`` is the text of a rig file, in place of the laboratory's. ``others`` come after it in the course.

    ``reference`` may list files of the folder, in place of all the laboratory's or none.
    """
    folder.mkdir(parents=True, exist_ok=True)
    entry = dict(keys, based_on=practical) if name else dict(keys)
    if laboratory:
        shutil.copytree(LABORATORIES / practical / laboratory, folder, dirs_exist_ok=True)
    if readings := sorted(path.name for path in folder.glob("readings*")) if reference is True else reference:
        entry["reference"] = readings
    if rig is not None:
        (folder / "rig.toml").write_text(rig, "utf-8")
    if (folder / "rig.toml").exists():
        entry["rig"] = "rig.toml"
    listed = {name or practical: entry} | {other: {} for other in others}
    (folder / "course.toml").write_text(tomlkit.dumps({"practicals": listed}), "utf-8")
    course = course_file.load(folder / "course.toml")
    editions = Editions(course, Sources(course, Folder(folder / "teacher-edition", "published")))
    files = provisions.files(course, editions.guides, for_teacher=True)
    notebook = editions.notebooks[course.entries[name or practical].practical.notebook]
    remarks = [*review.remarks(course, editions.guides[:1]), *editions.remarks]
    return Published(folder, notebook, files | editions.files(for_teacher=True), remarks)
