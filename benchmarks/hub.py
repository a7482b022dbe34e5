"""Ten students editing at once on a real JupyterHub on loopback. It needs jupyterhub and configurable-http-proxy."""

import secrets
import statistics
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import psutil

from benchmarks.browser import chromium, paste_readings
from labkit.cli import main
from labkit.readings.work import loads
from tests.browser.lab import QUIET, Notebook, fetch, free_port, running, wait_for
from tests.teacher import ROWS

STUDENTS, EDITS = 10, 8
# The last two lines are the manual's. The authenticator and the spawner are for a trial only.
CONFIG = """
c.JupyterHub.bind_url = "http://127.0.0.1:{port}"
c.JupyterHub.hub_bind_url = "http://127.0.0.1:{hub_port}"
c.ConfigurableHTTPProxy.api_url = "http://127.0.0.1:{proxy_port}"
c.JupyterHub.authenticator_class = "dummy"
c.DummyAuthenticator.password = "{password}"
c.Authenticator.allow_all = True
c.JupyterHub.spawner_class = "simple"
c.SimpleLocalProcessSpawner.home_dir_template = "{folder}/homes/{{username}}"
c.Spawner.env_keep = ["PATH"]
c.Spawner.http_timeout = 120
c.Spawner.args = {arguments}
c.Spawner.cmd = ["sh", "-c", 'cp -Rn {folder}/published/. "$HOME/"; exec jupyterhub-singleuser "$@"', "sh"]
c.Spawner.default_url = "/lab/tree/00-start.ipynb"
"""
# Every page edits a cell every three seconds, from the same moment, and times each until its view is drawn.
EDIT = """async ([start, count]) => {
    const pause = (ms) => new Promise((done) => setTimeout(done, ms));
    const panel = document.querySelector(".labkit-form > .labkit"), laps = [];
    await pause(start - Date.now() + Math.random() * 3000);
    for (let edit = 0; edit < count; edit += 1) {
        const cell = panel.querySelector("[aria-label='Flow, row 3']"), began = performance.now();
        cell.value = `57.${edit}`;
        cell.dispatchEvent(new KeyboardEvent("keydown", {key: "Enter", bubbles: true}));
        while (panel.dataset.busy === "true") await pause(10);
        laps.push(performance.now() - began);
        await pause(3000 - laps.at(-1));
    }
    return laps;
}"""


def measure() -> Iterator[tuple[str, str, str]]:
    ports, password = {name: free_port() for name in ("port", "hub_port", "proxy_port")}, secrets.token_hex(16)
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        Path(folder, "course.toml").write_text('repository = "https://example.org/a/b"\npracticals = ["pump-curves"]')
        main(["publish", f"{folder}/course.toml", "--no-site"])
        arguments = ["--allow-root", *(option for option in QUIET if "LabApp" in option)]
        Path(folder, "jupyterhub_config.py").write_text(
            CONFIG.format(**ports, password=password, folder=folder, arguments=arguments)
        )
        with running([sys.executable, "-m", "jupyterhub"], ports["port"], cwd=folder) as hub:
            # The proxy listens before it has a route to the hub.
            wait_for(lambda: b"username" in fetch(f"http://127.0.0.1:{ports['port']}/hub/login"))
            notebooks = []
            for number in range(STUDENTS):
                page = browser.new_context(viewport={"width": 1366, "height": 768}).new_page()
                page.goto(
                    f"http://127.0.0.1:{ports['port']}/hub/login?next=/hub/user-redirect/lab/tree/02-pump-curves.ipynb"
                )
                page.fill("[name=username]", f"student{number}")
                page.fill("[name=password]", password)
                page.keyboard.press("Enter")
                page.wait_for_url("**/user/**", timeout=120_000)
                notebooks.append(notebook := Notebook(page))
                paste_readings(notebook, ROWS)
            start = notebooks[0].page.evaluate("Date.now() + 2000")
            for notebook in notebooks:
                notebook.page.evaluate(f"(given) => {{ window.laps = ({EDIT})(given); }}", [start, EDITS])
            laps = sorted(lap for notebook in notebooks for lap in notebook.page.evaluate("window.laps"))
            notebooks[0].scroll_to("labkit.hand_in(")
            notebooks[0].download("Download the hand-in")
            servers = [
                child for child in psutil.Process(hub.pid).children() if "singleuser" in " ".join(child.cmdline())
            ]
            sizes = [
                sum(p.memory_info().rss for p in (server, *server.children(recursive=True))) / 1e6 for server in servers
            ]
            works = [loads(path.read_bytes()) for path in Path(folder).glob("homes/*/*.work.json")]
    saved = sum(work.own.tables["readings"].rows[2].cells[2] == f"57.{EDITS - 1}" for work in works)
    yield "Students whose last edit was saved", f"{saved} of {STUDENTS}", "all"
    yield "One edit", f"{statistics.median(laps):.0f} ms; at worst {laps[-1]:.0f} ms", ""
    yield (
        "Server and kernel, per student",
        f"{statistics.median(sizes):.0f} MB; {max(sizes):.0f} MB after a PDF report",
        "",
    )
