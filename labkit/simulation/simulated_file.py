"""A full test as one CSV file, its tables one below another and each marked as simulated."""

from dataclasses import replace
from pathlib import Path

from labkit.errors import Refusal
from labkit.quantities.rig import Settings
from labkit.readings.files.writer import sheet_as_csv
from labkit.readings.origins import bench_line, is_full_test
from labkit.readings.store import write_atomically
from labkit.simulation.benches import bench_on_rig
from labkit.text import quoted


def write(practical: str, seed: int, path: Path, rig_file: Settings | None = None) -> list[str]:
    """Returns what the user should be told about the meters of the rig file, if there is one.

    The first table brings the bench's constants, but for the target head, which the readings show.
    """
    bench, notes = bench_on_rig(practical, seed, rig_file or {}, {})
    if path.suffix.lower() != ".csv":
        raise Refusal("The readings are written as CSV, so give a name ending in .csv, not {file}.", file=quoted(path))
    first, *others = bench.full_test().values()
    first = replace(first, rig=tuple(item for item in bench.settings.items() if item[0] != "target_head"))
    text = "\n".join(sheet_as_csv(sheet, bench_line(practical, seed)) for sheet in (first, *others))
    try:
        if path.exists() and not _is_simulated_test(path):
            raise Refusal("{file} exists and is not a simulated test, so it is kept. Choose another name.", file=path)
        write_atomically(path, text.encode())
    except OSError as error:
        raise Refusal("{file} cannot be written: {cause}.", file=path, cause=error.strerror) from None
    return notes


def _is_simulated_test(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return is_full_test(file.read(1000).decode(errors="replace").splitlines())
