"""What can be wrong with a test of two pumps."""

from collections.abc import Iterator

import numpy as np

from labkit.analysis import findings
from labkit.authoring import Finding, Frame, Rig, glossary as g, say
from labkit.practicals.pumps_series_parallel.fits import Arrangement, Fits, combine
from labkit.practicals.pumps_series_parallel.tables import ARRANGEMENT, CHECKED, PAIRS, PARALLEL, SERIES, A, B, kinds_in
from labkit.rigs.pump import findings as pump_findings
from labkit.rigs.twin_pump import findings as twin_findings, fits as twin_fits
from labkit.text import N_, quoted

# A prediction that misses by more than this share of its shut-off head, as a root mean square, has a cause.
_MISS = 0.06
# Half of that is enough if the other kind of parallel pair fits well.
_OTHER_MISS = 0.03
_DRIFT = 0.05


def every(frame: Frame, fits: Fits, rig: Rig) -> Iterator[Finding]:
    yield from _labels(frame)
    measured = [each for each in fits.every if len(each.frame.used())]
    for single in fits.singles:
        what = single.title
        yield from findings.coverage(single.frame, g.FLOW, 4, what)
        yield from twin_findings.head_findings(single.frame, single.head, what)
        yield from pump_findings.suction_sign(single.frame, what)
        gauges = single.pump[g.SUCTION_PRESSURE], single.pump[g.DISCHARGE_PRESSURE]
        yield from pump_findings.suction_sign(single.frame, what, *gauges)
        for suction in (g.SUCTION_PRESSURE, gauges[0]):
            yield from pump_findings.unmarked_absolute(single.frame, what, suction)
        if curve := single.head:
            shut_off = float(curve(0.0))
            yield from twin_findings.against_euler(frame, what, shut_off, single.speed, rig, single.pump.suffix)
        if measured and not len(single.frame.used()):
            template = N_("{what}: there is no test of it alone, so the pair cannot be predicted. Add its sweep.")
            yield Finding(frame.name, None, ARRANGEMENT.name, say(template, what=what), "few_points")
    for each in measured:
        yield from findings.coverage(each.frame, g.FLOW, 4, each.title)
        yield from list(_speeds(each)) or _misfit(each)
    for each in fits.headline:
        if each.pair:
            yield from twin_findings.no_operating_point(frame, each.title, float(each.pair.heads[0]), rig)
    if far := [each for each in measured if _is_far(each, rig)]:
        message = say(
            "{what}: the operating point lies far beyond the readings, and holds only for the system under Rig.",
            what=", ".join(each.title for each in far),
        )
        advice = twin_findings.beyond_the_readings([each.frame for each in far])
        yield Finding(frame.name, None, g.FLOW.name, f"{message} {advice}", "far")


def _is_far(each: Arrangement, rig: Rig) -> bool:
    flows = each.frame.used(g.FLOW)[g.FLOW]
    if not (pair := each.pair) or len(flows) < 4:
        return False
    return bool(pair.operating_flow(rig) > (1 + twin_fits.REACH) * flows.max())


def _labels(frame: Frame) -> Iterator[Finding]:
    kind = kinds_in(frame)
    unknown = twin_findings.first_rows(frame.where(kind == "").used(), ARRANGEMENT) if len(frame) else {}
    for text, row in list(unknown.items())[:10]:
        message = say(
            "The label {text} names no arrangement, so its rows are left out. Write A, B, series or parallel."
            if text
            else "These rows name no arrangement, so they are left out. Write A, B, series or parallel in that column.",
            text=quoted(text),
        )
        yield Finding(frame.name, row, ARRANGEMENT.name, message, "label")
    pairs = frame.where(np.isin(kind, PAIRS)).used()
    for quantity in (q for q in (g.FORCE, g.TORQUE) if pairs.has(q) and not pairs.has(g.SHAFT_POWER)):
        template = N_(
            "One column of {name} cannot serve two pumps, so the pairs have no efficiency. Give {first} and {second}."
        )
        message = say(template, name=quantity.named, first=A[quantity].named, second=B[quantity].named)
        yield Finding(frame.name, None, quantity.name, message, "missing")


def _speeds(each: Arrangement) -> Iterator[Finding]:
    for pump, usual in zip((A, B), each.speeds, strict=True):
        speeds = each.frame.used(pump[g.SPEED])[pump[g.SPEED]]
        if np.sum(np.abs(speeds / usual - 1) > _DRIFT) > 1:
            message = say(
                "{what}: the speed of {pump} runs from {low} to {high}, but a pair's curve holds for one setting. "
                "Keep one setting, and exclude the other rows. In parallel, you can instead give a second setting the "
                "arrangement “parallel at other speeds”.",
                what=each.title,
                pump=pump.letter,
                low=g.SPEED.format(speeds.min()),
                high=g.SPEED.format(speeds.max()),
            )
            yield Finding(each.frame.name, None, pump[g.SPEED].name, message, "mixed")


def _misfit(each: Arrangement) -> Iterator[Finding]:
    if not (pair := each.pair) or len(errors := each.errors()) < 4:
        return
    miss = float(np.sqrt(np.mean(errors**2)))
    other_fits = False
    if each.kind != SERIES and miss > _OTHER_MISS * pair.heads[0]:
        other = combine(CHECKED if each.kind == PARALLEL else PARALLEL, pair.strong, pair.weak)
        other_fits = np.sqrt(np.mean(each.errors(other) ** 2)) < miss / 2
    if other_fits:
        template = N_(
            "{what}: the readings miss the prediction by {miss}, and follow the curve with check valves. "
            "If the rig has them, say so under Rig."
            if each.kind == PARALLEL
            else "{what}: the readings miss the prediction by {miss}, and follow the curve with back-flow. "
            "A check valve is missing or leaks."
        )
    elif miss > _MISS * pair.heads[0]:
        template = N_(
            "{what}: the measured head misses the prediction by {miss}, as a root mean square. Check the valves and "
            "both speeds. A shortfall that grows with the flow is a loss in the connecting pipes."
        )
    else:
        return
    yield Finding(
        each.frame.name, None, g.HEAD.name, say(template, what=each.title, miss=g.HEAD.format(miss, 2)), "far"
    )
