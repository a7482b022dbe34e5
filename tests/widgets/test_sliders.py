"""Sliders set constants in the work file, and move the form with them."""

import math

import pytest

import labkit

NAME = "pump-loss-model"


def slip(blades):
    """Wiesner's factor for the example's outlet angle."""
    return 1 - math.sqrt(math.sin(math.radians(40))) / blades**0.7


def test_a_slider_moves_the_forms_results_outlives_the_kernel_and_can_be_reset(kernel):
    form = kernel.form(NAME).form
    page = kernel.show(labkit.sliders(NAME, constants=["blade_count", "outlet_width"], results=["slip_factor"]))
    view = page.do("slide", values={"blade_count": 7, "outlet_width": 6.125})
    assert [slider["text"].strip() for slider in view["sliders"]] == ["7", "6.125 mm"]
    assert view["results"][0][1].startswith(f"{slip(7):.3f}"[:4])
    assert form.analysis.results["slip_factor [-]"].value == pytest.approx(slip(7))
    kernel.restart()
    form, page = kernel.form(NAME).form, kernel.show(labkit.sliders(NAME))
    assert (form.analysis.rig["blade_count [-]"], page.view["moved"]) == (7, True)
    assert not page.do("reset")["moved"]
    assert form.analysis.results["slip_factor [-]"].value == pytest.approx(slip(4))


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
