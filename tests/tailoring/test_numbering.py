"""Titles, links, steps and questions in a course's own order."""

import nbformat
import pytest

from labkit.teaching.tailoring import numbering
from tests.tailoring.published import publish

NUMBERS = {"03-a.ipynb": 7, "04-b.ipynb": None}
A, B = "[practical 3](03-a.ipynb)", "[practical 4](04-b.ipynb)"


@pytest.mark.parametrize(
    ("text", "published"),
    [
        (f"See {A}.", "See [practical 7](03-a.ipynb)."),
        (f"It is 0.5 m. See {B} too. $H$ falls.", "It is 0.5 m. $H$ falls."),
        (f"**Keep it.** Use it in {B}.", "**Keep it.**"),
        (f"1. Start.\n2. Load {B}.\n3. Stop.", "1. Start.\n2. Stop."),
        (f"- Load {B}. Or measure.", "- Or measure."),
        (f"| a | b |\n| 1. One | {B} |", "| a | b |"),
        (f"One.\n\nSee {B}.\n\nTwo.", "One.\n\nTwo."),
        ("See [my notes](notes.ipynb).", "See [my notes](notes.ipynb)."),
    ],
)
def test_links(text, published):
    assert numbering.with_links(text, NUMBERS) == published


def test_steps_go_on_under_a_new_heading_unless_they_begin_again():
    text = "1. a\n4. b\n\n### Next\n\n6. c\n\n### Another\n\n1. d\n1. e"
    assert [line[0] for line in numbering.with_steps(text).split("\n") if ". " in line] == list("12312")


def test_questions_and_their_answers_close_a_gap():
    questions = [nbformat.v4.new_markdown_cell(f"**Question {number}. Why?**") for number in (1, 3)]
    answers = nbformat.v4.new_markdown_cell("**1. One.** Text\n\n**3. Three.** Text")
    numbering.number_questions(questions, [answers])
    assert (questions[1].source, answers.source) == ("**Question 2. Why?**", "**1. One.** Text\n\n**2. Three.** Text")


def test_a_guide_bears_the_courses_title_as_text_and_links_by_the_courses_order(tmp_path):
    guide = publish(tmp_path, "pump-curves", others=["elbow-loss", "cavitation-npsh"], title="<b>Pumps</b> & $5")
    assert guide.students.startswith("# Practical 1: \\<b\\>Pumps\\</b\\> \\& \\$5\n")
    assert ("[Practical 3](04-cavitation-npsh.ipynb)" in guide.students, "03-pump" in guide.students) == (True, False)
    assert "Navarra" in guide.students
