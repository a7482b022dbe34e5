"""The gettext catalogues: a folder for each language, with a ``.po`` file for each domain.

A catalogue is compiled when it is first used, and kept in the user's cache under the hash of its source.
"""

import gettext
import io
import os
import struct
from contextlib import suppress
from pathlib import Path

FOLDER = Path(__file__).parent
DOMAIN = "labkit"
_DECIMAL_MARK = "labkit.locales.decimal_mark"


def path_of(code: str, domain: str = DOMAIN) -> Path:
    return FOLDER / code / f"{domain}.po"


def jupyter_settings(code: str) -> Path:
    """A folder for Jupyter's configuration path, which makes this language the default of JupyterLab's menus."""
    return FOLDER / code / "jupyter"


def codes() -> list[str]:
    return sorted(path.parent.name for path in FOLDER.glob(f"*/{DOMAIN}.po"))


def load(code: str, domain: str = DOMAIN) -> gettext.NullTranslations:
    """Where there is no such catalogue, every message stays as it is."""
    path = path_of(code, domain)
    if not path.exists():
        return gettext.NullTranslations()
    import hashlib

    source = path.read_bytes()
    cached = _cache() / f"{code}-{path.stem}-{hashlib.sha256(source).hexdigest()[:16]}.mo"
    with suppress(OSError, ValueError, struct.error), cached.open("rb") as file:
        return gettext.GNUTranslations(file)
    try:
        compiled = _compiled(source)
    except ImportError:  # labkit.bootstrap speaks before Babel is installed.
        return gettext.NullTranslations()
    with suppress(OSError):
        cached.parent.mkdir(parents=True, exist_ok=True)
        partial = cached.with_suffix(f".{os.getpid()}")
        partial.write_bytes(compiled)
        partial.replace(cached)
    return gettext.GNUTranslations(io.BytesIO(compiled))


def decimal_mark(catalogue: gettext.NullTranslations) -> str:
    """The usual one of the catalogue's language. It is compiled in, since Babel is slow to look it up."""
    return "," if catalogue.gettext(_DECIMAL_MARK) == "," else "."


def _cache() -> Path:
    base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or os.path.expanduser("~/.cache")  # noqa: PTH111 - Path raises where there is no home
    return Path(base, "labkit")


def _compiled(source: bytes) -> bytes:
    from babel.messages import mofile, pofile
    from babel.numbers import get_decimal_symbol

    catalogue, compiled = pofile.read_po(io.BytesIO(source)), io.BytesIO()
    catalogue.add(_DECIMAL_MARK, get_decimal_symbol(catalogue.locale or "en"))
    mofile.write_mo(compiled, catalogue)
    return compiled.getvalue()
