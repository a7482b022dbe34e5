"""The charts of the single-pump test. Those of an optional part appear once it has readings."""

from collections.abc import Iterator

import numpy as np

from labkit.authoring import Frame, Plot, Quantity, ReducedTest, Rig, glossary as g, say
from labkit.charts.model import INK
from labkit.charts.palette import ordered_styles
from labkit.practicals.pump_bench_single.comparisons import PREDICTED, Prediction, discrepancies, predict
from labkit.practicals.pump_bench_single.fits import Sweeps, operating_efficiency
from labkit.practicals.pump_bench_single.tables import FACE_TAPS, ONSETS
from labkit.quantities.quantity import number
from labkit.rigs.pump import pump_rig
from labkit.rigs.pump.pump_rig import NPSH_REQUIRED
from labkit.rigs.suction.onset import NPSH_AVAILABLE
from labkit.rigs.twin_pump import charts as twin_charts, fits as twin_fits
from labkit.rigs.twin_pump.charts import MARK, flow_plot
from labkit.rigs.twin_pump.fits import Sweep
from labkit.rigs.twin_pump.twin_rig import NOMINAL_SPEED, OVERALL_EFFICIENCY
from labkit.text import N_

_SHARE = g.EFFICIENCY.called("share", "Efficiency, and H/c")
_DISCREPANCY = g.EFFICIENCY.called("discrepancy", "Dials against sensors")
_RADIUS = Quantity("radius", "Radius of the tap", "mm", "r")
_FACE_PRESSURE = Quantity("face_pressure", "Pressure on the impeller's face", "kPa", "p")
_NPSH = g.HEAD.called("npsh", "NPSH")
_READING, _TAP = number("reading", "Reading"), number("tap", "Tap")
_SHORT_NAMES = {g.SUCTION_PRESSURE: N_("Suction"), g.DISCHARGE_PRESSURE: N_("Discharge")}
_MOST = 6


def every(test: ReducedTest, sweeps: Sweeps) -> Iterator[Plot]:
    yield from _families(test["readings"], sweeps.shown, test.rig)
    yield from _head_with_efficiency(sweeps.shown)
    yield from _npsh(test)
    yield from _dials_against_sensors(sweeps)
    yield from _homologous(predict(sweeps, test.rig))
    yield from _face_pressures(sweeps, test.rig)


def _families(readings: Frame, sweeps: list[Sweep], rig: Rig) -> Iterator[Plot]:
    head = twin_charts.family("head", say("Head at each speed"), sweeps, g.HEAD)
    if not sweeps:
        head.readings(readings, say("Readings"))
    yield head
    efficiency = twin_charts.family("efficiency", say("Pump efficiency at each speed"), sweeps, g.EFFICIENCY)
    for flow, running in filter(None, map(operating_efficiency, sweeps)):
        efficiency.points(flow, running.value, say("Operating point"), **MARK)
    yield efficiency
    yield twin_charts.iso_efficiency("iso_efficiency", say("Iso-efficiency curves"), sweeps, rig)
    yield twin_charts.operating("operating", say("System curve and operating points"), sweeps, rig)
    yield twin_charts.euler("euler", say("Euler's head and the real head"), sweeps, rig)
    for quantity, title in (
        (g.HYDRAULIC_POWER, say("Hydraulic power at each speed")),
        (g.SHAFT_POWER, say("Shaft power at each speed")),
        (g.ELECTRIC_POWER, say("Electric power at each speed")),
        (OVERALL_EFFICIENCY, say("Overall efficiency at each speed")),
    ):
        if quantity in (g.HYDRAULIC_POWER, g.SHAFT_POWER) or any(sweep.frame.has(quantity) for sweep in sweeps):
            yield twin_charts.family(quantity.name, title, sweeps, quantity)


def _head_with_efficiency(sweeps: list[Sweep]) -> Iterator[Plot]:
    """Both on one scale of per cent. Only the fastest sweep's is shown in the form, and all are in the report."""
    for index, sweep in enumerate(sweeps[::-1][:_MOST]):
        if (head := sweep.curves.head) and (shut_off := float(head(0.0))) > 0:
            title = say("Head and efficiency at {name}", name=sweep.name)
            plot, rows = flow_plot(f"together-{index + 1}", title, _SHARE), sweep.frame.used()
            plot.live = index == 0
            plot.curve(head, times=1 / shut_off, colour=0)
            plot.points(rows[g.FLOW], rows[g.HEAD] / shut_off, say("Head"), colour=0)
            twin_charts.efficiency_curve(plot, sweep, 2)
            plot.readings(rows, say("Efficiency"), y=g.EFFICIENCY, of_table=False, colour=2, marker="triangle-up")
            plot.best(sweep.curves.peak)
            plot.note(say("A head of 100 % is {head}.", head=g.HEAD.format(shut_off)))
            yield plot


