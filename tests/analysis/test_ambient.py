"""Conditions of the day that the rig states and the readings give too."""

from pathlib import Path

import pandas as pd
import pytest

import labkit

READINGS = pd.read_csv(Path(__file__).parents[1] / "cases" / "ammeter-only" / "readings.csv")


def remarked(analysis):
    return [finding.column for finding in analysis.findings if finding.kind == "remark"]


@pytest.mark.parametrize(("logged", "columns"), [(19, []), (31, ["water_temperature"])])
def test_a_thermometer_is_not_overruled_without_a_word(logged, columns):
    readings = READINGS.assign(**{"water_temperature [degC]": logged})
    analysis = labkit.analyse("pump-curves", readings, rig={"water_temperature": "18 °C"})
    assert (analysis.rig["water_temperature [degC]"], remarked(analysis)) == (18, columns)


@pytest.mark.parametrize(("read", "columns"), [(1005, []), (965, ["atmospheric_pressure"])])
def test_nor_is_a_barometer(read, columns):
    tables = {"baseline": READINGS, "ambient": pd.DataFrame({"barometer [hPa]": [read]})}
    analysis = labkit.analyse("cavitation-npsh", tables, rig={"atmospheric_pressure": "1013 hPa"})
    assert (analysis.rig["atmospheric_pressure [Pa]"], remarked(analysis)) == (101_300, columns)
