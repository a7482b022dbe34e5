"""One name for each quantity that several practicals share, with the names others give it."""

from dataclasses import replace

from labkit.quantities.quantity import Quantity, label, number, pressure
from labkit.text import N_


def _sides(places: str) -> str:
    """``inlet`` gives ``inlet pressure``, ``presion inlet``, ``p inlet`` and so on."""
    kinds = ("pressure", "presion", "press", "pres", "p", "gauge", "manometro", "head", "altura", "h")
    return ", ".join(f"{place} {kind}, {kind} {place}" for place in places.split() for kind in kinds)


INLET_NAMES = _sides("inlet in entrada ent")
WEIGHT_NAMES = "mass, masses, masa, masas, pesa, pesas, weight, weights, peso, load, carga, dead load, dead weight, m"
POINT = label("point", "Point", "punto, pto, no, num, numero, #, sample, sample number, reading, medida, lectura, id")
FLOW = Quantity(
    "flow", "Flow", "m3/h", "Q",
    "q, qv, dv dt, flow rate, flowrate, volume flow, volume flow rate, volumetric flow, volumetric flow rate, "
    "water flow, capacity, flowmeter, meter flow, caudal, caudal volumetrico, caudalimetro, gasto, flujo",
    "discharge, descarga, v", "0.5 %", nonnegative=True,
)  # fmt: skip
SPEED = Quantity(
    "speed", "Speed", "rpm", "n",
    "rotational speed, rotation speed, shaft speed, motor speed, measured speed, angular velocity, "
    "tachometer, rpm, revolutions, velocidad giro, velocidad rotacion, velocidad motor, velocidad angular, "
    "regimen, regimen giro, revoluciones, giro, tacometro",
    "n, w, omega, ω, velocidad, vel", "0.1 %", nonnegative=True,
)  # fmt: skip
ANGULAR_SPEED = Quantity("angular_speed", "Angular speed", "rad/s", "ω")
TORQUE = Quantity(
    "torque", "Torque", "N*m", "M",
    "shaft torque, motor torque, brake torque, moment, par, par motor, par eje, par freno, momento, torsion",
    "m, md, mt, t, c, tau, τ", "0.5 % of largest",
)  # fmt: skip
SUCTION_PRESSURE = pressure(
    "suction_pressure", "Suction pressure", "p₁",
    f"{_sides('suction suc asp aspiracion succion admision')}, {INLET_NAMES}, suction, aspiracion, succion, "
    "suction vacuum, inlet vacuum, vacuum, vacuum gauge, vacuum pressure, vacuometro, vacio, "
    "upstream pressure, depresion, presion vacio, p vac, p1, pin, pasp, psuc",
    "ps, pe, pi, pa, h1, hs, inlet, entrada",
)  # fmt: skip
DISCHARGE_PRESSURE = pressure(
    "discharge_pressure", "Discharge pressure", "p₂",
    f"{_sides('discharge delivery outlet out dis imp impulsion descarga salida sal')}, delivery, impulsion, "
    "downstream pressure, manometro, pressure gauge, p man, p2, pd, pout, pimp, psal, pdis",
    "ps, pi, po, pm, h2, hd, discharge, descarga, outlet, salida, manometer, gauge pressure",
)  # fmt: skip
PRESSURE_RISE = pressure(
    "pressure_rise", "Pressure rise", "Δp",
    "differential pressure, pressure difference, diferencia presion, presion diferencial, incremento presion, "
    "salto presion, pressure across",
    "dp, delta p, δp, p2 p1", gauge=False,
)  # fmt: skip
HEAD = Quantity(
    "head", "Head", "m", "H",
    "total head, manometric head, total dynamic head, tdh, ht, hm, hb, altura, altura manometrica, "
    "altura util, altura total, altura efectiva, altura eficaz, carga, carga total, head rise, "
    "head across, differential head, hman, altura bombeo",
    "h", "1 % of largest", dimension="head",
)  # fmt: skip
SHAFT_POWER = Quantity(
    "shaft_power", "Shaft power", "W", "P",
    "mechanical power, brake power, bhp, p shaft, p mec, p mech, p eje, potencia eje, potencia mecanica, "
    "potencia freno, potencia accionamiento, mechanical output power, shaft output power",
    "p, pm, n, w, power, potencia, potencia absorbida, input power, power input", "1 %",
)  # fmt: skip
ELECTRIC_POWER = Quantity(
    "electric_power", "Electric power", "W", "Pₑ",
    "electrical power, electric input, wattmeter, p el, p elec, pel, potencia electrica, vatimetro, "
    "active power, mains power, potencia activa, potencia red, consumo electrico, electric output power, "
    "motor input power, generator power, generator output, generator output power, "
    "electrical output, generated power, potencia generada",
    "p, pe, n, w, power, potencia, motor power, potencia motor, potencia absorbida, potencia consumida, "
    "input power, power input",
    "1 %", nonnegative=True,
)  # fmt: skip
HYDRAULIC_POWER = Quantity("hydraulic_power", "Hydraulic power", "W", "Pₕ")
EFFICIENCY = Quantity("efficiency", "Efficiency", "%", "η", "eta, η, rendimiento, eficiencia")
WATER_TEMPERATURE = Quantity(
    "water_temperature", "Water temperature", "degC", "t",
    "water temp, t water, fluid temperature, temperatura agua, t agua",
    "t, tw, t1, temp, temperature, temperatura", "0.5 degC",
)  # fmt: skip

