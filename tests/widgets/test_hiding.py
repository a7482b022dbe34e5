"""With ``hide_until_checked``, no answer of the check is shown before it has passed."""

import io
import json
import math
import re
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import labkit
from labkit.analysis import registry
from labkit.language import Language, localized, speaking
from labkit.quantities import glossary
from labkit.readings.work import dumps
from labkit.session import checking
from labkit.session.session import session_for
from labkit.session.veil import Answers, Veil
from tests.teaching.careful import WITH_A_CHECK, answered, measured, without_columns

PUMP = "pump-curves"
# What the student has typed, and the page's own bookkeeping and geometry.
NOT_SHOWN = {"cells", "readings", "carried", "test", "patch", "work", "items", "frame", "frames", "ranges", "ledger"}
NOT_SHOWN |= {"session", "identity", "shades", "axes", "help", "instructions", "key", "edition"}
NUMBER = re.compile(r"(?<![\w.])\d+(?:\.\d+)?")


def strings(value, path=""):
    if isinstance(value, str):
        yield path, value
    elif isinstance(value, dict | list | tuple):
        for key, each in value.items() if isinstance(value, dict) else enumerate(value):
            if key not in NOT_SHOWN:
                yield from strings(each, f"{path}/{key}")


def hidden_course(name, test):
    """Returns the work as it would be with every answer right."""
    Path("labkit.toml").write_text(f"[{name}]\nhide_until_checked = true\n")
    work = answered(name, test)
    Path(f"{name}.work.json").write_text(dumps(replace(work, attempts={})), encoding="utf-8")
    return work


def widgets_of(kernel, name):
    practical, pages = registry.get(name), [kernel.show(labkit.hand_in(name))]
    if any(each.slider for each in practical.parameters):
        results = [each.name for each in practical.check.results]
        pages.append(kernel.show(labkit.sliders(name, results=results)))
    own = {"water-hammer": (labkit.traces, labkit.surge_simulator), "sensor-calibration": (labkit.calibration,)}
    return pages + [kernel.show(make()) for make in own.get(name, ())]


def all_shown(form, others):
    """Every text that the pages are sent, and every one of ``form.analysis``."""
    analysis = form.form.analysis
    yield from strings(form.widget.spare(), "tabs")
    for page in (form, *others):
        yield from (("sliders", f"{each['value']:.4g}") for each in page.view.get("sliders", ()))
        yield from strings(page.view, type(page.widget).__name__)
        if gallery := getattr(page.widget, "_gallery", None):
            assert not json.loads(gallery.view).get("hover")
            yield from strings([json.loads(gallery.view), gallery.headline], "gallery")
            yield from strings([(each.title, each.notes) for each in gallery._charts], "downloads")
    yield from strings([[each.title, each.notes, [layer.label for layer in each.layers]] for each in analysis.charts])
    yield from strings([dict(analysis.cover), [table.texts for table in analysis.result_tables], repr(analysis)])
    assert all(result.value is None for result in analysis.results.values()) and not analysis.fits


def typed_in(test, case):
    given = [cell for sheet in test.tables.values() for each in sheet.rows for cell in each.cells]
    return {float(number) for text in (*given, *case.given.rig.texts.values()) for number in NUMBER.findall(text)}


def answers_of(case, row):
    values = {item: checking.expected(case, item, row)[0] for item in checking.items(case)}
    return {item.key(case): value for item, value in values.items() if not math.isnan(value)}


def leaks(shown, values, typed):
    """Numbers of three figures or more that are one of the values, as it would be rounded to them."""
    for path, text in shown:
        for match in NUMBER.finditer(text):
            number, decimals = float(match[0]), len(match[0].partition(".")[2])
            if len(match[0].replace(".", "").lstrip("0")) >= 3 and number not in typed:
                for name, value in values.items():
                    if abs(abs(value) - number) <= 0.5 * 10**-decimals:
                        yield name, match[0], path, text[max(match.start() - 40, 0) : match.end() + 15]


