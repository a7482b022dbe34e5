"""Writing a laboratory's readings and its rig file to a folder."""

import csv
import io
import json
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import xlsxwriter

from benchmarks.laboratories.laboratory import Laboratory
from benchmarks.laboratories.layouts import Grid, Layout, Number, decimal_mark, lay_out


@dataclass
class Files:
    """``stated`` is the rig file as it was written, and ``omitted`` the keys of the true rig that it lacks."""

    folder: Path
    readings: dict[str, Path]
    tables_named: bool
    rig: Path | None
    stated: dict[str, str]
    omitted: set[str]
    layouts: list[Layout]

    def command(self, practical: str) -> str:
        paths = [f"--table {name}={path}" if self.tables_named else str(path) for name, path in self.readings.items()]
        return " ".join(["labkit analyse", practical, *paths, *([f"--rig {self.rig}"] if self.rig else [])])


def write(lab: Laboratory, folder: Path) -> Files:
    folder.mkdir(parents=True, exist_ok=True)
    workbook, readings, layouts = lab.chance(0.35), {}, []
    for number, table in enumerate(lab.tables, 1):
        layout = lay_out(lab, table, workbook=workbook)
        path = folder / f"{'datos' if lab.language == 'es' else 'data'}{number}.{'xlsx' if workbook else 'csv'}"
        if workbook:
            _write_workbook(lab, layout.sheets, path)
        else:
            _write_text(lab, *layout.sheets.values(), path)
        readings[table.name] = path
        layouts.append(layout)
    named = lab.must_name_tables or (len(readings) > 1 and lab.chance(0.6))
    stated = _stated(lab)
    omitted = {key for key in lab.rig if not stated.get(key)}
    return Files(folder, readings, named, write_rig(stated, folder / "rig.toml"), stated, omitted, layouts)


def _stated(lab: Laboratory) -> dict[str, str]:
    """Seven rig files in ten are complete. The others lack a few keys, leave them blank, or were never written."""
    habit = lab.weighted(complete=70, lacking=17, blank=4, none=9)
    keys = [key for key in lab.rig if key not in lab.always_stated]
    if habit == "complete":
        return dict(lab.rig)
    if habit == "none":
        return {key: lab.rig[key] for key in sorted(lab.always_stated)}
    if habit == "blank":
        lengths = [key for key in keys if lab.rig[key][-1] in "mn" and " " in lab.rig[key]]
        return lab.rig | {lab.pick(lengths or keys): ""}
    dropped = lab.random.sample(keys, min(lab.random.randint(1, 4), len(keys)))
    return {key: value for key, value in lab.rig.items() if key not in dropped}


def write_rig(values: Mapping[str, str], path: Path) -> Path | None:
    if not values:
        return None
    sections: dict[str, list[str]] = {"": []}
    for key, value in values.items():
        section, _, name = key.rpartition(".")
        sections.setdefault(section, [f"\n[{section}]"]).append(f"{name} = {json.dumps(value, ensure_ascii=False)}")
    path.write_text("".join(f"{line}\n" for lines in sections.values() for line in lines), encoding="utf-8")
    return path


def _write_text(lab: Laboratory, grid: Grid, path: Path) -> None:
    mark = decimal_mark(lab)
    separator = lab.habit("separator", ";;;;;;\t\t," if mark == "," else ",,,,,,,;\t")
    trimmed = lab.habit("trailing zeros dropped", (False, True))
    grouped = lab.habit("thousands marked", (False,) * 24 + (True,))
    width = max(map(len, grid)) if lab.habit("rows padded", (True, True, False)) else 0

    def text(cell: Number | str | None) -> str:
        if not isinstance(cell, Number):
            return cell or ""
        digits = f"{cell.value:{',' if grouped else ''}.{cell.decimals}f}"
        digits = digits.rstrip("0").rstrip(".") if trimmed and cell.decimals else digits
        return digits.translate(str.maketrans(".,", ",.")) if mark == "," else digits

    content = io.StringIO()
    writer = csv.writer(content, delimiter=separator, lineterminator=lab.habit("line end", ("\n", "\r\n")))
    writer.writerows([*map(text, row), *[""] * (width - len(row))] for row in grid)
    encoding = lab.habit("encoding", ("utf-8", "utf-8", "utf-8-sig", "utf-16" if separator == "\t" else "cp1252"))
    try:
        path.write_bytes(content.getvalue().encode(encoding))
    except UnicodeEncodeError:
        path.write_bytes(content.getvalue().encode("utf-8-sig"))


def _write_workbook(lab: Laboratory, sheets: Mapping[str, Grid], path: Path) -> None:
    with xlsxwriter.Workbook(path, {"in_memory": True}) as book:
        book.set_properties({"created": datetime(2020, 1, 1)})  # So that a seed always gives the same bytes.
        percent = book.add_format({"num_format": lab.habit("per cent format", ("0%", "0.0%", "0.00%", "0 %"))})
        for name, grid in sheets.items():
            sheet = book.add_worksheet(name)
            for row, cells in enumerate(grid):
                for column, cell in enumerate(cells):
                    if isinstance(cell, Number) and cell.percent:
                        sheet.write_number(row, column, round(cell.value / 100, cell.decimals + 2), percent)
                    elif isinstance(cell, Number):
                        sheet.write_number(row, column, round(cell.value, cell.decimals))
                    elif cell:
                        sheet.write_string(row, column, cell)
