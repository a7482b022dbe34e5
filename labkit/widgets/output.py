"""What a guide's own Python shows, with the course's words and decimal mark."""

import html
import numbers
import sys
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

from labkit.analysis import tabulate
from labkit.analysis.result import WORDING
from labkit.language import localized
from labkit.readings.work import METHODS
from labkit.teaching import verification
from labkit.text import say

if TYPE_CHECKING:
    import pandas as pd

_MOST_ROWS = 60


def show(*values: Any) -> None:
    """Like ``print``, with the course's decimal mark. A DataFrame alone is shown as a table, in the course's language.

    So is a Series, or a list of dictionaries such as ``verify`` gives.
    """
    match values:
        case [list([dict(), *_] as records)]:
            import pandas as pd

            show(pd.DataFrame(records, index=range(1, len(records) + 1)))
        case [table] if _is_table(table) and len(table) == 0:
            print(say("The table has no rows yet."))
        case [table] if _is_table(table):
            from IPython.display import display

            display(_Table(table))  # type: ignore[no-untyped-call]
        case _:
            print(*map(localized, values))


def _is_table(value: object) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, pandas.DataFrame | pandas.Series)


class _Table:
    """A column's key stays under its heading, since it is what students type to pick that column."""

    def __init__(self, table: Any) -> None:
        self._frame: pd.DataFrame = table.to_frame() if table.ndim == 1 else table
        common = {method: tabulate.method_name(method) for method in METHODS}
        common |= verification.wording(()) | verification.summary_headings()
        self._words: Mapping[str, str] = common | self._frame.attrs.get(WORDING, {})

    def __repr__(self) -> str:
        return self._worded(self._text).to_string(max_rows=_MOST_ROWS)

    def _repr_html_(self) -> str:
        classes = "tex2jax_ignore mathjax_ignore"
        return self._worded(self._markup).to_html(escape=False, max_rows=_MOST_ROWS, border=0, classes=classes)

    def _worded(self, write: Callable[[Any], str]) -> "pd.DataFrame":
        import pandas as pd

        def axis(index: pd.Index) -> pd.Index:
            levels = [list(map(write, index.get_level_values(level))) for level in range(index.nlevels)]
            names = [None if name is None else write(name) for name in index.names]
            return pd.MultiIndex.from_arrays(levels, names=names) if levels[1:] else pd.Index(*levels, name=names[0])

        cells = {
            place: _figures(column) if pd.api.types.is_float_dtype(column) else list(map(write, column))
            for place, (_, column) in enumerate(self._frame.items())
        }
        return pd.DataFrame(cells, index=axis(self._frame.index)).set_axis(axis(self._frame.columns), axis="columns")

    def _text(self, cell: Any) -> str:
        import pandas as pd

        if pd.api.types.is_scalar(cell) and pd.isna(cell):
            return ""
        if pd.api.types.is_bool(cell):
            return say("yes") if cell else say("no")
        if isinstance(cell, numbers.Real) and not isinstance(cell, numbers.Integral):
            return localized(f"{cell:.10g}")
        return self._words.get(cell, cell) if isinstance(cell, str) else str(cell)

    def _markup(self, cell: Any) -> str:
        text = self._text(cell)
        is_key = isinstance(cell, str) and cell.endswith("]") and text != cell
        return html.escape(text) + (f"<br><small><code>{html.escape(cell)}</code></small>" if is_key else "")


def _figures(column: "pd.Series[float]") -> list[str]:
    """With as many decimals as the column's finest value has, or as pandas' options ask for."""
    lines = column.to_string(index=False, header=False, na_rep="").split("\n")
    return tabulate.with_mark(map(str.strip, lines))
