"""How far each virtual bench is from the measurements that it was fitted to.

``python -m benchmarks benches`` prints the misfits. ``python -m benchmarks.benches [MACHINE ...]`` fits
the constants afresh, from the first guesses below, and rewrites each ``fitted.json``.
"""

import csv
import json
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path

import numpy as np

import labkit
from labkit.physics import turbines
from labkit.physics.constants import BAR, GRAVITY, KGF_PER_CM2, M3_PER_H, RPM
from labkit.practicals.acceptance_test.model import SamplePump
from labkit.practicals.cavitation_vacuum_tank.model import NOMINAL_SPEED, Loop
from labkit.practicals.crossflow_turbine import bench as crossflow_turbine
from labkit.practicals.crossflow_turbine.model import Crossflow
from labkit.practicals.elbow_loss import gauge_reading
from labkit.practicals.foot_valve_loss.bench import FootValve
from labkit.practicals.francis_turbine import bench as francis_turbine
from labkit.practicals.kaplan_turbine import bench as kaplan_turbine
from labkit.rigs import pump as pump_rig
from labkit.rigs.pump.bench import readings
from labkit.rigs.pump.model import FAST, SLOW, Duty, PumpModel, unseen_head
from labkit.rigs.turbine.bench import Stand
from labkit.rigs.turbine.model import Turbine
from labkit.rigs.turbine.reaction import Coefficients, Reaction
from labkit.rigs.twin_pump.gauges import FOOT_OF_WATER
from labkit.rigs.twin_pump.loop import TORQUE_ARM, WEIGHT, TwinPumps
from labkit.rigs.twin_pump.machines import LITRE
from labkit.shipped import DATA
from labkit.simulation import fitted
from labkit.simulation.valve import Butterfly

Constants = dict[str, dict[str, float]]
# The test, the quantity, the model's value and the measured one.
Pair = tuple[str, str, float, float]

# Each quantity's unit, and the error that counts as one in the sum of squares.
QUANTITIES = {
    "discharge_pressure": ("kgf/cm²", 0.02), "suction_pressure": ("kgf/cm²", 0.015), "head": ("m", 0.15),
    "flow": ("m³/h", 0.4), "speed": ("rpm", 1.5), "torque": ("N·m", 0.1), "electric_power": ("W", 40),
    "npsh_required": ("m", 0.02), "draft_tube_pressure": ("bar", 0.02), "efficiency": ("points", 1),
    "onset_pressure": ("bar", 0.005), "voltage": ("V", 5), "current": ("A", 0.1),
    "pressure_rise": ("bar", 0.02), "inlet_vacuum": ("bar", 0.02),
    "differential_pressure": ("bar", 0.002),
}  # fmt: skip


@cache
def rows(practical: str, table: str) -> list[dict[str, float]]:
    with (DATA / practical / f"{table}.readings.csv").open(encoding="utf-8") as file:
        cells = (
            (item for item in row.items() if item[0] not in ("direction", "series")) for row in csv.DictReader(file)
        )
        return [{key.split(" [")[0]: float(cell) for key, cell in row} for row in cells]


@cache
def limit_points() -> list[tuple[float, float, float]]:
    table = labkit.analyse("cavitation-npsh").tables["limit_points"]
    return list(zip(table["flow [m3/h]"], table["speed [rpm]"], table["npsh_required [m]"], strict=True))


