"""What makes a comparison of impellers incomplete or unsound."""

import math
import re
import unicodedata
from collections.abc import Iterator
from itertools import permutations

import numpy as np

from labkit.authoring import Finding, Frame, Rig, glossary as g, say
from labkit.practicals.impeller_comparison.results import Comparison, Impeller, spread
from labkit.practicals.impeller_comparison.tables import IMPELLER
from labkit.rigs.pump import findings as pump_findings
from labkit.rigs.twin_pump.twin_rig import OPENING
from labkit.text import N_, nearest, quoted, say_count

# How far apart one impeller's sweeps may be: in H/n², as a share, and in best efficiency.
_HEAD_SPREAD, _EFFICIENCY_SPREAD = 0.15, 0.15
# Two points are alike if they differ by no more than this share of a sweep's largest values.
_ALIKE, _MOST_ROWS = 0.05, 200


def of_comparison(comparison: Comparison, rig: Rig) -> Iterator[Finding]:
    yield from _names(comparison, rig)
    for impeller in comparison.every:
        for speed, sweep in impeller.sweeps.items():
            what = say("{impeller} at {speed}", impeller=quoted(impeller.title), speed=g.SPEED.format(speed))
            yield from pump_findings.suction_sign(sweep, what)
            yield from pump_findings.unmarked_absolute(sweep, what)
            yield from _repeated(sweep, what)
        yield from dissimilar(impeller)
    if reference := comparison.reference:
        for impeller in comparison.others:
            yield from _unpaired(impeller, reference, comparison.changes)
            yield from _scaled(impeller, reference)
    yield from _opposed_openings(comparison)


def _names(comparison: Comparison, rig: Rig) -> Iterator[Finding]:
    names = [impeller.name for impeller in comparison.every]
    if names and not comparison.reference:
        wanted = rig.choice("reference_impeller")
        message = say(
            "No impeller is called {name}, so nothing is compared. Did you mean {near} as the reference?",
            name=quoted(wanted),
            near=quoted(nearest(wanted, names)),
        )
        yield Finding("readings", None, IMPELLER.name, message, "reference")
    elif len(names) == 1:
        message = say("There is one impeller so far. Test another, and name it in the column impeller.")
        yield Finding("readings", None, IMPELLER.name, message, "few_points")
    seen: dict[str, Impeller] = {}
    for impeller in comparison.every:
        plain = re.sub(r"[\s_.]", "", unicodedata.normalize("NFKC", impeller.name).casefold())
        if (twin := seen.setdefault(plain, impeller)) is not impeller:
            template = N_("{name} and {other} are taken for two impellers. If they are one, spell them alike.")
        elif len(impeller.rows) == 1 and impeller.rows[0] + 1 < len(comparison.changes):
            template = N_("{name} is taken as an impeller of its own, but has only this row. Check its spelling.")
        else:
            continue
        message = say(template, name=quoted(impeller.title), other=quoted(twin.title))
        yield Finding("readings", _first_row(next(iter(impeller.sweeps.values()))), IMPELLER.name, message, "name")


def _repeated(sweep: Frame, what: str) -> Iterator[Finding]:
    """A name carries down, so an impeller whose name was forgotten passes for a repeat of the one before it."""
    rows = sweep.used(OPENING, g.HEAD_CORRECTED)
    heads = rows[g.HEAD_CORRECTED]
    _, firsts, groups = np.unique(rows[OPENING], return_index=True, return_inverse=True)
    differing = np.abs(heads - heads[firsts[groups]]) > _ALIKE * np.abs(heads).max(initial=0.0)
    if len(set(groups[differing])) > 2:
        message = say(
            "{what}: the same openings come again with other heads. If these rows are another impeller's, name it "
            "on the first of them.",
            what=what,
        )
        again = rows.rows[np.arange(len(rows)) != firsts[groups]]
        yield Finding("readings", int(again[0]) + 1, IMPELLER.name, message, "name")


def _first_row(sweep: Frame) -> int:
    return int(sweep.used().rows[0]) + 1


def _furthest_from_median(values: dict[float, float]) -> float:
    middle = float(np.median(list(values.values())))
    return max(values, key=lambda speed: abs(values[speed] - middle))


