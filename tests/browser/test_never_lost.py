"""What was typed survives a bad network, a restarted kernel and a server that is gone."""

import copy
import json
import random
from pathlib import Path

import psutil
import pytest
from playwright.sync_api import expect

import labkit
from tests.browser.lab import Lab, wait_for, write_notebook
from tests.browser.proxy import Proxy

WIDGETS = """import labkit
display(
    labkit.form("pump-curves"),
    labkit.question("pump-curves", "why", "Why?"),
    labkit.check("pump-curves"),
    labkit.hand_in("pump-curves"),
)"""
# JupyterLab opens it at any moment within half a minute of losing the server.
CONNECTION_DIALOG = """() => new Promise((resolve) => {
    const isDialog = ({addedNodes}) => [...addedNodes].some((node) => node.matches?.(".jp-Dialog"));
    new MutationObserver((records) => records.some(isDialog) && resolve()).observe(document.body, {childList: true});
    setTimeout(() => jupyterapp.serviceManager.sessions.refreshRunning().catch(() => {}), 500);
})"""
COPIES = "Object.keys(localStorage).filter((key) => key.startsWith('labkit-copy')).length"
FILE = "pump-curves.work.json"
COLUMNS = ("Discharge pressure", "Suction pressure", "Flow", "Speed", "Torque", "Electric power")
ROWS = [["1.5", "-0.2", "40", "1450", "25", "4500"], ["1.8", "-0.1", "30", "1450", "22", "4100"]]


def rows_in(work):
    return [row[:6] for row in json.loads(work)["own"]["tables"].get("readings", {}).get("rows", [])]


def start(lab, browser, proxy):
    """The notebook in a browser of its own, at the first cell of the student's own table."""
    (lab.folder / FILE).unlink(missing_ok=True)
    write_notebook(lab.folder / "kept.ipynb", WIDGETS)
    through = copy.copy(lab)
    proxy.target, through.address = lab.port, proxy.address
    notebook = through.open(browser, "kept.ipynb")
    notebook.run_all()
    notebook.form()
    notebook.click("Start my own readings")
    expect(notebook.cell(COLUMNS[0], 1)).to_be_focused()
    return notebook


def banner(notebook):
    return notebook.page.locator(".labkit-banner")


def wait_until_quiet(notebook):
    """In a pause the page fetches the tabs that it has not seen."""
    notebook.page.wait_for_function(
        """() => [...labkitOutboxes.values()].slice(-1).every(({lines, newest, state}) =>
            state === "idle" && [...lines.values()].some((line) => line.spare?.edition === newest.edition))"""
    )


@pytest.fixture
def proxy():
    yield (proxy := Proxy(seed=5))
    proxy.close()


@pytest.fixture
def remote(lab, browser, proxy):
    yield (notebook := start(lab, browser, proxy))
    proxy.loss, proxy.is_down = 0, False
    notebook.close()


