"""What can be wrong with a test of two pumps."""

from collections.abc import Iterator, Mapping

import numpy as np

from labkit.analysis import findings
from labkit.analysis.findings import Finding
from labkit.analysis.frame import Frame
from labkit.practicals.pumps_series_parallel.study import TITLES, Arrangement, Study, combine
from labkit.practicals.pumps_series_parallel.table import ARRANGEMENT, CHECKED, PAIRS, PARALLEL, SERIES, A, B, kinds
from labkit.quantities.glossary import FLOW, FORCE, HEAD, SHAFT_POWER, SPEED, TORQUE
from labkit.quantities.parameters import Parameter
from labkit.quantities.rig import Rig
from labkit.rigs.pump import findings as pump_findings
from labkit.rigs.twin_pump import findings as twin_findings, speed_family, twin_rig
from labkit.text import quoted, say

# A prediction that misses by more than this share of its shut-off head, as a root mean square, has a cause.
_MISS = 0.06
# Half of that is enough if the other kind of parallel pair fits well.
_OTHER_MISS = 0.03
_DRIFT = 0.05


def findings_of(frame: Frame, study: Study, rig: Rig, declared: Mapping[str, Parameter]) -> Iterator[Finding]:
    in_use = {
        "torque_arm": any(frame.has(pump[FORCE]) for pump in (A, B)),
        "motor_supply": any(frame.has(pump[twin_rig.CURRENT]) for pump in (A, B)),
        **{f"impeller_diameter{each.pump.suffix}": each.speed > 0 for each in study.singles},
    }
    yield from twin_findings.inherited([each.frame for each in study.singles], rig, declared, in_use)
    yield from _labels(frame)
    measured = [each for each in study.arrangements.values() if len(each.frame.used())]
    for single in study.singles:
        what = TITLES[single.pump.letter]
        yield from findings.coverage(single.frame, FLOW, 4, what)
        yield from speed_family.head_findings(single.frame, single.head, what)
        yield from pump_findings.unsigned_vacuum(single.frame, what)
        if curve := single.head:
            yield from twin_findings.against_euler(
                frame, what, float(curve(0.0)), single.speed, rig, single.pump.suffix
            )
        if measured and not len(single.frame.used()):
            template = "{what} has not been tested alone, so the pair cannot be predicted. Add its sweep."
            yield Finding(frame.name, None, ARRANGEMENT.name, say(template, what=what), "few_points")
    for each in measured:
        yield from findings.coverage(each.frame, FLOW, 4, each.title)
        yield from list(_speeds(each)) or _miss(each)
    for each in (study.arrangements[SERIES], study.arrangements[study.parallel]):
        if each.pair:
            yield from twin_findings.stalled(frame, each.title, float(each.pair.heads[0]), rig)
    if far := [each.title for each in measured if _is_far(each, rig)]:
        message = say(
            "{what}: the operating point lies far beyond the readings, and holds only for the system under Rig. "
            "Open the valve fully, or describe your own pipes there.",
            what=", ".join(far),
        )
        yield Finding(frame.name, None, FLOW.name, message, "far")


def _is_far(each: Arrangement, rig: Rig) -> bool:
    flows = each.frame.used(FLOW)[FLOW]
    if not (pair := each.pair) or len(flows) < 4:
        return False
    return bool(pair.operating_flow(twin_rig.system_head(pair.flows, rig)) > (1 + speed_family.REACH) * flows.max())


def _labels(frame: Frame) -> Iterator[Finding]:
    labels = frame.texts.get(ARRANGEMENT.name) or [""] * len(frame)
    kind = kinds(labels)
    unknown = {labels[row]: row for row in np.flatnonzero(frame.included & (kind == ""))[::-1]} if len(frame) else {}
    for text, row in sorted(unknown.items(), key=lambda item: item[1])[:10]:
        template = (
            "The arrangement {text} is not understood, so its rows are left out. Write A, B, series or parallel."
            if text
            else "These rows name no arrangement, so they are left out. Write A, B, series or parallel in that column."
        )
        yield Finding(frame.name, int(row) + 1, ARRANGEMENT.name, say(template, text=quoted(text)), "label")
    pairs = frame.where(np.isin(kind, PAIRS)).used()
    for quantity in (q for q in (FORCE, TORQUE) if pairs.has(q) and not pairs.has(SHAFT_POWER)):
        template = (
            "One column of {name} cannot serve two pumps, so the pairs have no efficiency. Give {first} and {second}."
        )
        message = say(template, name=quantity.name, first=A[quantity].name, second=B[quantity].name)
        yield Finding(frame.name, None, quantity.name, message, "missing")


def _speeds(each: Arrangement) -> Iterator[Finding]:
    for pump, usual in zip((A, B), each.speeds, strict=True):
        speeds = each.frame.used(pump[SPEED])[pump[SPEED]]
        if np.sum(np.abs(speeds / usual - 1) > _DRIFT) > 1:
            message = say(
                "{what}: the speed of {pump} runs from {low} to {high}, but a pair's curve holds for one setting. "
                "Keep one setting, and exclude the other rows.",
                what=each.title,
                pump=pump.letter,
                low=SPEED.format(speeds.min()),
                high=SPEED.format(speeds.max()),
            )
            yield Finding(each.frame.name, None, pump[SPEED].name, message, "mixed")


def _miss(each: Arrangement) -> Iterator[Finding]:
    if not (pair := each.pair) or len(errors := each.errors()) < 4:
        return
    miss = float(np.sqrt(np.mean(errors**2)))
    template = (
        "{what}: the measured head misses the prediction by {miss}, as a root mean square. Check the valves and both "
        "speeds. A shortfall that grows with the flow is a loss in the connecting pipes."
        if miss > _MISS * pair.heads[0]
        else ""
    )
    if each.kind != SERIES and miss > _OTHER_MISS * pair.heads[0]:
        other = combine(CHECKED if each.kind == PARALLEL else PARALLEL, pair.strong, pair.weak)
        if np.sqrt(np.mean(each.errors(other) ** 2)) < miss / 2:
            template = (
                "{what}: the readings miss the prediction by {miss}, and follow the curve with check valves. "
                "If the rig has them, say so under Rig."
                if each.kind == PARALLEL
                else "{what}: the readings miss the prediction by {miss}, and follow the curve with back-flow. "
                "A check valve is missing or leaks."
            )
    if template:
        message = say(template, what=each.title, miss=HEAD.format(miss, 2))
        yield Finding(each.frame.name, None, HEAD.name, message, "far")
