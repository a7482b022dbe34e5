"""Devices and their channels, read from a rig's settings and checked against each other."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from labkit.errors import Refusal, within
from labkit.instruments.wiring import keys, values
from labkit.instruments.wiring.address import Address
from labkit.instruments.wiring.line_format import VALUE
from labkit.instruments.wiring.scaling import Scaling, read_scaling
from labkit.instruments.wiring.terminals import Bit, Level, PumpOutput
from labkit.quantities import units
from labkit.quantities.parameters import choose
from labkit.quantities.quantity import Quantity
from labkit.text import nearest, quoted


@dataclass(frozen=True)
class Input:
    """One channel of a device. ``resolution`` and ``steady_within`` are in its ``unit``."""

    quantity: str
    unit: str
    scaling: Scaling
    resolution: float | None = None
    steady_within: float | None = None
    channel: int | None = None
    measure: str = ""
    query: str = ""
    reply: str = VALUE
    json_key: str = ""
    register: int = 0
    register_type: str = ""
    format: str = ""
    station: int | None = None
    word_order: str = ""
    solenoid: Bit | None = None
    pump: str = ""


@dataclass(frozen=True)
class Wired:
    """One device with the channels that are read from it. Times are in seconds."""

    name: str
    driver: str
    address: Address
    timeout: float
    interval: float
    inputs: tuple[Input, ...] = ()
    simulated: bool = False
    visa: str = "auto"
    baud: int = 9600
    parity: str = "none"
    data_bits: int = 8
    stop_bits: int = 1
    flow_control: str = "none"
    mode: str = "command"
    station: int = 1
    fields: int = 1
    separator: str = "comma"
    line: tuple[str, ...] = ()
    decimal_mark: str = "point"
    checksum: str = "none"
    line_end: str = "lf"
    setup: tuple[str, ...] = ()
    word_order: str = "abcd"
    allow_writes: bool = False
    solenoids: tuple[Bit, ...] = ()
    levels: tuple[Level, ...] = ()
    pumps: tuple[PumpOutput, ...] = ()
    dwell: float = 5.0
    averaging: float = 3.0
    changeover: float = 0.2
    drift: float = 0.01


def read_wiring(settings: Mapping[str, str], quantities: Mapping[str, Quantity]) -> list[Wired]:
    """The devices that feed any of these quantities. Channels of other quantities are left aside."""
    devices: dict[str, Wired] = {}
    for name, texts in sections_of(settings, "devices").items():
        with within(f"devices.{name}"[:80]):
            devices[name] = read_device(name, texts)
    for name, texts in sections_of(settings, "instruments").items():
        if name in quantities and set(texts) & set(keys.CHANNEL) - {"range", "steady_within"}:
            with within(f"instruments.{name}"[:80]):
                texts = _with_sensor(name, texts, sections_of(settings, "sensors"))
                device = _feeding(texts, devices)
                inputs = (*device.inputs, _input(texts, quantities[name], device))
                devices[device.name] = replace(device, inputs=inputs)
    used = [device for device in devices.values() if device.inputs]
    for index, device in enumerate(used):
        with within(f"devices.{device.name}"[:80]):
            _check_together(device, used[:index])
    return used


def sensors_in(settings: Mapping[str, str]) -> list[str]:
    """The names of the sensors that are wired to a device."""
    return [name for name, texts in sections_of(settings, "sensors").items() if "device" in texts]


def counting(settings: Mapping[str, str], sensor: str) -> dict[str, str]:
    """The settings with one live channel, this sensor's raw count: a reference must not come from the same wires."""
    kept = {key: text for key, text in settings.items() if not key.startswith("instruments.")}
    return kept | {f"instruments.{keys.RAW_COUNT}.sensor": sensor}


def oscilloscope_in(settings: Mapping[str, str]) -> Wired | None:
    """The first oscilloscope among the devices. It gives whole traces, and feeds no live channel."""
    for name, texts in sections_of(settings, "devices").items():
        with within(f"devices.{name}"[:80]):
            if (device := read_device(name, texts)).driver == "oscilloscope":
                return device
    return None


def read_live(settings: Mapping[str, str]) -> dict[str, Any]:
    """The values that the ``[live]`` section gives."""
    texts = {field: settings.get(f"live.{field}", "").strip() for field in keys.LIVE}
    with within("live"[:80]):
        return {field: keys.LIVE[field](text) for field, text in texts.items() if text}


def sections_of(settings: Mapping[str, str], section: str) -> dict[str, dict[str, str]]:
    """The keys of each ``[section.NAME]``, by its name."""
    tables: dict[str, dict[str, str]] = {}
    for key, text in settings.items():
        if key.startswith(f"{section}.") and text.strip():
            name, _, field = key.removeprefix(f"{section}.").partition(".")
            tables.setdefault(name, {})[field] = text.strip()
    return tables


