"""Which of the lines under a header are rows of readings, and why the others are not."""

import re
from collections.abc import Callable
from statistics import fmean

from labkit.errors import Refusal
from labkit.quantities import numbers
from labkit.readings.files import account, header_rows, headers, titles
from labkit.readings.files.block import Block
from labkit.readings.files.grid import Line, is_comment, is_failure, is_number, is_reading, is_words

_SUMMARY = re.compile(
    r"((valor|valores|standard|instrument) )?(sum|suma|mean|average|avg|promedio|median|mediana|std|stdev|sd|"
    r"deviation|desv|desviacion|accuracy|precision|resolution|resolucion|uncertainty|incertidumbre|range|rango|"
    r"gain|offset|ganancia|apreciacion|tolerance|tolerancia)e?s?( \w+){0,2}|valor(es)? m(edi|axim|inim)os?"
)
# These also name a valve's position or a speed.
_PERHAPS_SUMMARY = re.compile(r"(total|totales|media|medias|max|maximum|maximo|min|minimum|minimo|error)( \w+)?")
_BEGUN_AS_NUMBER = re.compile(r"[-−+]?[.,]?\d")


def add(lines: list[Line], block: Block, *, more: bool) -> None:
    """Give a block each line, as a row or as a label. ``more`` says that a row follows these lines."""
    for line in lines:
        if is_row(line, block):
            block.rows.append(line)
            continue
        _refuse_unsplit(line, block)
        block.labels.setdefault(len(block.rows), []).append(line)
        if reason := _why_left_out(line, block, among_rows=more and bool(block.rows)):
            block.skipped.append((line, reason))


def _why_left_out(line: Line, block: Block, *, among_rows: bool) -> str:
    """The reason to give for a line that could be taken for readings. A title or a note has none."""
    measured = _measured_cells(line, block)
    count = sum(map(is_reading, line.cells))
    if line.cells[0].startswith("#"):
        return account.COMMENTED if count > 1 and 2 * sum(map(is_reading, measured)) >= len(measured) else ""
    if count and (_is_summary(line, block) or _is_unlabelled_mean(line, block)):
        return account.SUMMARY if count > 1 else ""
    if _numbers_the_columns(line, block):
        return ""
    like_a_row = len(line.filled) > 1 and (any(map(numbers.scan, measured)) or (len(measured) > 2 and all(measured)))
    return account.NOT_A_ROW if count > 1 or (among_rows and like_a_row) else ""


def _refuse_unsplit(line: Line, block: Block) -> None:
    parts = re.split(r"[,;|\s]+", line.text)
    if len(line.filled) == 1 and len(parts) >= max(len(_measured_cells(line, block)), 3) and all(map(is_number, parts)):
        raise Refusal(
            "Line {line} holds readings with another separator than the rest. Use one separator throughout.",
            line=line.number,
        )


def _measured_cells(line: Line, block: Block) -> list[str]:
    return [line.cells[index] if index < len(line.cells) else "" for index in block.measured]


def is_row(line: Line, block: Block) -> bool:
    """A reading, whole or partial, as opposed to a note, a series label or a row of means."""
    if _is_commented(line, block) or _is_summary(line, block):
        return False
    if _numbers_the_columns(line, block) or _is_unlabelled_mean(line, block):
        return False
    filled, measured = line.filled, _measured_cells(line, block)
    count = sum(map(is_reading, measured))
    if len(filled) == 1:
        return count == 1 and (numbers.scan(filled[0]) is not None or _is_lone_failure(filled[0]))
    if (
        is_words(filled[0])
        and count > 1
        and len({cell for cell in measured if cell[:1].isalpha() and is_words(cell)}) > 1
    ):
        return False
    if 2 * count >= len(measured) and (count > 1 or not any(map(is_words, filled))):
        return True
    if is_damaged(line, block):
        return True
    return count > 0 and not any(map(is_words, measured)) and (not is_words(filled[0]) or _is_labelled(line, block))


def _is_lone_failure(cell: str) -> bool:
    """Alone on its line, ``#NOTES`` is a comment and ``*****`` a rule."""
    return is_failure(cell) and not re.fullmatch(r"#[^\W\d]{3,}|[#*]+|=.*", cell)


