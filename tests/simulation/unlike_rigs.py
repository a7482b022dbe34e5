"""Rigs unlike the examples', as settings. A practical takes those that it knows."""

from labkit.analysis import registry
from labkit.errors import Refusal

_MACHINE = {
    "inlet_diameter": "40 mm",
    "outlet_diameter": "32 mm",
    "pipe_diameter": "17 mm",
    "gauge_height_difference": "0.25 m",
    "outlet_tap_distance": "0 m",
    "runner_diameter": "120 mm",
    "gauge_zero": "0.02 bar",
    "water_temperature": "12 degC",
}
_VACUUM = {"instruments.suction_pressure.unit": "cmHg", "instruments.suction_pressure.reads": "vacuum"}
RIGS = {
    "tank": {
        "flow_meter": "volume_time",
        "power_meter": "two_wattmeters",
        "motor_efficiency": "72 %",
        "instruments.discharge_pressure.unit": "bar",
        "instruments.draft_tube_pressure.reads": "vacuum",
        "instruments.suction_pressure_a.reads": "vacuum",
        **_VACUUM,
    },
    "venturi": {
        "flow_meter": "venturi",
        "meter_pipe_diameter": "20 mm",
        "meter_throat_diameter": "10 mm",
        "discharge_coefficient": "0,97",
        "meter_manometer": "mercury_under_water",
        "instruments.meter_pressure.unit": "mmHg",
        "power_meter": "band_brake",
        "brake_radius": "30 mm",
        "pressure_meter": "differential",
        "instruments.inlet_pressure.unit": "m",
    },
    "notch": {
        "flow_meter": "v_notch",
        "notch_angle": "60 deg",
        "discharge_coefficient": "0.58",
        "power_meter": "jockey_weight",
        "jockey_mass": "0.5 kg",
        "instruments.suction_pressure.reads": "absolute",
        "instruments.suction_pressure.unit": "kPa",
        "instruments.inlet_pressure.reads": "absolute",
        "opening_scale": "percent",
    },
    "timings": {
        "flow_meter": "volume_time",
        "timings": "3",
        "power_meter": "volts_amperes",
        "motor_supply": "three_phase",
        "power_factor": "0.85",
        "motor_efficiency": "80 %",
        "pressure_meter": "piezometers",
    },
    "head": {
        "instruments.flow.unit": "gpm",
        "power_meter": "masses",
        "torque_arm": "250 mm",
        "pressure_meter": "head",
        "instruments.tank_pressure.unit": "psi",
        "instruments.pump_outlet_pressure.unit": "kPa",
        "instruments.water_temperature.unit": "degF",
        "friction_source": "moody_chart",
    },
    "fixed": {
        "flow_meter": "volume_time",
        "fixed.volume": "5 L",
        "fixed.speed": "2900 rpm",
        "power_meter": "band_brake",
        "brake_radius": "100 mm",
        "fixed.slack_force": "10 N",
        "instruments.suction_pressure.resolution": "0.5 cmHg",
        **_VACUUM,
    },
    "bare": {"flow_meter": "orifice", "power_meter": "shaft_power", "readings_are": "unit_quantities"},
}


def settings_for(name, rig):
    settings = {}
    for key, text in (_MACHINE | RIGS[rig]).items():
        try:
            registry.get(name).vocabulary.check(key, text)
        except Refusal:
            continue
        settings[key] = text
    return settings