def read_device(name: str, texts: dict[str, str]) -> Wired:
    for field in texts.keys() - keys.DEVICE.keys():
        raise Refusal(
            "{key} is not a setting. Did you mean {near}?", key=quoted(field), near=nearest(field, keys.DEVICE)
        )
    given = {field: keys.DEVICE[field](text) for field, text in texts.items()}
    if "driver" not in given:
        raise Refusal("A device needs a driver, one of: {choices}.", choices=", ".join(keys.DRIVERS))
    if "address" not in given:
        raise Refusal("A device needs an address. “labkit doctor” lists the serial ports.")
    driver = keys.DRIVERS[given["driver"]]
    optional = {key.rstrip("*") for each in keys.DRIVERS.values() for key in each.device_keys.split()}
    _check_keys(given["driver"], optional & set(texts), driver.device_keys)
    given = {"timeout": driver.timeout, "interval": driver.interval, **given}
    if given["driver"] == "plc":
        given = {"baud": 19200, "parity": "even", **given}
    if given["driver"] == "line_stream":
        given["fields"] = _fields_on_a_line(given)
    return Wired(name, **given)


def _fields_on_a_line(given: dict[str, Any]) -> int:
    """0 for a device that prints JSON, which needs no description."""
    if "line" in given:
        if given.keys() & {"fields", "separator"}:
            raise Refusal("The key line takes the place of fields and separator. Remove those.")
        return sum(each.count(VALUE) for each in given["line"])
    fields = int(given.get("fields", 0))
    if fields > 1 and given.get("decimal_mark") == given.get("separator", "comma") == "comma":
        raise Refusal("A comma cannot be both the separator and the decimal mark.")
    return fields


def _check_keys(driver: str, given: set[str], taken: str) -> None:
    names = [key.rstrip("*") for key in taken.split()]
    for key in sorted(given.difference(names)):
        raise Refusal(
            "The {driver} driver has no use for {key}. It takes: {names}.",
            driver=driver,
            key=key,
            names=", ".join(names),
        )
    for key in taken.split():
        if key.endswith("*") and key[:-1] not in given:
            raise Refusal("The {driver} driver needs the key {key}.", driver=driver, key=key[:-1])


def _with_sensor(quantity: str, texts: dict[str, str], sensors: dict[str, dict[str, str]]) -> dict[str, str]:
    """A channel's keys with those of its sensor. A raw count takes only those that say where to ask for it."""
    name = texts.get("sensor", "")
    if name and name not in sensors:
        raise Refusal("There is no sensor {name}. Describe it in a [sensors] section.", name=quoted(name))
    shared = sensors.get(name, {})
    for key in sorted(shared.keys() & texts.keys()):
        raise Refusal("The key {key} is also given in sensors.{name}. Keep one of the two.", key=key, name=name)
    if quantity == keys.RAW_COUNT:
        kept = ("device", "full_count", *keys.REQUEST)
        return {"unit": "-"} | {key: text for key, text in (shared | texts).items() if key in kept}
    return shared | texts


def _feeding(texts: dict[str, str], devices: dict[str, Wired]) -> Wired:
    if "device" not in texts:
        raise Refusal("A live channel needs the key device, naming the device that it is read from.")
    if not devices:
        raise Refusal("There is no device {name}. Describe it in a [devices] section.", name=quoted(texts["device"]))
    if texts["device"] not in devices:
        near = nearest(texts["device"], devices)
        raise Refusal("There is no device {name}. Did you mean {near}?", name=quoted(texts["device"]), near=near)
    return devices[texts["device"]]


def _input(texts: dict[str, str], quantity: Quantity, device: Wired) -> Input:
    if device.driver == "oscilloscope":
        raise Refusal("An oscilloscope gives whole traces, and cannot feed a live channel. Remove the key device.")
    _check_keys(device.driver, set(texts) & set(keys.REQUEST), keys.DRIVERS[device.driver].channel_keys)
    if "unit" not in texts:
        raise Refusal("A live channel needs the key unit, for the unit that it reads in.")
    unit = units.get(texts["unit"], quantity.dimension)
    reads = choose(texts.get("reads", "gauge"), ("gauge", "vacuum", "absolute"))
    if not unit.datum and reads != "gauge":
        unit = replace(unit, datum="vacuum" if reads == "vacuum" else "absolute")
    step, band = (values.step(texts.get(key, f"0 {unit}"), quantity, unit) for key in ("resolution", "steady_within"))
    request = {field: read(texts[field]) for field, read in keys.REQUEST.items() if field in texts}
    _check_field(request, device)
    counted = quantity.name == keys.RAW_COUNT
    scaling = read_scaling({k: v for k, v in texts.items() if k == "full_count" or not counted}, quantity, unit)
    if reference_tap := request.pop("calibration_solenoid", None):
        if not counted and "solenoid" not in request:
            raise Refusal("Its sensor is shared among taps, so it needs the key solenoid.")
        request.setdefault("solenoid", reference_tap)
    if device.driver == "plc" and request.setdefault("format", "int16") != "float32":
        step = max(step, abs(scaling.line[0]))
    return Input(quantity.name, str(unit), scaling, step or None, band or None, **request)


