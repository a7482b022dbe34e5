"""Collects all that a user can read from labkit's code.

``python -m labkit.messages update CODE`` brings a language's catalogue up to date and lists what is left to do.
``python -m labkit.messages FILE.pot`` writes the template.
"""

import argparse
import ast
import importlib
import sys
from collections.abc import Iterator
from pathlib import Path

from babel.messages import Catalog, pofile

from labkit import locales, text
from labkit.locales import updating

PACKAGE = Path(__file__).parent
# How many of each function's first arguments are messages. Every kind of refusal is made as ``say`` is called.
_FORMS = {"say": 1, "N_": 1, "say_count": 2, "Refusal": 1, "AuthorError": 1, "NewerFormat": 1}

Forms = tuple[str, ...]


def template() -> Catalog:
    """It must run in a fresh process, where importing the modules declares labkit's texts and no others."""
    catalogue = Catalog(project="labkit", charset="utf-8")
    for path in sorted([*PACKAGE.rglob("*.py"), *PACKAGE.rglob("*.js")]):
        place, source = path.relative_to(PACKAGE.parent), path.read_text(encoding="utf-8")
        found = text.script_messages(source) if path.suffix == ".js" else (*_said(source), *_declared(place))
        for forms in found:
            catalogue.add(forms if forms[1:] else forms[0], locations=[(place.as_posix(), 0)])
    for place_name, message in _of_examples():
        catalogue.add(message, locations=[(place_name, 0)])
    return catalogue


def _said(source: str) -> Iterator[Forms]:
    for call in (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call)):
        count = _FORMS.get(getattr(call.func, "id", ""), 0)
        yield from zip(*map(_literals, call.args[:count]), strict=False)


def _literals(node: ast.expr) -> list[str]:
    if isinstance(node, ast.IfExp):
        return _literals(node.body) + _literals(node.orelse)
    return [node.value] if isinstance(node, ast.Constant) and isinstance(node.value, str) and node.value else []


def _declared(place: Path) -> list[Forms]:
    before = len(text.declared)
    if place.stem != "__main__":
        importlib.import_module(".".join(place.with_suffix("").parts).removesuffix(".__init__"))
    return [(message,) for message in list(text.declared)[before:]]


def _of_examples() -> Iterator[tuple[str, str]]:
    """These imports come last, so that every text is declared in its own module's turn."""
    from labkit.analysis import registry
    from labkit.session import examples
    from labkit.teaching import verification

    for practical in registry.every():
        yield from ((f"data/{practical.name}/about.toml", message) for message in examples.messages(practical))
        yield from ((f"data/{practical.name}/errata.csv", cause) for cause in verification.causes(practical))


def main(arguments: list[str]) -> int:
    if arguments and arguments[0].endswith(".pot"):
        with Path(arguments[0]).open("wb") as file:
            pofile.write_po(file, template(), width=120)
        return 0
    parser = argparse.ArgumentParser(prog="python -m labkit.messages", description=__doc__)
    parser.add_argument("action", choices=["update"])
    parser.add_argument("code", help="the language, as in es")
    parser.add_argument("--prune", action="store_true", help="drop the translations that are no longer used")
    options = parser.parse_args(arguments)
    source = template()
    catalogue = updating.update(locales.path_of(options.code), source, options.code, prune=options.prune)
    problems = updating.problems(catalogue, source)
    print(*problems, f"{len(source)} messages, {len(problems)} to see to", sep="\n")
    return bool(problems)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
