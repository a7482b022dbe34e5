"""The water-hammer solver beside closed forms, the Navarra bench's 28 tests and the Adelaide rig's landmarks."""

import csv
from dataclasses import dataclass
from typing import cast

import numpy as np

from labkit.arrays import Array, Mask
from labkit.physics import water
from labkit.physics.constants import ATMOSPHERE, BAR, GRAVITY, M3_PER_H, RPM
from labkit.physics.transients import Case, Pipe, Reservoir, Valve, simulate
from labkit.practicals.water_hammer import model as hammer_rig
from labkit.practicals.water_hammer.model import Event, Run
from labkit.shipped import DATA

Row = tuple[str, str, str]

GRIDS = (8, 16, 32, 64, 128)
ADELAIDE_REACHES = 16
# The measured value, its unit and its tolerance, by steady velocity in m/s and landmark.
ADELAIDE = {
    (0.3, "first peak head"): (61.0, "m", 0.03),
    (0.3, "first collapse"): (134.0, "ms", 0.10),
    (0.3, "collapse peak"): (1015.0, "kPa", 0.12),
    (0.3, "time of the collapse peak"): (185.0, "ms", 0.10),
    (1.4, "first peak"): (2102.0, "kPa", 0.03),
    (1.4, "first cavity's life"): (320.0, "ms", 0.10),
    (1.4, "first collapse"): (388.0, "ms", 0.10),
    (1.4, "collapse peak"): (2057.0, "kPa", 0.12),
    (1.4, "second collapse"): (730.0, "ms", 0.10),
    (1.4, "second collapse peak"): (1871.0, "kPa", 0.12),
}


@dataclass(frozen=True)
class Measured:
    """A row of the teacher's table. Pressures are absolute, in Pa, and the period is in s."""

    series: str
    number: int
    run: Run
    highest: float
    lowest: float
    period: float


def teachers_tests(*series: str) -> list[Measured]:
    """The tests of these series, or all 28. A run without the vessel has its own measured wave speed."""
    readings, printed = (
        csv.DictReader((DATA / "water-hammer" / f"tests.{name}.csv").read_text(encoding="utf-8").splitlines())
        for name in ("readings", "printed")
    )
    tests = []
    for row, result in zip(readings, printed, strict=True):
        air_height, speed = float(row["air_height [cm]"] or 0) / 100, float(result["measured_wave_speed [m/s]"])
        run = Run(
            event=cast(Event, row["event"]),
            speed=float(row["speed [rpm]"]) * RPM,
            flow=float(row["flow [m3/h]"]) * M3_PER_H,
            tank_pressure_abs=float(row["tank_pressure_gauge [bar]"]) * BAR + hammer_rig.NAVARRA.atmospheric_pressure,
            outlet_pressure_abs=float(row["pump_outlet_pressure_abs [bar]"]) * BAR,
            air_height=air_height,
            wave_speed=hammer_rig.MEASURED_WAVE_SPEED if air_height else speed,
        )
        highest, lowest = (float(row[f"{which}_pressure_abs [bar]"]) * BAR for which in ("max", "min"))
        period = 4 * hammer_rig.NAVARRA.length / speed
        tests.append(Measured(row["series"], int(row["run"]), run, highest, lowest, period))
    return [test for test in tests if not series or test.series in series]


def outlet_swing(run: Run) -> tuple[float, float, float]:
    """The peak after the first drop, the lowest pressure, and the time between two falls through the tank's."""
    sensors = hammer_rig.sensors(run, duration=5.0 if run.air_height else 2.0)
    falls = _onsets(sensors.time, sensors.pump_outlet < run.tank_pressure_abs)
    after = sensors.pump_outlet[sensors.time >= falls[0]]
    return float(after.max()), float(after.min()), float(falls[1] - falls[0])


def first_cavity(run: Run) -> tuple[float, int]:
    """How long the first cavity at the valve lasts, in s, and the pulses that reach mid-pipe meanwhile."""
    sensors = hammer_rig.sensors(run, duration=0.6)
    is_open = sensors.transient.cavity_volume[:, 0] > 0
    opened, collapsed = _onsets(sensors.time, is_open)[0], _onsets(sensors.time, ~is_open)[0]
    # Each pulse is the tank's pressure coming back. The last one merges with the surge of the collapse.
    seen_by = collapsed + hammer_rig.NAVARRA.length / run.wave_speed
    pulses = _onsets(sensors.time, sensors.mid_pipe > run.tank_pressure_abs / 2)
    return float(collapsed - opened), int((pulses <= seen_by).sum())


