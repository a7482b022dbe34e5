"""The keys of ``[devices.NAME]``, ``[sensors.NAME]`` and ``[live]``, and those that make an instrument live."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from labkit.errors import Refusal
from labkit.instruments.wiring import line_format, terminals, values
from labkit.instruments.wiring.address import read_address
from labkit.instruments.wiring.values import amount, one_of, whole
from labkit.quantities import accuracy, units
from labkit.quantities.quantity import Quantity
from labkit.text import nearest, quoted


@dataclass(frozen=True)
class Driver:
    """The keys that only some drivers take, by section, with those that cannot be left out marked by a star."""

    device_keys: str
    channel_keys: str
    timeout: float = 1.0
    interval: float = 0.1


_MODBUS = Driver("station word_order interval", "register* register_type* format* station word_order")
DRIVERS = {
    "mighty_1c": Driver("mode station fields interval", "channel", timeout=1.5, interval=0.25),
    "scpi": Driver("setup line_end interval", "channel measure*", timeout=2.0),
    "query": Driver("line_end interval decimal_mark", "query* reply channel"),
    "line_stream": Driver("fields separator line decimal_mark checksum", "channel json_key", timeout=2.0),
    "modbus_rtu": _MODBUS,
    "modbus_tcp": _MODBUS,
    "plc": Driver(
        "station word_order interval allow_writes solenoids levels pumps dwell averaging changeover drift",
        "register* format solenoid calibration_solenoid pump",
        interval=1.0,
    ),
    "oscilloscope": Driver("", "", timeout=5.0),
}


def read_name(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9_-]{1,40}", text):
        raise Refusal("{text} cannot name a device or a sensor. Use letters, digits, - and _.", text=quoted(text))
    return text


_WORD_ORDER = one_of("abcd cdab badc dcba")
DEVICE: dict[str, Callable[[str], Any]] = {
    "driver": one_of(" ".join(DRIVERS)),
    "address": read_address,
    "visa": one_of("auto python vendor"),
    "baud": whole(300, 4_000_000),
    "parity": one_of("none odd even"),
    "data_bits": whole(7, 8),
    "stop_bits": whole(1, 2),
    "flow_control": one_of("none xon_xoff rts_cts dtr_dsr"),
    "timeout": amount("s", 0.05, 30),
    "interval": amount("s", 0.005, 5),
    "simulated": values.yes_or_no,
    "mode": one_of("command continuous"),
    "station": whole(0, 255),
    "fields": whole(1, line_format.MOST_VALUES),
    "separator": one_of("comma semicolon tab space"),
    "line": line_format.read_formats,
    "decimal_mark": one_of("point comma"),
    "checksum": one_of("none sum"),
    "line_end": one_of("lf cr crlf"),
    "setup": values.set_up,
    "word_order": _WORD_ORDER,
    "allow_writes": values.yes_or_no,
    "solenoids": terminals.outputs,
    "levels": terminals.levels,
    "pumps": terminals.pumps,
    "dwell": amount("s", 0.05, 120),
    "averaging": amount("s", 0.05, 60),
    "changeover": amount("s", 0.05, 5),
    "drift": amount("%", 0, 20),
}
# How the device is asked for the channel.
REQUEST: dict[str, Callable[[str], Any]] = {
    "channel": whole(1, 9999),
    "measure": one_of("voltage current frequency resistance"),
    "query": values.command,
    "reply": line_format.read_format,
    "json_key": str,
    "register": terminals.register,
    "register_type": one_of("input holding"),
    "format": one_of("int16 uint16 int32 uint32 float32"),
    "station": whole(0, 255),
    "word_order": _WORD_ORDER,
    "solenoid": terminals.output,
    "calibration_solenoid": terminals.output,
    "pump": str,
}
# How the device's number becomes a reading.
SIGNAL: dict[str, Callable[[str], Any]] = {
    "signal": values.signal,
    "multiplier": values.nonzero,
    "overload": values.nonzero,
    "shunt": values.ohms,
    "full_count": whole(1, 999_999_999),
    "tare": values.yes_or_no,
}
# Those that are given in a unit of the quantity.
MEASURED: dict[str, Callable[[str, Quantity, units.Unit | None], Any]] = {
    "range": values.limits,
    "calibration": values.calibration,
    "slope": values.slope,
    "intercept": values.level,
    "calibrated_range": values.limits,
    "warn_above": values.level,
}
_PLAIN = {"device": read_name, **REQUEST, **SIGNAL}
SENSOR = (*_PLAIN, *MEASURED, "pulses")
CHANNEL = (*SENSOR, "sensor", "steady_within")
RAW_COUNT = "raw_count"
LIVE: dict[str, Callable[[str], Any]] = {
    "window": amount("s", 0.2, 60),
    "criterion": one_of("trend band none"),
    "tolerance": amount("%", 0, 20),
    "give_up": amount("s", 1, 600),
}
SECTIONS = ("devices", "sensors", "live")


def knows(key: str) -> bool:
    """Whether this is a key of one of these sections."""
    match key.split("."):
        case ["devices", _, field]:
            return field in DEVICE
        case ["sensors", _, field]:
            return field in SENSOR
        case ["live", field]:
            return field in LIVE
    return False


def switches_outputs(key: str) -> bool:
    """Whether the key has a say in what is written to a device."""
    return key.startswith("devices.") or key.endswith("solenoid")


def check(key: str, text: str) -> None:
    section, *names, field = key.split(".")
    for name in names:
        read_name(name)
    # What depends on a sensor's quantity is checked with the channels that read it.
    if read := {"devices": DEVICE, "sensors": _PLAIN, "live": LIVE}[section].get(field):
        read(text.strip())


def near(section: str, rest: str) -> str:
    name, _, field = rest.rpartition(".")
    if section == "live":
        return f"live.{nearest(field, LIVE)}"
    field = nearest(field, DEVICE if section == "devices" else SENSOR)
    return f"{section}.{name.partition('.')[0][:40] or 'NAME'}.{field}"


def check_channel(field: str, text: str, quantity: Quantity) -> None:
    """Refuse a value that this field cannot have, whatever the other fields say."""
    text = text.strip()
    if field in MEASURED:
        MEASURED[field](text, quantity, None)
    elif field == "pulses":
        values.per_pulse(text, quantity)
    elif field == "steady_within":
        accuracy.read_step(text, quantity)
    else:
        {"sensor": read_name, **_PLAIN}[field](text)
