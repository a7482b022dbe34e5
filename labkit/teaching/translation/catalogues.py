"""The guides' catalogues: one for each guide, one for the template of a new guide, and one that they share."""

import gettext
from functools import cache
from pathlib import Path

from labkit import locales
from labkit.shipped import NOTEBOOKS

SHARED, TEMPLATE = "shared", "template"


def path_of(code: str, name: str) -> Path:
    return locales.path_of(code, f"guides/{name}")


@cache
def compiled(code: str, name: str) -> gettext.NullTranslations:
    return locales.load(code, f"guides/{name}")


@cache
def translations(code: str, name: str) -> dict[str, str]:
    """One whose English has changed is marked fuzzy, and is not used."""
    from babel.messages import pofile

    if not (path := path_of(code, name)).is_file():
        return {}
    with path.open("rb") as file:
        return {str(each.id): str(each.string) for each in pofile.read_po(file) if each.id and not each.fuzzy}


def of_drawing(name: str) -> str:
    """The catalogue of the guide that shows it, or the shared one if several do."""
    showing = [guide for guide, text in _guides().items() if f"figures/{Path(name).name}" in text]
    return showing[0] if len(showing) == 1 else SHARED


@cache
def _guides() -> dict[str, str]:
    """The text of each, with its passages."""
    passages = {path.stem: path.read_text("utf-8") for path in NOTEBOOKS.glob("passages/*.md")}
    return {path.stem: path.read_text("utf-8") + passages.get(path.stem, "") for path in NOTEBOOKS.glob("*.ipynb")}
