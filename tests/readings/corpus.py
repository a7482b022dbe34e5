"""Reading the headings of a list, each in an otherwise usual table."""

from collections.abc import Iterator
from pathlib import Path

from labkit.readings.files import columns, headers
from tests.readings.samples import layouts

HEADINGS = Path(__file__).with_name("headings.txt")


def outcomes(path: Path = HEADINGS) -> Iterator[tuple[str, str]]:
    """Each heading, with "right", "asked", "unread" or "misread"."""
    for line in path.read_text(encoding="utf-8").splitlines():
        if line.startswith("["):
            practical, _, pairs = line[1:].partition("] ")
            usual = dict(pair.split("=") for pair in pairs.split(" | "))
            layout = layouts(practical)[0]
        elif not line.startswith("#"):
            name, _, texts = line.partition(": ")
            for text in texts.split(" | "):
                yield text, _outcome(name, usual | {name.lstrip("+!"): text}, layout)


def _outcome(name, table, layout):
    headings = [headers.read(text, tuple(layout.quantities.values())) for text in table.values()]
    cells = [[str(10 * place + row) for row in range(4)] for place in range(len(table))]
    column = dict(zip(table, columns.decide(headings, cells, layout, {}), strict=True))[name.lstrip("+!")]
    if name.startswith("!"):
        return "misread" if column.quantity == name[1:] else "right"
    if column.quantity:
        return "right" if column.quantity == name.lstrip("+") else "misread"
    return "asked" if column.doubt else "unread"
