from pathlib import Path

import pytest

from labkit.analysis import registry
from tests.authoring import lesson


@pytest.fixture(autouse=True)
def every_message_is_in_the_catalogue():
    """An author's own sentences are not labkit's to translate."""


@pytest.fixture
def written(kernel):
    """Writes the lesson's finished practical into the notebook's folder, with one text put for another."""

    def write(old="", new=""):
        assert old in lesson.finished()
        Path(lesson.FILE).write_text(lesson.finished().replace(old, new), "utf-8")
        return lesson.FILE

    yield write
    registry.registered.clear()
