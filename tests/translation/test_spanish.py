"""Every practical in Spanish: what it shows, and that its work is the same as in English."""

import subprocess
import sys

import pytest

from labkit.analysis import registry
from labkit.language import Language, speaking
from labkit.readings.work import dumps
from labkit.session import examples
from labkit.teaching.marking.scoring.assessment import Assessor
from tests.teaching import careful
from tests.translation import pseudo


@pytest.mark.parametrize("part", range(3))
def test_no_decimal_point_is_shown_and_the_data_are_those_of_english(part):
    command = [sys.executable, "-X", "utf8", "-m", "tests.translation.points", *registry.built_in()[part::3]]
    assert subprocess.check_output(command, cwd=pseudo.ROOT, encoding="utf-8").splitlines() == []


@pytest.mark.parametrize("name", careful.WITH_A_CHECK)
def test_work_is_stored_and_marked_the_same_in_both_languages(name):
    files, marks = [], []
    try:
        for language in (Language("es"), Language()):
            examples._load.cache_clear()
            with speaking(language):
                work = careful.answered(name, careful.measured(name), factor=1.0 + len(name) % 2)
                assessment = careful.assess(Assessor(None), work)
            files.append(dumps(work))

            marks.append((assessment.points, [flag.kind for flag in assessment.flags]))
    finally:
        examples._load.cache_clear()
    assert files[0] == files[1]
    assert marks[0] == marks[1]
    assert any(marks[0][0].values())