def square_wave_error() -> float:
    """The largest departure from H₀ ± cv/g at a valve shut at once without friction, in m, over ten periods."""
    pipe = Pipe(length=100, diameter=0.1, wave_speed=1000)
    case = Case(pipe, Reservoir(), Valve(), flow=0.4 * pipe.area, inlet_head=50)
    head = simulate(case, duration=4, reaches=20, probes=[1]).head[1:, 0]
    return float(np.abs(head - 50 - 1000 * 0.4 / GRAVITY * (-1) ** (np.arange(len(head)) // 40)).max())


def grid_errors() -> list[float]:
    """The largest error in head on each of ``GRIDS``, against 1,024 reaches, for a slow closure with friction."""
    pipe = Pipe(length=600, diameter=0.5, wave_speed=1200, friction_factor=0.018)
    valve = Valve(closing_time=2.0, exponent=1.5, head_loss=140)
    case = Case(pipe, Reservoir(), valve, flow=0.48, inlet_head=150)
    *coarse, fine = (simulate(case, duration=4, reaches=n, probes=[0.5, 1]).head for n in (*GRIDS, 1024))
    return [float(np.abs(head - fine[:: 1024 // n]).max()) for n, head in zip(GRIDS, coarse, strict=True)]


def adelaide(velocity: float, reaches: int = ADELAIDE_REACHES) -> dict[str, float]:
    """The landmarks at the valve, in the units of ``ADELAIDE``, with Blasius's friction and water at 20 °C."""
    density, bore = float(water.density(20.0)), 0.0221
    friction = 0.3164 / (velocity * bore * density / float(water.viscosity(20.0))) ** 0.25
    pipe = Pipe(length=37.23, diameter=bore, wave_speed=1319, friction_factor=friction, rise=2.03)
    case = Case(pipe, Reservoir(), Valve(closing_time=0.009), flow=velocity * pipe.area, inlet_head=22)
    result = simulate(case, duration=0.85, reaches=reaches, probes=[1])
    time, is_open = 1e3 * result.time, result.cavity_volume[:, 0] > 0
    pressure = (ATMOSPHERE + density * GRAVITY * result.pressure_head[:, 0]) / 1e3
    opened, collapsed = _onsets(time, is_open), _onsets(time, ~is_open)
    # A cavity that lasts under a quarter of the wave's round trip is a flicker at the edge of a pulse.
    lasting = np.append(collapsed, np.inf)[: len(opened)] - opened > 1e3 * pipe.length / (2 * pipe.wave_speed)
    opened, collapsed = opened[lasting], collapsed[lasting[: len(collapsed)]]
    first, second = time < opened[0], (time >= collapsed[0]) & (time < opened[1])
    return {
        "first peak head": result.head[first].max(),
        "first peak": pressure[first].max(),
        "first cavity's life": collapsed[0] - opened[0],
        "first collapse": collapsed[0],
        "collapse peak": pressure[second].max(),
        "time of the collapse peak": time[second][pressure[second].argmax()],
        "second collapse": collapsed[1],
        "second collapse peak": pressure[time >= collapsed[1]].max(),
    }


def measure() -> list[Row]:
    """Rows of what was measured, its figure and its target."""
    errors = ", ".join(f"{error:.3f}" for error in grid_errors())
    return [
        ("Closed form: error in Joukowsky's square wave", f"{square_wave_error():.0e} m", "rounding"),
        (f"Convergence: error with {', '.join(map(str, GRIDS))} reaches", f"{errors} m", "halves each time"),
        *_predictions(),
        *_adelaide_rows(),
        *_calibrations(),
    ]


def _predictions() -> list[Row]:
    rows = [
        (f"Predicted: {test.series} {test.number}, peak", _peak(test), "within 7 %")
        for test in teachers_tests("closure_no_cavitation")
    ]
    for test in teachers_tests("closure_cavitating"):
        life, pulses = first_cavity(test.run)
        name, clipped = f"Predicted: {test.series} {test.number}", test.highest >= hammer_rig.FITTED.sensor_full_scale
        target = f"{test.number + 1} pulses" + (", 326 ± 5 ms" if test.number == 3 else "")
        rows.append((f"{name}, first cavity", f"{pulses} pulses, {1e3 * life:.0f} ms", target))
        rows.append((f"{name}, peak", _peak(test), "above a clipped reading" if clipped else "reported"))
    return rows


def _adelaide_rows() -> list[Row]:
    found = {v: [adelaide(v, reaches) for reaches in (ADELAIDE_REACHES, 32, 64, 128)] for v in (0.3, 1.4)}
    rows = []
    for (velocity, name), (measured, unit, tolerance) in ADELAIDE.items():
        value, *finer = (landmarks[name] for landmarks in found[velocity])
        figure = (
            f"{value:.{1 if unit == 'm' else 0}f} against {measured:.0f} {unit} ({_percent(value, measured)}); "
            f"{_percent(min(finer), measured)} to {_percent(max(finer), measured)} on finer grids"
        )
        rows.append((f"Predicted: Adelaide at {velocity} m/s, {name}", figure, f"within {100 * tolerance:.0f} %"))
    return rows


def _calibrations() -> list[Row]:
    rows = []
    for test in teachers_tests():
        if test.run.air_height or test.run.event == "pump_trip":
            period = f"; period {_percent(outlet_swing(test.run)[2], test.period)}" if test.run.air_height else ""
            rows.append((f"Fitted: {test.series} {test.number}, peak", _peak(test) + period, "within 10 %"))
    return rows


def _peak(test: Measured) -> str:
    highest, lowest, _ = outlet_swing(test.run)
    return (
        f"{highest / BAR:.2f} against {test.highest / BAR:.2f} bar ({_percent(highest, test.highest)}); "
        f"lowest {(lowest - test.lowest) / BAR:+.2f} bar"
    )


def _percent(value: float, measured: float) -> str:
    return f"{100 * (value / measured - 1):+.1f} %"


def _onsets(time: Array, condition: Mask) -> Array:
    """The instants at which a condition becomes true."""
    return time[1:][condition[1:] & ~condition[:-1]]
