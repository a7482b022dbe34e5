"""Control characters, other scripts and sheer size, in reports and charts."""

import io
import subprocess
import sys
from xml.etree import ElementTree

import pandas as pd
import pypdf
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager

import labkit
from labkit import limits
from labkit.charts import fonts, static
from labkit.reports import pdf
from labkit.reports.blocks import Block
from labkit.shipped import DATA

ELBOW = pd.read_csv(DATA / "elbow-loss" / "elbow.readings.csv")
CHINESE, HINDI, THAI = "水泵", "पंप", "ปั๊ม"


def elbow(name):
    return ELBOW.assign(series=[f"{name} {each}" for each in ELBOW["series"]])


def chart_with(name):
    charts = labkit.analyse("elbow-loss", elbow(name)).charts
    return next(chart for chart in charts if any(name in layer.label for layer in chart.legend))


def text_of(data):
    return "\n".join(page.extract_text() for page in pypdf.PdfReader(io.BytesIO(data)).pages)


@pytest.fixture
def system_font(tmp_path, monkeypatch):
    """Gives the computer one font, of squares for these letters, or none."""

    def install(letters):
        paths = [str(tmp_path / "squares.ttf")] if letters else []
        for path in paths:
            names = [".notdef", *(f"u{ord(letter):X}" for letter in letters)]
            (pen := TTGlyphPen(None)).moveTo((0, 0))
            for corner in ((0, 700), (700, 700), (700, 0)):
                pen.lineTo(corner)
            pen.closePath()
            builder = FontBuilder(1000, isTTF=True)
            builder.setupGlyphOrder(names)
            builder.setupCharacterMap(dict(zip(map(ord, letters), names[1:], strict=True)))
            builder.setupGlyf(dict.fromkeys(names, pen.glyph()))
            builder.setupHorizontalMetrics(dict.fromkeys(names, (800, 0)))
            builder.setupHorizontalHeader(ascent=800, descent=-200)
            builder.setupNameTable({"familyName": "Squares", "styleName": "Regular", "psName": "Squares"})
            builder.setupOS2()
            builder.setupPost()
            builder.save(path)
        monkeypatch.setattr(font_manager, "findSystemFonts", lambda: paths)

    fonts._covering.cache_clear()
    yield install
    fonts._covering.cache_clear()


@pytest.mark.parametrize("name", ["Group\x0bA", "\x01\x1b[2J\x85", "a --> b", "x" * 1900])
def test_any_name_of_a_series_can_be_drawn(name):
    chart = chart_with(name)
    assert ElementTree.fromstring(static.image([chart], "svg")).tag.endswith("svg")


def test_a_control_character_in_a_series_reaches_the_pdf_as_a_mark(tmp_path):
    labkit.report("elbow-loss", elbow("Group\x0bA"), output=tmp_path / "a.pdf")
    assert "Group\ufffdA" in text_of((tmp_path / "a.pdf").read_bytes())


@pytest.mark.parametrize("word", [CHINESE, HINDI, THAI])
def test_a_script_without_a_font_draws_a_warning(system_font, caplog, word):
    system_font("")
    text = text_of(pdf.document("Title", [Block("title", "Title"), Block("text", word)]))
    (record,) = caplog.records
    assert record.getMessage()[:40] in text


def test_a_script_is_set_in_a_font_of_the_computer(system_font, caplog):
    system_font(CHINESE)
    data = pdf.document("Title", [Block("title", "Title"), Block("text", CHINESE)])
    used = pypdf.PdfReader(io.BytesIO(data)).pages[0]["/Resources"]["/Font"].values()
    assert any("Squares" in font["/BaseFont"] for font in used)
    assert (CHINESE in text_of(data), caplog.records) == (True, [])


@pytest.mark.parametrize(("letters", "used", "warned"), [(CHINESE, True, False), ("", False, True)])
def test_a_chart_uses_such_a_font_or_says_that_there_is_none(system_font, letters, used, warned):
    system_font(letters)
    chart = chart_with(CHINESE)
    svg = static.image([chart], "svg").decode()
    assert ('id="Squares-' in svg, "CJK UNIFIED" in svg) == (used, warned)


def test_a_long_table_keeps_every_row_under_its_headings():
    rows = [["Row", "Flow [m³/h]", *"abcdef"], *([str(row), f"{row}.25", *"123456"] for row in range(1, 2001))]
    pages = pypdf.PdfReader(io.BytesIO(pdf.document("Title", [Block("title", "Title"), Block("numbers", rows=rows)])))
    texts = [page.extract_text() for page in pages.pages]
    assert [line.split() for text in texts for line in text.splitlines() if ".25" in line] == rows[1:]
    assert all("[m³/h]" in text for text in texts if ".25" in text)


def test_a_report_too_long_for_a_pdf_is_refused():
    with pytest.raises(labkit.Refusal, match=str(limits.PDF_CHARACTERS)):
        pdf.document("Title", [Block("text", "word " * 1000)] * 601)


def test_redirected_output_is_utf8_whatever_the_code_page(monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    done = subprocess.run([sys.executable, "-m", "labkit", "analyse", "pump-curves"], capture_output=True, check=True)
    assert "η = " in done.stdout.decode("utf-8")
