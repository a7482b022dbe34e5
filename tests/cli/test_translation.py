"""In a pseudo-language, no English is left in the command's help and output, or in the files that it writes."""

import csv
import html
import json
import os
import re
import subprocess
import sys
import zipfile

import openpyxl
import pypdf
import pytest

from labkit import language
from labkit.analysis import registry
from labkit.cli import parser
from labkit.readings.work import Answer, Attempt, Work, dumps
from tests import teacher
from tests.translation import crawl, pseudo

SUBCOMMANDS = list(parser.build()[1])
# What users type, and the names of programs.
NAMES = {
    *SUBCOMMANDS,
    *registry.built_in(),
    "Note",
    "JupyterLab",
    "Voila",
    "feedback",
    "help",
    "json",
    "marks",
    "site",
    "text",
}
SCRIPT = """
import contextlib, json, sys
from labkit.cli import main
for arguments in json.loads(sys.argv[1]):
    with contextlib.suppress(SystemExit):
        main(arguments)
"""
COMMANDS = [
    "--help",
    *(f"{name} --help" for name in SUBCOMMANDS),
    "",
    "analyse",
    "analyse pump-curves --method x",
    "list --x",
    "list",
    "init 1",
    "verify pump-curves",
    "simulate pump-curves -o 2.csv",
    "publish 3.toml --no-site",
    "mark in",
    *(f"report pump-curves in/1.json -o curves.{kind}" for kind in ("pdf", "html", "xlsx")),
    *(f"report pump-teardown in/4.json -o teardown.{kind}" for kind in ("pdf", "html", "xlsx")),
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Where every command was run, in a process of its own. What they printed is in ``output``."""
    folder = tmp_path_factory.mktemp("pseudo")
    fields = {"answers": {"q": Answer("1?", "2.")}, "attempts": {"columns.head": Attempt("18.05", 5, 1)}}
    teacher.write_work(folder / "in/1.json", names="A", **fields)
    teacher.write_work(folder / "in/2.json")
    zipfile.ZipFile(folder / "in/3.zip", "w").close()
    (folder / "in/4.json").write_text(dumps(Work("pump-teardown", names="B")))
    (folder / "3.toml").write_text('repository = "https://example.org/a/b"\npracticals = ["pump-curves"]')
    catalogue = pseudo.write_catalogue(folder / "pseudo.mo")
    variables = {language.CATALOGUE_VARIABLE: str(catalogue), "PYTHONUTF8": "1", "PYTHONPATH": str(pseudo.ROOT)}
    command = [sys.executable, "-c", SCRIPT, json.dumps([line.split() for line in COMMANDS])]
    with (folder / "output").open("wb") as output:
        environment = os.environ | variables | {"COLUMNS": "400"}
        subprocess.run(command, cwd=folder, env=environment, stdout=output, stderr=output, check=True)
    return folder


def english(texts, *allowed):
    known = {*crawl.not_labkits(registry.get("pump-curves")), *NAMES, *allowed}
    return {word for each in texts for word in pseudo.english_in(each, known)}


def visible(page):
    source = page.read_text("utf-8")
    assert f'<html lang="{pseudo.template().locale}">' in source
    shown = re.sub(r"<style>.*?</style>|<[^>]*>", " ", source, flags=re.DOTALL)
    return html.unescape(" ".join([shown, *re.findall(r' alt="([^"]*)"', source)]))


def test_the_help_and_the_output(folder):
    output = (folder / "output").read_text("utf-8")
    assert output.count(pseudo.accented("usage:")) > len(SUBCOMMANDS)
    assert [word for word in english([output]) if not word.isupper()] == []


@pytest.mark.parametrize("name", ["curves", "teardown"])
def test_the_reports(folder, name):
    pdf = pypdf.PdfReader(folder / f"{name}.pdf")
    assert pdf.root_object["/Lang"] == str(pseudo.template().locale)
    assert english(page.extract_text() for page in pdf.pages) == set()
    assert english([visible(folder / f"{name}.html")]) == set()
    book = openpyxl.load_workbook(folder / f"{name}.xlsx")
    cells = [cell for sheet in book for row in sheet.values for cell in row if isinstance(cell, str)]
    keys = [table.name.capitalize() for table in registry.get("pump-curves").tables]
    assert english([*book.sheetnames, *cells], *keys) == set()


def test_the_marks(folder):
    pages = list((folder / "in/marks").rglob("*.html"))
    rows = list(csv.DictReader((folder / "in/marks/gradebook.csv").read_text("utf-8-sig").splitlines()))
    remarks = [row[key] for row in rows for key in ("flags", "problem") if row[key]]
    assert (len(pages), len(remarks)) == (4, 3)
    assert english([*map(visible, pages), *remarks]) == set()


def test_the_published_readme(folder):
    readme = (folder / "published/README.md").read_text("utf-8")
    assert english([re.sub(r"\(https:\S*\)|    .*", "", readme)]) == set()
