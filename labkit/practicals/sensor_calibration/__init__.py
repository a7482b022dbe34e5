"""Practical 18: a line from raw counts to a reading, judged by its residuals and its range."""

from collections.abc import Iterator

from labkit.analysis.practical import EVERY_FAMILY
from labkit.authoring import Check, Finding, Mistake, Plot, Practical, ReducedTest, Solution
from labkit.practicals.sensor_calibration import charts, findings
from labkit.practicals.sensor_calibration.lines import Line, lines_of
from labkit.practicals.sensor_calibration.sensors import PARAMETERS, PRESSURE, SENSORS, Sensor

Lines = dict[Sensor, Line]

_MISTAKES = (
    Mistake("The transducer's range does not begin at zero. A count of 0 is its bottom.", rig={"transducer_low": 0.0}),
    Mistake(
        "The line's intercept seems to be left out.",
        of=(PRESSURE.on_line,),
        instead=lambda known: known(PRESSURE.on_line) - known(PRESSURE.intercept),
    ),
    Mistake(
        "The line's intercept seems to have the wrong sign.",
        of=(PRESSURE.on_line,),
        instead=lambda known: known(PRESSURE.on_line) - 2 * known(PRESSURE.intercept),
    ),
    Mistake(
        "That looks like counts for each kPa. The slope is the pressure for each count.",
        of=(PRESSURE.slope,),
        instead=lambda known: PRESSURE.slope.scale**2 / known(PRESSURE.slope),
    ),
    Mistake("That is the scale of a 12-bit converter. See how far this one counts.", rig={"full_scale_count": 4095.0}),
)


class SensorCalibration(Practical[Lines]):
    name = "sensor-calibration"
    title = "Calibrating the sensors of a pump bench"
    number = 18
    family = EVERY_FAMILY
    tables = tuple(sensor.spec for sensor in SENSORS)
    parameters = PARAMETERS
    results = tuple(result for sensor in SENSORS for result in sensor.results)
    check = Check(
        (PRESSURE.on_line, PRESSURE.data_sheet),
        (PRESSURE.slope, PRESSURE.intercept, PRESSURE.zero),
        _MISTAKES,
    )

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
