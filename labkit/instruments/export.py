"""A log as a CSV table: each sample with its time, its raw count and the line that made it a reading."""

import csv
import io
import json
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from labkit.instruments import log
from labkit.instruments.faults import OK, Fault
from labkit.instruments.flags import Sample
from labkit.instruments.replay import from_log, lines_of, row_of
from labkit.language import localized
from labkit.readings.files.writer import spreadsheet_delimiter

_CALIBRATION = ("slope", "intercept", "calibrated_low", "calibrated_high")
_COLUMNS = ("time", "quantity", "value", "unit", "raw_count", *_CALIBRATION, "tare", "state", "flags", "origin")
_NUMBERS = ("value", "raw_count", *_CALIBRATION, "tare")


def log_as_csv(path: Path) -> str:
    """value = slope × raw_count + intercept − tare. Times are in UTC."""
    source = from_log(path)
    units = {channel.quantity: channel.unit for channel in source.channels}
    calibrations: dict[str, dict[str, Any]] = {}
    text = io.StringIO()
    table = csv.DictWriter(text, _COLUMNS, delimiter=spreadsheet_delimiter(), lineterminator="\n")
    table.writeheader()
    for line in lines_of(path, path.stat().st_size):
        if line.startswith(log.CHANNEL):
            calibrations |= _calibration(line)
        moment, frame = row_of(line, tuple(units)) or (0.0, {})
        for name, reading in frame.items():
            row = {"time": datetime.fromtimestamp(moment, UTC).isoformat(timespec="milliseconds"), "quantity": name}
            row |= {"unit": units[name], "origin": "simulated" if source.simulated else "measured"}
            row |= {"state": reading.state} if isinstance(reading, Fault) else {"state": OK, "value": f"{reading:.10g}"}
            if isinstance(reading, Sample):
                row |= {"raw_count": f"{reading.raw:.10g}", "tare": f"{reading.tare:.10g}"}
                row |= {"flags": " ".join(reading.flags)} | calibrations.get(name, {})
            table.writerow(row | {key: localized(row[key]) for key in _NUMBERS if key in row})
    return text.getvalue()


def _calibration(line: str) -> dict[str, dict[str, str]]:
    try:
        given = json.loads(line.removeprefix(log.CHANNEL))
        numbers = (*(given.get("line") or (None, None)), *(given.get("calibrated") or (None, None)))
        return {
            given["quantity"]: {k: f"{x:.10g}" for k, x in zip(_CALIBRATION, numbers, strict=True) if x is not None}
        }
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        return {}
