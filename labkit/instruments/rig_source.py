"""The instruments that a rig file describes, as a source."""

from collections.abc import Callable, Mapping

from labkit.instruments.device import Channel, Device
from labkit.instruments.drivers import line_stream, mighty, modbus, query, scpi
from labkit.instruments.drivers.plc import Plc
from labkit.instruments.link import unmet_setting
from labkit.instruments.source import Source
from labkit.instruments.steadiness import Steadiness
from labkit.instruments.wiring.devices import Input, Wired, read_live, read_wiring
from labkit.quantities.quantity import Quantity

_DRIVERS: dict[str, Callable[[Wired], Device]] = {
    "mighty_1c": mighty.device,
    "scpi": scpi.Scanner,
    "query": query.Queried,
    "line_stream": line_stream.device,
    "modbus_rtu": modbus.Registers,
    "modbus_tcp": modbus.Registers,
    "plc": Plc,
}
_ROLES = {"rotation": "speed", "flow": "flow"}


def from_rig(settings: Mapping[str, str], quantities: Mapping[str, Quantity]) -> Source | None:
    """None if the rig has no live channel among these quantities. Nothing is opened yet."""
    if not (wiring := read_wiring(settings, quantities)):
        return None
    devices = tuple(_DRIVERS[wired.driver](wired) for wired in wiring)
    channels = {
        each.quantity: _channel(each, device, quantities)
        for wired, device in zip(wiring, devices, strict=True)
        for each in wired.inputs
    }
    return Source(
        tuple(channels[name] for name in quantities if name in channels),
        devices,
        any(wired.simulated for wired in wiring),
        Steadiness(**read_live(settings)),
        next((device for device in devices if isinstance(device, Plc)), None),
        tuple(filter(None, map(unmet_setting, wiring))),
    )


def _channel(each: Input, device: Device, quantities: Mapping[str, Quantity]) -> Channel:
    scaling = each.scaling
    counted = abs(scaling.line[0]) * scaling.full_count if scaling.full_count else None
    span = scaling.limits[1] - scaling.limits[0] if scaling.limits else counted
    return Channel(
        each.quantity,
        each.unit,
        each.resolution,
        span,
        each.steady_within,
        device.fresh_for,
        each.solenoid.name if each.solenoid else "",
        _ROLES.get(quantities[each.quantity].dimension, ""),
        scaling.line,
        scaling.calibrated,
        scaling.tare,
    )