def pump_pairs(constants: Constants) -> Iterator[Pair]:
    """With the suction open, the model runs at each row's flow; throttled, with each row's valves."""
    pump, valves = PumpModel(**constants["pump"]), constants["suction_valves"]
    warm = replace(pump, temperature=21.5)
    for test, table, own in (
        ("pump-curves", "curves", replace(pump, **constants["pump_curves"])),
        ("pump-affinity", "affinity", pump),
        ("cavitation-npsh", "baseline", warm),
    ):
        for row in rows(test, table):
            running = replace(own, synchronous_speed=SLOW if row.get("synchronous_speed") == 1000 else FAST)
            duty = running.at_flow(row["flow"] * M3_PER_H)
            yield from _pump_row(f"{test}, baseline" if table == "baseline" else test, running, duty, row, "flow")
            if row["point"] == 1:
                yield "pump, valves open", "flow", running.between(0, 0).flow / M3_PER_H, row["flow"]
    for row in rows("cavitation-npsh", "fixed_valve"):
        flow = row["flow"] * M3_PER_H
        measured = replace(warm.at_flow(flow), discharge_pressure=row["discharge_pressure"] * KGF_PER_CM2)
        suction = valves[f"valve_{row['valve_position']:g}"] / M3_PER_H**2
        duty = warm.between(suction, warm.spare_head(measured) / flow**2)
        yield from _pump_row("cavitation-npsh, method 1", warm, duty, row)
    for flow, speed, npsh in limit_points():
        yield "cavitation-npsh, method 1", "npsh_required", warm.npsh_required(flow * M3_PER_H, speed * RPM), npsh


def _pump_row(test: str, pump: PumpModel, duty: Duty, row: dict[str, float], given: str = "") -> Iterator[Pair]:
    rise = (row["discharge_pressure"] - row["suction_pressure"]) * KGF_PER_CM2
    head = rise / pump.weight + unseen_head(row["flow"] * M3_PER_H)
    yield test, "head", duty.head, head
    for quantity, value in readings(pump, duty).items():
        if quantity in row and quantity != given:
            yield test, quantity, value, row[quantity]
    if "torque" in row:
        model = 100 * pump.weight * duty.flow * duty.head / (duty.torque * duty.speed)
        yield test, "efficiency", model, 100 * pump.weight * duty.flow * head / (row["torque"] * row["speed"] * RPM)


def valve_angle_pairs(constants: Constants) -> Iterator[Pair]:
    """The same pump five years on, under the atmosphere that the example assumes; throttled, with each row's valves."""
    pump = PumpModel(**saved_constants()["pump"] | constants["pump_2017"], barometer=716.4)
    test, valve = "cavitation-valve-angles", Butterfly(**constants["butterfly"])
    for row in rows(test, "open_suction"):
        duty = pump.at_flow(row["flow"] * M3_PER_H)
        rise = (duty.discharge_pressure - duty.suction_pressure) / BAR
        yield f"{test}, open", "pressure_rise", rise, row["gauge_pressure"]
    yield f"{test}, open", "flow", pump.between(0, 0).flow / M3_PER_H, rows(test, "open_suction")[0]["flow"]
    for row in rows(test, "throttled_suction"):
        flow, outlet = row["flow"] * M3_PER_H, (row["discharge_pressure"] + row["suction_pressure"]) * BAR
        delivery = pump.spare_head(replace(pump.at_flow(flow), discharge_pressure=outlet)) / flow**2
        duty = pump.between(valve.resistance(row["suction_valve_angle"]), delivery)
        rise = (duty.discharge_pressure - duty.suction_pressure) / BAR
        yield f"{test}, throttled", "pressure_rise", rise, row["discharge_pressure"]
        yield f"{test}, throttled", "inlet_vacuum", duty.suction_pressure / BAR, row["suction_pressure"]
        yield f"{test}, throttled", "flow", duty.flow / M3_PER_H, row["flow"]
        yield f"{test}, throttled", "speed", duty.speed / RPM, row["speed"]


def vacuum_tank_pairs(constants: Constants) -> Iterator[Pair]:
    """The loop is evacuated from each row's flow until it shows that row's drop, or is heard."""
    test, loop = "cavitation-vacuum-tank", Loop(**constants["vacuum_loop"])
    for row in rows(test, "head_curve"):
        yield test, "head", loop.sound_head(row["flow"], NOMINAL_SPEED), row["pressure"] * BAR / loop.weight + 0.2
    for table in ("head_drop", "other_speed", "by_ear"):
        for row in rows(test, table):
            own, at = replace(loop, temperature=row.get("temperature", 27.3)), row.get("speed", NOMINAL_SPEED)
            drop = row.get("head_drop", 4) / 100
            state = own.first_heard(row["flow"], at) if table == "by_ear" else own.after_drop(row["flow"], at, drop)
            pressure = (state.inlet - own.atmosphere) / BAR
            yield f"{test}, {table.replace('_', ' ')}", "onset_pressure", pressure, row["inlet_pressure"]