VOLUME = Quantity("volume", "Volume", "m3", "V", "vol, volumen, collected volume", "v", "0.5 %", nonnegative=True)
TIME = Quantity(
    "time",
    "Time",
    "s",
    "t",
    "filling time, fill time, stopwatch, tiempo, tiempo llenado, cronometro, time 1, timing 1, filling time 1, "
    "first time, tiempo 1, tiempo llenado 1, cronometro 1, primer tiempo",
    "t, dt, δt, t1",
    "0.1 s",
    nonnegative=True,
)
METER_PRESSURE = Quantity(
    "meter_pressure", "Meter pressure drop", "Pa", "Δpₘ",
    "venturi, orifice, diafragma, venturi pressure, orifice pressure, venturi head, orifice head, "
    "venturi pressure drop, orifice pressure drop, venturi differential, orifice differential, "
    "differential pressure, pressure difference, diferencia presion, presion diferencial",
    "dp, delta p, δp, δpm, dpm, dh, delta h, δh, h, h1 h2, manometer", "1 % of largest", special=True,
)  # fmt: skip
NOTCH_LEVEL = Quantity(
    "notch_level", "Level over the notch", "m", "h",
    "notch, notch head, notch height, v notch, weir, weir head, weir level, vertedero, altura vertedero",
    "h, level, nivel", "0.5 mm", nonnegative=True, special=True,
)  # fmt: skip
FORCE = Quantity(
    "force",
    "Force",
    "N",
    "F",
    "load, load cell, balance, fuerza, carga, peso, dinamometro, balanza",
    "f, w",
    "0.5 % of largest",
)
MOTOR_EFFICIENCY = Quantity("motor_efficiency", "Motor efficiency", "%", "ηₘ", "rendimiento motor", accuracy="2 %")

FLOW_CORRECTED = FLOW.called("flow_corrected", "Corrected flow")
HEAD_CORRECTED = HEAD.called("head_corrected", "Corrected head")
POWER_CORRECTED = SHAFT_POWER.called("shaft_power_corrected", "Corrected shaft power")

BEST_EFFICIENCY = EFFICIENCY.called("best_efficiency", "Best efficiency, from the fit")
BEST_FLOW = FLOW.called("best_flow", "Flow at the best point")
BEST_HEAD = HEAD.called("best_head", "Head at the best point")
BEST_POWER = SHAFT_POWER.called("best_shaft_power", "Shaft power at the best point")
BEST_MEASURED = EFFICIENCY.called("best_measured_efficiency", "Best measured efficiency")
BEST_MEASURED_FLOW = FLOW.called("best_measured_flow", "Flow in that row")
SHUT_OFF_HEAD = HEAD.called("shut_off_head", "Shut-off head")
OVERALL_EFFICIENCY = EFFICIENCY.called("overall_efficiency", "Wire-to-water efficiency")
FLOW_SPECIFIC_SPEED = number("flow_specific_speed", "Specific speed at the best point (rpm, m³/s, m)")