def test_the_file_ends_as_typed_whatever_the_network_does(lab, proxy, remote):
    chance, page, typed, answer = random.Random(15), remote.page, [], ""

    def add_row():
        typed.append([f"{chance.uniform(1, 99):.2f}" for _ in COLUMNS])
        remote.cell(COLUMNS[0], len(typed)).click()
        remote.type_row(*typed[-1])

    def edit():
        nonlocal answer
        row, column = chance.randrange(len(typed)), chance.randrange(len(COLUMNS))
        action = chance.choice(["cell", "cell", "row", "insert", "delete", "answer"])
        if action == "row" or len(typed) < 3:
            add_row()
        elif action == "answer":
            page.get_by_label("Why?").fill(answer := f"{answer}{chance.random():.3f} ")
        else:
            remote.cell(COLUMNS[column], row + 1).click()
            if action != "cell":
                page.get_by_role("button", name=f"{action.title()} row").click()
                typed[row : row + 1] = [[""] * len(COLUMNS), typed[row]] if action == "insert" else []
            if action == "insert":
                remote.cell(COLUMNS[column], row + 1).click()
            if action != "delete":
                typed[row][column] = f"{chance.uniform(1, 99):.2f}"
                remote.type_row(typed[row][column])

    add_row()
    remote.settle()
    # An Undo that the page never saw done gives way to what is typed over the rows on show.
    proxy.loss = 1
    page.get_by_role("button", name="Undo").click()
    expect(page.locator(".labkit-silence").first).to_be_visible()
    # Everything is lost, and then nothing: the next edit must not be taken to vouch for the lost ones.
    for loss, delay, is_down in [(1, 0, False), (0, 0, False), (0.3, 0.05, False), (0, 0, True), (0.2, 0, False)]:
        proxy.loss, proxy.delay, proxy.is_down = loss, delay, is_down
        if is_down:
            proxy.cut()
        for _ in range(6):
            edit()
        if loss == 1 or is_down:
            expect(banner(remote)).to_contain_text("Not being saved" if is_down else "Not saved")
    proxy.loss = 0
    page.get_by_label("Why?").blur()
    expect(banner(remote)).to_contain_text(f"Saved in {FILE}", timeout=60_000)
    work = (lab.folder / FILE).read_text("utf-8")
    assert proxy.dropped > 20
    assert rows_in(work) == typed
    assert json.loads(work)["answers"]["why"]["text"] == answer
    for row, cells in enumerate(typed, 1):
        expect(remote.cell("Flow", row)).to_have_value(cells[2])
    expect(page.locator(".labkit-silence")).to_have_count(0)

    def leaves_the_server_idle():
        before = proxy.sent
        page.wait_for_timeout(2500)
        return proxy.sent == before

    wait_for(leaves_the_server_idle)


def test_work_goes_on_without_a_server_and_comes_back_in_a_new_launch(browser, proxy, tmp_path):
    with (lab := Lab(tmp_path / "course")):
        notebook = start(lab, browser, proxy)
        page, keys = notebook.page, notebook.page.keyboard
        notebook.type_row(*ROWS[0])
        wait_until_quiet(notebook)
        server = psutil.Process(lab.process.pid)
        for process in (server, *server.children(recursive=True)):
            process.kill()
        expect(banner(notebook)).to_contain_text("Not being saved")

    keys.type("1")
    page.evaluate(CONNECTION_DIALOG)
    notebook.type_row(".8", *ROWS[1][1:])
    for tab in ("Results", "Findings", "Files", "Rig"):
        page.get_by_role("tab", name=tab).click()
        expect(page.get_by_role("tab", name=tab)).to_have_attribute("aria-selected", "true")
    for label, text in {
        "Suction bore": "70",
        "Delivery bore": "5 bar",
        "Why?": "Friction.",
        "Names": "Ana; Li",
    }.items():
        page.get_by_label(label, exact=True).fill(text)
    page.locator(".labkit-card .labkit-list input").first.fill("17.5")
    page.locator(".labkit-tabs button").first.click()
    notebook.cell(COLUMNS[0], 3).click()
    keys.type("2.0")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download the work file").first.dispatch_event("click")
    (file := tmp_path / download.value.suggested_filename).write_bytes(Path(download.value.path()).read_bytes())
    work = json.loads(file.read_text("utf-8"))
    typed = [*ROWS, ["2.0", "", "", "", "", ""]]
    assert (file.name, rows_in(file.read_text("utf-8"))) == (FILE, typed)
    assert (work["names"], work["answers"]["why"]["text"]) == ("Ana; Li", "Friction.")
    assert [attempt["text"] for attempt in work["attempts"].values()] == ["17.5"]
    analysis = labkit.analyse("pump-curves", file)
    assert {constant.name: constant.text for constant in analysis.constants}["inlet_diameter"] == "70 mm"
    assert len(analysis.notes) == 1

    # As on Binder, the new server has the same address and folder, and none of the files.
    (lab.folder / FILE).unlink()
    with Lab(lab.folder) as again:
        proxy.target = again.port
        page.on("dialog", lambda dialog: dialog.accept())
        page.goto(f"{proxy.address}/lab/tree/kept.ipynb?token={again.token}")
        notebook.wait_for_kernel()
        notebook.run_all()
        offer = notebook.form().locator(".labkit-offer")
        expect(offer).to_contain_text("Ana; Li")
        assert not (lab.folder / FILE).exists()
        offer.get_by_role("button", name="Use this copy").click()
        expect(notebook.cell(COLUMNS[0], 3)).to_have_value("2.0")
        assert rows_in(wait_for((lab.folder / FILE).read_text)) == typed
        expect(page.locator(".labkit-offer")).to_have_count(0)
        wait_for(lambda: page.evaluate(COPIES) == 1)
        notebook.close()


