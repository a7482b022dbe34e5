"""Every widget in a pseudo-language, where any English that is left shows."""

import gettext
import io
import re

from babel.messages import Catalog, mofile
from playwright.sync_api import expect

from labkit import language
from labkit.analysis import registry
from labkit.language import present
from labkit.widgets import base
from tests.browser.lab import write_notebook
from tests.translation import crawl, pseudo

# One cell, since JupyterLab keeps the cells that are out of sight off the page.
WIDGETS = """import os
os.environ[{variable!r}] = {catalogue!r}
import labkit
display(
    labkit.live("pump-curves"),
    labkit.form("pump-curves"),
    labkit.check("pump-curves"),
    labkit.question("pump-curves", "why", "¿…?"),
    labkit.hand_in("pump-curves"),
    labkit.sliders("impeller-comparison", constants=["hydraulic_efficiency"], charts=["impeller"]),
    labkit.form("pump-teardown"),
    labkit.calibration(),
    labkit.traces(),
    labkit.surge_simulator(),
)"""
# All but bqplot's own toolbar, which is never shown.
ELEMENTS = ".jp-OutputArea-output :not(style, .toolbar_div *)"
TEXTS = """(selector) => [...document.querySelectorAll(selector)].flatMap((element) => [
    ...[...element.childNodes].filter((node) => node.nodeType === Node.TEXT_NODE).map((node) => node.data),
    ...["title", "placeholder", "aria-label", "aria-description"].map((name) => element.getAttribute(name) ?? ""),
    ...["::before", "::after"].map((part) => getComputedStyle(element, part).content.match(/"(.*)"/)?.[1] ?? ""),
])"""


def test_no_english_is_left_in_any_widget(lab, open_notebook, tmp_path):
    catalogue = str(pseudo.write_catalogue(tmp_path / "pseudo.mo"))
    write_notebook(
        lab.folder / "pseudo.ipynb", WIDGETS.format(variable=language.CATALOGUE_VARIABLE, catalogue=catalogue)
    )
    notebook = open_notebook("pseudo.ipynb")
    page, seen = notebook.page, set()
    assert [output for output in notebook.outputs() if "ename" in output] == []

    def look():
        notebook.settle()
        seen.update(page.evaluate(TEXTS, ELEMENTS))

    def press(label, within=page):
        within.get_by_role("button", name=pseudo.accented(label), exact=True).dispatch_event("click")
        look()

    def open_tabs(widget):
        for tab in widget.get_by_role("tab").all():
            tab.dispatch_event("click")
            look()

    form, worksheet = page.locator(".labkit-form:has(.labkit-tabs)"), page.locator(".labkit-worksheet")
    for chart in ("head", "losses", "impeller", "trace", "simulation"):
        expect(notebook.chart(chart).locator(".axis").first).to_be_attached()
    open_tabs(form)
    page.locator(".labkit-card .labkit-list input").first.fill("1")
    page.keyboard.press("Enter")
    press("Check", page.locator(".labkit-card"))
    open_tabs(worksheet)
    press("Check", worksheet)
    press("Take a simulated trace")
    press("Send to the table")
    press("Start my own readings")
    press("Connect")
    expect(page.locator(".labkit-tile output:visible").first).to_contain_text(re.compile(r"\d"))
    open_tabs(form)

    names = ("pump-curves", "impeller-comparison", "sensor-calibration", "water-hammer")
    typed = {name for practical in map(registry.get, names) for name in crawl.not_labkits(practical)}
    allowed = {"SVG", "PNG", *filter(str.islower, typed)}
    assert {pseudo.accented("Download the hand-in"), pseudo.accented("Lines for the rig file")} <= seen
    english = sorted(each for each in seen if pseudo.english_in(each, allowed))
    assert not english, "\n".join(english)
    assert notebook.errors == []


def test_a_script_follows_the_plural_rule_of_its_catalogue(browser, tmp_path, monkeypatch):
    polish = Catalog(locale="pl")
    polish.add(("{count} row", "{count} rows"), ("{count} wiersz", "{count} wiersze", "{count} wierszy"))
    polish.add("Not in this script", "Nie w tym skrypcie")
    mofile.write_mo(file := io.BytesIO(), polish)
    (tmp_path / "static").mkdir()
    (tmp_path / "static" / "rows.js").write_text(
        'return [1, 2, 5, 12, 22, 201, 1024].map((count) => sayCount("{count} row", "{count} rows", count));'
    )
    english = base.script("rows", beside=str(tmp_path / "widget.py"))
    monkeypatch.setattr(present(), "catalogue", gettext.GNUTranslations(io.BytesIO(file.getvalue())))
    translated = base.script("rows", beside=str(tmp_path / "widget.py"))
    assert "skrypcie" not in translated
    with browser.new_context() as context:
        page = context.new_page()
        assert page.evaluate(f"() => {{ {english} }}")[:2] == ["1 row", "2 rows"]
        said = ", ".join(page.evaluate(f"() => {{ {translated} }}"))
    assert said == "1 wiersz, 2 wiersze, 5 wierszy, 12 wierszy, 22 wiersze, 201 wierszy, 1024 wiersze"


def test_the_catalogue_can_find_every_message_of_the_scripts():
    """A message is a literal in double quotes, or a name that stands for one marked with N_."""
    hidden = r"""\b(?:say|sayCount|N_)\((?!\s*(?:"|[\w.\[\]]+\s*[,)=])).*"""
    scripts = (pseudo.ROOT / "labkit").rglob("*.js")
    assert [call for path in scripts for call in re.findall(hidden, path.read_text("utf-8"))] == []
