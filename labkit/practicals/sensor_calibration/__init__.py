"""Practical 18: a line from raw counts to a reading, judged by its residuals and its range."""

from collections.abc import Collection, Iterator

from labkit.analysis.practical import EVERY_FAMILY
from labkit.authoring import Check, Finding, Mistake, Plot, Practical, ReducedTest, Rig, Solution
from labkit.practicals.sensor_calibration import charts, findings
from labkit.practicals.sensor_calibration.lines import Line, lines_of
from labkit.practicals.sensor_calibration.sensors import PARAMETERS, PRESSURE, SENSORS, Sensor

Lines = dict[Sensor, Line]

_OF_THE_TRANSDUCER = (
    Mistake("The transducer's range does not begin at zero. A count of 0 is its bottom.", rig={"transducer_low": 0.0}),
    Mistake("That is the scale of a 12-bit converter. See how far this one counts.", rig={"full_scale_count": 4095.0}),
)


def _check(sensor: Sensor, *own: Mistake) -> Check:
    on_line, slope, intercept = sensor.on_line, sensor.slope, sensor.intercept
    of_the_line = (
        Mistake(
            "The line's intercept seems to be left out.",
            of=(on_line,),
            instead=lambda known: known(on_line) - known(intercept),
        ),
        Mistake(
            "The line's intercept seems to have the wrong sign.",
            of=(on_line,),
            instead=lambda known: known(on_line) - 2 * known(intercept),
        ),
        Mistake(
            "That looks like the counts for one unit. The slope is what one count is worth.",
            of=(slope,),
            instead=lambda known: slope.scale**2 / known(slope),
        ),
    )
    columns = (on_line, sensor.data_sheet) if sensor.ideal else (on_line,)
    return Check(columns, (slope, intercept, sensor.zero), own + of_the_line, table=sensor.table)


_CHECKS = {sensor: _check(sensor, *_OF_THE_TRANSDUCER) if sensor is PRESSURE else _check(sensor) for sensor in SENSORS}


class SensorCalibration(Practical[Lines]):
    name = "sensor-calibration"
    title = "Calibrating the sensors of a pump bench"
    number = 18
    family = EVERY_FAMILY
    tables = tuple(sensor.spec for sensor in SENSORS)
    parameters = PARAMETERS
    results = tuple(result for sensor in SENSORS for result in sensor.results)
    headline = tuple(sensor.results[0].name for sensor in SENSORS)
    check = _CHECKS[PRESSURE]

    def check_for(self, filled: Collection[str], rig: Rig) -> Check:
        """That of the first sensor with readings, or else of the first that the rig describes."""
        calibrated = [sensor for sensor in SENSORS if sensor.table in filled]
        described = [sensor for sensor in SENSORS if any(map(rig.stated, sensor.keys))]
        return _CHECKS[(calibrated or described or SENSORS)[0]]

    def solve(self, test: ReducedTest) -> Solution[Lines]:
        lines = lines_of(test)
        results = {quantity: value for line in lines.values() for quantity, value in line.results().items()}
        absent = (sensor for sensor in SENSORS if sensor is not PRESSURE and not len(test[sensor.table]))
        return Solution(lines, results, omitted=tuple(result for sensor in absent for result in sensor.results))

    def charts(self, test: ReducedTest, solution: Solution[Lines]) -> Iterator[Plot]:
        for colour, sensor in enumerate(SENSORS):
            if sensor is PRESSURE or len(test[sensor.table]):
                yield from charts.of_sensor(sensor, test[sensor.table], solution.detail.get(sensor), test.rig, colour)

    def findings(self, test: ReducedTest, solution: Solution[Lines]) -> Iterator[Finding]:
        for sensor in SENSORS:
            yield from findings.of_sensor(sensor, test[sensor.table], solution.detail.get(sensor), test.rig)


PRACTICAL = SensorCalibration()
