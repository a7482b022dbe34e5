"""The surge simulator: the method of characteristics under sliders, over a trace, and as a virtual bench."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import Any

from labkit.authoring import Rig, say
from labkit.charts.model import Chart
from labkit.errors import Refusal
from labkit.practicals.water_hammer import PRACTICAL, charts, simulator_view, table as t, trace_rows
from labkit.practicals.water_hammer.simulated_traces import Model, Setting, pipe_of
from labkit.practicals.water_hammer.traces import Reading, read
from labkit.session import tracing
from labkit.session.hiding import hides_results
from labkit.session.session import OptionalPath, Session, session_based_on
from labkit.widgets.base import script
from labkit.widgets.charted import Charted

# An edit elsewhere in the form redraws the chart, and need not solve the pipe again.
_solved = lru_cache(maxsize=1)(Model.solve)


class Simulator(Charted):
    _esm = script("overlay", "wave", "slider_board", "simulator", beside=__file__)

    def __init__(self, session: Session) -> None:
        self._setting: Setting | None = None
        self._sensor = simulator_view.SENSORS[0]
        self._under = ""
        self._names: list[str] = []
        super().__init__(session, "simulator", 250)

    def depends_on(self) -> object:
        names = [trace.name for trace in self.session.case.test.traces]
        if fresh := [name for name in names if name not in self._names]:
            self._under = fresh[-1]
        self._names = names
        if self._setting is None:
            rig = self.completed_rig()
            starts = {name: control.start for name, control in simulator_view.sliders(rig).items()}
            if not hides_results(self.session):  # The check asks for the wave speed.
                starts["wave_speed"] = rig["pipe_wave_speed"]
            self._setting = simulator_view.with_values(Setting(), starts, rig)
            if self._under:
                self.do_match()
        return self._setting, self._sensor, self._under

    def draw(self) -> tuple[Chart | None, dict[str, Any]]:
        rig = self.completed_rig()
        model, reading = self._model(rig), self._reading(rig)
        setting = model.setting
        duration = model.period * (3.25 if setting.air else 6.25) + setting.closing / 1e3
        if reading and math.isfinite(period := reading.marks.period.value):
            # While the model is anywhere near the trace, the axis keeps still.
            steady = period * (3.25 if reading.mass_oscillation else 6.25)
            duration = steady if 0.6 * duration < steady < 1.6 * duration else duration
        sensors = _solved(model, duration)
        idle = "rundown" if setting.event == "valve_closure" else "closing"
        sliders = [
            vars(control) | {"label": control.label, "value": getattr(setting, name), "idle": name == idle}
            for name, control in simulator_view.sliders(rig).items()
        ]
        events = [setting.event] if setting.downstream else simulator_view.EVENTS
        view = {
            "sliders": sliders,
            "event": setting.event,
            "events": [(key, say(simulator_view.EVENTS[key])) for key in events],
            "sensor": self._sensor,
            "sensors": [(key, say(charts.CHANNELS[key][0])) for key in simulator_view.SENSORS],
            "under": self._under if reading else "",
            "names": self._names,
            "frames": simulator_view.frames(model, sensors),
        }
        return simulator_view.chart(model, sensors, self._sensor, reading), view

    def still(self) -> dict[str, Any]:
        return {"text/plain": say("The surge simulator. Run this cell to use it.")}

    def do_slide(self, values: dict[str, float]) -> None:
        rig = self.completed_rig()
        self._setting = simulator_view.with_values(self._model(rig).setting, values, rig)

    def do_event(self, event: Any) -> None:
        if self._setting and event in simulator_view.EVENTS:
            self._setting = replace(self._setting, event=event)

    def do_sensor(self, sensor: str) -> None:
        self._sensor = sensor if sensor in simulator_view.SENSORS else self._sensor

    def do_under(self, name: str) -> None:
        self._under = name

    def do_match(self) -> None:
        rig = self.completed_rig()
        if not (reading := self._reading(rig)):
            raise Refusal("Choose a trace to compare with first.")
        row = trace_rows.cells_of(self.session, reading.trace)
        reduced = trace_rows.reduced_row(self.session, reading.trace)
        before = self._model(rig).setting
        matched = simulator_view.matched(before, reading, rig, row, reduced)
        self._setting = replace(matched, wave_speed=before.wave_speed) if hides_results(self.session) else matched

    def do_take(self) -> None:
        """The name is a key like that of a file, and so is the same in every language."""
        taken = {trace.name for trace in self.session.work.own.traces}
        count = next(count for count in range(1, len(taken) + 2) if f"simulated-{count}" not in taken)
        self.told = tracing.add(self.session, self._model(self.completed_rig()).trace(f"simulated-{count}", count))
        self.told.append(say("It is simulated, and is marked so wherever it goes."))

    def do_download(self) -> None:
        self.download("simulated-trace.csv", self._model(self.completed_rig()).recording(0).encode())

    def _model(self, rig: Rig) -> Model:
        setting = replace(self._setting or Setting(), downstream=t.is_downstream(rig))
        return Model(replace(setting, event="valve_closure") if setting.downstream else setting, *pipe_of(rig))

    def _reading(self, rig: Rig) -> Reading | None:
        return next((read(trace, rig) for trace in self.session.case.test.traces if trace.name == self._under), None)


def surge_simulator(practical: str = PRACTICAL.name, *, work: OptionalPath = None) -> object:
    """A model of the water-hammer bench with sliders and an animation, drawn over a trace of the work file."""
    session = session_based_on(PRACTICAL, practical, work)
    with session.lock:
        return Simulator(session)
