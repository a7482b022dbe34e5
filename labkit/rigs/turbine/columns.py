"""The quantities that turbine tests read, derive and report."""

from dataclasses import replace

from labkit.physics.constants import M3_PER_H, RPM
from labkit.quantities import glossary as g
from labkit.quantities.glossary import EFFICIENCY, FLOW, HYDRAULIC_POWER, INLET_NAMES, SHAFT_POWER, SPEED, TORQUE
from labkit.quantities.quantity import Quantity, number, pressure

MICROMETER = Quantity(
    "micrometer",
    "Micrometer",
    "mm",
    "xₘ",
    "micrometer, micrometre, micrometer reading, micrometro, tornillo micrometrico",
)
# The unit, or its absence, tells which of the three a column with one of these names is.
_BLADE_NAMES = (
    "blades, runner blades, blade position, blade setting, blade opening, blade angle, blade pitch, pitch, "
    "pitch angle, runner setting, runner opening, runner position, runner angle, runner blade setting, "
    "runner blade position, runner blade opening, runner blade angle, runner blade pitch, "
    "palas, alabes rodete, palas rodete, "
    "posicion alabes, posicion palas, posicion rodete, posicion alabes rodete, apertura alabes, apertura palas, "
    "apertura rodete, apertura alabes rodete, angulo alabes, angulo palas, angulo rodete, angulo alabes rodete, "
    "calado, calado alabes, calado palas, calado rodete, paso palas"
)
PLATE = replace(number("plate", "Plate"), aliases=f"stop plate, placa, {_BLADE_NAMES}")
RUNNER_OPENING = Quantity("runner_opening", "Runner opening", "%", "xᵣ", _BLADE_NAMES)
RUNNER_ANGLE = Quantity("runner_angle", "Blade angle", "deg", "β", _BLADE_NAMES, "beta, β, phi, φ")
BLADES = (PLATE, RUNNER_OPENING, RUNNER_ANGLE)
INLET_PRESSURE = pressure(
    "inlet_pressure", "Inlet pressure", "p₁",
    f"{INLET_NAMES}, pressure, presion, gauge pressure, pressure gauge, manometro, nozzle pressure, supply pressure, "
    "upstream pressure, presion inyector, p1, pin, pe, spiral case pressure, penstock pressure, "
    "presion camara espiral, presion tuberia forzada",
    "p, h1, inlet, entrada",
)  # fmt: skip
OUTLET_PRESSURE = pressure(
    "outlet_pressure", "Outlet pressure", "p₂", "downstream pressure, presion salida, p out, p salida", "p2, h2"
)
DRAFT_PRESSURE = pressure(
    "draft_tube_pressure", "Draft-tube pressure", "pₐ",
    "draft tube, draught tube pressure, suction pressure, vacuum, vacuum gauge, vacuometro, vacio, p asp, "
    "presion aspiracion, presion tubo aspiracion, presion tubo descarga, presion descarga",
    "p2, pd",
)  # fmt: skip
LOAD_CELL = replace(
    TORQUE.called("torque_load_cell", "Load-cell torque"),
    aliases="load cell, celula carga, par celula, par celula carga",
)
TRANSDUCER = replace(
    TORQUE.called("torque_transducer", "Transducer torque"),
    aliases="transducer, transductor, transductor par, par transductor, torquimetro",
)
NET_HEAD = Quantity(
    "net_head", "Net head", "m", "H",
    "head, total head, effective head, hn, altura, altura neta, salto, salto neto, "
    "available head, salto disponible, salto util", "h", "1 % of largest",
    dimension="head",
)  # fmt: skip