def turbine_pairs(test: str, table: str, turbine: Turbine, stand: Stand) -> Iterator[Pair]:
    """The model runs at each row's opening, speed and net head."""
    for row in rows(test, table):
        flow, speed, torque = row["flow"] * M3_PER_H, row["speed"] * RPM, row.get("torque", row.get("torque_load_cell"))
        head = float(turbines.net_head(row["inlet_pressure"] * BAR, flow, **stand.inlet))
        at = {control.name: row[column] for column, control in stand.regulators.items()}, speed, head
        own_flow, own_torque = max(turbine.flow(*at), 1e-6), turbine.torque(*at)
        share = 100 * speed / (stand.inlet["density"] * GRAVITY * head)
        yield test, "flow", own_flow / M3_PER_H, row["flow"]
        yield test, "torque", own_torque, torque
        yield test, "efficiency", share * own_torque / own_flow, share * torque / flow
        for quantity, pressure in turbine.readings(*at).items():
            yield test, quantity, pressure / BAR, row[quantity]


def francis_pairs(constants: Constants) -> Iterator[Pair]:
    turbine = Reaction(francis_turbine.FRAME, Coefficients(**constants["francis"]))
    return turbine_pairs("francis-turbine", "head13", turbine, francis_turbine.STAND)


def kaplan_pairs(constants: Constants) -> Iterator[Pair]:
    turbine = Reaction(kaplan_turbine.FRAME, Coefficients(**constants["kaplan"]))
    return turbine_pairs("kaplan-turbine", "speed_sweeps", turbine, kaplan_turbine.STAND)


def crossflow_pairs(constants: Constants) -> Iterator[Pair]:
    turbine = Crossflow(**constants["crossflow"])
    return turbine_pairs("crossflow-turbine", "speed_sweeps", turbine, crossflow_turbine.STAND)


def _foot_valve_reading(flow: float, **constants: float) -> float:
    return FootValve(**constants).reading(flow)


def fitting_pairs(test: str, table: str, model: Callable[..., float], constants: Constants) -> Iterator[Pair]:
    """The model runs at each row's flow."""
    fitting = partial(model, **constants[table])
    for row in rows(test, table):
        yield test, "differential_pressure", fitting(row["flow"] * M3_PER_H) / BAR, row["differential_pressure"]


@cache
def sample_sheets() -> tuple[list[dict[str, float]], list[dict[str, float]]]:
    """Point 7 is left out, since its power is misprinted."""
    tables = labkit.analyse("acceptance-test", settings={"density": "1000 kg/m3"}).tables
    return tables["readings"].drop(7).to_dict("records"), tables["npsh"].to_dict("records")


def sample_pump_pairs(constants: Constants) -> Iterator[Pair]:
    """The model runs at each row's flow."""
    pump, (points, limits) = SamplePump(**constants["sample_pump"]), sample_sheets()
    for row in points:
        flow = row["flow [m3/h]"] * M3_PER_H
        speed = pump.speed(flow)
        head, shaft = pump.head(flow, speed), pump.shaft_power(flow, speed)
        yield "acceptance-test", "head", head, row["head [m]"]
        yield "acceptance-test", "speed", speed / RPM, row["speed [rpm]"]
        yield "acceptance-test", "torque", shaft / speed, row["shaft_power [W]"] / (row["speed [rpm]"] * RPM)
        yield "acceptance-test", "electric_power", pump.electric_power(shaft), row["electric_power [W]"]
        yield "acceptance-test", "efficiency", 1e5 * GRAVITY * flow * head / shaft, row["efficiency [%]"]
    for row in limits:
        required = pump.npsh_required(row["flow [m3/h]"] * M3_PER_H, row["speed [rpm]"] * RPM)
        yield "acceptance-test", "npsh_required", required, row["npsh_required [m]"]


