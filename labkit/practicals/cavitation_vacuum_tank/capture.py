"""Capturing an onset from a stream: a steady reference first, then the readings where the head has fallen."""

import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from labkit.analysis.formulas import follow
from labkit.analysis.frame import Frame
from labkit.analysis.reduction import Input, in_si, reduce
from labkit.arrays import Array
from labkit.errors import Refusal, within
from labkit.instruments.acquisition import Acquisition
from labkit.instruments.recording import Mean, Point
from labkit.physics.constants import ATMOSPHERE
from labkit.practicals.cavitation_vacuum_tank.crossing import SPAN, first_fall
from labkit.practicals.cavitation_vacuum_tank.maker import maker_curve
from labkit.practicals.cavitation_vacuum_tank.suction import MARGIN, Suction
from labkit.practicals.cavitation_vacuum_tank.tables import BY_HEAD_DROP, HEAD_DROP, ONSET_TABLES, OTHER_SPEED
from labkit.quantities import numbers, units
from labkit.quantities.glossary import FLOW, HEAD, SPEED
from labkit.readings.parse import Channel
from labkit.rigs.pump.pump_rig import NPSH_REQUIRED
from labkit.session import streaming
from labkit.session.session import Session
from labkit.session.streaming import Captured, StartCapture, Stream, Typed
from labkit.text import say

Samples = Mapping[str, tuple[Array, Array]]
OnDone = Callable[[Captured | Refusal], None]

_TICK, _LOOK_BACK, _GIVE_UP = 0.1, 20.0, 600.0
# A fall that passes this many thresholds within one sample was not followed, and the threshold needs this many
# standard deviations of the smoothed signal.
_ABRUPT, _CLEAR_OF_NOISE = 2.0, 4.0
_MEDIAN_NOISE = 1.25 / SPAN**0.5
# A fall is no onset if one of these has left its bounds, which are multiples of its steady value.
# Cavitation lowers the flow a little. A valve that is opened raises it, and a pump that is stopped ends it.
_GUARDED = {FLOW: (0.8, 1.02), SPEED: (0.99, 1.01)}
_TABLES = {spec.name: spec for spec in (BY_HEAD_DROP, OTHER_SPEED)}


def capture_for(session: Session, table: str) -> StartCapture | None:
    if table not in _TABLES:
        return None

    def start(acquisition: Acquisition, stream: Stream, typed: Callable[[], Typed], on_done: OnDone) -> Capture:
        _with_threshold(session, typed())
        return Capture(acquisition, lambda reference: Watch(session, table, stream, reference, typed()), on_done)

    return start


def steady_row(session: Session, table: str, stream: Stream, point: Point, typed: Typed) -> Typed:
    if table not in (spec.name for spec in ONSET_TABLES):
        return typed
    typed = _with_threshold(session, typed)
    test = reduce(_with_atmosphere(streaming.input_with_row(session, table, stream, point.values, typed)))
    Suction(test[table], test.rig, virtual=bool(stream.rig)).check_for_onset()
    return typed


def _with_threshold(session: Session, typed: Typed) -> Typed:
    """The typed cells with the threshold as a plain number. It has the limits of the rig's own."""
    text, unit = typed.get(HEAD_DROP.name, ("", ""))
    if not text.strip():
        return typed
    digits, written_unit = numbers.split_unit(text)
    with within(HEAD_DROP.label):
        share = session.practical.vocabulary.parameters[HEAD_DROP.name].read(f"{digits} {written_unit or unit}")
    assert isinstance(share, float)
    return {**typed, **_threshold_cell(share)}


def _threshold_cell(share: float) -> Typed:
    return {HEAD_DROP.name: (numbers.unambiguous(round(share / HEAD_DROP.scale, 6)), HEAD_DROP.unit)}


def _with_atmosphere(given: Input) -> Input:
    """The standard atmosphere stands in for a barometer that is yet to be read. No result rests on it."""
    if reduce(given).rig.knows("atmospheric_pressure"):
        return given
    return replace(given, rig=given.rig.holding("atmospheric_pressure", ATMOSPHERE))