def _check_field(request: dict[str, Any], device: Wired) -> None:
    """Which of the numbers in a line of text a channel takes."""
    if device.driver == "query":
        count = request.get("reply", VALUE).count(VALUE)
        if request.get("channel", 1 if count == 1 else count + 1) > count:
            raise Refusal("Say which number of the reply to take, with a channel from 1 to {most}.", most=count)
    if device.driver != "line_stream":
        return
    if "json_key" in request and (device.fields or "channel" in request):
        raise Refusal("A json_key goes without channel, and its device without fields and line.")
    if "json_key" not in request and not device.fields:
        raise Refusal("The line_stream driver needs the key fields or line, or for JSON a json_key on each channel.")
    if not request.keys() & {"json_key", "channel"}:
        raise Refusal("The {driver} driver needs the key {key}.", driver=device.driver, key="channel")


def _check_together(device: Wired, earlier: list[Wired]) -> None:
    for other in earlier:
        if other.address.place == device.address.place:
            raise Refusal(
                "It has the same address as {other}. Make them one device; on a Modbus line, give each channel "
                "its station.",
                other=other.name,
            )
    channels = [each.channel for each in device.inputs]
    streams = device.driver == "line_stream" or device.mode == "continuous"
    most = max(device.fields, 1) if streams else 3 if device.driver == "mighty_1c" else 9999
    if max(channel or 1 for channel in channels) > most:
        raise Refusal("It has no channel above {most}. Check channel, and fields if it streams.", most=most)
    if device.driver == "scpi" and len(channels) > 1 and (None in channels or len(set(channels)) < len(channels)):
        raise Refusal("Each quantity on a scanner needs a channel of its own. A multimeter reads only one.")
    if device.driver == "mighty_1c" and not 1 <= device.station <= 31:
        raise Refusal("The station of a Mighty-1C lies between 1 and 31.")
    if device.driver == "modbus_tcp" and device.address.kind != "socket":
        raise Refusal("The address of a Modbus TCP device is HOST:PORT. The port is usually 502.")
    if device.driver in ("modbus_rtu", "plc") and 0 in (device.station, *(each.station for each in device.inputs)):
        raise Refusal("Station 0 is a broadcast, which no device answers. Give the device's own number.")
    if device.address.kind == "bus" and device.driver not in ("scpi", "query"):
        raise Refusal("The {driver} driver needs a serial port or HOST:PORT.", driver=device.driver)
    if any(each.register == 65535 and each.format.endswith("32") for each in device.inputs):
        raise Refusal("A 32-bit value cannot begin in the last register.")
    if device.driver == "plc":
        _check_plc(device, earlier)


def _check_plc(device: Wired, earlier: list[Wired]) -> None:
    if any(other.driver == "plc" for other in earlier):
        raise Refusal("A rig can have only one PLC. Read the other with the modbus_rtu driver.")
    bits = [*device.solenoids, *(pump.enable for pump in device.pumps), *(level.bit for level in device.levels)]
    for bit in (bit for bit in bits if bits.count(bit) > 1):
        raise Refusal("{name} is named twice among the solenoids, pumps and levels.", name=bit.name)
    if device.pumps and not device.levels:
        raise Refusal("Pumps are started only with water in the tank, so the key levels is needed too.")
    shared = {each.register for each in device.inputs if each.solenoid}
    for each in device.inputs:
        if each.solenoid and each.solenoid not in device.solenoids:
            raise Refusal(
                "{name} is not among its solenoids. List every one there, so that all can be shut.",
                name=each.solenoid.name,
            )
        if not each.solenoid and each.register in shared:
            raise Refusal("{name} is read from the taps' register, so it needs the key solenoid.", name=each.quantity)
        if each.solenoid and each.scaling.tare:
            raise Refusal("{name} is read through a solenoid, and cannot be tared.", name=each.quantity)
        if each.pump and device.pumps and each.pump not in (pump.name for pump in device.pumps):
            raise Refusal("{name} is not among its pumps.", name=quoted(each.pump))
