import contextlib

import pytest

from labkit.charts import static
from labkit.teaching.marking.grading.judgements import Judgements
from labkit.teaching.marking.grading.results import Results
from labkit.teaching.marking.output.folder import Output
from labkit.teaching.marking.records import Records
from tests.marking import made_up


class Marking:
    """Runs ``labkit mark`` on the made-up course. Files stay from one run to the next."""

    def __init__(self, cli, folder):
        self._cli, self.folder, self.marks, self.output = cli, folder, folder / "in" / "marks", ""
        self.course = made_up.course(folder / "course")

    def __call__(self, files=(), *options, **lists):
        made_up.lay_out(self.folder / "in", dict(files))
        for flag, content in lists.items():
            options += (f"--{flag}", made_up.lay_out(self.folder, {flag: content}) / flag)
        status, self.output, errors = self._cli("mark", self.folder / "in", "--course", self.course, *options)
        assert status == 0, errors
        return self

    def column(self, *headings, file="gradebook.csv"):
        lines = made_up.gradebook(self.marks, file).items()
        return {name: tuple(map(row.get, headings)) if headings[1:] else row[headings[0]] for name, row in lines}

    def flags(self):
        with contextlib.closing(Records.of(self.marks)) as records:
            lines = Results(Output(self.marks), records, Judgements(self.marks)).lines
        kinds = {line.student.name: {flag.kind for flag in line.every_flag} for line in lines}
        return {name: own for name, own in kinds.items() if own}

    def grades(self):
        return [list(row.values())[5] for row in made_up.rows_of(self.marks / "worksheet.csv")]


@pytest.fixture
def marking(cli, tmp_path, monkeypatch):
    """The class's chart is left blank, which halves the time of a run."""
    monkeypatch.setattr(static, "image", lambda *arguments: b"")
    return Marking(cli, tmp_path)