def _is_commented(line: Line, block: Block) -> bool:
    """A # begins a comment, unless it begins an error or the label of a whole row."""
    first = line.cells[0]
    if not first.startswith("#") or is_failure(first) or re.fullmatch(r"#\d+", first):
        return False
    if re.fullmatch(r"# \d+", first):
        return 0 in block.measured or (bool(block.rows) and not block.rows[-1].cells[0].startswith("#"))
    others = [cell for cell in _measured_cells(line, block) if cell != first]
    heads_a_measurement = 0 in block.measured and len(block.measured) < len(block.headings)
    if is_comment(line.cells) or heads_a_measurement or (0 in block.measured and is_number(first[1:])):
        return True
    return any(map(is_words, others)) or 2 * sum(map(is_reading, others)) <= len(others)


def _is_labelled(line: Line, block: Block) -> bool:
    """Whether a line's first cell names a point as other rows do: ``1b`` among ``1a`` and ``2``, or ``Run B``."""
    column = next(index for index, cell in enumerate(line.cells) if cell)
    label = line.cells[column]
    if re.fullmatch(r"#?\d+[ .-]?[^\W\d]{1,3}", label) or (not block.rows and len(label) < 5):
        return True
    above = [row.cells[column] for row in block.rows[-5:] if column < len(row.cells) and row.cells[column]]
    return any(titles.are_alike(cell, label) for cell in filter(is_words, above))


def _is_summary(line: Line, block: Block) -> bool:
    """A row of means, limits or accuracies. In a column of words, "max" is one more of them."""
    column = next(index for index, cell in enumerate(line.cells) if cell)
    if is_reading(line.cells[column]):
        return False
    said = " ".join(headers.words(line.cells[column][:40].lstrip("#")))
    if not _PERHAPS_SUMMARY.fullmatch(said):
        return bool(_SUMMARY.fullmatch(said))
    if len(set(line.filled)) == 1:
        return False
    above = [row.cells[column] for row in block.rows[-5:] if column < len(row.cells)]
    if not any(map(is_words, above)):
        return bool(block.rows)
    return said.startswith("total") and len(block.rows) > 2 and _summarises(line, block, sum)


def _summarises(line: Line, block: Block, summary: Callable[[list[float]], float]) -> bool:
    """Whether each of three values or more is that summary of its column."""
    matches = []
    for own, *above in zip(*(_measured_cells(row, block) for row in (line, *block.rows)), strict=True):
        values = [written.value for written in map(numbers.scan, above) if written]
        if (value := numbers.scan(own)) and len(set(values)) > 1:
            matches.append(abs(value.value - summary(values)) <= 0.025 * (max(values) - min(values)))
    return len(matches) > 2 and all(matches)


def _numbers_the_columns(line: Line, block: Block) -> bool:
    count = len(line.filled)
    return not block.rows and count > 3 and line.filled == tuple(str(i + 1) for i in range(count))


def _is_unlabelled_mean(line: Line, block: Block) -> bool:
    """Below numbered points, a row without a number in which each value is its column's mean."""
    if line.cells[0] or not 3 <= len(block.rows) <= 100 or not all(row.cells[0] for row in block.rows):
        return False
    return _summarises(line, block, fmean)


def is_damaged(line: Line, block: Block) -> bool:
    """A full row of cells that are mostly not numbers but were meant to be; it must be refused, not passed over."""
    if _is_commented(line, block):
        return False
    measured = _measured_cells(line, block)
    begun = sum(
        is_failure(cell) or (bool(_BEGUN_AS_NUMBER.match(cell)) and not headers.is_unit(cell)) for cell in measured
    )
    # A logger writes one word, such as FAULT, in every channel that has failed.
    words = set(filter(is_words, measured))
    failed = len(measured) > 1 and all(measured) and len(words) == 1 and not header_rows.is_units_row(line.cells)
    whole = len(set(measured)) == 1 and bool(block.rows) and len(measured[0].split()) < 3
    if failed and ((len(measured) > 2 and any(map(is_number, line.cells))) or whole):
        return True
    return begun >= 2 and 2 * begun > len(measured)
