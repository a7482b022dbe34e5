"""A Spanish course, as docs/es has it: published, worked in a Spanish browser, handed in and marked."""

import io
import math
import re
import zipfile

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from labkit.shipped import JUPYTER
from tests.browser.lab import Lab
from tests.marking import made_up
from tests.translation import english

COURSE = """
title = "Máquinas hidráulicas"
language = "es"
repository = "https://github.com/ejemplo/curso"
rig = "banco.toml"
practicals = ["elbow-loss"]
"""
RIG = """
pipe_diameter = "18,3 mm"
roughness = "0,0015 mm"
tap_distance = "120 mm"
water_temperature = "20 °C"
pressure_meter = "piezometers"
flow_meter = "volume_time"
instruments.volume.accuracy = "0,5 % de 20 L"
"""
BORE, COEFFICIENT, SECONDS = 0.0183, 0.9, (25.0, 27.9, 31.1, 35.7, 42.3, 49.6, 62.6, 82.2)
# Code, the keys of a DataFrame and the names of the keyboard's keys are the same in every language.
# JupyterLab and Voilà have these in their code, out of the reach of any catalogue.
UNTRANSLATABLE = {"Skip to main panel", "Render Notebook with Voilà", "Open with Voilà in New Browser Tab"}
TEXTS = """() => [...document.querySelectorAll("body *")].flatMap((element) => {
    const skipped = "style, script, code, .cm-editor, mjx-container, .toolbar_div, .lm-Menu-itemShortcut";
    if (element.closest(skipped) || !(element.closest("select, svg") ?? element).checkVisibility()) return [];
    return [
        ...[...element.childNodes].filter((node) => node.nodeType === Node.TEXT_NODE).map((node) => node.data),
        ...["placeholder", "alt"].map((name) => element.getAttribute(name) ?? ""),
        ...["title", "aria-label"].map((name) => (element.closest(".labkit") && element.getAttribute(name)) || ""),
    ];
})"""


def comma(value, places):
    return f"{value:.{places}f}".replace(".", ",")


def flow_of(seconds):
    """Velocity, Reynolds number, the elbow's loss and the pipe's, when 10 L take so long. The friction is Blasius's."""
    velocity = 0.01 / seconds / (math.pi * BORE**2 / 4)
    reynolds, head = velocity * BORE / 1.003e-6, velocity**2 / (2 * 9.80665)
    return velocity, reynolds, COEFFICIENT * head, 0.316 / reynolds**0.25 * 0.12 / BORE * head


def rows():
    for sweep, direction, times in (("1", "descendente", SECONDS), ("2", "ascendente", SECONDS[::-2])):
        for seconds in times:
            fall = 1000 * sum(flow_of(seconds)[2:])
            yield {
                "Barrido": sweep,
                "Sentido": direction,
                "Nivel aguas arriba": comma(240 + 0.3 * fall, 1),
                "Nivel aguas abajo": comma(240 - 0.7 * fall, 1),
                "Volumen": "10",
                "Tiempo": comma(seconds, 1),
            }


class Reader:
    """Keeps each line that a user meets, with the place where it was first met."""

    def __init__(self, cli):
        self.cli, self.lines = cli, {}

    def read(self, place, *texts):
        self.lines = {line.strip(): place for text in texts for line in text.splitlines()} | self.lines

    def look(self, place, page):
        self.read(place, *page.evaluate(TEXTS))

    def run(self, *arguments):
        status, *said = self.cli(*arguments)
        assert status == 0, said
        self.read(f"labkit {arguments[0]}", *said)

    def scroll_through(self, place, notebook):
        """JupyterLab keeps the cells that are out of sight off the page."""
        for index in range(notebook.page.evaluate("jupyterapp.shell.currentWidget.content.widgets.length")):
            notebook.page.evaluate(
                """async (index) => {
                    const notebook = jupyterapp.shell.currentWidget.content;
                    await notebook.scrollToItem(index, "start");
                    await notebook.widgets[index].ready;
                }""",
                index,
            )
            self.look(f"{place}, cell {index}", notebook.page)

    def english(self):
        return [f"{self.lines[line]}: {line}" for line in self.lines.keys() - UNTRANSLATABLE if english.words_in(line)]


def take_readings(notebook, reader):
    page, form = notebook.page, notebook.form()
    reader.look("empty form", page)
    cells = form.locator(".labkit-grid input[aria-label$=', fila 1']")
    labels = [each.removesuffix(", fila 1") for each in cells.evaluate_all("(all) => all.map((e) => e.ariaLabel)")]
    columns = [label for label in labels if label != "Nota"]
    cells.first.click()
    for row in rows():
        notebook.type_row(*(row[label] for label in columns))
    notebook.settle()
    expect(page.get_by_label("Tiempo, fila 12", exact=True)).to_have_value("27,9")
    expect(form).to_contain_text(re.compile(r"0,(89|90)\d"))
    for tab in form.get_by_role("tab").all():
        tab.click()
        notebook.settle()
        reader.look(f"tab {tab.inner_text()}", page)