@pytest.mark.parametrize("name", WITH_A_CHECK)
def test_no_answer_or_equation_is_shown_with_a_decimal_comma_either(kernel, name):
    hidden_course(name, test := measured(name))
    with speaking(Language("es")):
        form, row = kernel.form(name), kernel.show(labkit.check(name)).view["row"]
        shown = [(path, re.sub(r"(?<=\d),(?=\d)", ".", text)) for path, text in all_shown(form, [])]
        case = session_for(name).case
    assert list(leaks(shown, answers_of(case, row), typed_in(test, case))) == []
    whole = " ".join(word for _, text in shown for word in text.split())
    assert [fit.equation for fit in case.analysis.fits.values() if " ".join(fit.equation.split()) in whole] == []


def fill_in(check, work, part):
    for key, attempt in work.attempts.items():
        if key.startswith(part):
            check.do("type", key=key, text=attempt.text)
    check.do("check")


@pytest.mark.parametrize("name", WITH_A_CHECK)
def test_no_answer_is_shown_before_its_part_has_passed(kernel, name):
    work = hidden_course(name, test := measured(name))
    form, check, others = kernel.form(name), kernel.show(labkit.check(name)), widgets_of(kernel, name)
    case, row, hand_in = session_for(name).case, check.view["row"], others[0]
    typed, values = typed_in(test, case), answers_of(case, row)
    assert values
    for part in ("columns", "results"):
        shown = [each for each in all_shown(form, others) if part == "columns" or not re.search("/rows/", each[0])]
        assert list(leaks(shown, values, typed)) == []
        for kind in ("html", "pdf", "xlsx"):
            hand_in.do("report", kind=kind)
        hand_in.do("hand_in")
        ((_, bundle),) = hand_in.downloads.items()
        assert zipfile.ZipFile(io.BytesIO(bundle)).namelist() == [f"{name}.work.json"]
        fill_in(check, work, part)
        values = {key: value for key, value in values.items() if not key.startswith(part)}
    assert not hand_in.view["locked"]
    assert form.form.analysis is session_for(name).case.analysis


def test_a_finding_keeps_its_reading_and_loses_the_answer(kernel):
    sheet = (test := measured(PUMP)).tables["readings"]
    torque = [column.quantity for column in sheet.columns].index("torque")
    hidden_course(PUMP, replace(test, tables={"readings": sheet.with_cells({(7, torque): "2.372"})}))
    (finding,) = kernel.form().view["findings"]
    assert re.findall(r"\? %|2\.372", finding["text"]) == ["? %", "2.372"]


def test_readings_typed_into_the_example_are_hidden_too(kernel):
    Path("labkit.toml").write_text(f"[{PUMP}]\nhide_until_checked = true\n")
    form, hand_in = kernel.form(), kernel.show(labkit.hand_in(PUMP))
    assert ("?" in form.derived("head"), hand_in.view["locked"]) == (False, False)
    form.do("cell", table="readings", row=4, column=0, text="1.3")
    assert (set(form.derived("head")), hand_in.view["locked"]) == ({"?"}, True)


def test_results_that_labkit_cannot_work_out_do_not_lock_the_report(kernel):
    work = hidden_course(PUMP, without_columns(measured(PUMP), "torque"))
    check, hand_in = kernel.show(labkit.check(PUMP)), kernel.show(labkit.hand_in(PUMP))
    assert hand_in.view["locked"]
    fill_in(check, work, "columns")
    assert not hand_in.view["locked"]


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("Best at 43.2 m³/h.", "Best at ? m³/h."),
        ("Best at 12.0 ± 0.3 L/s", "Best at ? ± 0.3 L/s"),
        ("From 43.21 to 50 m³/h", "From ? to 50 m³/h"),
        ("Q = 4.321×10¹, or 1.2e-02 m³/s", "Q = ?, or ? m³/s"),
        ("Q = 43.208 − 0.25 C", "Q = ? − 0.25 C"),
        ("Row 43 has 43.2 m at 50 m³/h.", "Row 43 has 43.2 m at 50 m³/h."),
    ],
)
def test_an_answer_is_known_in_any_unit_and_to_any_figures(text, shown):
    flow = Answers(glossary.FLOW, np.array([43.21 / 3600]), 0.01, (1 / 3600,), is_result=True)
    assert Veil([flow]).text(text) == shown
    with speaking(Language("es")):
        assert Veil([flow]).text(localized(text)) == localized(shown)
