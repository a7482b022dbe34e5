"""The charts of the single-pump test. Those of an optional part appear once it has readings."""

from collections.abc import Iterator

import numpy as np

from labkit.analysis.frame import Frame, ReducedTest
from labkit.analysis.plot import Plot
from labkit.charts.model import INK, series_style
from labkit.practicals.pump_bench_single.comparisons import INSTRUMENT, MEAN_SIZE, PREDICTED, SCORE, Prediction
from labkit.practicals.pump_bench_single.sweeps import Sweeps, operating_efficiency
from labkit.practicals.pump_bench_single.tables import FACE_TAPS, ONSETS
from labkit.quantities.glossary import EFFICIENCY, ELECTRIC_POWER, FLOW, HEAD, HYDRAULIC_POWER, SHAFT_POWER, SPEED
from labkit.quantities.quantity import Quantity, number
from labkit.quantities.rig import Rig
from labkit.rigs.pump import pump_rig
from labkit.rigs.pump.pump_rig import NPSH_REQUIRED
from labkit.rigs.suction.onset import NPSH_AVAILABLE
from labkit.rigs.twin_pump import family_charts, speed_family
from labkit.rigs.twin_pump.speed_family import Sweep
from labkit.rigs.twin_pump.twin_rig import NOMINAL_SPEED, OVERALL_EFFICIENCY
from labkit.text import say

_SHARE = EFFICIENCY.called("share", "Efficiency, and H/c")
_DISCREPANCY = EFFICIENCY.called("discrepancy", "Dials against sensors")
_RADIUS = Quantity("radius", "Radius of the tap", "mm", "r")
_FACE_PRESSURE = Quantity("face_pressure", "Pressure on the impeller's face", "kPa", "p")
_NPSH = HEAD.called("npsh", "NPSH")
_MOST = 6


def families(readings: Frame, sweeps: list[Sweep], rig: Rig) -> Iterator[Plot]:
    head = family_charts.family("head", say("Head at each speed"), sweeps, HEAD)
    if not sweeps:
        head.readings(readings, say("Readings"))
    yield head
    efficiency = family_charts.family("efficiency", say("Pump efficiency at each speed"), sweeps, EFFICIENCY)
    for flow, running in filter(None, (operating_efficiency(sweep, rig) for sweep in sweeps)):
        efficiency.points(flow, running.value, say("Operating point"), colour=INK, hollow=True, large=True)
    yield efficiency
    yield family_charts.iso_efficiency("iso_efficiency", say("Iso-efficiency curves"), sweeps, rig)
    yield family_charts.operating("operating", say("System curve and operating points"), sweeps, rig)
    yield family_charts.euler("euler", say("Euler's head and the real head"), sweeps, rig)
    for quantity in (HYDRAULIC_POWER, SHAFT_POWER, ELECTRIC_POWER, OVERALL_EFFICIENCY):
        if quantity in (HYDRAULIC_POWER, SHAFT_POWER) or any(sweep.frame.has(quantity) for sweep in sweeps):
            title = say("{quantity} at each speed", quantity=quantity.label)
            yield family_charts.family(quantity.name, title, sweeps, quantity)


def head_with_efficiency(sweeps: list[Sweep]) -> Iterator[Plot]:
    """Both on one scale of per cent. Only the fastest sweep's is shown in the form, and all are in the report."""
    for index, sweep in enumerate(sweeps[::-1][:_MOST]):
        if (head := sweep.curves.head) and (shut_off := float(head(0.0))) > 0:
            title = say("Head and efficiency at {name}", name=sweep.name)
            plot, rows = Plot(f"together-{index + 1}", title, FLOW, _SHARE, from_zero="xy"), sweep.frame.used()
            plot.live = index == 0
            plot.curve(head, times=1 / shut_off, colour=0)
            plot.points(rows[FLOW], rows[HEAD] / shut_off, say("Head"), colour=0)
            plot.curve(sweep.curves.efficiency, colour=2)
            plot.readings(rows, say("Efficiency"), y=EFFICIENCY, of_table=False, colour=2, marker="triangle-up")
            plot.best(sweep.curves.peak)
            plot.note(say("A head of 100 % is {head}.", head=HEAD.format(shut_off)))
            yield plot