TARGET_PRESSURE = Quantity("target_pressure", "Gauge for the target head", "bar", "p*")
INLET_VELOCITY = Quantity("inlet_velocity", "Inlet velocity", "m/s", "v₁")
DRAFT_LOSS = NET_HEAD.called("draft_tube_loss", "Draft-tube loss", "h")
SPEED_CORRECTED = SPEED.called("speed_corrected", "Corrected speed")
FLOW_CORRECTED = g.FLOW_CORRECTED
TORQUE_CORRECTED = TORQUE.called("torque_corrected", "Corrected torque")
POWER_CORRECTED = g.POWER_CORRECTED
MEAN_FLOW = FLOW.called("mean_flow_corrected", "Mean corrected flow of the series")
MEAN_POWER = HYDRAULIC_POWER.called("mean_hydraulic_power_corrected", "Hydraulic power of that mean flow")
OWN_EFFICIENCY = EFFICIENCY.called("efficiency_own_flow", "Efficiency from the row's own flow")
MEAN_EFFICIENCY = EFFICIENCY.called("efficiency_mean_flow", "Efficiency from the series' mean flow")
UNIT_SPEED = Quantity("unit_speed", "Unit speed n/√H", "rpm/m^0.5", "n₁", factor=RPM, dimension="unit speed")
UNIT_FLOW = Quantity("unit_flow", "Unit flow Q/√H", "m3/h/m^0.5", "Q₁", factor=M3_PER_H, dimension="unit flow")
N11 = Quantity(
    "n11", "Unit speed nD/√H", "rpm*m^0.5", "n₁₁", "unit speed n11, velocidad unitaria n11", dimension="n11",
    nonnegative=True, local_names="unit speed, velocidad unitaria",
)  # fmt: skip
Q11 = Quantity(
    "q11", "Unit flow Q/(D²√H)", "m^0.5/s", "Q₁₁", "unit flow q11, unit discharge q11, caudal unitario q11",
    dimension="q11", nonnegative=True, local_names="unit flow, unit discharge, caudal unitario",
)  # fmt: skip
P11 = Quantity("p11", "Unit power P/(D²H^1.5)", "W/m^3.5", "P₁₁", dimension="p11")
M11 = Quantity("m11", "Unit torque M/(D³H)", "N/m3", "M₁₁", dimension="m11")
SPEED_COEFFICIENT = number("speed_coefficient", "Speed coefficient u/√(2gH)", "Ku")

BEST_EFFICIENCY = g.BEST_EFFICIENCY
BEST_SPEED = SPEED.called("best_speed", "Best speed at the target head")
BEST_FLOW = FLOW.called("best_flow", "Flow at the summit")
BEST_POWER = SHAFT_POWER.called("best_shaft_power", "Shaft power at the summit")
BEST_MICROMETER = MICROMETER.called("best_micrometer", "Micrometer at the summit")
BEST_UNIT_SPEED = UNIT_SPEED.called("best_unit_speed", "Unit speed n/√H at the summit")
BEST_UNIT_FLOW = UNIT_FLOW.called("best_unit_flow", "Unit flow Q/√H at the summit")
BEST_N11 = N11.called("best_n11", "Unit speed nD/√H at the summit")
BEST_Q11 = Q11.called("best_q11", "Unit flow Q/(D²√H) at the summit")
BEST_COEFFICIENT = number("best_speed_coefficient", "Speed coefficient Ku at the summit")
RUNAWAY_SPEED = SPEED.called("runaway_speed", "Highest runaway speed at the target head")
RUNAWAY_COEFFICIENT = number("runaway_speed_coefficient", "Speed coefficient Ku at runaway")
SPECIFIC_SPEED_CV = number("specific_speed_cv", "Specific speed (rpm, CV, m)", "nₛ")
SPECIFIC_SPEED_KW = number("specific_speed_kw", "Specific speed (rpm, kW, m)", "nₛ")
DIMENSIONLESS_SPEED = number("dimensionless_specific_speed", "Dimensionless specific speed", "ωₛ")

MEASURED_EFFICIENCY = g.BEST_MEASURED
MEASURED_SPEED = SPEED.called("best_measured_speed", "Corrected speed in that row")
MEASURED_FLOW = FLOW.called("best_measured_flow", "Corrected flow in that row")
MEASURED_POWER = SHAFT_POWER.called("best_measured_shaft_power", "Corrected shaft power in that row")
MEASURED_N11 = N11.called("best_measured_n11", "Unit speed nD/√H in that row")
MEASURED_Q11 = Q11.called("best_measured_q11", "Unit flow Q/(D²√H) in that row")
MEASURED_MICROMETER = MICROMETER.called("best_measured_micrometer", "Micrometer in that row")
MEASURED_COEFFICIENT = number("best_measured_speed_coefficient", "Speed coefficient Ku in that row")
MEASURED_SPECIFIC_SPEED = number("best_measured_specific_speed_cv", "Specific speed in that row (rpm, CV, m)")
MEASURED_DIMENSIONLESS = number("best_measured_dimensionless_specific_speed", "Dimensionless specific speed there")
BEST_ROW = {
    EFFICIENCY: MEASURED_EFFICIENCY,
    SPEED_CORRECTED: MEASURED_SPEED,
    FLOW_CORRECTED: MEASURED_FLOW,
    POWER_CORRECTED: MEASURED_POWER,
}
