"""The families of laboratories. To add one, write a function that fills in a ``Laboratory`` and list it here."""

from collections.abc import Callable

from benchmarks.laboratories.families import cavitation, fittings, hydraulics, pairs, pumps, turbines
from benchmarks.laboratories.laboratory import Laboratory

FAMILIES: dict[str, dict[str, Callable[[Laboratory], None]]] = {
    "pumps": {
        "pump-curves": pumps.curves,
        "pump-affinity": pumps.affinity,
        "pump-bench-single": pumps.twin_bench,
        "pumps-series-parallel": pairs.series_and_parallel,
    },
    "cavitation": {
        "cavitation-npsh": cavitation.npsh,
        "cavitation-valve-angles": cavitation.valve_angles,
        "cavitation-vacuum-tank": cavitation.vacuum_tank,
    },
    "turbines": {
        "francis-turbine": turbines.francis,
        "kaplan-turbine": turbines.kaplan,
        "pelton-turbine": turbines.pelton,
        "crossflow-turbine": turbines.crossflow,
    },
    "fittings": {"elbow-loss": fittings.elbow, "foot-valve-loss": fittings.foot_valve},
    "hydraulics": {
        "pipe-friction": hydraulics.friction,
        "fittings-loss": hydraulics.fittings,
        "flow-meters": hydraulics.flow_meters,
        "weirs": hydraulics.weirs,
        "jet-impact": hydraulics.jet,
    },
}
PRACTICALS = {name: fill for family in FAMILIES.values() for name, fill in family.items()}


def make(practical: str, seed: int) -> Laboratory:
    lab = Laboratory(practical, seed)
    PRACTICALS[practical](lab)
    return lab