DIFFERENTIAL_PRESSURE = Quantity(
    "differential_pressure", "Gauge reading", "Pa", "Δp",
    "pressure difference, gauge reading, pressure drop, pressure loss, diferencia presion, presion diferencial, "
    "caida presion, perdida presion, manometro diferencial, dp12, δp12, deflection, manometer deflection",
    "dp, delta p, δp, dh, delta h, δh, h, p, pressure, presion, manometer, manometro, h1 h2, p1 p2", "1 %",
)  # fmt: skip
PRESSURE_LOSS = DIFFERENTIAL_PRESSURE.called("pressure_loss", "Pressure lost")
PRESSURE_DROP = DIFFERENTIAL_PRESSURE.called("pressure_drop", "Pressure drop")
DYNAMIC_PRESSURE = DIFFERENTIAL_PRESSURE.called("dynamic_pressure", "Dynamic pressure ρv²/2", "q")
VELOCITY = Quantity("velocity", "Velocity", "m/s", "v")
REYNOLDS = number("reynolds", "Reynolds number", "Re")
FRICTION_FACTOR = replace(
    number("friction_factor", "Friction factor", "f"),
    aliases="f, darcy, moody, factor friccion, coeficiente friccion",
    nonnegative=True,
)
HEAD_LOSS = Quantity("head_loss", "Head loss", "m", "h", dimension="head")
LOSS_COEFFICIENT = number("loss_coefficient", "Loss coefficient", "K")
IDEAL_FLOW = FLOW.called("ideal_flow", "Ideal flow", "Qᵢ")
DISCHARGE_COEFFICIENT = number("discharge_coefficient", "Discharge coefficient", "Cd")

UPSTREAM_PRESSURE = pressure(
    "upstream_pressure",
    "Upstream pressure",
    "p₁",
    f"p1, presion aguas arriba, {INLET_NAMES}",
    "h1, upstream, inlet, upstream level, nivel aguas arriba",
)
DOWNSTREAM_PRESSURE = pressure(
    "downstream_pressure",
    "Downstream pressure",
    "p₂",
    "p2, presion aguas abajo, outlet pressure, presion salida",
    "h2, downstream, outlet, downstream level, nivel aguas abajo",
)
MASS = Quantity(
    "mass", "Mass", "kg", "m", accuracy="0.5 %", dimension="mass", special=True,
    local_names=f"{WEIGHT_NAMES}, w, hanging mass, hung mass, brake mass, balance mass, masa colgada, masa pesas, "
    "mass hanger, balancing mass, masa platillo",
)  # fmt: skip
JOCKEY_POSITION = Quantity(
    "jockey_position", "Jockey position", "m", "s",
    "jockey, jockey distance, jockey weight position, jockey weight distance, posicion pesa, distancia pesa, "
    "posicion contrapeso, distancia contrapeso, pesa corrediza",
    accuracy="1 mm",
    local_names="s, x, l, distance, distancia, position, posicion, arm, lever arm, brazo, pesa, contrapeso, cursor, "
    "jockey weight, weight position, weight distance, rider, rider position, rider distance, sliding weight, "
    "sliding weight position, sliding weight distance, pesa movil, posicion pesa movil, distancia pesa movil",
    advice=N_("Measure the jockey's position from where it balances the idle arm."),
)  # fmt: skip
UPSTREAM_LEVEL = Quantity(
    "upstream_level", "Upstream level", "mm", "y₁", accuracy="1 mm", dimension="head", special=True,
    local_names="y1, h1, p1, upstream, upstream head, inlet, inlet head, inlet level, level 1, tube 1, piezometer 1, "
    "nivel 1, tubo 1, piezometro 1, altura 1, nivel aguas arriba, aguas arriba, entrada, nivel entrada, tank level, "
    "nivel deposito",
)  # fmt: skip
DOWNSTREAM_LEVEL = Quantity(
    "downstream_level", "Downstream level", "mm", "y₂", accuracy="1 mm", dimension="head", special=True,
    local_names="y2, h2, p2, downstream, downstream head, outlet, outlet head, outlet level, level 2, tube 2, "
    "piezometer 2, nivel 2, tubo 2, piezometro 2, altura 2, nivel aguas abajo, aguas abajo, salida, nivel salida",
)  # fmt: skip