def test_rows_typed_after_binder_has_ended_the_kernel_are_offered_by_the_next(lab, open_notebook):
    notebook = open_notebook("02-pump-curves.ipynb")
    page, keys, path = notebook.page, notebook.page.keyboard, lab.folder / FILE
    form = notebook.form()
    notebook.click("Start my own readings")
    notebook.type_row(*ROWS[0])
    wait_until_quiet(notebook)
    page.evaluate(
        "jupyterapp.serviceManager.kernels.shutdown(jupyterapp.shell.currentWidget.sessionContext.session.kernel.id)"
    )
    expect(banner(notebook)).to_contain_text("Not being saved")
    notebook.type_row(*ROWS[1])
    keys.type("2.")
    with page.expect_download() as download:
        keys.press("Control+S")
    assert rows_in(Path(download.value.path()).read_text("utf-8")) == [*ROWS, ["2.", "", "", "", "", ""]]

    page.evaluate("jupyterapp.serviceManager.sessions.refreshRunning()")
    page.wait_for_function("!jupyterapp.shell.currentWidget.sessionContext.session")
    page.get_by_role("menuitem", name="Kernel", exact=True).click()
    page.locator(".lm-Menu [data-command='kernelmenu:restart']").click()
    offer = form.locator(".labkit-offer")
    expect(offer).to_contain_text("It has 3 rows", timeout=60_000)
    expect(notebook.cell("Flow", 2)).to_have_value("")
    assert rows_in(path.read_text("utf-8")) == ROWS[:1]
    page.once("dialog", lambda dialog: dialog.accept())
    offer.get_by_role("button", name="Forget it").click()
    expect(offer).to_have_count(0)
    notebook.click("Files", "tab")
    notebook.click("Forget the copy")
    assert page.evaluate(COPIES) == 0
    assert notebook.errors == []


def test_on_binder_the_form_reminds_of_changes_that_are_not_downloaded(lab, open_notebook):
    write_notebook(lab.folder / "binder.ipynb", f"import os\nos.environ['BINDER_LAUNCH_HOST'] = 'here'\n{WIDGETS}")
    notebook = open_notebook("binder.ipynb")
    page, reminder = notebook.page, notebook.form().locator(".labkit-reminder")
    notebook.click("Start my own readings")
    expect(banner(notebook)).to_contain_text("Not downloaded yet")
    page.keyboard.type("1.5")
    page.keyboard.press("Control+S")
    wait_for(lambda: "widget-view" in (lab.folder / "binder.ipynb").read_text("utf-8"))
    wait_for(lambda: rows_in((lab.folder / FILE).read_text("utf-8")) == [["1.5", "", "", "", "", ""]])
    wait_until_quiet(notebook)
    expect(reminder).to_have_count(0)
    page.evaluate("() => { window.trueNow = Date.now; Date.now = () => trueNow() + 6 * 60000; }")
    expect(reminder).to_be_visible()
    page.evaluate("() => { Date.now = trueNow; }")
    with page.expect_download():
        banner(notebook).get_by_role("button", name="Not downloaded yet").click()
    expect(banner(notebook)).to_contain_text("Downloaded at")
    assert notebook.errors == []