def dials_against_sensors(sweeps: Sweeps, scores: Frame) -> Iterator[Plot]:
    for quantity in (HEAD, SHAFT_POWER, EFFICIENCY) if sweeps.repeats else ():
        title = say("{quantity}: dials against sensors", quantity=quantity.label)
        plot = Plot(f"dials-{quantity.name}", title, FLOW, quantity, from_zero="xy")
        for index, (dials, sensors) in enumerate(sweeps.repeats):
            colour, marker = series_style(index)
            for sweep in (sensors, dials):
                dash = "dashed" if sweep is dials else "solid"
                plot.line(*speed_family.joined(sweep.frame, quantity), colour=colour, dash=dash, thin=True)
                plot.readings(sweep.frame, sweep.name, bars=False, colour=colour, marker=marker, hollow=sweep is dials)
        yield plot
    if len(scores):
        plot = Plot("dial_scores", say("How far the dials are off"), number("reading", "Reading"), _DISCREPANCY)
        plot.shows(sweeps.repeats[0][0].frame)
        names = [name.split()[0] for name in scores.texts[INSTRUMENT.name]]
        plot.bars(names, {say("Size of the mean"): scores[SCORE], say("Mean of the sizes"): scores[MEAN_SIZE]})
        plot.note(say("Each is a mean of (sensor − dial)/sensor. Where the bars differ, errors of both signs cancel."))
        yield plot


def homologous(prediction: Prediction) -> Iterator[Plot]:
    if not (model := prediction.model):
        return
    for quantity, predicted in PREDICTED.items():
        title = say(
            "{quantity} of pump A at {speed}, from pump B",
            quantity=quantity.label,
            speed=SPEED.format(prediction.speed),
        )
        plot = Plot(predicted.name, title, FLOW, quantity, from_zero="xy")
        plot.shows(model.frame)
        plot.line(*speed_family.joined(prediction.table, predicted), colour=1, dash="dashed", thin=True)
        plot.points(prediction.table[FLOW], prediction.table[predicted], say("Predicted"), colour=1, marker="diamond")
        plot.readings(model.frame, say("Measured: {name}", name=model.name), bars=False, colour=2, hollow=True)
        if target := prediction.target:
            plot.line(*speed_family.joined(target.frame, quantity), colour=0, thin=True)
            plot.readings(target.frame, say("Measured: {name}", name=target.name), colour=0)
        else:
            plot.note(say("Sweep pump A at this speed to test the prediction."))
        yield plot


def face_pressures(sweeps: Sweeps, rig: Rig) -> Iterator[Plot]:
    tapped = [sweep for sweep in sweeps.every if any(map(sweep.frame.used(FLOW).has, FACE_TAPS.values()))]
    if not tapped:
        return
    rows, radii = tapped[-1].frame.used(FLOW), rig.several("face_tap_radii")
    rows = rows.where(np.any([np.isfinite(rows[tap]) for tap in FACE_TAPS.values()], axis=0))
    rows = rows.where(np.unique(np.linspace(0, len(rows) - 1, _MOST).round().astype(int)))
    pressures = np.column_stack([rows[tap] for tap in FACE_TAPS.values()])
    profiles = {FLOW.format(flow, 3): values for flow, values in zip(rows[FLOW], pressures, strict=True)}
    placed = len(radii) == len(FACE_TAPS)
    title = say("Pressure across the impeller at {name}", name=tapped[-1].name)
    plot = Plot("face", title, _RADIUS if placed else number("tap", "Tap"), _FACE_PRESSURE)
    plot.shows(rows)
    for index, (name, values) in enumerate(profiles.items() if placed else ()):
        colour, marker = series_style(index)
        plot.line(radii, values, colour=colour, thin=True)
        plot.points(radii, values, name, colour=colour, marker=marker)
    if not placed:
        plot.bars(list(FACE_TAPS), profiles)
        plot.note(say("Give the three taps' radii under Rig to see the pressure against radius."))
    yield plot


def npsh(test: ReducedTest) -> Iterator[Plot]:
    readings, onsets = test["readings"], test[ONSETS.name]
    if not readings.has(NPSH_AVAILABLE) and not len(onsets):
        return
    plot = Plot("npsh", say("NPSH available and required"), FLOW, _NPSH, from_zero="xy")
    plot.shows(readings)
    plot.line(*speed_family.joined(readings, NPSH_AVAILABLE), say("Available, suction open"), colour=INK)
    speeds = pump_rig.nominal_speeds(onsets[SPEED])
    for index, speed in enumerate(np.unique(speeds)[:_MOST]):
        colour, marker = series_style(index)
        rows = onsets.where(speeds == speed if np.isfinite(speed) else np.isnan(speeds))
        name = say("Required at {speed}", speed=NOMINAL_SPEED.format(speed)) if np.isfinite(speed) else say("Required")
        plot.line(*speed_family.joined(rows, NPSH_REQUIRED), colour=colour, thin=True)
        plot.readings(rows, name, y=NPSH_REQUIRED, colour=colour, marker=marker)
    if not len(onsets):
        plot.note(say("The NPSH required needs readings in the Cavitation tab."))
    yield plot