def twin_pairs() -> Iterator[Pair]:
    """Pump A of the twin-pump bench at each row's flow and speed. The head is that between the gauges.

    Its few constants are stated in ``labkit.rigs.twin_pump.machines`` and not fitted here. They come from the
    electronic readings at 3000 rpm, so the other series test them.
    """
    bench, compared = TwinPumps(), rows("pump-bench-single", "manual-vs-automated")
    dials = [*rows("pump-bench-single", "dial-gauges"), *compared[:10]]
    for test, table in (("twin pump A, sensors", compared[10:]), ("twin pump A, dials", dials)):
        for row in table:
            speed = row["speed"] * RPM
            duty = bench.duty(bench.a, row["flow"] * LITRE, speed)
            rise = (row["discharge_pressure"] - row["suction_pressure"]) * FOOT_OF_WATER
            yield test, "head", (duty.discharge_pressure - duty.suction_pressure) / WEIGHT, rise / WEIGHT
            yield test, "torque", duty.torque, row["torque"] if "torque" in row else row["force"] * TORQUE_ARM
            yield test, "voltage", duty.voltage, row["voltage"]
            yield test, "current", duty.current, row["current"]
            if row["opening"] == 100:
                yield test, "flow", bench.a_alone(speed).flow / M3_PER_H, row["flow"] * LITRE / M3_PER_H


@dataclass(frozen=True)
class Fit:
    """``guesses`` hold each constant's first value and its bounds, which keep every loss a loss."""

    pairs: Callable[[Constants], Iterator[Pair]]
    guesses: dict[str, dict[str, tuple[float, float, float]]]


