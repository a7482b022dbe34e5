"""Sizing a closed bench for a range of pumps: its tank, pipe, spools, losses and heater.

Each part is worked out once its constants are given, and is left out until then.
"""

import math
from collections.abc import Iterator

import numpy as np

from labkit.arrays import Array, Values
from labkit.authoring import Formula, Frame, Quantity, ReducedTest, Rig, Table, constant
from labkit.fitting.interpolant import Interpolant
from labkit.physics import acceptance, pipes, water
from labkit.quantities.glossary import FLOW, HEAD
from labkit.quantities.parameters import Parameter
from labkit.quantities.quantity import label
from labkit.rigs.pump.pump_rig import INLET_VELOCITY

# Straight pipe, in bores: from the pump to its tap and on beyond it, and on each side of the flowmeter.
SUCTION_BORES, DISCHARGE_BORES, METER_BORES = 2 + 12, 2 + 4, 10
_SHARES = np.linspace(0, 1, 7)


def _length(name: str, title: str, aliases: str = "") -> Quantity:
    return Quantity(name, title, "mm", "", aliases, nonnegative=True)


def _given(name: str, title: str, unit: str, bounds: tuple[float, float], help: str, default: str = "") -> Parameter:
    return constant(name, title, default, unit, bounds, help, group="sizing")


BENCH, MODEL = label("bench", "Bench", "reference"), label("model", "Pump")
TANK_VOLUME = Quantity("tank_volume", "Tank volume", "L", "V", nonnegative=True)
LARGEST_FLOW = Quantity("max_flow", "Largest flow", "L/min", "Q", nonnegative=True)
TURNOVER = Quantity("volume_over_flow", "Volume over flow", "min", "t")
OUTLET_HEIGHT = _length("outlet_height", "Outlet flange above the axis, a", "a")
INLET_REACH = _length("inlet_reach", "Inlet flange to the outlet's axis, b", "b")
SIDE_OFFSET = _length("side_offset", "Sideways offset, c", "c")
SUCTION_BORE, DISCHARGE_BORE = _length("suction_bore", "Inlet bore"), _length("discharge_bore", "Outlet bore")
SUCTION_SPOOL, DISCHARGE_SPOOL = _length("suction_spool", "Suction spool"), _length("discharge_spool", "Delivery spool")
BORE = _length("bore", "Bore")
VELOCITIES = {
    "bench_flow": INLET_VELOCITY.called("max_velocity", "Velocity at the largest flow"),
    "bench_least_flow": INLET_VELOCITY.called("min_velocity", "Velocity at the least flow"),
}
PIPE_LOSS = HEAD.called("pipe_loss", "Loss in the pipe alone", "h")
LOSS_PER_K = HEAD.called("loss_per_k", "Loss for each unit of K", "h")
LOOP_LOSS = HEAD.called("loop_loss", "Loss in the whole loop", "h")

LONGEST_TURNOVER = TURNOVER.called("tank_turnover", "Bench: longest volume over flow in the survey")
TANK_NEEDED = TANK_VOLUME.called("tank_volume_needed", "Bench: tank volume needed")
SUCTION_RUN = _length("suction_straight_run", "Bench: straight pipe before the pump")
DISCHARGE_RUN = _length("discharge_straight_run", "Bench: straight pipe after the pump")
METER_RUN = _length("flowmeter_straight_run", "Bench: straight pipe each side of the flowmeter")
LATERAL_OFFSET = _length("lateral_offset", "Bench: sideways offset midway between the pumps'")
REACHED_FLOW = FLOW.called("bench_reached_flow", "Bench: flow of this pump with the valves open")
HEATING_TIME = Quantity("heating_time", "Bench: heating time, without losses", "h", "t")
NPSH_REMOVED = HEAD.called("npsh_removed_by_heating", "Bench: NPSH removed by that heating")
RESULTS = (
    LONGEST_TURNOVER, TANK_NEEDED, SUCTION_RUN, DISCHARGE_RUN, METER_RUN, LATERAL_OFFSET, REACHED_FLOW, HEATING_TIME,
    NPSH_REMOVED,
)  # fmt: skip

