"""Sliders try values of constants, which reach the work only when they are kept."""

import math

import pytest

import labkit

NAME = "pump-loss-model"


def slip(blades):
    """Wiesner's factor for the example's outlet angle."""
    return 1 - math.sqrt(math.sin(math.radians(40))) / blades**0.7


def test_a_slider_only_tries_a_value_until_it_is_kept(kernel):
    form = kernel.form(NAME)
    page = kernel.show(labkit.sliders(NAME, constants=["blade_count", "outlet_width"], results=["slip_factor"]))
    view = page.do("slide", values={"blade_count": 7, "outlet_width": 6.125})
    assert [slider["text"].strip() for slider in view["sliders"]] == ["7", "6.125 mm"]
    assert view["results"][0][1].startswith(f"{slip(7):.3f}"[:4])
    assert form.form.analysis.results["slip_factor [-]"].value == pytest.approx(slip(4))
    assert not page.do("keep")["trying"]
    kernel.restart()
    assert kernel.form(NAME).form.analysis.results["slip_factor [-]"].value == pytest.approx(slip(7))


def test_the_hand_in_tells_of_values_that_were_tried_and_not_kept(kernel):
    hand_in, page = kernel.show(labkit.hand_in(NAME)), kernel.show(labkit.sliders(NAME))
    before = hand_in.view["reminders"]
    page.do("slide", values={"blade_count": 7})
    assert len(hand_in.view["reminders"]) == len(before) + 1
    page.do("keep")
    assert hand_in.view["reminders"] == before


def test_boards_build_on_each_other_and_a_typed_value_ends_a_trial(kernel):
    form = kernel.form(NAME)
    blades = kernel.show(labkit.sliders(NAME, constants=["blade_count"]))
    other = kernel.show(labkit.sliders(NAME, constants=["outlet_width"], results=["slip_factor"]))
    blades.do("slide", values={"blade_count": 7})
    view = other.do("reset")
    assert (view["results"][0][1][:4], view["moved"], view["trying"]) == (f"{slip(7):.3f}"[:4], False, True)
    form.do("setting", key="blade_count", text="5")
    assert (blades.view["sliders"][0]["value"], blades.view["trying"]) == (5, False)


def test_exploring_leaves_a_passed_check_and_the_hand_in_alone(kernel):
    name, key = "pump-bench-single", "example.results.operating_flow"
    session, check = kernel.form(name).widget.session, kernel.show(labkit.check(name))
    check.do("type", key=key, text="17.14")
    check.do("check")
    before = session.path.read_bytes(), session.hand_in.analysis.rig
    page = kernel.show(labkit.sliders(name, constants=["static_head"], results=["operating_flow"]))
    assert page.view["results"] != page.do("slide", values={"static_head": 12})["results"]
    assert [item["state"] for item in check.view["items"] if item["key"] == key] == ["right"]
    assert (session.path.read_bytes(), session.hand_in.analysis.rig) == before


def test_a_typed_dimension_stretches_its_slider_and_outlasts_a_reset(kernel):
    form = kernel.form(NAME)
    form.do("own")
    form.do("setting", key="diffuser_diameter", text="520 mm")
    page = kernel.show(labkit.sliders(NAME, constants=["diffuser_diameter", "blade_count"]))
    page.do("slide", values={"diffuser_diameter": 300, "blade_count": 7})
    view = page.do("slide", values={"diffuser_diameter": 310})
    assert view["sliders"][0]["high"] > 520
    view = page.do("reset")
    assert ([slider["value"] for slider in view["sliders"]], view["moved"]) == (pytest.approx([520, 4]), False)


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("pump-curves", {}, "has no sliders"),
        (NAME, {"constants": ["blades_count"]}, "Did you mean blade_count"),
        (NAME, {"results": "slipfactor"}, "Did you mean slip_factor"),
    ],
)
def test_what_cannot_slide_is_refused(kernel, name, options, words):
    with pytest.raises(labkit.Refusal, match=words):
        labkit.sliders(name, **options)


def test_a_set_of_sliders_goes_by_its_name(kernel):
    view = kernel.show(labkit.sliders(NAME, constants=["coefficients", "blade_count"])).view
    assert [slider["name"].rpartition("_")[2] for slider in view["sliders"]] == ["coefficient"] * 5 + ["count"]