_REACTION = {
    "vane_whirl": (0.7, 0.05, 3), "vane_knee": (0.5, 0.1, 1.5), "vane_sharpness": (4, 1, 12),
    "vane_power": (1, 0, 2), "vane_loss": (0.05, 0, 2), "throat_loss": (0.05, 0, 2), "friction": (0.1, 0.01, 2),
    "shock": (0.2, 0, 3), "inlet_blade": (0.1, -2, 3), "inlet_rim": (0.8, 0, 3), "exit_blade": (0.3, 0, 3),
    "exit_rim": (0.3, 0, 3), "exit_loss": (0.3, 0, 5), "bearing_torque": (0.05, 0.02, 0.5),
    "windage_torque": (0.05, 0, 1), "draft_still": (0, -3, 3), "draft_flow": (0, -9, 9), "draft_cross": (0, -20, 20),
    "draft_whirl": (0.1, 0, 20), "vane_turn": (0.2, 0, 2), "vane_shock": (0.5, 0, 5), "best_vanes": (0.55, 0.3, 0.8),
}  # fmt: skip
_PITCH = dict.fromkeys(("friction_pitch", "inlet_pitch", "exit_pitch", "rim_pitch"), (0.1, -5, 5))
_PITCH["pitch_range"] = (0.3, 0.1, 2)
# Only plate 2 was run past 65 %. Left free, the vanes' shock would let the others gain efficiency without end.
_KAPLAN_VANES = {"vane_shock": (2, 1.5, 5), "best_vanes": (0.55, 0.3, 0.58)}
_PUMP = {
    "euler_head": (24, 22, 32), "euler_slope": (2, 0, 10), "friction": (2, 0, 10),
    "shockless_flow": (1, 0.5, 1.6), "shock": (2, 0, 20), "scale_effect": (0.2, 0, 1),
    "shock_growth": (1, 0, 2), "recirculation": (4, 0, 20), "disc_torque": (4, 0, 10), "seal_torque": (1, 0, 5),
    "fast_slip": (8e-4, 0, 0.01), "slow_slip": (1e-3, 0, 0.01), "iron_loss": (300, 0, 900), "copper_loss": (0.3, 0, 2),
    "npsh_at_rest": (1.3, 0.5, 2), "npsh_rise": (0.4, 0, 2), "air_sag": (0.006, 0.002, 0.012),
    "air_range": (1, 0.3, 1.5), "vapour_range": (0.1, 0.05, 0.3), "lift": (1, 0, 3), "suction_loss": (2, 0, 5),
    "delivery_loss": (1.8, 0, 5),
}  # fmt: skip
_CURVES = {name: _PUMP[name] for name in ("lift", "euler_head", "disc_torque", "delivery_loss")}
_VALVES = {f"valve_{position}": (guess, 0, 0.02) for position, guess in enumerate((0.0017, 0.0027, 0.004, 0.0058), 1)}
_PUMP_2017 = {
    name: _PUMP[name]
    for name in (
        "euler_head", "euler_slope", "friction", "fast_slip", "npsh_at_rest", "air_sag", "vapour_range", "lift",
        "delivery_loss",
    )
}  # fmt: skip
# Left free, NPSH required would rise so fast that the pump cavitated with its suction open.
_PUMP_2017["npsh_rise"] = (0.4, 0, 0.45)
_BUTTERFLY = {"size": (500, 10, 5000), "growth": (0.12, 0.05, 0.2)}
_CROSSFLOW = {
    "gap_area": (80, 0, 200), "width": (12, 5, 20), "whirl": (0.9, 0.5, 0.99), "narrow_loss": (0.1, 0, 0.5),
    "turning": (1.3, 0.5, 2), "narrow_turning": (0.1, 0, 0.8), "wide_turning": (0.05, 0, 0.5), "spill": (0.2, 0, 0.9),
    "spill_ratio": (0.55, 0.2, 0.9), "spill_range": (0.3, 0.22, 0.5), "narrow_spill": (0.05, 0, 0.5),
    "wide_spill": (0.05, 0, 0.5), "bearing_torque": (0.1, 0.02, 1),
}  # fmt: skip
_ELBOW = {"coefficient": (0.6, 0.1, 2), "offset": (0, -2000, 2000)}
# The two lowest points lead to 0.25 m at zero flow. Left free, the fit would put the lowest target out of reach.
_FOOT_VALVE = {
    "open_coefficient": (2.3, 1, 5), "opening_head": (0.25, 0, 0.255), "stiffness": (0.1, 0, 1),
    "body_coefficient": (1, 0, 3),
}  # fmt: skip
_VACUUM_LOOP = {
    "shut_head": (22, 15, 30), "head_slope": (3, 0, 10), "head_bend": (1.6, 0, 10), "knee_at_rest": (0.4, 0.3, 1),
    "knee_rise": (1.3, 0.5, 3), "knee_power": (2, 1, 4), "width": (0.6, 0.1, 2), "width_power": (2.5, 1, 4),
    "heard": (0.04, 0.02, 0.08), "heard_slope": (-0.02, -0.05, 0.02),
}  # fmt: skip
_SAMPLE_PUMP = {
    "shut_head": (52, 40, 60), "head_rise": (7, 0, 20), "head_bend": (13, 0, 30), "idle_power": (3000, 2000, 4000),
    "power_rise": (3000, 2000, 4000), "idle_speed": (3620, 3550, 3700), "slip": (8, 0, 30),
    "motor_loss": (500, 0, 1500), "load_loss": (0.07, 0, 0.3), "npsh_at_rest": (1, 0.5, 2), "npsh_rise": (0.5, 0, 2),
    "npsh_climb": (0.2, 0, 2),
}  # fmt: skip
FITS = {
    "sample_pump": Fit(sample_pump_pairs, {"sample_pump": _SAMPLE_PUMP}),
    "vacuum_loop": Fit(vacuum_tank_pairs, {"vacuum_loop": _VACUUM_LOOP}),
    "elbow": Fit(partial(fitting_pairs, "elbow-loss", "elbow", gauge_reading), {"elbow": _ELBOW}),
    "foot_valve": Fit(
        partial(fitting_pairs, "foot-valve-loss", "foot_valve", _foot_valve_reading), {"foot_valve": _FOOT_VALVE}
    ),
    "pump": Fit(pump_pairs, {"pump": _PUMP, "pump_curves": _CURVES, "suction_valves": _VALVES}),
    "pump_2017": Fit(valve_angle_pairs, {"pump_2017": _PUMP_2017, "butterfly": _BUTTERFLY}),
    "francis": Fit(francis_pairs, {"francis": _REACTION}),
    "crossflow": Fit(crossflow_pairs, {"crossflow": _CROSSFLOW}),
    "kaplan": Fit(kaplan_pairs, {"kaplan": _REACTION | _PITCH | _KAPLAN_VANES}),
}


