"""A technician wires two instruments that labkit has never met, through the form alone, and runs a pump test."""

import re
from functools import partial

import pytest
from playwright.sync_api import expect

import labkit
from tests.browser.lab import wait_for, write_notebook
from tests.instruments.helpers import needs_terminals
from tests.instruments.homemade import Board, TcpMeter, low_word_first

RIG = """# Bench 2. Both gauges are at one height.
inlet_diameter = "50 mm"  # measured with calipers
outlet_diameter = "50 mm"
gauge_height_difference = "0 m"
outlet_tap_distance = "0 m"
water_temperature = "20 degC"

[live]
window = "0.6 s"
"""
FORM = 'labkit.form("pump-curves")'
WEIGHT = 998.2 * 9.80665


class Pump:
    """H = 24 m − 0.02 Q², with Q in m³/h. The discharge sensor gives 1000 counts at 0 bar, and 2000 more for each."""

    flow = 20.0
    on_tester = None

    def line(self):
        suction = -0.025 * self.flow**2
        discharge = suction * 1e3 + WEIGHT * (24 - 0.02 * self.flow**2)
        counts = 1000 + 2000 * (discharge / 1e5 if self.on_tester is None else self.on_tester)
        loop = 4 + 16 * self.flow / 40
        return f"Asp: {suction:.2f} kPa; Imp: {counts:.0f}; Q: {loop:.3f} mA; T: 20.5 °C\r\n".replace(".", ",").encode()

    def registers(self):
        return [*low_word_first(1.2 + 0.05 * self.flow), 29003, 0]


@needs_terminals
def test_an_unknown_board_and_a_modbus_meter_are_wired_and_give_the_true_curve(lab, open_notebook, tmp_path):
    pump, rig = Pump(), lab.folder / "rig.toml"
    rig.write_text(RIG, "utf-8")
    write_notebook(lab.folder / "wire.ipynb", 'import labkit\nlabkit.live("pump-curves")', FORM)
    with Board(pump.line, tmp_path / "ttyUSB0", baud=115200) as board, TcpMeter(pump.registers, 3, 100) as meter:
        notebook = open_notebook("wire.ipynb")
        page, click, shown = notebook.page, notebook.click, notebook.page.get_by_text

        def answer(**answers):
            for label, text in answers.items():
                control = page.locator(".labkit-setup").get_by_label(label.replace("_", " "), exact=True)
                if control.evaluate("(control) => control.tagName") == "SELECT":
                    control.select_option(label=text)
                else:
                    control.select_text()
                    page.keyboard.type(text, delay=10)
                notebook.settle()

        def is_taken(point, counts):
            click(f"Take point {point} now")
            return page.get_by_label(f"Number at point {point}").input_value() == counts

        def save(value):
            expect(page.get_by_label("The column's value")).to_have_text(value)
            click("Save in the rig file")
            expect(shown("is now a live column")).to_be_visible()

        click("Set up instruments")
        answer(Address=board.address)
        click("Listen")
        expect(shown("It is legible at 115200 8N1")).to_be_visible()
        click("Field 1")
        answer(Quantity="Suction pressure")
        save("-10 kPa")

        click("Field 2")
        answer(Quantity="Discharge pressure", Unit="bar", Scaling="From two known points")
        for point, (bar, counts) in enumerate(((0, "1000"), (2.5, "6000")), 1):
            pump.on_tester = bar
            wait_for(partial(is_taken, point, counts))
            answer(**{f"True value at point {point}": str(bar).replace(".", ",")})
        pump.on_tester = 1.5
        save("1.5 bar")
        pump.on_tester = None

        click("Field 3")
        answer(Quantity="Flow", Unit="m³/h", Scaling="It is a 4-20 mA signal")
        answer(**{"4 mA stands for": "0", "20 mA stands for": "40"})
        save("20 m³/h")

        click("Wire another instrument")
        answer(Address=meter.address, Protocol="Modbus TCP", Station="3", First_register="100")
        click("Read")
        expect(shown("The word order looks like CDAB")).to_be_visible()
        click("Register 100 as float32")
        answer(Quantity="Electric power", Unit="kW")
        save("2.2 kW")
        answer(Its_display_shows="2900")
        expect(page.get_by_label("Register 102 as uint16")).to_have_class("labkit-match")
        click("Register 102 as uint16")
        answer(Quantity="Speed", Unit="rpm")
        save("2900.3 rpm")
        click("Done")

        click("Connect")
        for row, flow in enumerate((0, 8, 14, 20, 26, 30), 1):
            pump.flow = flow
            if row == 4:
                for peer in (board, meter):
                    peer.switch_off()
                for name in ("Flow now", "Speed now"):
                    expect(page.get_by_label(name)).to_have_text("disconnected")
                for peer in (board, meter):
                    peer.switch_on()
            expect(page.get_by_label("Flow now")).to_have_text(re.compile(rf"^{flow}(\.0+)? m³/h"))
            expect(page.get_by_label("Electric power now")).to_have_text(re.compile(rf"^{1.2 + 0.05 * flow:g}0* kW"))
            click("Record point")
            expect(shown(f"Row {row} is recorded.")).to_be_visible(timeout=60_000)
        click("Disconnect")
        notebook.scroll_to(FORM)
        page.get_by_label("Unit of Flow", exact=True).select_option("L/s")
        expect(shown("would mislabel them")).to_be_visible()
        expect(page.get_by_label("Unit of Flow", exact=True)).to_have_value("m³/h")
    assert (board.received, meter.functions, notebook.errors) == ([], {4}, [])
    assert rig.read_text("utf-8").startswith(RIG)
    table = labkit.analyse("pump-curves", lab.folder / "pump-curves.work.json").table
    assert list(table["head [m]"]) == pytest.approx([24, 22.72, 20.08, 16, 10.48, 6], abs=0.02)
    assert list(table["electric_power [W]"]) == pytest.approx([1200, 1600, 1900, 2200, 2500, 2700], abs=1)
