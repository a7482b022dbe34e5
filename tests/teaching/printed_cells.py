"""``python -m tests.teaching.printed_cells`` writes docs/validation/printed-cells.md afresh."""

from pathlib import Path

import labkit

PAGE = Path(__file__).parents[2] / "docs" / "validation" / "printed-cells.md"
KEYS = ("cells", "reproduced", "within_rounding", "need_tolerance", "errata", "uncheckable", "unexplained")
TEXT = """# The printed cells

`labkit verify` recomputes every cell of the sources' printed tables from the raw readings, by the `published` method.

| Practical | Printed cells | Reproduced | Within rounding | Need tolerance | Errata | Uncheckable | Unexplained |
|---|--:|--:|--:|--:|--:|--:|--:|
{rows}

- A **reproduced** cell is either **within rounding**, which is half a unit of its last printed digit, or it **needs
  a tolerance**. `data/<practical>/about.toml` states a column's tolerance with its reason, and `errata.csv` states
  that of a single cell.
- An **erratum** counts only if the recomputed value is the one that `errata.csv` gives as right.
- A cell is **uncheckable** when the source gives too little to recompute it.
- Numbers that a source chooses, such as a design flow, are inputs and are not counted. A practical whose source prints
  no results has no row.

`labkit.printed(practical)` lists every cell with its status and cause. To write this page afresh, run
`.venv/bin/python -m tests.teaching.printed_cells` at the root of the checkout.
"""


def row(name, entries):
    return " | ".join([f"| {name}", *(str(sum(entry[key] for entry in entries)) for key in KEYS)]) + " |"


def rows(entries):
    return [*(row(f"`{entry['practical']}`", [entry]) for entry in entries), row("Total", entries)]


if __name__ == "__main__":
    PAGE.parent.mkdir(exist_ok=True)
    printing = [entry for entry in labkit.verify() if entry["cells"]]
    PAGE.write_text(TEXT.format(rows="\n".join(rows(printing))), encoding="utf-8")
