"""The kernel's part in opening a guide. A page that joins a running kernel is given the widgets that are there.

Making them anew would take them off every other page, and disconnect the instruments.
"""

import ast
from collections.abc import Collection
from typing import Any

import comm
from IPython.core.getipython import get_ipython
from IPython.display import display

_VIEW = "application/vnd.jupyter.widget-view+json"
# What each cell showed when it was last run, by its source.
_results: dict[str, Any] = {}


def begin(sources: Collection[str]) -> bool:
    """Whether the kernel has run no cells but these, so that running them again overwrites nobody's variables."""
    shell: Any = get_ipython()
    shell.ex("import labkit")
    shell.events.register("post_run_cell", _remember)
    return {source.strip() for source in shell.history_manager.input_hist_raw} <= {"", *map(str.strip, sources)}


def place(source: str) -> None:
    """Show the widget of a cell that ends in one, running the cell only if that widget is not alive."""
    shell: Any = get_ipython()
    if not _is_alive(_results.get(source)):
        *first, last = map(ast.unparse, ast.parse(source).body)
        shell.ex("\n".join(first))
        _results[source] = shell.ev(last)
    display(_results[source])  # type: ignore[no-untyped-call]


def _remember(run: Any) -> None:
    if run and run.info.raw_cell in _results:
        _results[run.info.raw_cell] = run.result


def _is_alive(widget: Any) -> bool:
    bundle = widget._repr_mimebundle_() if widget is not None else {}
    data = bundle[0] if isinstance(bundle, tuple) else bundle
    return data.get(_VIEW, {}).get("model_id") in comm.get_comm_manager().comms
