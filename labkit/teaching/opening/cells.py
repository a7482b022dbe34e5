"""What a cell of Python does, as far as can be told by reading it.

This keeps an instructor's cell from acting by accident. It is no defence against a hostile one, which ``guides`` is.
"""

import ast
import builtins
import re
from dataclasses import dataclass

WIDGETS = (
    "form",
    "question",
    "check",
    "hand_in",
    "live",
    "set_up_instruments",
    "sliders",
    "calibration",
    "traces",
    "surge_simulator",
    "marking_form",
    "meter_calibration",
)
# labkit is imported before any cell runs, so that a student who adds to the first cell still gets the widgets.
_GIVEN = frozenset({*dir(builtins), "display", "labkit"})
_CALCULATES = re.compile(
    r"labkit(\.(physics|authoring)\b.*)?|(numpy|scipy|pandas|matplotlib|fluids|ipywidgets|bqplot|IPython\.display)\b.*"
    r"|c?math|statistics|itertools|functools|operator|collections|dataclasses|fractions|decimal|re"
)
_ACTING_NAMES = frozenset({"open", "input", "exec", "eval", "__import__", "get_ipython", "exit", "quit", "breakpoint"})
_ACTING_METHODS = re.compile(
    r"(save|write|dump|imsave).*|to_(csv|excel|json|pickle|parquet|feather|hdf|sql|clipboard)|tofile"
    r"|report|open|connect|close|unlink|touch|mkdir"
)


@dataclass(frozen=True)
class Reading:
    """``needs`` are the names that earlier cells must have given."""

    needs: frozenset[str]
    gives: frozenset[str]
    only_calculates: bool
    only_places_widget: bool


@dataclass(frozen=True)
class Placed:
    """A widget, with the name that its cell gives the work file, and for a question its key and title."""

    kind: str
    work: str
    key: str
    title: str = ""


def placed(source: str) -> Placed | None:
    if not (found := _widget_call(_parsed(source))):
        return None
    kind, call = found
    given = [
        *zip(("practical", "key", "title"), call.args, strict=False),
        *((each.arg, each.value) for each in call.keywords),
    ]
    texts = {name: node.value for name, node in given if isinstance(node, ast.Constant) and isinstance(node.value, str)}
    work = texts.get("work") or texts.get("practical")
    return Placed(kind, work, texts.get("key", ""), texts.get("title", "")) if work else None


def read(source: str) -> Reading:
    tree = _parsed(source)
    nodes = list(ast.walk(tree))
    gives = frozenset(filter(None, map(_given_by, nodes)))
    used = {node.id for node in nodes if isinstance(node, ast.Name)}
    calculates = bool(tree.body) and not any(map(_acts, nodes))
    return Reading(frozenset(used - gives - _GIVEN), gives, calculates, bool(_widget_call(tree)))


def _parsed(source: str) -> ast.Module:
    try:
        return ast.parse(source)
    except (SyntaxError, ValueError):  # IPython's magics and shell commands end here too.
        return ast.Module([], [])


def _given_by(node: ast.AST) -> str:
    match node:
        case ast.Name(id=name, ctx=ast.Store()) | ast.arg(arg=name):
            return name
        case ast.FunctionDef(name=name) | ast.ClassDef(name=name) | ast.ExceptHandler(name=str(name)):
            return name
        case ast.alias():
            return node.asname or node.name.partition(".")[0]
    return ""


def _acts(node: ast.AST) -> bool:
    match node:
        case ast.Import():
            return not all(_CALCULATES.fullmatch(alias.name) for alias in node.names)
        case ast.ImportFrom():
            return not _CALCULATES.fullmatch(node.module or "") or any(
                _ACTING_METHODS.fullmatch(alias.name) for alias in node.names
            )
        case ast.Name():
            return node.id in _ACTING_NAMES
        case ast.Call(func=ast.Attribute(attr=name)):
            return bool(_ACTING_METHODS.fullmatch(name))
    return False


def _widget_call(tree: ast.Module) -> tuple[str, ast.Call] | None:
    """The name and the call of the widget, in a cell that does nothing but show one."""
    match [node for node in tree.body if ast.unparse(node) != "import labkit"]:
        case [ast.Expr(call)]:
            pass
        case [ast.Assign([ast.Name(name)], call), ast.Expr(ast.Name(shown))] if name == shown:
            pass
        case _:
            return None
    match call:
        case ast.Call(func=ast.Attribute(ast.Name("labkit"), kind)) if kind in WIDGETS:
            return kind, call
    return None
