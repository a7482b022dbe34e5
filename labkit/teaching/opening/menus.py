"""JupyterLab's language pack, with its gaps filled from labkit's ``jupyterlab.po``.

The ``page_config.json`` of a language sends the page here. JupyterLab's own way of adding to a pack, an entry point,
fails on the Spanish pack, whose version cannot be compared.
"""

import asyncio
import json
from typing import Any

from jupyter_server.base.handlers import APIHandler
from jupyterlab_server.translation_utils import get_language_pack, get_language_packs, translator
from tornado import web

from labkit import language, locales

_CATALOGUE = "jupyterlab"
_DOMAINS = ("jupyterlab", "jupyterlab_widgets")
_AFTER_CONTEXT = "\x04"


class TranslationsHandler(APIHandler):
    """Answers as JupyterLab's own does: with one locale's pack, or without a locale with the list of packs."""

    @web.authenticated
    async def get(self, locale: str) -> None:
        data, message = await asyncio.to_thread(completed_pack, locale) if locale else get_language_packs()
        if locale and data:
            translator.set_locale(locale)
        self.finish(json.dumps({"data": data, "message": message}))


def completed_pack(locale: str) -> tuple[dict[str, Any], str]:
    """The pack's own translation of a message comes first."""
    pack, message = get_language_pack(locale)
    own = _messages(language.code_of(locale))
    return pack | {domain: own | pack[domain] for domain in _DOMAINS if domain in pack}, message


def _messages(code: str) -> dict[str, list[str]]:
    """In the pack's form: each message, after any context, with the forms of its translation."""
    if not code or not (path := locales.path_of(code, _CATALOGUE)).exists():
        return {}
    from labkit.locales import updating  # It loads Babel's readers, which a server in English does without.

    messages = {}
    for each in updating.read(path):
        english, forms = updating.forms_of(each.id)[0], updating.forms_of(each.string)
        if english and all(forms):
            messages[f"{each.context}{_AFTER_CONTEXT}{english}" if each.context else english] = list(forms)
    return messages
