"""How a table is set out on a sheet: its headings, series, titles, further columns and further tables."""

from dataclasses import dataclass, field, replace
from itertools import groupby, zip_longest

import numpy as np

from benchmarks.laboratories import meters, units, words
from benchmarks.laboratories.laboratory import Cell, Column, Laboratory, Table


@dataclass(frozen=True)
class Number:
    value: float
    decimals: int
    percent: bool = False


Grid = list[list[Number | str | None]]


@dataclass
class Layout:
    """``asides`` counts the things on the sheets that are not readings, and ``bystanders`` heads such columns."""

    sheets: dict[str, Grid] = field(default_factory=dict)
    asides: int = 0
    bystanders: set[str] = field(default_factory=set)
    traits: list[str] = field(default_factory=list)


def lay_out(lab: Laboratory, table: Table, *, workbook: bool) -> Layout:
    layout = Layout()
    before, after = _further_columns(lab, table)
    layout.bystanders = {column.name for column in before + after}
    columns = table.columns + after
    if table.worked and lab.chance(0.15):
        columns = table.columns + table.worked + after
        layout.traits.append("worked columns")
    style = "plain"
    if table.settings:
        style = lab.weighted(every_row=11, first_row=4, blocks=3, side_by_side=0.7, sheets=2.5 * workbook)
        layout.traits.append(style)
    name = lab.phrase("sheet")
    if style in ("plain", "every_row", "first_row"):
        settings = [_first_rows(column) if style == "first_row" else column for column in table.settings]
        layout.sheets[name] = _grid(lab, before + settings + columns, workbook)
        if style == "plain" and len(table) > 1:
            layout.sheets[name] = _varied(lab, layout.sheets[name], len(table), layout)
    else:
        blocks = _blocks(lab, table, before + columns, workbook)
        if style == "sheets":
            for title, grid in blocks.items():
                fits = len(title) <= 31 and not set(title) & set("/*[]:")
                layout.sheets[title if fits else f"{name} {len(layout.sheets) + 1}"] = (
                    grid if fits else [[title], *grid]
                )
        else:
            titled: list[Grid] = [[[title], *grid] for title, grid in blocks.items()]
            layout.sheets[name] = _beside(titled) if style == "side_by_side" else _below(titled)
    if len(table) > 1:
        _add_second_table(lab, table, layout, workbook)
    _add_margins(lab, layout)
    return layout


def _varied(lab: Laboratory, grid: Grid, count: int, layout: Layout) -> Grid:
    """A single sweep may run across the page, or have a row of means or maxima under it."""
    variant = lab.rarely(sideways=0.04, summary=0.04)
    if variant == "sideways":
        grid = [list(column) for column in zip(*grid, strict=True)]
    elif variant == "summary":
        label, last = lab.rare.choice(words.SUMMARIES[lab.language]), []
        for cells in list(zip(*grid[-count:], strict=True))[1:]:
            numbers = [cell for cell in cells if isinstance(cell, Number)]
            values = [each.value for each in numbers]
            value = (max(values) if label.startswith(("Max", "Máx")) else sum(values) / len(values)) if values else 0
            last.append(replace(numbers[0], value=value) if numbers else None)
        grid = [*grid, [label, *last]]
    layout.traits += [variant] if variant else []
    return grid


def _further_columns(lab: Laboratory, table: Table) -> tuple[list[Column], list[Column]]:
    count, before, after = len(table), [], []
    if count == 1:
        return [], []
    if lab.chance(0.45):
        before.append(Column(lab.heading("number"), "", [float(row + 1) for row in range(count)]))
    if lab.chance(0.08):
        times: list[Cell] = [f"{10 + row // 30}:{2 * row % 60:02}" for row in range(count)]
        before.append(Column(lab.heading("clock"), "", times))
    if lab.chance(0.12) and not any(column.name == lab.heading("temperature") for column in table.columns):
        after.append(meters.thermometer(lab, count))
    if lab.chance(0.04):
        levels: list[Cell] = [round(lab.between(68, 76), 1) for _ in range(count)]
        after.append(Column(lab.heading("sound"), "dB", levels, 1))
    if lab.chance(0.04):
        after.append(Column(lab.heading("operator"), "", [lab.pick(("AM", "JL"))] * count))
    if lab.chance(0.18):
        notes = [lab.phrase("note") if lab.chance(0.2) else None for _ in range(count)]
        after.append(Column(lab.heading("notes"), "", list(notes)))
    if lab.practical in ("pump-curves", "elbow-loss", "foot-valve-loss") and lab.rarely(throttle=0.1):
        flows = np.asarray(next(each.truth for each in lab.rows if each.key == "flow [m3/h]"))
        travel: list[Cell] = [float(round(100 * (flow / flows.max()) ** 1.5)) for flow in flows]
        before.append(Column(lab.rare.choice(words.THROTTLES[lab.language]), "%", travel))
    return before, after


def _first_rows(column: Column) -> Column:
    earlier = [None, *column.cells]
    return replace(column, cells=[cell if cell != earlier[row] else None for row, cell in enumerate(column.cells)])


