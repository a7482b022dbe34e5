"""The conditions at the two ends of the pipe.

An end is given the characteristic C = H − Bq that arrives from the pipe, q being the flow into the pipe,
and answers with the one that leaves, H + Bq. ``reflect`` allows no cavity. ``reflect_with_cavity``
allows one, whose volume V it takes and returns as the head BV/Δt, called a void.
"""

from collections.abc import Sequence
from typing import cast

import numpy as np

from labkit.physics.transients.batch import Batch, PerCase
from labkit.physics.transients.devices import ClosingValves, TrippingPumps
from labkit.physics.transients.model import AirVessel, Pump, Reservoir, Valve


class ReservoirEnd:
    """A reservoir."""

    def __init__(self, batch: Batch, node: int) -> None:
        self._twice_head = 2 * batch.gather(batch.steady_head[node])

    def reflect(self, step: int, arriving: PerCase) -> PerCase:
        return self._twice_head - arriving

    def reflect_with_cavity(self, step: int, arriving: PerCase, void: PerCase) -> tuple[PerCase, PerCase]:
        return self._twice_head - arriving, void


class DeviceEnd:
    """A valve or a pump alone."""

    def __init__(self, batch: Batch, node: int, device: ClosingValves | TrippingPumps) -> None:
        self._inflow, self._last_open_step = device.inflow, device.last_open_step
        self._impedance, self._maximum = batch.impedance, batch.maximum
        self._boiling = batch.gather(batch.boiling[node])

    def reflect(self, step: int, arriving: PerCase) -> PerCase:
        if step > self._last_open_step:
            return arriving
        return arriving + 2 * self._impedance * self._inflow(step, arriving, self._impedance)

    def reflect_with_cavity(self, step: int, arriving: PerCase, void: PerCase) -> tuple[PerCase, PerCase]:
        head = arriving - void
        shortfall = self._boiling - head
        if step <= self._last_open_step:
            head = head + self._impedance * self._inflow(step, head, self._impedance)
            shortfall = shortfall - self._impedance * self._inflow(step, self._boiling, 0.0)
        return 2 * self._maximum(head, self._boiling) - arriving, self._maximum(shortfall, 0.0)


class VesselEnd:
    """A valve or a pump with an air vessel.

    Over one step the vessel is linear: its head is ``source`` less a resistance times its outflow. Each
    step reads the state of the step before from the histories, so steps can be taken again.
    """

    def __init__(
        self, batch: Batch, node: int, device: ClosingValves | TrippingPumps, vessels: Sequence[AirVessel]
    ) -> None:
        self._inflow, self._last_open_step = device.inflow, device.last_open_step
        self._impedance, self._maximum = batch.impedance, batch.maximum
        self._vacuum, self._boiling = batch.gather(batch.vacuum[node]), batch.gather(batch.boiling[node])
        self._steady = batch.gather(batch.steady_head[node]) - self._vacuum
        self._volume = batch.gather(vessel.air_volume for vessel in vessels)
        self._exponent = batch.gather(vessel.exponent for vessel in vessels)
        self._power = 1 + 1 / self._exponent
        self._stiffness = self._exponent * self._steady * batch.time_step / self._volume
        self._throttled = any(vessel.throttle for vessel in vessels)
        self._throttle = batch.gather(
            vessel.throttle / (2 * case.gravity * case.pipe.area**2)
            for vessel, case in zip(vessels, batch.cases, strict=True)
        )
        self._least = self._maximum(batch.vapour_head, 1e-6 * self._steady)
        air, outflow, stiffness = np.zeros((3, batch.steps + 1, len(batch.cases)))
        air[0], stiffness[0] = self._steady, self._stiffness
        self._air_table = air
        self._air, self._outflow, self._stiffnesses = (batch.by_step(table) for table in (air, outflow, stiffness))

    def histories(self) -> tuple[PerCase, PerCase]:
        """The head and the volume of the air, indexed [step, case]."""
        air = self._air_table
        return air + self._vacuum, self._volume * (self._steady / air) ** (1 / self._exponent)

    def reflect(self, step: int, arriving: PerCase) -> PerCase:
        source, elastic = self._linearise(step)
        head, resistance = self._junction(step, arriving, source, elastic)
        self._keep(step, source, elastic, (source - head) / resistance)
        return 2 * head - arriving

    def reflect_with_cavity(self, step: int, arriving: PerCase, void: PerCase) -> tuple[PerCase, PerCase]:
        source, elastic = self._linearise(step)
        head, resistance = self._junction(step, arriving - void, source, elastic)
        head = self._maximum(head, self._boiling)
        outflow = (source - head) / resistance
        self._keep(step, source, elastic, outflow)
        supply = outflow + self._inflow(step, self._boiling, 0.0)
        shortfall = self._boiling - arriving + void - self._impedance * supply
        return 2 * head - arriving, self._maximum(shortfall, 0.0) * (head <= self._boiling)

    def _linearise(self, step: int) -> tuple[PerCase, PerCase]:
        """The air's head at no outflow, and its fall per unit outflow, by the trapezoidal rule.

        Air too stiff for the time step would make that rule ring, so its weight moves to the new instant.
        """
        air, outflow = self._air[step - 1], self._outflow[step - 1]
        midway = self._maximum(air - 0.5 * self._stiffnesses[step - 1] * outflow, 0.5 * air)
        self._stiffnesses[step] = stiffness = self._stiffness * (midway / self._steady) ** self._power
        elastic = self._maximum(0.5 * stiffness, stiffness - self._impedance)
        return air + self._vacuum - (stiffness - elastic) * outflow, elastic

    def _junction(self, step: int, arriving: PerCase, source: PerCase, elastic: PerCase) -> tuple[PerCase, PerCase]:
        """The head at which the pipe, the vessel and the device agree, and the vessel's resistance there."""
        impedance, resistance, inflow = self._impedance, elastic, 0.0
        is_open = step <= self._last_open_step
        if self._throttled and is_open:
            inflow = self._inflow(step, arriving, impedance)
        for _ in range(3 if self._throttled and is_open else 1):
            if self._throttled:
                half = 0.5 * (impedance + elastic)
                drive = abs(source - arriving - impedance * inflow)
                resistance = elastic + (half * half + self._throttle * drive) ** 0.5 - half
            share = impedance / (impedance + resistance)
            head = arriving + share * (source - arriving)
            if is_open:
                inflow = self._inflow(step, head, share * resistance)
                head = head + share * resistance * inflow
        return head, resistance

    def _keep(self, step: int, source: PerCase, elastic: PerCase, outflow: PerCase) -> None:
        self._air[step] = self._maximum(source - elastic * outflow - self._vacuum, self._least)
        self._outflow[step] = outflow


def end_at(batch: Batch, node: int) -> ReservoirEnd | DeviceEnd | VesselEnd:
    """The condition at node 0, which is upstream, or at node -1."""
    ends = [case.upstream if node == 0 else case.downstream for case in batch.cases]
    if isinstance(ends[0], Reservoir):
        return ReservoirEnd(batch, node)
    device = (
        TrippingPumps(batch, cast(list[Pump], ends))
        if isinstance(ends[0], Pump)
        else ClosingValves(batch, cast(list[Valve], ends), node)
    )
    vessels = [end.vessel for end in cast(list[Valve | Pump], ends) if end.vessel]
    return VesselEnd(batch, node, device, vessels) if vessels else DeviceEnd(batch, node, device)