class Watch:
    """Judges whether the head has fallen by a share of its steady value. It has no clock and no thread.

    The row records that share, and keeps the steady flow. A share that is ``typed`` for it comes before the rig's.
    """

    def __init__(self, session: Session, table: str, stream: Stream, reference: Point, typed: Typed) -> None:
        self._spec, self._reference = _TABLES[table], reference.values
        typed = _with_threshold(session, typed)
        as_read = streaming.input_with_row(session, table, stream, reference.values, typed)
        given = _with_atmosphere(as_read)
        reduced, layout = reduce(given), given.layouts[table]
        self._rig, row = reduced.rig, reduced[table]
        self._fixed = {quantity: row[quantity][-1] for quantity in row.units}
        self._channels = {}
        for own in (own for own in stream.source.channels if own.quantity in layout.quantities):
            quantity = layout.quantities[own.quantity]
            unit = units.get(own.unit, quantity.dimension)
            # A virtual gauge is signed, whatever the laboratory's own reads.
            read = given.unit_of(table, Channel(0, quantity, unit, np.empty(0)))
            self._channels[own.quantity] = quantity, unit if stream.rig else read
        stated = typed.get(HEAD_DROP.name, ("", ""))[0].strip()
        self.share = float(self._fixed[HEAD_DROP]) if stated else self._rig[HEAD_DROP.name]
        self._steady = self._frame({name: np.array([self._reference[name].mean]) for name in self._channels})
        self.initial = float(self._steady[HEAD][0])
        self.lost = 0.0
        self._check_reference()
        suction = Suction(row, self._rig, virtual=bool(stream.rig))
        suction.check_for_reference(maker_curve(reduced, NPSH_REQUIRED).moved(row[SPEED][-1]).at(row[FLOW][-1]))
        # Without the barometer, NPSH is too uncertain to be held against that at the onset.
        self._initial_npsh = suction.npsh if given is as_read else np.nan

    def look(self, samples: Samples) -> Captured | None:
        """The onset, if these samples hold it. A fall that cannot be trusted is refused."""
        times, columns = _aligned({name: samples[name] for name in self._channels})
        frame = self._frame(columns)
        sound = np.isfinite(list(columns.values())).all(axis=0)
        lost = np.where(sound, 1 - frame[HEAD] / self.initial, np.nan)
        self.lost = float(np.median(lost[-SPAN:])) if len(lost) else np.nan
        if not (crossing := first_fall(times, -lost, -self.share)):
            return None
        if not crossing.seen:
            raise Refusal(
                "Nothing was captured: the head passed the threshold while a reading was missing. Run it again."
            )
        around = slice(crossing.index - SPAN // 2 - 1, crossing.index + SPAN // 2 + 1)
        for quantity, (low, high) in _GUARDED.items():
            ratio = np.median(frame[quantity][crossing.index : around.stop]) / self._steady[quantity][0]
            if ratio < low or ratio > high:
                raise Refusal(
                    "Nothing was captured: the head fell because the flow was changed. "
                    "Run it again, and leave that alone."
                    if quantity is FLOW
                    else "Nothing was captured: the head fell because the speed was changed. "
                    "Run it again, and leave that alone."
                )
        if -crossing.beyond > _ABRUPT * self.share:
            raise Refusal(
                "Nothing was captured: the head fell too abruptly to be followed. Check the sensors, and approach "
                "the onset more slowly."
            )
        if self._initial_npsh < MARGIN * np.median(frame[NPSH_REQUIRED][around]):
            raise Refusal(
                "Nothing was captured: the head fell under so little vacuum that the pump was cavitating before the "
                "run began. Vent the tank, and lower the flow or the speed."
            )
        return self._captured({name: values[around] for name, values in columns.items()})

    def _captured(self, around: Mapping[str, Array]) -> Captured:
        values = {
            name: self._reference[name]
            if self._channels[name][0] is FLOW
            else Mean(float(np.nanmedian(each)), float(np.nanstd(each, ddof=1)), len(each))
            for name, each in around.items()
        }
        message = say(
            "Onset captured: the head has fallen by {share} from {initial}. End the run now.",
            share=HEAD_DROP.format(self.share),
            initial=HEAD.format(self.initial),
        )
        return Captured(Point(values), _threshold_cell(self.share), message)

    def _check_reference(self) -> None:
        # The first column is the reference, and each of the others moves one channel by its scatter.
        count = len(self._channels)
        moved = self._frame(
            {
                own: self._reference[own].mean + self._reference[own].scatter * (np.arange(count + 1) == place)
                for place, own in enumerate(self._channels, 1)
            }
        )[HEAD]
        if not self.initial > 0:
            raise Refusal(
                "The onset cannot be captured, since the live readings give no head. Check that the machine is "
                "running, and that every instrument needed for the head is wired."
            )
        if _CLEAR_OF_NOISE * _MEDIAN_NOISE * np.linalg.norm(moved[1:] - moved[0]) > self.share * self.initial:
            raise Refusal(
                "The head is too noisy for a threshold of {share}. Steady the rig, or raise that threshold.",
                share=HEAD_DROP.format(self.share),
            )

    def _frame(self, columns: Mapping[str, Array]) -> Frame:
        """Samples as rows of the table, with its derived columns."""
        size = len(next(iter(columns.values())))
        frame = Frame(self._spec.name, np.ones(size, dtype=bool))
        frame.columns |= {q: np.full(size, value) for q, value in self._fixed.items() if np.isfinite(value)}
        for name, (quantity, unit) in self._channels.items():
            frame.columns[quantity] = in_si(Channel(0, quantity, unit, columns[name]), unit, self._rig)
        with np.errstate(all="ignore"):
            follow(self._spec.formulas, frame, self._rig)
        return frame


def _aligned(samples: Samples) -> tuple[Array, dict[str, Array]]:
    """Every channel at the times of the busiest, as far as all have been read. A gap in one is NaN."""
    if not all(len(times) for times, _ in samples.values()):
        return np.empty(0), {name: np.empty(0) for name in samples}
    grid = np.unique(max((times for times, _ in samples.values()), key=len))
    first, last = max(t[0] for t, _ in samples.values()), min(t[-1] for t, _ in samples.values())
    grid = grid[(grid >= first) & (grid <= last)]
    columns = {}
    for name, (times, values) in samples.items():
        # The last value is held, since a line between two samples would pass a jump off as a slope.
        broken = np.interp(grid, times, np.isnan(values).astype(float)) > 0
        before = values[np.searchsorted(times, grid, side="left").clip(max=len(times) - 1)]
        held = values[np.searchsorted(times, grid, side="right") - 1]
        columns[name] = np.where(broken | np.isnan(before), np.nan, held)
    return grid, columns


class Capture:
    """Takes the reference, then watches. Calls ``on_done`` once from another thread, unless it is cancelled first."""

    def __init__(
        self,
        acquisition: Acquisition,
        watch_from: Callable[[Point], Watch],
        on_done: OnDone,
    ) -> None:
        self._acquisition, self._watch_from, self._on_done = acquisition, watch_from, on_done
        self._progress = ""
        self._over, self._lock = threading.Event(), threading.Lock()
        acquisition.record(self._run)

    @property
    def progress(self) -> str:
        """In words; nothing once it is over."""
        if self._over.is_set():
            return ""
        return self._progress or f"{say('Taking the reference.')} {self._acquisition.recording}"

    def cancel(self) -> bool:
        """End it; true if it had not ended already."""
        with self._lock:
            going = not self._over.is_set()
            self._over.set()
        if going:
            self._acquisition.cancel_recording()
        return going

    def _run(self, reference: Point | Refusal) -> None:
        outcome: Captured | Refusal | None
        try:
            outcome = reference if isinstance(reference, Refusal) else self._follow(reference)
        except Refusal as refusal:
            outcome = refusal
        except Exception as error:
            # A watcher that died would leave the student waiting while the machine cavitates.
            outcome = Refusal("Nothing was captured: labkit failed with {error!r}.", error=error)
        if outcome and self.cancel():
            self._on_done(outcome)

    def _follow(self, reference: Point) -> Captured | None:
        armed, acquisition = time.monotonic(), self._acquisition
        watch = self._watch_from(reference)
        while not self._over.wait(_TICK):
            elapsed, running = time.monotonic() - armed, acquisition.running
            samples = acquisition.recent(min(elapsed + acquisition.source.steadiness.window, _LOOK_BACK))
            if captured := watch.look(samples):
                return captured
            if not running:
                raise Refusal("Nothing was captured: the readings ended before the onset.")
            if elapsed > _GIVE_UP:
                raise Refusal("Nothing was captured in {minutes:g} minutes. Start again.", minutes=_GIVE_UP / 60)
            faulty = np.isnan(watch.lost) or any(status.value is None for status in acquisition.status().values())
            self._progress = say(
                "Armed, but a reading is missing." if faulty else "Armed: {lost:.1f} of {share:g} % lost so far.",
                lost=max(100 * watch.lost, 0),
                share=round(100 * watch.share, 6),
            )
        return None
