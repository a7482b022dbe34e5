"""Starting a practical of one's own in a course folder, from the files in ``template``."""

import tomllib
from collections.abc import Iterator
from pathlib import Path

import tomlkit
from tomlkit.items import Array, InlineTable

from labkit.decode import decode, read_bytes
from labkit.errors import Refusal, within
from labkit.quantities.rig_file import load_toml
from labkit.readings.store import write_atomically
from labkit.session import listing, nearby, own_practicals, trust
from labkit.teaching.opening import guides
from labkit.teaching.translation import catalogues, translated_file
from labkit.text import N_, say

TEMPLATE = Path(__file__).with_name("template")
_EXAMPLE = {"@EXAMPLE@": N_("Made-up readings"), "@ORIGIN@": N_("made-up example, not measured")}


def create(name: str, folder: Path) -> Iterator[str]:
    """Yields a sentence for each step. Everything is checked before anything is written."""
    listing.check_new_name(name)
    course_file, notebooks, course_text = folder / nearby.COURSE_FILE, folder, ""
    if course_file.exists():
        with within(course_file):
            data = read_bytes(course_file)
            notebooks = folder / listing.typed(load_toml(data), "notebooks", str, ".")
            course_text = _with_entry(data, name)
    code = own_practicals.file_for(folder, name)
    examples, guide = code.parent / "data" / name, notebooks / f"{name}.ipynb"
    for taken in (path for path in (code, examples, guide) if path.exists() or path.is_symlink()):
        raise Refusal("{file} exists already, and is kept. Choose another name.", file=taken)
    if name in nearby.adopt(folder).sections and not course_text:
        raise Refusal("This course has a practical called {name} already. Choose another name.", name=name)
    files = {
        code: "practical.py.txt",
        examples / "about.toml": "about.toml",
        examples / "example.csv": "example.csv",
        guide: "guide.ipynb",
    }
    try:
        for path in files:
            path.parent.mkdir(parents=True, exist_ok=True)
        for path, template in files.items():
            write_atomically(path, _filled(template, name))
        if course_text:
            write_atomically(course_file, course_text.encode())
    except OSError as error:
        raise Refusal("{file} cannot be written: {cause}.", file=error.filename, cause=error.strerror) from None
    yield say("The calculation is in {code}, and its made-up example in {folder}.", code=code, folder=examples)
    yield say("The guide is {file}.", file=guide)
    if course_text:
        yield say("It is the last practical in {file}.", file=course_file)
    trust.grant(code)
    guides.note(notebooks, {guide.name: guide.read_bytes()})
    yield say("Try “labkit analyse {name}”, or open the guide with “labkit lab .”.", name=name)


def _filled(template: str, name: str) -> bytes:
    text = (TEMPLATE / template).read_text(encoding="utf-8")
    if template.endswith(".ipynb"):
        text = translated_file(f"{catalogues.TEMPLATE}.ipynb", text.encode()).decode()
    words = {"@NAME@": name, "@MODULE@": name.replace("-", "_"), "@TITLE@": name.replace("-", " ").capitalize()}
    for mark, word in (words | _EXAMPLE).items():
        text = text.replace(mark, word)
    return text.encode()


def _with_entry(data: bytes, name: str) -> str:
    """The course file with this practical last, and all else as it was typed."""
    if name in listing.sections(load_toml(data)):
        raise Refusal("This course has a practical called {name} already. Choose another name.", name=name)
    text = decode(data)[0]
    try:
        document = tomlkit.parse(text)
        listed = document.get("practicals")
        if isinstance(listed, Array):
            listed.append(name)
        elif isinstance(listed, InlineTable):
            listed[name] = tomlkit.inline_table()
        newline = "\r\n" if "\r\n" in text else "\n"
        appended = newline.join([text.rstrip(), "", f"[practicals.{name}]", ""])
        edited = tomlkit.dumps(document) if isinstance(listed, Array | InlineTable) else appended
        tomllib.loads(edited)
    except ValueError as error:
        raise Refusal("A practical cannot be added until the file is plain TOML: {cause}", cause=error) from None
    return edited
