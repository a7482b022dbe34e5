"""A bench's constants, as fitted to the measurements. ``python -m benchmarks.benches`` writes their files."""

import json
from pathlib import Path

from labkit.shipped import DATA

FILE = "fitted.json"


def constants(owner: str | Path, group: str) -> dict[str, float]:
    """``owner`` is a practical, whose file lies with its data, or the folder of a kind of rig."""
    found: dict[str, float] = json.loads((DATA / owner / FILE).read_text(encoding="utf-8"))[group]
    return found
