"""From cases to their histories: check the request, march like cases together, and share out the results."""

import math
from collections.abc import Iterable, Sequence
from itertools import islice

import numpy as np

from labkit.arrays import Array, Indices
from labkit.errors import Refusal
from labkit.physics.transients import limits
from labkit.physics.transients.batch import Batch, impedance, time_step
from labkit.physics.transients.ends import VesselEnd
from labkit.physics.transients.marching import March
from labkit.physics.transients.model import Case, Reservoir, Transient


def simulate(case: Case, *, duration: float, reaches: int = 20, probes: Iterable[float] | None = None) -> Transient:
    """Follow a case for ``duration`` s, on a pipe cut into ``reaches`` equal parts.

    The time step is L/(c × reaches), and the last instant is the first at or past ``duration``. ``probes``
    are the places to record, as fractions of the length from the inlet; each moves to the nearest node.
    Left out, every node is recorded.

    Refused: more than 2,000 reaches, 200,000 steps, 200 million nodes × steps or 5 million probes × steps.
    So is a grid too coarse for the friction, or for a vessel with very little air.

    Source: the method of characteristics (Streeter and Wylie, 1967), with discrete vapour cavities.
    Valid: one uniform pipe that does not move, with flow far slower than the wave, steady friction and no free gas.
    """
    return sweep([case], duration=duration, reaches=reaches, probes=probes)[0]


def sweep(
    cases: Iterable[Case], *, duration: float, reaches: int = 20, probes: Iterable[float] | None = None
) -> list[Transient]:
    """What ``simulate`` gives for each of up to 1,000 cases, in their order.

    Cases with the same kinds of end, vessels included, are marched together, which is much quicker than one
    by one. Any of their numbers may differ. The size limits apply to the sweep as a whole.

    Source: as for ``simulate``.
    Valid: as for ``simulate``.
    """
    listed = list(islice(cases, limits.MOST_CASES + 1)) if isinstance(cases, Iterable) else [cases]
    if len(listed) > limits.MOST_CASES:
        raise Refusal(
            "The number of cases is limited to {limit:,}. Split the sweep into several.", limit=limits.MOST_CASES
        )
    if not isinstance(cases, Iterable) or not all(isinstance(case, Case) for case in listed):
        raise Refusal("Give simulate one Case, and sweep a list of them.")
    limits.require("duration", duration, limits.SMALLEST, limits.LARGEST)
    limits.require("reaches", reaches, 1, limits.MOST_REACHES)
    if reaches != int(reaches):
        raise Refusal("reaches must be a whole number, and {reaches} is not.", reaches=reaches)
    reaches = int(reaches)
    nodes = _nodes(probes, reaches)
    steps = [max(math.ceil(duration / time_step(case.pipe, reaches) - 1e-9), 1) for case in listed]
    groups: dict[object, list[int]] = {}
    for index, case in enumerate(listed):
        _require_stable(case, reaches)
        _require_resolved_air(case, reaches)
        kinds = tuple((type(end), getattr(end, "vessel", None) is None) for end in (case.upstream, case.downstream))
        groups.setdefault(kinds, []).append(index)
    sizes = [(len(group), max(steps[index] for index in group)) for group in groups.values()]
    limits.require_size(sizes, reaches + 1, len(nodes))
    results: dict[int, Transient] = {}
    for group, (_, longest) in zip(groups.values(), sizes, strict=True):
        batch = Batch([listed[index] for index in group], reaches, longest)
        results.update(zip(group, _solve(batch, nodes, [steps[index] for index in group]), strict=True))
    return [results[index] for index in range(len(listed))]


def _nodes(probes: Iterable[float] | None, reaches: int) -> Indices:
    if probes is None:
        return np.arange(reaches + 1)
    fractions = list(islice(probes, limits.MOST_REACHES + 2)) if isinstance(probes, Iterable) else []
    if not 0 < len(fractions) <= limits.MOST_REACHES + 1:
        raise Refusal(
            "probes must list fractions of the length, such as [0, 0.5, 1]. Their number must be from 1 to {limit:,}.",
            limit=limits.MOST_REACHES + 1,
        )
    for fraction in fractions:
        limits.require("probes", fraction, 0, 1)
    return np.array([round(fraction * reaches) for fraction in fractions], dtype=np.intp)


def _require_stable(case: Case, reaches: int) -> None:
    """Friction is explicit: it is stable only while one reach loses well under Joukowsky's head."""
    needed = math.ceil(2 * (case.inlet_head - case.outlet_head) / (impedance(case) * case.flow)) if case.flow else 0
    if reaches < needed:
        raise Refusal(
            "With this much friction the grid is too coarse. Raise the number of reaches to {needed:,} or more.",
            needed=needed,
        )


def _require_resolved_air(case: Case, reaches: int) -> None:
    """A vessel is linear over a step, which fails if one step's flow could fill most of its air."""
    for end in (case.upstream, case.downstream):
        vessel = None if isinstance(end, Reservoir) else end.vessel
        if vessel and reaches < (needed := math.ceil(2 * case.flow * time_step(case.pipe, 1) / vessel.air_volume)):
            raise Refusal(
                "The vessel has too little air for this grid. "
                "Give it more, leave it out, or raise the number of reaches to {needed:,}.",
                needed=needed,
            )


def _solve(batch: Batch, nodes: Indices, steps: Sequence[int]) -> list[Transient]:
    march = March(batch)
    with np.errstate(over="ignore", invalid="ignore"):
        head, flow, cavity = march.run(nodes)
    if not np.isfinite(head[-1]).all():
        raise Refusal("The calculation did not stay finite. Check the units of the case, or use more reaches.")
    vessels = [end.histories() for end in march.ends if isinstance(end, VesselEnd)]
    air: Array = np.array(vessels).reshape(len(vessels), 2, batch.steps + 1, len(steps))
    return [
        Transient(
            time=np.arange(last + 1, dtype=np.float64) * time_step(case.pipe, batch.reaches),
            position=batch.position[nodes, index],
            elevation=batch.elevation[nodes, index],
            head=head[: last + 1, :, index],
            flow=flow[: last + 1, :, index],
            cavity_volume=cavity[: last + 1, :, index],
            air_head=air[:, 0, : last + 1, index].T,
            air_volume=air[:, 1, : last + 1, index].T,
        )
        for index, (case, last) in enumerate(zip(batch.cases, steps, strict=True))
    ]