def refit(fit: Fit) -> Constants:
    """Weighted least squares, within the bounds."""
    from scipy.optimize import least_squares

    names = [(group, name) for group, guesses in fit.guesses.items() for name in guesses]
    start, low, high = np.array([fit.guesses[group][name] for group, name in names]).T

    def named(values: list[float]) -> Constants:
        constants: Constants = defaultdict(dict)
        for (group, name), value in zip(names, values, strict=True):
            constants[group][name] = value
        return constants

    def residuals(shares: np.ndarray) -> list[float]:
        pairs = fit.pairs(named((low + (shares - 1) * (high - low)).tolist()))
        return [(model - measured) / QUANTITIES[quantity][1] for _, quantity, model, measured in pairs]

    solve = partial(least_squares, bounds=(1, 2), diff_step=1e-6, ftol=1e-5, max_nfev=150)
    best = low + (solve(residuals, 1 + (start - low) / (high - low)).x - 1) * (high - low)
    return named([float(f"{round(value, 8):.5g}") for value in best])


_FILES = (Path(pump_rig.__file__).with_name(fitted.FILE), *DATA.glob(f"*/{fitted.FILE}"))


def saved_constants() -> Constants:
    return {group: own for path in _FILES for group, own in json.loads(path.read_bytes()).items()}


def misfits() -> dict[tuple[str, str], tuple[float, float, float]]:
    """The rms error, the worst error and the largest measured size, by test and quantity."""
    constants = saved_constants()
    found = defaultdict(list)
    for pairs in (*(fit.pairs(constants) for fit in FITS.values()), twin_pairs()):
        for test, quantity, model, measured in pairs:
            found[test, quantity].append((model - measured, measured))
    sizes = {key: np.abs(pairs).T for key, pairs in found.items()}
    return {key: (np.sqrt(np.mean(error**2)), error.max(), size.max()) for key, (error, size) in sizes.items()}


def measure() -> list[tuple[str, str, str]]:
    table = []
    for (test, quantity), (rms, worst, largest) in misfits().items():
        unit = QUANTITIES[quantity][0]
        figure = f"rms {rms:.2g} {unit} ({100 * rms / largest:.1f} % of the largest reading), worst {worst:.3g}"
        table.append((f"{test}: {quantity.replace('_', ' ')}", figure, "rms under 5 %"))
    unmeasured = ("pelton-turbine", "twin pump B")
    return [*table, *((name, "no measurements; its coefficients are assumed", "none") for name in unmeasured)]


if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(FITS):
        sys.exit(f"No machine is called {unknown.pop()}. Choose among: {', '.join(FITS)}.")
    for machine in sys.argv[1:] or FITS:
        fresh = refit(FITS[machine])
        for path in _FILES:
            saved = {group: fresh.get(group, old) for group, old in json.loads(path.read_bytes()).items()}
            path.write_text(json.dumps(saved, indent=1) + "\n", encoding="utf-8")
