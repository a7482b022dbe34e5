"""Streaming in a real JupyterLab, from the emulator through pyvisa."""

import re

import pytest
from playwright.sync_api import expect

import labkit
from labkit.instruments.emulator import emulate
from labkit.quantities import rig_file
from tests.browser.lab import write_notebook

LIVE = 'labkit.live("pump-curves")'


def test_points_streamed_from_the_emulator_make_the_parabola_appear(lab, open_notebook):
    with emulate("pump-curves", protocols=("mighty_1c", "scpi", "line_stream"), timeout=3) as rig:
        # The wattmeter is left unwired, to be read by eye.
        wired = {key: text for key, text in rig.settings.items() if "electric_power" not in key}
        (lab.folder / "rig.toml").write_text(rig_file.write(wired | {"live.window": "1.5 s"}, "pump-curves"))
        write_notebook(lab.folder / "live.ipynb", f"import labkit\n{LIVE}", 'labkit.form("pump-curves")')
        notebook = open_notebook("live.ipynb")
        page, flow = notebook.page, notebook.page.get_by_label("Flow now")
        notebook.click("Connect")
        page.get_by_label("Electric power, read by eye").press_sequentially("4180")
        for row, opening in enumerate((100, 70, 55, 40), 1):
            rig.bench.turn("delivery_valve", opening)
            notebook.click("Record point")
            expect(page.get_by_text(f"Row {row} is recorded.")).to_be_visible(timeout=60_000)
        expect(notebook.chart("head").locator(".labkit-notes")).to_contain_text("H = ")
        expect(notebook.chart("head").locator(".labkit-stamp")).to_have_text("Simulated")
        expect(notebook.cell("Electric power", 1)).to_have_value("4180")

        rig.inject("disconnected", "flow")
        expect(flow).to_have_text("disconnected")
        rig.heal()
        expect(flow).to_have_text(re.compile(r"[\d.]+ m³/h"))

        # The values keep moving while a cell holds the kernel.
        page.evaluate(
            "void jupyterapp.shell.currentWidget.sessionContext.session.kernel"
            ".requestExecute({code: 'import time; time.sleep(8)'})"
        )
        rig.bench.turn("delivery_valve", 100)
        expect(flow).to_have_text(re.compile(r"6\d\.\d+ m³/h"), timeout=7000)

        notebook.run_all()
        readers = "sum(thread.name == 'labkit reader' for thread in __import__('threading').enumerate())"
        assert notebook.evaluate(readers) == "0"
        notebook.scroll_to(LIVE)
        notebook.click("Connect")
        expect(flow).to_have_text(re.compile(r"6\d\.\d+ m³/h"))
        assert notebook.evaluate(readers) == "3"
    # The teacher's pump gave 14.57 m at its top flow.
    table = labkit.analyse("pump-curves", lab.folder / "pump-curves.work.json").table
    assert (len(table), table.loc[1, "head [m]"]) == (4, pytest.approx(14.6, abs=1.5))
    assert notebook.errors == []


def test_a_scan_shows_its_progress_and_a_restart_shuts_its_solenoid(lab, open_notebook):
    with emulate("pump-bench-single", protocols=("plc",), timeout=2) as rig:
        plc = rig.servers["plc"].twin
        (lab.folder / "rig.toml").write_text(rig_file.write(rig.settings | {"devices.plc.dwell": "100 s"}, "a PLC"))
        write_notebook(lab.folder / "plc.ipynb", 'import labkit\nlabkit.live("pump-bench-single")')
        notebook = open_notebook("plc.ipynb")
        shown = notebook.page.get_by_text
        notebook.click("Connect")
        notebook.click("Record point")
        expect(shown("Tap 1 of 2, suction pressure: settling")).to_be_visible(timeout=60_000)
        expect(shown("Solenoid Y2: open")).to_be_visible()
        notebook.click("Cancel")
        expect(shown("Solenoids: all shut")).to_be_visible()
        notebook.click("Record point")
        expect(shown("Solenoid Y2: open")).to_be_visible(timeout=60_000)
        notebook.restart()
        assert (plc.open_now, plc.together, notebook.errors) == ([], [], [])
