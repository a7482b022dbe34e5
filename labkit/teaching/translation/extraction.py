"""Collecting the messages of every guide, and keeping a language's catalogues in step with them."""

import difflib
import html
import json
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from babel.messages import Catalog, pofile

from labkit.shipped import NOTEBOOKS
from labkit.teaching import new_practical, start_prose
from labkit.teaching.layout import START
from labkit.teaching.tailoring import passages
from labkit.teaching.translation import catalogues, message as messages
from labkit.teaching.translation.catalogues import SHARED, TEMPLATE
from labkit.teaching.translation.message import HEADING, Message
from labkit.teaching.translation.segments import Segmenter

# A shorter message may mean another thing in another guide, so each guide translates it for itself.
_FEWEST_SHARED_WORDS = 4


@dataclass(frozen=True)
class Use:
    """``place`` is a cell's id or a file's name. A message that ``is_sought`` is looked for in the others there."""

    message: Message
    place: str
    in_passage: bool = False
    is_sought: bool = False


def uses() -> dict[str, list[Use]]:
    """Those of each guide in reading order, and those of the shared passages and drawings."""
    found: dict[str, list[Use]] = {SHARED: []}
    for path in sorted(NOTEBOOKS.glob("passages/shared/*")):
        found[SHARED] += _collected("template", path.read_text("utf-8"), f"shared/{path.name}", in_passage=True)
    for path in sorted(NOTEBOOKS.glob("*.ipynb")):
        found[path.stem] = list(_of_guide(path))
    for first, *others in start_prose.CHOICES:
        found[Path(START).stem] += [replace(use, is_sought=True) for use in _collected("markdown", first, "")]
        found[Path(START).stem] += _collected("markdown", "\n".join(others), "in place of that")
    for path in sorted(NOTEBOOKS.glob("figures/*.svg")):
        svg, name = path.read_text("utf-8"), catalogues.of_drawing(path.name)
        found[name] += _collected("drawing", svg, path.name)
        for template in re.findall(r' data-draw="([^"]*)"', svg):
            found[name] += _collected("template", html.unescape(template), path.name, in_passage=True)
    found[TEMPLATE] = list(_of_guide(new_practical.TEMPLATE / "guide.ipynb"))
    return found


def _of_guide(path: Path) -> Iterator[Use]:
    file = NOTEBOOKS / passages.FOLDER / f"{path.stem}.md"
    preamble, templates = passages.parts(file) if file.exists() else ("", {})
    yield from _collected("template", preamble, "preamble", in_passage=True)
    for cell in json.loads(path.read_bytes())["cells"]:
        yield from _collected(
            "python" if cell["cell_type"] == "code" else "markdown", "".join(cell["source"]), cell["id"]
        )
        passage = templates.get(cell["id"], "")
        yield from _collected("template", passage, cell["id"], in_passage=True, is_code=cell["cell_type"] == "code")


def _collected(method: str, text: str, place: str, *, in_passage: bool = False, **options: bool) -> list[Use]:
    found: list[Use] = []

    def note(message: Message) -> str:
        found.append(Use(message, place, in_passage))
        return ""

    getattr(Segmenter(note), method)(text, **options)
    return found


def divided(every: Mapping[str, list[Use]]) -> dict[str, dict[str, Use]]:
    """Each catalogue's messages, with the first use of each."""
    counts = Counter(text for found in every.values() for text in {use.message.text for use in found})
    shared = {use.message.text: use for use in reversed(every[SHARED])}
    books: dict[str, dict[str, Use]] = {name: {} for name in every}
    for name, found in every.items():
        for use in found:
            text = use.message.text
            is_whole = use.message.kind == HEADING or len(text.split()) >= _FEWEST_SHARED_WORDS
            is_shared = is_whole and (counts[text] > 1 or text in shared)
            books[SHARED if is_shared else name].setdefault(text, use)
    return books