def pass_the_check(notebook, reader):
    page, (velocity, reynolds, loss, friction) = notebook.page, flow_of(SECONDS[1])
    notebook.scroll_to("labkit.check(")
    page.get_by_label("Fila que resolver").select_option("Fila 2")
    notebook.settle()
    boxes = page.locator(".labkit-card:has(.labkit-verdict) input")
    boxes.nth(3).fill(comma(COEFFICIENT * (1 + friction / loss), 3))
    notebook.click("Comprobar")
    expect(page.locator(".labkit-wrong")).to_contain_text("fricción")
    reader.look("hint", page)
    for place, value in enumerate((velocity, reynolds, loss, COEFFICIENT, COEFFICIENT)):
        boxes.nth(place).fill(comma(value, 4 if value < 100 else 0))
    notebook.click("Comprobar")
    expect(page.locator(".labkit-right")).to_have_count(5)
    reader.look("check", page)


def hand_in(notebook, reader):
    page = notebook.page
    notebook.scroll_to('"prediction"')
    page.get_by_label("Predicción: ¿cuánto vale la pérdida?").fill("Unos 6,9 cm: crece con el cuadrado del caudal.")
    notebook.scroll_to("labkit.hand_in(")
    page.get_by_label("Nombres", exact=True).fill(f"{made_up.name(0)}; {made_up.name(1)}")
    name, content = notebook.download("Descargar la entrega")
    reader.look("hand-in", page)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        pdf = PdfReader(io.BytesIO(archive.read(next(each for each in archive.namelist() if each.endswith(".pdf")))))
    report = "\n".join(each.extract_text() for each in pdf.pages)
    assert "27,9" in report and "Unos 6,9 cm" in report
    reader.read("PDF", report)
    return name, content


def open_the_menus(page, reader):
    menus = page.locator("#jp-MainMenu .lm-MenuBar-item:visible")
    expect(menus.first).to_have_text("Archivo")
    for menu in menus.all():
        menu.click()
        expect(page.locator(".lm-Menu")).to_be_visible()
        reader.look(f"menu {menu.inner_text()}", page)
        page.keyboard.press("Escape")


def mark_the_answer(notebook, reader):
    page = notebook.page
    expect(page.locator(".labkit-marking-answer")).to_contain_text("Unos 6,9 cm")
    reader.look("marking form", page)
    page.get_by_label("Calificación", exact=True).focus()
    notebook.type_row("7,5", "Falta el segundo caudal.")
    expect(page.locator(".labkit-marking [role=status]")).to_have_text("Guardado")
    notebook.click("Nombres y archivos")
    reader.look("names and files", page)
    notebook.click("Generar calificaciones y retroalimentación")
    expect(page.locator(".labkit-marking")).to_contain_text("worksheet.csv")
    reader.look("marks written", page)


@pytest.mark.timeout(600)
def test_from_the_start_page_to_a_marked_hand_in_without_english(browser, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(made_up.lay_out(tmp_path, {"course.toml": COURSE, "banco.toml": RIG}))
    reader, marks = Reader(cli), tmp_path / "entregas-marks"
    reader.run("publish", "course.toml", "--no-site")
    reader.read("README", (tmp_path / "published" / "README.md").read_text("utf-8"))

    with Lab(tmp_path / "published") as lab:
        notebook = lab.open(browser, "00-start.ipynb", locale="es-ES")
        page = notebook.page
        notebook.wait_until_opened()
        open_the_menus(page, reader)
        reader.scroll_through("start page", notebook)
        page.evaluate("jupyterapp.shell.currentWidget.content.scrollToItem(0)")
        page.get_by_role("link", name="Pérdida de carga en un codo").first.click()
        page.wait_for_function("jupyterapp.shell.currentWidget.context?.path === '05-elbow-loss.ipynb'")
        notebook.wait_for_kernel()
        assert notebook.wait_until_opened()
        take_readings(notebook, reader)
        pass_the_check(notebook, reader)
        name, content = hand_in(notebook, reader)
        reader.scroll_through("guide", notebook)
        assert ([each for each in notebook.outputs() if "ename" in each], notebook.errors) == ([], [])
        notebook.close()

    download = made_up.zipped({f"{made_up.folder_of(0)}/{name}": content})
    sheet = made_up.worksheet(range(3), made_up.SPANISH, most="10,00")
    made_up.lay_out(tmp_path, {"entregas.zip": download, "hoja.csv": sheet})
    reader.run("mark", "entregas.zip", "--course", "course.toml", "--worksheet", "hoja.csv")
    paths = {"JUPYTER_PATH": str(JUPYTER / "share"), "JUPYTER_CONFIG_PATH": str(JUPYTER / "etc")}
    with Lab(marks, plain=True, **paths) as lab:
        notebook = lab.open(browser, "marking.ipynb", locale="es-ES").bring_to_life()
        mark_the_answer(notebook, reader)
        with zipfile.ZipFile(marks / "feedback.zip") as archive:
            feedback = archive.read(archive.namelist()[0]).decode()
        (page := notebook.page.context.new_page()).set_content(feedback)
        expect(page.locator("body")).to_contain_text("Falta el segundo caudal.")
        reader.look("feedback", page)
        notebook.close()

    grades = made_up.rows_of(marks / "worksheet.csv")
    reader.read("worksheet", *(row["Comentarios de retroalimentación"] for row in grades))
    # All 7 marks for the readings and the check, and 7.5 of 10 for one of the 7 questions that share the other 3.
    assert [row["Calificación"] for row in grades] == [f"{7 + 0.75 * 3 / 7:.2f}"] * 2 + [""]
    assert {"1. Objetivos", "8. Entrega", "Ejecutar todas las celdas", "Respuesta modelo"} <= reader.lines.keys()
    assert not reader.english(), "\n".join(sorted(reader.english()))