def _dials_against_sensors(sweeps: Sweeps) -> Iterator[Plot]:
    for quantity in (g.HEAD, g.SHAFT_POWER, g.EFFICIENCY) if sweeps.repeats else ():
        title = say("{quantity}: dials against sensors", quantity=quantity.label)
        plot = flow_plot(f"dials-{quantity.name}", title, quantity)
        styles = ordered_styles(sensors.speed for _, sensors in sweeps.repeats)
        for (dials, sensors), (colour, marker) in zip(sweeps.repeats, styles, strict=True):
            for sweep in (sensors, dials):
                dash = "dashed" if sweep is dials else "solid"
                plot.line(*twin_fits.joined(sweep.frame, quantity), colour=colour, dash=dash, thin=True)
                plot.readings(sweep.frame, sweep.name, bars=False, colour=colour, marker=marker, hollow=sweep is dials)
        yield plot
    if shares := discrepancies(sweeps):
        plot = Plot("dial_scores", say("How far the dials are off"), _READING, _DISCREPANCY)
        plot.shows(sweeps.repeats[0][0].frame)
        names = [say(_SHORT_NAMES.get(quantity, quantity.label)) for quantity in shares]
        scores, sizes = zip(*((abs(own.mean()), np.abs(own).mean()) for own in shares.values()), strict=True)
        plot.bars(names, {say("Size of the mean"): scores, say("Mean of the sizes"): sizes})
        plot.note(say("Each is a mean of (sensor − dial)/sensor. Where the bars differ, errors of both signs cancel."))
        yield plot


def _homologous(prediction: Prediction) -> Iterator[Plot]:
    if not (model := prediction.model):
        return
    speed = g.SPEED.format(prediction.speed)
    for quantity, predicted in PREDICTED.items():
        title = say("{quantity}: pump A at {speed}, from pump B", quantity=quantity.label, speed=speed)
        plot = flow_plot(predicted.name, title, quantity)
        plot.shows(model.frame)
        plot.line(*twin_fits.joined(prediction.table, predicted), colour=1, dash="dashed", thin=True)
        plot.points(prediction.table[g.FLOW], prediction.table[predicted], say("Predicted"), colour=1, marker="diamond")
        plot.readings(model.frame, say("Measured: {name}", name=model.name), bars=False, colour=2, hollow=True)
        if target := prediction.target:
            plot.line(*twin_fits.joined(target.frame, quantity), colour=0, thin=True)
            plot.readings(target.frame, say("Measured: {name}", name=target.name), colour=0)
        else:
            plot.note(say("Sweep pump A at this speed to test the prediction."))
        yield plot


def _face_pressures(sweeps: Sweeps, rig: Rig) -> Iterator[Plot]:
    tapped = [sweep for sweep in sweeps.every if any(map(sweep.frame.used(g.FLOW).has, FACE_TAPS.values()))]
    if not tapped:
        return
    rows, radii = tapped[-1].frame.used(g.FLOW), rig.several("face_tap_radii")
    rows = rows.where(np.any([np.isfinite(rows[tap]) for tap in FACE_TAPS.values()], axis=0))
    rows = rows.where(np.unique(np.linspace(0, len(rows) - 1, _MOST).round().astype(int)))
    pressures = np.column_stack([rows[tap] for tap in FACE_TAPS.values()])
    names = [g.FLOW.format(flow, 3) for flow in rows[g.FLOW]]
    profiles = dict(zip(names, pressures, strict=True))
    placed = len(radii) == len(FACE_TAPS)
    title = say("Pressure across the impeller at {name}", name=tapped[-1].name)
    plot = Plot("face", title, _RADIUS if placed else _TAP, _FACE_PRESSURE)
    plot.shows(rows)
    styles = dict(zip(names, ordered_styles(rows[g.FLOW]), strict=True))
    for name, values in profiles.items() if placed else ():
        colour, marker = styles[name]
        plot.line(radii, values, colour=colour, thin=True)
        plot.points(radii, values, name, colour=colour, marker=marker)
    if not placed:
        plot.bars(list(FACE_TAPS), profiles)
        plot.note(say("Give the three taps' radii under Rig to see the pressure against radius."))
    yield plot


def _npsh(test: ReducedTest) -> Iterator[Plot]:
    readings, onsets = test["readings"], test[ONSETS.name]
    if not readings.has(NPSH_AVAILABLE) and not len(onsets):
        return
    plot = flow_plot("npsh", say("NPSH available and required"), _NPSH)
    plot.shows(readings)
    plot.line(*twin_fits.joined(readings, NPSH_AVAILABLE), say("Available, suction open"), colour=INK)
    speeds = pump_rig.nominal_speeds(onsets[g.SPEED])
    drawn = np.unique(speeds)[:_MOST]
    for speed, (colour, marker) in zip(drawn, ordered_styles(drawn), strict=True):
        rows = onsets.where(speeds == speed if np.isfinite(speed) else np.isnan(speeds))
        name = say("Required at {speed}", speed=NOMINAL_SPEED.format(speed)) if np.isfinite(speed) else say("Required")
        plot.line(*twin_fits.joined(rows, NPSH_REQUIRED), colour=colour, thin=True)
        plot.readings(rows, name, y=NPSH_REQUIRED, colour=colour, marker=marker)
    if not len(onsets):
        plot.note(say("The NPSH required needs readings in the Cavitation tab."))
    yield plot