def write(code: str, name: str, book: Mapping[str, Use], known: Mapping[str, str], earlier: Mapping[str, str]) -> None:
    """A message that is not ``known`` gets the translation of the most like of the ``earlier`` ones, marked fuzzy."""
    catalogue = Catalog(locale=code, project="labkit", charset="utf-8", fuzzy=False, header_comment=f"# {name}")
    for text, use in book.items():
        like = [] if known.get(text) else difflib.get_close_matches(text, earlier, 1, 0.8)
        notes = [f"<{n}> {' '.join(source.split())[:100]}" for n, source in enumerate(use.message.hidden, 1)]
        entry = catalogue.add(text, known.get(text) or (earlier[like[0]] if like else ""), auto_comments=notes)
        entry.locations, entry.flags = [(use.place.replace(" ", "-") or name, 0)], {"fuzzy"} if like else set()
    path = catalogues.path_of(code, name)
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        file.write(
            f'msgid ""\nmsgstr ""\n"Language: {code}\\n"\n"Content-Type: text/plain; charset=utf-8\\n"\n\n'.encode()
        )
        pofile.write_po(file, catalogue, width=0, omit_header=True, include_lineno=False)
    catalogues.translations.cache_clear()
    catalogues.compiled.cache_clear()


def update(code: str) -> None:
    """A translation follows its message from one catalogue to another."""
    books = divided(uses())
    before = {name: _entries(code, name) for name in books}
    anywhere = {text: words for name in books for text, words in catalogues.translations(code, name).items() if words}
    own = {name: {t: w for t, w in catalogues.translations(code, name).items() if w} for name in books}
    for name, book in books.items():
        moved = anywhere if name == SHARED else own[SHARED]
        moved = {text: words for text, words in moved.items() if name == SHARED or text not in books[SHARED]}
        known = moved | own[name]
        write(code, name, book, known, {t: w for t, w in before[name].items() if w and not (t in book and t in known)})


def _entries(code: str, name: str) -> dict[str, str]:
    if not (path := catalogues.path_of(code, name)).exists():
        return {}
    with path.open("rb") as file:
        return {str(each.id): str(each.string) for each in pofile.read_po(file) if each.id}


def problems(
    code: str, name: str, every: Mapping[str, list[Use]], book: Mapping[str, Use]
) -> Iterator[tuple[str, str]]:
    """The English of each message that is to be seen to, and why."""
    own = catalogues.translations(code, name)
    known = catalogues.translations(code, SHARED) | {text: words for text, words in own.items() if words}
    yield from ((text, "it is not translated") for text in book if not own.get(text))
    yield from ((text, "its English has changed or gone") for text in own if text not in book)
    for use in dict.fromkeys([*every[name], *book.values()]):
        if translation := known.get(text := use.message.text):
            yield from ((text, fault) for fault in messages.faults(use.message, translation))
            yield from ((text, fault) for fault in _unfound(use, known, every[name], every[SHARED]))


def _unfound(use: Use, known: Mapping[str, str], own: list[Use], shared: list[Use]) -> Iterator[str]:
    """Words that a template cuts at or replaces must stand in the translation of the text in which it seeks them."""
    text = use.message.text
    ours, theirs = messages.slots(text), messages.slots(known[text])
    pairs = [(ours[n][at], theirs[n][at]) for n, at in use.message.sought if at < len(theirs.get(n, ()))]
    for english, translation in pairs + [(text, known[text])] * use.is_sought:
        holders = [each for each in [*own, *shared] if english in each.message.text and each.message.text != text]
        holders += [each for each in own if use.is_sought and each.message.text == text and not each.is_sought]
        in_cell = [each for each in holders if each.place == use.place and not each.in_passage]
        texts = [known.get(each.message.text) for each in in_cell or holders if not each.message.sought]
        if texts and all(texts) and not any(translation in (each or "") for each in texts):
            yield f"{translation!r} is sought in, and must stand word for word in: {texts[0]}"
