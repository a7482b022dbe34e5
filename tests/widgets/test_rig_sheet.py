"""The guided sheet of the Rig tab."""

import tomllib

import pytest

from labkit.analysis import registry
from labkit.session import rig_keys, rig_loading


def constants(page):
    return [each["key"] for each in page.view["rig"]["sheet"]["constants"]]


def answer(page, **settings):
    for key, text in settings.items():
        assert not page.do("setting", key=key.replace("__", "."), text=text)["refused"]


@pytest.fixture
def page(kernel):
    page = kernel.form()
    page.do("rig_sheet", shown=True)
    return page


def test_only_the_constants_of_the_chosen_meters_are_asked_for(page):
    usual = constants(page)
    answer(page, power_meter="volts_amperes", motor_supply="three_phase", flow_meter="v_notch")
    assert {*constants(page)} - {*usual} == {"motor_efficiency", "power_factor", "notch_angle", "discharge_coefficient"}
    answer(page, power_meter="masses", flow_meter="flowmeter", pressure_meter="head")
    assert constants(page) == ["inlet_diameter", "torque_arm"]
    answer(page, pressure_meter="two_gauges", instruments__suction_pressure__reads="absolute")
    assert "atmospheric_pressure" in constants(page)


def test_the_file_holds_the_answers_and_nothing_of_the_examples(page):
    answer(page, inlet_diameter="40", power_meter="force_arm", instruments__suction_pressure__unit="cmHg")
    page.do("download_rig")
    rig = tomllib.loads(page.downloads["pump-curves.toml"].decode())
    assert rig["torque_arm"] == rig["outlet_diameter"] == ""
    assert {key: value for key, value in rig.items() if value} == {
        "inlet_diameter": "40 mm",
        "power_meter": "force_arm",
        "instruments": {"suction_pressure": {"unit": "cmHg"}},
    }


def test_the_file_holds_the_makers_curve_that_was_loaded(page, tmp_path):
    curve = b'maker_curve = """\nQ (L/s);H (m)\n0;21,5\n2;19\n3;15\n"""'
    assert not page.do("upload", b'inlet_diameter = "40 mm"\n' + curve, name="rig.toml")["refused"]
    page.do("download_rig")
    tables = rig_loading.read(registry.get("pump-curves"), page.downloads["pump-curves.toml"], tmp_path).tables
    assert tables["maker"].cells(1) == ["21,5", "19", "15"]


def test_a_value_that_was_refused_is_told_again_with_the_download(page):
    page.do("setting", key="inlet_diameter", text="40 m")
    assert page.widget.session.practical.vocabulary.label("inlet_diameter") in page.do("download_rig")["refused"]


def test_a_file_for_other_rigs_alone_leaves_the_answers(page):
    answer(page, inlet_diameter="40 mm")
    assert page.do("upload", b'[turbine]\ninlet_diameter = "25 mm"', name="rig.toml")["refused"]
    assert page.view["rig"]["sheet"]["constants"][0]["text"] == "40 mm"


def test_a_fixed_reading_leaves_the_table_and_stays_on_the_sheet(page):
    answer(page, fixed__speed="2900 rpm")
    assert "2900 rpm" in [each["fixed"]["text"] for each in page.view["rig"]["sheet"]["instruments"]]
    for text, logged in (("2900 rpm", False), ("", True)):
        answer(page, fixed__speed=text)
        assert ("speed" in [each.quantity for each in page.widget.session.sheet("readings").columns]) == logged


def test_unit_quantities_need_no_meter_and_no_constant(kernel):
    page = kernel.form("francis-turbine")
    page.do("rig_sheet", shown=True)
    answer(page, readings_are="unit_quantities")
    asked = {each["key"] for each in page.view["rig"]["sheet"]["meters"]}
    assert constants(page) == [] and "readings_are" in asked and not asked & {"flow_meter", "power_meter"}


def test_it_takes_back_the_answer_that_the_rig_is_the_guides(page):
    page.do("whose_rig", own=False)
    assert page.do("rig_sheet", shown=True)["rig"]["sheet"]["constants"][0]["unconfirmed"]


@pytest.mark.parametrize("name", registry.built_in())
def test_every_unit_on_offer_is_taken_and_every_meter_is_in_words(name):
    practical = registry.get(name)
    for quantity, usual in rig_keys.instruments(practical, rig_keys.usual_rig(practical)).items():
        for unit in rig_keys.units_for(quantity, usual):
            practical.vocabulary.check(f"instruments.{quantity.name}.unit", unit)
            assert rig_keys.has_sign(quantity, unit) == rig_keys.has_sign(quantity, usual)
    for meter in (each for each in rig_keys.meters(practical) if each.name.endswith("_meter")):
        assert not {choice.replace("_", " ") for choice in meter.choices} & {*meter.choice_labels}
