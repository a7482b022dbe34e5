"""Students read labels, printed units and rounded numbers. Whoever writes a rig file or a command reads keys."""

import random

import pytest

import labkit
from labkit.analysis import registry
from labkit.simulation.benches import has_bench
from labkit.widgets.headline import headline
from tests.plain import crawl, seen

WITH_READINGS = [name for name in registry.built_in() if registry.get(name).tables]
NO_FLOW = "speed [rpm],suction_pressure [bar],discharge_pressure [bar],torque [N*m]\n2900,-0.1,2,1.5\n2900,-0.2,1.5,2\n"


@pytest.mark.parametrize(
    "text",
    ["two_gauges", "Left empty: npsh_available.", "20 degC", "133.322387415 Pa", "4 m3/h", "Set fixed.speed", "nan m"],
)
def test_the_search_finds_what_comes_from_the_code(text):
    assert seen.from_the_code([text])


@pytest.mark.parametrize("name", WITH_READINGS)
def test_nothing_from_the_code_is_in_the_widgets_or_the_examples_report(kernel, name):
    practical, page = registry.get(name), kernel.form(name)
    tabs = [*(table.name for table in practical.tables), "rig", "results", "findings", "files"]
    views = [page.do("tab", name=tab) for tab in tabs]
    views += [kernel.show(labkit.check(name)).view, kernel.show(labkit.hand_in(name)).view]
    example = page.widget.session.case.test
    views += [*seen.in_charts(page.widget.session.case), *seen.in_reports(page.widget.session.case)]
    views += [headline(page.widget.session), page.do("rig_sheet", shown=True), page.do("tab", name="readings")]
    if has_bench(name):
        views.append(kernel.show(labkit.live(name)._panel).view)
    assert seen.from_the_code(seen.not_typed(seen.in_view(views), example)) == {}


@pytest.mark.parametrize("name", WITH_READINGS)
def test_nothing_from_the_code_is_in_findings_refusals_and_reports(name):
    practical, rng = registry.get(name), random.Random(name)
    no_rig, *other_rigs = crawl.on_other_rigs(practical)
    variants = [no_rig, rng.choice(other_rigs), rng.choice(list(crawl.with_faults(practical)))]
    variants += crawl.in_laboratories(practical, [1])
    texts = [text for variant in variants for text in crawl.of_variant(practical, *variant)]
    assert seen.from_the_code([*texts, *crawl.of_bad_values(practical)]) == {}


def test_one_finding_has_labels_in_the_form_and_keys_in_a_command(kernel, cli, tmp_path):
    (tmp_path / "readings.csv").write_text(NO_FLOW)
    page = kernel.form()
    told = " ".join(each["text"] for each in page.do("upload", NO_FLOW.encode(), name="readings.csv")["findings"])
    assert "“Flow”" in told
    assert seen.from_the_code([told]) == {}
    for options in ([], ["--json"]):
        assert "head_corrected" in cli("analyse", "pump-curves", "readings.csv", *options)[1].partition("indings")[2]


def test_a_bad_value_is_named_as_it_was_given(kernel):
    page = kernel.form()
    label = registry.get("pump-curves").vocabulary.label("inlet_diameter")
    assert page.do("setting", key="inlet_diameter", text="40 m")["refused"].startswith(label)
    assert "inlet_diameter" in page.do("upload", b'inlet_diameter = "40 m"', name="rig.toml")["refused"]
    assert "two_gauges" in page.do("upload", b'pressure_meter = "gauges"', name="rig.toml")["refused"]
    with pytest.raises(labkit.Refusal, match="inlet_diameter"):
        labkit.analyse("pump-curves", settings={"inlet_diameter": "40 m"})