def _grid(lab: Laboratory, columns: list[Column], workbook: bool) -> Grid:
    forms = ("{} ({})",) * 9 + ("{} [{}]",) * 5 + ("{} / {}", "{}, {}", "{} {}", "{}({})", "words") + ("row",) * 3
    form = lab.habit("heading form", forms + (("{}\n({})",) * 2 if workbook else ("{}_{}",)))
    case = lab.habit("case", (str,) * 18 + (str.upper, str.lower)) if not lab.symbols else str
    formatted = workbook and lab.habit("per cent cells", (False, True))
    shown = [replace(each, unit="") if formatted and each.unit == "%" else each for each in columns]
    if form == "row":
        brackets = lab.habit("unit row", ("{}", "({})", "[{}]"))
        grid: Grid = [[case(each.name) for each in shown], [each.unit and brackets.format(each.unit) for each in shown]]
    else:
        form = f"{{}} {lab.phrase('in')} {{}}" if form == "words" else form
        grid = [[form.format(case(each.name), each.unit) if each.unit else case(each.name) for each in shown]]
    for row in zip(*(each.cells for each in columns), strict=True):
        grid.append(
            [
                Number(cell, each.decimals, formatted and each.unit == "%") if isinstance(cell, float) else cell
                for cell, each in zip(row, columns, strict=True)
            ]
        )
    return grid


def _blocks(lab: Laboratory, table: Table, columns: list[Column], workbook: bool) -> dict[str, Grid]:
    """Each series by itself, under a title that gives its settings."""
    form, blocks = lab.pick(("{} = {} {}", "{}: {} {}", "{} {} {}")), {}
    for values, group in groupby(range(len(table)), lambda row: [each.cells[row] for each in table.settings]):
        rows, parts = list(group), []
        for setting, value in zip(table.settings, values, strict=True):
            text = f"{value:g}".replace(".", decimal_mark(lab)) if isinstance(value, float) else str(value)
            parts.append(text if len(text) > 4 and not setting.unit else form.format(setting.name, text, setting.unit))
        own = [replace(each, cells=[each.cells[row] for row in rows]) for each in columns]
        blocks["; ".join(part.strip() for part in parts)] = _grid(lab, own, workbook)
    return blocks


def decimal_mark(lab: Laboratory) -> str:
    return lab.habit("decimal mark", ",,,." if lab.language == "es" else "........,")


def _below(grids: list[Grid]) -> Grid:
    return [row for grid in grids for row in (*grid, [])][:-1]


def _beside(grids: list[Grid]) -> Grid:
    widths = [max(map(len, grid)) + 1 for grid in grids]
    return [
        [cell for row, width in zip(rows, widths, strict=True) for cell in [*row, *[None] * width][:width]]
        for rows in zip_longest(*grids, fillvalue=[])
    ]


def _add_second_table(lab: Laboratory, table: Table, layout: Layout, workbook: bool) -> None:
    """Worked results, a maker's curve, or a prediction that has the very headings of the readings."""
    if not lab.chance(0.2):
        return
    kind = lab.weighted(worked=2 * bool(table.worked), maker=2 * ("pump" in lab.practical), model=1)
    if kind == "worked":
        columns = [table.columns[0], *table.worked]
    elif kind == "maker":
        flows = next(each.truth for each in lab.rows if each.key == "flow [m3/h]")
        heads = next(each.truth for each in lab.rows if each.key == "head [m]")
        shares = np.linspace(0, 1, 6)
        columns = [
            lab.written(lab.heading("flow"), shares * np.max(flows) / 3600, lab.unit("flow")),
            lab.written(lab.heading("head"), np.max(heads) * (1.15 - 0.5 * shares**2), units.METRE, 1),
        ]
    else:
        columns = [replace(each, cells=_scaled(each.cells[:6], lab.between(1.03, 1.12))) for each in table.columns]
    title, place = lab.phrase(kind), lab.weighted(below=5, beside=2, above=1, sheet=5 * workbook)
    second = _grid(lab, columns, workbook)
    name = list(layout.sheets)[-1]
    if place == "sheet":
        layout.sheets[title] = second
    elif place == "beside":
        layout.sheets[name] = _beside([[[], *layout.sheets[name]], [[title], *second]])
    elif place == "below":
        layout.sheets[name] = _below([layout.sheets[name], [[title], *second]])
    else:
        layout.sheets[name] = _below([[[title], *second], [[lab.phrase("measured")], *layout.sheets[name]]])
    layout.asides += 1
    layout.traits.append(f"{kind} table {place}")


def _scaled(cells: list[Cell], factor: float) -> list[Cell]:
    return [cell * factor if isinstance(cell, float) else cell for cell in cells]


def _dimensions(lab: Laboratory) -> Grid:
    """The rig's true bores, noted above the readings."""
    rows: Grid = []
    for key, names in words.DIMENSIONS.items():
        if key in lab.rig:
            value, unit = lab.rig[key].split()
            rows.append([names[lab.language == "es"], Number(float(value), len(value.partition(".")[2])), unit])
    return rows


def _add_margins(lab: Laboratory, layout: Layout) -> None:
    """Titles above the table, a note below it, and an empty column to its left."""
    name = next(iter(layout.sheets))
    grid = layout.sheets[name]
    if lab.chance(0.35):
        top: Grid = [[lab.phrase("title")]]
        if lab.chance(0.6):
            top.append(list(lab.phrase("byline").split(",")))
        if lab.rarely(dimensions=0.15):
            top += _dimensions(lab)
        if lab.chance(0.3):
            top.append([lab.phrase("temperature"), Number(lab.temperature, 1), "°C"])
        grid = [*top, *[[]] * lab.pick((0, 1, 1, 2)), *grid]
        layout.traits.append("titles")
    if lab.chance(0.1):
        grid = [*grid, *[[]] * lab.pick((0, 1, 1)), [lab.phrase("footer")]]
        layout.traits.append("footer")
    if lab.chance(0.08):
        grid = [[None, *row] for row in grid]
    layout.sheets[name] = grid