PARAMETERS = (
    _given("bench_flow", "Largest flow", "m3/h", (1e-3, 1e6), "That the bench is to pass.").with_slider(5, 60, 1),
    _given("bench_least_flow", "Least flow", "m3/h", (1e-4, 1e6), "That the flowmeter is to read."),
    _given("bench_bores", "Bores to compare", "mm", (2, 5000), "Such as 25.4, 38.1 mm.").as_list(),
    _given("bench_bore", "Bore chosen", "mm", (2, 5000), "Of the loop's pipe.").with_slider(20, 80, 0.1),
    _given("bench_length", "Length of the loop", "m", (0, 1000), "All its straight pipe.").with_slider(2, 30, 0.5),
    _given("bench_roughness", "Roughness of the loop", "mm", (0, 20), "PVC has 0.0015 mm.", "0.0015 mm"),
    _given("bench_fittings", "Sum of the loss coefficients", "-", (0, 1e4), "With every valve open.", "0").with_slider(
        0, 40, 0.5
    ),
    _given("flowmeter_bore", "Bore of the flowmeter", "mm", (2, 5000), "Sets the straight pipe about it."),
    _given("suction_span", "Suction span", "mm", (0, 1e5), "From the fixed pipe to the axis of the pump's outlet."),
    _given("discharge_span", "Delivery span", "mm", (0, 1e5), "From the pump's axis up to the fixed pipe."),
    _given("bench_tank", "Tank chosen", "L", (1, 1e7), "The next size above the volume needed."),
    _given("heater_power", "Heater", "W", (1, 1e7), "Its electric power."),
    _given("heater_start", "Water before heating", "degC", (0, 100), "That of the room, if it has stood."),
    _given("heater_end", "Water after heating", "degC", (0, 100), "Within what the tank and the pipe can bear."),
)
SURVEY = Table(
    "tank_survey",
    "Sizing: tanks",
    "For sizing a bench: other benches' tanks and largest flows. The rest is under Rig.",
    {BENCH: "", TANK_VOLUME: "L", LARGEST_FLOW: "L/min"},
    formulas=(Formula(TURNOVER, (TANK_VOLUME, LARGEST_FLOW), np.divide),),
    reference=True,
    essential=(),
)
SPOOLS = Table(
    "spools",
    "Sizing: spools",
    "For sizing a bench: where each pump's flanges are. The two spans are under Rig.",
    {MODEL: ""} | dict.fromkeys((OUTLET_HEIGHT, INLET_REACH, SIDE_OFFSET, SUCTION_BORE, DISCHARGE_BORE), "mm"),
    formulas=(
        Formula(SUCTION_SPOOL, ("suction_span", INLET_REACH), np.subtract),
        Formula(DISCHARGE_SPOOL, ("discharge_span", OUTLET_HEIGHT), np.subtract),
    ),
    reference=True,
    essential=(),
)


def has_loop(rig: Rig) -> bool:
    return all(map(rig.knows, ("bench_flow", "bench_bore", "bench_length")))


def loop_loss(flow: Values, rig: Rig, *, fittings: bool = True) -> Array:
    """The system curve. The loop returns to its own tank, so it has no static head."""
    loss = pipes.pipe_loss(
        flow,
        rig["bench_bore"],
        rig["bench_length"],
        roughness=rig["bench_roughness"],
        kinematic_viscosity=water.viscosity(rig["water_temperature"]) / rig["density"],
        gravity=rig["gravity"],
        loss_coefficient=rig["bench_fittings"] * fittings,
    )
    return np.asarray(loss)


def reached_flow(head: Interpolant, rig: Rig) -> float:
    """Where the pump's curve meets the loop's; NaN if that lies beyond the measured points."""
    return max(head.meets(lambda flow: loop_loss(flow, rig)), default=math.nan)


def results(test: ReducedTest, head: Interpolant | None) -> dict[Quantity, float]:
    rig, pumps = test.rig, test[SPOOLS.name]
    turnover, temperatures = _largest(test[SURVEY.name], TURNOVER), (rig["heater_start"], rig["heater_end"])
    offsets = pumps.used(SIDE_OFFSET)[SIDE_OFFSET]
    found = {
        LONGEST_TURNOVER: turnover,
        TANK_NEEDED: turnover * rig["bench_flow"],
        SUCTION_RUN: SUCTION_BORES * _largest(pumps, SUCTION_BORE),
        DISCHARGE_RUN: DISCHARGE_BORES * _largest(pumps, DISCHARGE_BORE),
        METER_RUN: METER_BORES * rig["flowmeter_bore"],
        LATERAL_OFFSET: float(offsets.min() + offsets.max()) / 2 if offsets.size else math.nan,
    }
    if (rise := temperatures[1] - temperatures[0]) > 0:
        density = water.density(temperatures[0])
        cold, hot = (water.vapour_pressure(each) for each in temperatures)
        found[HEATING_TIME] = float(acceptance.heating_time(rig["bench_tank"], rise, rig["heater_power"], density))
        found[NPSH_REMOVED] = float(pipes.pressure_head(hot - cold, density, rig["gravity"]))
    found = {quantity: value for quantity, value in found.items() if math.isfinite(value)}
    if head and has_loop(rig):
        found[REACHED_FLOW] = reached_flow(head, rig)
    return found


def result_tables(rig: Rig) -> Iterator[Frame]:
    records: list[dict[Quantity, object]] = [
        {BORE: bore} | {quantity: np.round(pipes.velocity(rig[flow], bore), 4) for flow, quantity in VELOCITIES.items()}
        for bore in rig.several("bench_bores")
    ]
    yield Frame.of("line_velocity", (BORE, *VELOCITIES.values()), records)
    flows = rig["bench_flow"] * (_SHARES if has_loop(rig) else _SHARES[:0])
    losses = {
        PIPE_LOSS: loop_loss(flows, rig, fittings=False),
        LOSS_PER_K: pipes.velocity_head(flows, rig["bench_bore"], rig["gravity"]),
        LOOP_LOSS: loop_loss(flows, rig),
    }
    columns = {FLOW: flows} | {quantity: np.round(values, 3) for quantity, values in losses.items()}
    yield Frame("system_curve", np.ones(len(flows), dtype=bool), columns)


def _largest(frame: Frame, quantity: Quantity) -> float:
    return max(frame.used(quantity)[quantity].tolist(), default=math.nan)
