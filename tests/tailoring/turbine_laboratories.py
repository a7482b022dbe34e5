"""The closed-form machines from which the turbine laboratories' readings were made. Nothing here uses labkit.

At each setting the efficiency is a parabola in the speed, from standstill to runaway. ``read`` gives a row as that
laboratory's instruments show it, from the opening, the speed in rpm, the flow in m³/s and the shaft power in W.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

GRAVITY = 9.80665
WEIGHT = 998.2 * GRAVITY


@dataclass(frozen=True)
class Laboratory:
    """``flow`` and ``runaway`` are at the ``best`` opening. ``blades`` has each setting, its size and its merit."""

    practical: str
    name: str
    heading: str
    read: Callable
    head: float
    openings: tuple
    best: float
    peak: float
    flow: float
    runaway: float
    slowing: float = 0.0
    blades: tuple = ((None, 1.0, 1.0),)
    shares: tuple = (1, 0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2)

    def row(self, opening, speed, blade=None):
        size, merit = next((size, merit) for name, size, merit in self.blades if name == blade)
        share, relative = speed / self.runaway_at(opening, blade), opening / self.best
        flow = self.flow * size * relative**0.8 * (1 - self.slowing * (share - 0.5))
        efficiency = self.peak * merit * (1 - 0.25 * (relative - 1) ** 2) * 4 * share * (1 - share)
        cells = self.read(self, opening, speed, flow, efficiency * WEIGHT * flow * self.head)
        return ",".join([*([f"{blade:g}"] if blade else []), f"{opening:g}", *cells])

    def runaway_at(self, opening, blade=None):
        size = next(size for name, size, _ in self.blades if name == blade)
        return self.runaway * (opening / self.best) ** 0.05 / size**0.5

    def table(self, rows):
        return "\n".join([self.heading, *rows, ""])

    def full_test(self):
        settings = [(opening, blade) for blade, *_ in self.blades for opening in self.openings]
        return self.table(self.row(x, share * self.runaway_at(x, b), b) for x, b in settings for share in self.shares)


def velocity_head(flow, bore):
    return (4 * flow / (math.pi * bore**2)) ** 2 / (2 * GRAVITY)


def torque(speed, power):
    return power / (speed * math.pi / 30)


def band_brake(lab, opening, speed, flow, power):
    pull = torque(speed, power) / 0.03
    gauge = lab.head - 0.15 - velocity_head(flow, 0.025)
    return f"{speed:.0f}", "20", f"{0.02 / flow:.1f}", f"{gauge:.1f}", f"{1.3 * pull:.1f}", f"{0.3 * pull:.1f}"


def masses_and_notch(lab, opening, speed, flow, power):
    level = (flow / (8 / 15 * 0.59 * math.sqrt(2 * GRAVITY))) ** 0.4
    gauge = WEIGHT * (lab.head - 1.2 - velocity_head(flow, 0.1) + velocity_head(flow, 0.2))
    loss = 0.1 + 2 * (speed / lab.runaway_at(opening) - 0.5) ** 2
    vacuum = WEIGHT * (0.9 + velocity_head(flow, 0.11) - velocity_head(flow, 0.2) - loss)
    mass = torque(speed, power) / (GRAVITY * 0.35)
    return f"{speed:.0f}", f"{1000 * level:.1f}", f"{gauge / 6894.76:.2f}", f"{vacuum / 133.322:.0f}", f"{mass:.2f}"


def generator(lab, opening, speed, flow, power):
    voltage = 0.08 * speed
    return f"{speed:.0f}", f"{1000 * flow:.2f}", f"{voltage:.1f}", f"{0.78 * power / voltage:.2f}"


def venturi_and_balance(lab, opening, speed, flow, power):
    drop = WEIGHT * (velocity_head(flow / 0.98, 0.09) - velocity_head(flow / 0.98, 0.15))
    gauge = WEIGHT * (lab.head - 0.95 - velocity_head(flow, 0.15) + velocity_head(flow, 0.25))
    return f"{speed:.0f}", f"{drop / 1000:.2f}", f"{gauge / 1000:.1f}", f"{torque(speed, power) / 0.25:.1f}"


def unit_quantities(lab, opening, speed, flow, power):
    return f"{speed:.1f}", f"{flow:.4f}", f"{100 * power / (WEIGHT * flow):.1f}"


LABORATORIES = [
    Laboratory(
        "pelton-turbine", "band-brake",
        "opening_turns [turns],speed [rpm],volume [L],time [s],inlet_pressure [mH2O],tight_force [N],slack_force [N]",
        band_brake, head=18, openings=(8, 6, 5, 4, 3, 2), best=5, peak=0.66, flow=0.0006, runaway=2500,
    ),
    Laboratory(
        "francis-turbine", "v-notch",
        "opening_angle [deg],speed [rpm],notch_level [mm],inlet_pressure [psi],draft_tube_pressure [mmHg],mass [kg]",
        masses_and_notch, head=9, openings=(24, 20, 16, 12, 8), best=17, peak=0.74, flow=0.022, runaway=2300,
        slowing=0.25,
    ),
    Laboratory(
        "francis-turbine", "unit-quantities", "opening [%],n11 [rpm*m^0.5],q11 [m^0.5/s],efficiency [%]",
        unit_quantities, head=1, openings=(100, 85, 70, 55, 40), best=72, peak=0.88, flow=0.42, runaway=140,
        slowing=0.2, shares=(0.3, 0.38, 0.46, 0.54, 0.62, 0.7),
    ),
    Laboratory(
        "crossflow-turbine", "fixed-head", "opening_share [%],speed [rpm],flow [L/s],voltage [V],current [A]",
        generator, head=6.5, openings=(100, 80, 60, 40, 20), best=65, peak=0.68, flow=0.012, runaway=1250,
    ),
    Laboratory(
        "kaplan-turbine", "blade-angles",
        "runner_angle [deg],opening_angle [deg],speed [rpm],meter_pressure [kPa],inlet_pressure [kPa],force [N]",
        venturi_and_balance, head=4, openings=(50, 42, 34, 26), best=38, peak=0.76, flow=0.04, runaway=3000,
        slowing=-0.2, blades=((10, 0.8, 0.92), (17, 1.0, 1.0), (24, 1.2, 0.95)), shares=(0.3, 0.4, 0.5, 0.6, 0.7),
    ),
]  # fmt: skip