def dissimilar(impeller: Impeller) -> Iterator[Finding]:
    """Sweeps of one impeller that the similarity laws do not bring together."""
    heads = impeller.lowest_flow_heads()
    if spread(heads) > _HEAD_SPREAD:
        message = say(
            "{impeller} does not follow the similarity laws. Moved to one speed, its head at the lowest flow runs "
            "from {low} to {high}, and the sweep at {speed} is furthest out. Check that sweep's speed, its gauges "
            "and which impeller was fitted.",
            impeller=quoted(impeller.title),
            low=g.HEAD.format(min(heads.values()), 3),
            high=g.HEAD.format(max(heads.values()), 3),
            speed=g.SPEED.format(_furthest_from_median(heads)),
        )
        yield Finding(
            "readings", _first_row(impeller.sweeps[_furthest_from_median(heads)]), g.HEAD.name, message, "similarity"
        )
    sweeps = {speed: sweep.where(sweep[g.EFFICIENCY] <= 1).used() for speed, sweep in impeller.sweeps.items()}
    best = {speed: float(sweep[g.EFFICIENCY].max()) for speed, sweep in sweeps.items() if len(sweep) > 3}
    if best and max(best.values()) - min(best.values()) > _EFFICIENCY_SPREAD:
        message = say(
            "The best efficiency of {impeller} runs from {low} to {high} between speeds, where it should change by a "
            "few points. The sweep at {speed} is furthest out. Check its torque.",
            impeller=quoted(impeller.title),
            low=g.EFFICIENCY.format(min(best.values()), 3),
            high=g.EFFICIENCY.format(max(best.values()), 3),
            speed=g.SPEED.format(_furthest_from_median(best)),
        )
        yield Finding(
            "readings", _first_row(sweeps[_furthest_from_median(best)]), g.EFFICIENCY.name, message, "similarity"
        )


def confirmed_rows(impeller: Impeller) -> set[int]:
    """The rows that a homologous point at another speed repeats, in every quantity that both have."""
    columns = (g.FLOW_CORRECTED, g.HEAD_CORRECTED, g.POWER_CORRECTED, g.EFFICIENCY)
    sweeps = [used for sweep in impeller.sweeps.values() if 2 < len(used := sweep.used(*columns[:2])) <= _MOST_ROWS]
    points = [np.column_stack([sweep[column] for column in columns]) for sweep in sweeps]
    rows: set[int] = set()
    for one, other in permutations(range(len(sweeps)), 2):
        apart = np.abs(points[one][:, None] - points[other]) > _ALIKE * np.fmax.reduce(np.abs(points[other]))
        rows.update((sweeps[one].rows[(~apart.any(axis=2)).any(axis=1)] + 1).tolist())
    return rows


def _unpaired(impeller: Impeller, reference: Impeller, changes: Frame) -> Iterator[Finding]:
    for speed, sweep in impeller.sweeps.items():
        alone = [row + 1 for row in sweep.used(g.FLOW, g.HEAD).rows.tolist() if not changes.included_rows[row]]
        if not alone:
            continue
        names = {
            "impeller": quoted(impeller.title),
            "reference": quoted(reference.title),
            "speed": g.SPEED.format(speed),
        }
        if speed in reference.sweeps:
            message = say_count(
                "{impeller} at {speed} has {count} row whose opening matches none of {reference}. It is left out of "
                "the changes. Test both at the same openings.",
                "{impeller} at {speed} has {count} rows whose openings match none of {reference}. They are left out of "
                "the changes. Test both at the same openings.",
                len(alone),
                **names,
            )
            yield Finding("readings", alone[0], OPENING.name, message, "unpaired")
        else:
            template = N_(
                "{reference} was not tested at {speed}, so that sweep of {impeller} is left out of the changes."
            )
            yield Finding("readings", alone[0], g.SPEED.name, say(template, **names), "unpaired")


def _scaled(impeller: Impeller, reference: Impeller) -> Iterator[Finding]:
    """Two tests do not stray from the similarity laws in exactly the same way, unless one is made from the other."""
    own, theirs = impeller.lowest_flow_heads(), reference.lowest_flow_heads()
    theirs = {speed: head for speed, head in theirs.items() if speed in own and head > 0}
    ratios = {speed: own[speed] / head for speed, head in theirs.items()}
    if (
        len(ratios) > 3
        and spread(ratios) < 0.001
        and spread(theirs) > 0.05
        and not math.isclose(max(ratios.values()), 1)
    ):
        message = say(
            "At the lowest flow, the head of {impeller} is {ratio:.3f} times that of {reference} at every speed. "
            "That is closer than gauges can be read, so these heads may have been calculated and not measured.",
            impeller=quoted(impeller.title),
            ratio=max(ratios.values()),
            reference=quoted(reference.title),
        )
        yield Finding("readings", _first_row(impeller.sweeps[min(ratios)]), g.HEAD.name, message, "scaled")


def _opposed_openings(comparison: Comparison) -> Iterator[Finding]:
    """Some guides count the opening from wide open. Either way will do, but not both in one table."""
    ways: dict[bool, Frame] = {}
    for sweep in (sweep.used(OPENING, g.FLOW) for each in comparison.every for sweep in each.sweeps.values()):
        if len(sweep) > 2 and np.ptp(sweep[OPENING]) and np.ptp(sweep[g.FLOW]):
            ways.setdefault(bool(np.corrcoef(sweep[OPENING], sweep[g.FLOW])[0, 1] > 0), sweep)
    if len(ways) > 1:
        message = say(
            "In this sweep the flow falls as the opening rises, and in others it grows, so the wrong rows are "
            "compared. Write 0 % for shut and 100 % for wide open."
        )
        yield Finding("readings", _first_row(ways[False]), OPENING.name, message, "opposed")
