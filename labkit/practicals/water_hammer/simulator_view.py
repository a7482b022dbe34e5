"""What the surge simulator shows: its sliders, its chart, and the frames of its animation."""

import base64
import math
import re
from dataclasses import replace
from typing import Any

import numpy as np

from labkit.arrays import Array
from labkit.authoring import Control, Frame, Plot, Rig, glossary as g, say
from labkit.charts.model import INK, MUTED, Chart
from labkit.fitting.decimation import outline
from labkit.physics import pipes, surge
from labkit.physics.constants import BAR, M3_PER_H
from labkit.practicals.water_hammer import charts, table as t
from labkit.practicals.water_hammer.model import Event, Pressures, pressure_abs
from labkit.practicals.water_hammer.simulated_traces import Model, Setting
from labkit.practicals.water_hammer.traces import Cells, Reading, as_row
from labkit.quantities import numbers, units
from labkit.simulation.bench import on_step
from labkit.text import N_

EVENTS = {"valve_closure": N_("Valve closure"), "pump_trip": N_("Pump trip")}
SENSORS = (t.OUTLET.name, t.MID_PIPE.name)
_FRAMES = 600

# How the name of a series tells its event, in English or Spanish.
_EVENTS: dict[Event, str] = {"pump_trip": "trip|parada|paro|disparo", "valve_closure": "clos|cierre"}


def sliders(rig: Rig) -> dict[str, Control]:
    """The flow reaches 3 m/s, whatever the bore."""
    step = 10.0 ** round(math.log10(25 * rig["pipe_diameter"] ** 2))
    most = round(3 * 900 * math.pi * rig["pipe_diameter"] ** 2 / step) * step
    usual = Setting()
    controls = (
        Control("flow", N_("Flow"), "m³/h", 5 * step, most, step, most / 6.5),
        Control("tank", N_("Tank, gauge"), "bar", 0.1, 16, 0.1, usual.tank),
        Control("wave_speed", N_("Wave speed"), "m/s", 200, 1500, 1, usual.wave_speed),
        Control("air", N_("Air in the vessel"), "cm", 0, 20, 0.1, usual.air),
        Control("friction", N_("Friction factor"), "", 0, 0.06, 0.001, usual.friction),
        Control("closing", N_("Closing time"), "ms", 0, 1000, 2, usual.closing),
        Control("rundown", N_("Pump run-down"), "s", 0.02, 2, 0.01, usual.rundown),
    )
    return {control.name: control for control in controls}


def with_values(setting: Setting, values: dict[str, float], rig: Rig) -> Setting:
    controls = sliders(rig)
    known: dict[str, Any] = {
        name: on_step(controls[name], value) for name, value in values.items() if math.isfinite(value)
    }
    return replace(setting, **known)


def matched(setting: Setting, reading: Reading, rig: Rig, row: Cells, reduced: Frame) -> Setting:
    """The sliders as the trace and its row of the table have them. Nothing is fitted."""
    cells, values = as_row(reading, rig) | row, {"air": 0.0, "wave_speed": reading.wave_speed.value}
    for name, quantity in (("flow", g.FLOW), ("tank", t.TANK), ("air", t.AIR_HEIGHT)):
        text, symbol = cells.get(quantity.name, ("", ""))
        if (written := numbers.scan(text)) and (unit := units.find(symbol, quantity.dimension)) and not unit.liquid:
            zero = rig["atmospheric_pressure"] if unit.datum == "absolute" else 0.0
            values[name] = (written.value * unit.factor - zero) / quantity.scale
        if len(known := reduced.where(np.isfinite(reduced[quantity]))):
            values[name] = float(known[quantity][0]) / quantity.scale
    series = cells.get(t.SERIES.name, ("", ""))[0].lower()
    event = next((name for name, words in _EVENTS.items() if re.search(words, series)), setting.event)
    return with_values(replace(setting, event=event), values, rig)


def chart(model: Model, sensors: Pressures, sensor: str, reading: Reading | None) -> Chart:
    plot = Plot("simulation", say("Pressure after the event"), charts.TIME, charts.PRESSURE, from_zero="y")
    time = sensors.time - model.run.start
    if reading and (channel := reading.channels.get(sensor)):
        since = channel.time - (reading.marks.start if math.isfinite(reading.marks.start) else channel.time[0])
        seen = (since >= time[0]) & (since <= time[-1])
        label = say(
            "Simulated trace {name}" if reading.trace.simulated else "Measured: {name}", name=reading.trace.name
        )
        line = outline(since[seen], channel.low[seen], channel.high[seen], 400)
        plot.line(*line, label, colour=charts.CHANNELS[sensor][1], thin=True)
    pressure = sensors.pump_outlet if sensor == t.OUTLET.name else sensors.mid_pipe
    plot.line(*outline(time, pressure, pressure, 400), say("Model"), colour=0)
    run, pipe = model.run, model.pipe
    rise = surge.joukowsky(pipes.velocity(run.flow, pipe.diameter), run.wave_speed, pipe.density)
    rapid = (run.outlet_pressure_abs or 0.0) + float(rise)
    plot.line(time[[0, -1]], [rapid, rapid], say("Steady + ρcv₀"), colour=MUTED, dash="dashed", thin=True, frame=False)
    plot.line(time[[0, -1]], np.full(2, pipe.vapour_pressure), say("Vapour"), colour=INK, dash="dotted", thin=True)
    after = pressure if run.downstream else pressure[np.argmin(pressure) :]
    values = {name: charts.PRESSURE.format(round(p, -3)) for name, p in (("high", after.max()), ("low", after.min()))}
    if run.downstream:
        plot.note(say("The model rises to {high} and falls to {low}.", **values))
    else:
        plot.note(say("The model falls to {low} and rebounds to {high}.", **values))
    if run.flow < model.setting.flow * M3_PER_H:
        plot.note(
            say("The tank's pressure can drive only {flow}, so the model has that.", flow=g.FLOW.format(run.flow, 3))
        )
    plot.stamp(say("Simulated"))
    return plot.chart


def frames(model: Model, sensors: Pressures) -> dict[str, Any]:
    """The whole pipe at each of many instants, a byte to a node. A pressure of 0 stands for a cavity."""
    transient = sensors.transient
    chosen = np.unique(np.linspace(0, len(sensors.time) - 1, _FRAMES).round().astype(int))
    pressure = pressure_abs(transient.head[chosen], model.pipe)
    flow, top = transient.flow[chosen], float(pressure.max())
    open_ = transient.cavity_volume[chosen] > 1e-6 * model.run.flow * model.period
    return {
        "nodes": pressure.shape[1],
        "times": np.round(1e3 * (sensors.time[chosen] - model.run.start), 1).tolist(),
        "top": top / BAR,
        "tank": model.run.tank_pressure_abs / BAR,
        "pressure": _bytes(np.where(open_, 0, 1 + 254 * pressure / top)),
        "flow": _bytes(128 + 127 * flow / np.abs(flow).max()),
        "vessel": bool(model.setting.air),
        "end": say("Valve" if model.setting.event == "valve_closure" else "Pump"),
    }


def _bytes(values: Array) -> str:
    return base64.b64encode(values.round().clip(0, 255).astype(np.uint8).tobytes()).decode()
