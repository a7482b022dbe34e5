"""The one-way flow of imports, and the practicals' independence."""

import ast
import graphlib
import re
from pathlib import Path

import pytest

from labkit.analysis import registry

PACKAGE = Path(__file__).resolve().parent.parent / "labkit"
LAYERS = (
    "locales", "physics", "fitting", "quantities", "readings", "charts", "analysis", "simulation", "instruments",
    "session", "reports", "teaching", "api", "widgets", "cli", "rigs", "authoring", "practicals",
)  # fmt: skip
WIDGET_LIBRARIES = {"ipywidgets", "anywidget", "bqplot"}
MODULES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__"): path
    for path in PACKAGE.rglob("*.py")
}


def imports(module):
    """Every module that it imports, also within functions and for type checking."""
    for node in ast.walk(ast.parse(MODULES[module].read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (
                name if (name := f"{node.module}.{alias.name}") in MODULES else node.module for alias in node.names
            )


IMPORTS = {module: set(imports(module)) for module in MODULES}


def within(module, package):
    return f"{module}.".startswith(f"{package}.")


def test_every_package_is_a_layer():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} <= set(LAYERS)


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_flow_one_way(layer):
    later = [f"labkit.{name}" for name in LAYERS[LAYERS.index(layer) + 1 :]]
    for module in (module for module in MODULES if within(module, f"labkit.{layer}")):
        assert not [name for name in IMPORTS[module] if any(within(name, other) for other in later)], module
        if layer not in ("widgets", "practicals"):
            assert not IMPORTS[module] & WIDGET_LIBRARIES, module


def test_no_imports_run_in_a_circle():
    graph = {module: names & MODULES.keys() - {"labkit"} for module, names in IMPORTS.items()}
    assert set(graphlib.TopologicalSorter(graph).static_order()) == set(MODULES)


@pytest.mark.parametrize("name", registry.built_in())
def test_nothing_else_imports_or_names_a_practical(name):
    package = f"labkit.practicals.{name.replace('-', '_')}"
    for module in (module for module in MODULES if module != "labkit" and not within(module, package)):
        assert not [other for other in IMPORTS[module] if within(other, package)], module
        if not within(module, "labkit.practicals"):
            assert not re.search(rf"[\"']{name}[\"']", MODULES[module].read_text("utf-8")), module


@pytest.mark.parametrize(
    "name", ["pump_curves", "elbow_loss", "pipe_friction", "fittings_loss", "flow_meters", "weirs", "jet_impact"]
)
def test_these_practicals_are_written_with_public_names_alone(name):
    own = [other for other in IMPORTS[f"labkit.practicals.{name}"] if within(other, "labkit")]
    assert [other for other in own if other != "labkit.authoring" and not within(other, "labkit.physics")] == []
