"""Driving a real JupyterLab in Chromium, for the browser tests and the benchmarks."""

import contextlib
import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path

import nbformat

QUIET = (
    "--no-browser",
    "--ip=127.0.0.1",
    "--ServerApp.port_retries=0",
    "--LabApp.news_url=None",
    "--LabApp.extension_manager=readonly",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.expose_app_in_browser=True",
)
CHROMIUM_FLAGS = ("--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic")


def find_chromium():
    names = (os.environ.get("LABKIT_CHROMIUM", "chromium"), "chromium-browser", "google-chrome", "chrome", "msedge")
    return next(filter(None, map(shutil.which, names)), None)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def wait_for(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        with contextlib.suppress(OSError):
            if result := condition():
                return result
        time.sleep(0.1)
    raise TimeoutError(f"still false after {seconds} s")


def fetch(address):
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(address, timeout=5) as reply:
        return reply.read()


def write_notebook(path, *sources):
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source) for source in sources])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3", "language": "python"}
    nbformat.write(notebook, path)


@contextlib.contextmanager
def running(command, port, cwd=None, **variables):
    """A server on loopback with settings of its own, stopped with its kernels on leaving."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        settings = Path(home, "settings", "@jupyterlab", "apputils-extension")
        settings.mkdir(parents=True)
        (settings / "notification.jupyterlab-settings").write_text('{"fetchNews": "false"}')
        folders = {
            "JUPYTER_CONFIG_DIR": home,
            "JUPYTER_RUNTIME_DIR": home,
            # The tests set this, so that a server knows the courses that they have published.
            "JUPYTER_DATA_DIR": os.environ.get("JUPYTER_DATA_DIR", home),
            "IPYTHONDIR": home,
        }
        own = {"JUPYTERLAB_SETTINGS_DIR": str(Path(home, "settings")), "JUPYTERLAB_WORKSPACES_DIR": home}
        with Path(home, "log").open("w+") as log:
            server = subprocess.Popen(
                command, cwd=cwd, env=os.environ | folders | own | variables, stdout=log, stderr=log
            )
            try:
                wait_for(lambda: server.poll() is not None or is_listening(port), 120)
                assert server.poll() is None, Path(home, "log").read_text()
                yield server
            finally:
                server.terminate()
                try:
                    server.wait(20)
                except subprocess.TimeoutExpired:
                    server.kill()


class Lab:
    """``labkit lab`` on a folder; or with ``plain``, JupyterLab as Binder or a hub starts it."""

    def __init__(self, folder, python=sys.executable, *, plain=False, **variables):
        self.folder, self.port, self.token = Path(folder), free_port(), secrets.token_hex(16)
        self.address = f"http://127.0.0.1:{self.port}"
        program = ["jupyterlab", "--allow-root"] if plain else ["labkit", "lab"]
        command = [python, "-m", *program, str(folder), f"--port={self.port}", *QUIET]
        self._server = running(command, self.port, JUPYTER_TOKEN=self.token, **variables)

    def __enter__(self):
        self.process = self._server.__enter__()
        return self

    def __exit__(self, *error):
        return self._server.__exit__(*error)

    def open(self, browser, notebook, locale=None):
        page = browser.new_context(viewport={"width": 1366, "height": 768}, locale=locale).new_page()
        workspace = secrets.token_hex(4)
        page.goto(f"{self.address}/lab/workspaces/{workspace}/tree/{notebook}?token={self.token}")
        return Notebook(page)


class Notebook:
    def __init__(self, page):
        self.page, self.errors = page, []
        page.set_default_timeout(60_000)
        # The widgets recover from anywidget's time limit, which a busy computer can exceed.
        page.on("pageerror", lambda error: "Failed to initialize model" in str(error) or self.errors.append(str(error)))
        self.wait_for_kernel()

    def wait_for_kernel(self):
        self.page.wait_for_function(
            """() => {
                const kernel = window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel;
                return kernel?.status === "idle" && kernel.connectionStatus === "connected";
            }"""
        )

    def wait_until_opened(self):
        """Whether the notebook has run by itself, once that is settled."""
        state = self.page.wait_for_function(
            """() => ["live", "idle"].find((state) => state === jupyterapp.shell.currentWidget.node.dataset.labkit)"""
        )
        return state.json_value() == "live"

    def bring_to_life(self):
        if not self.wait_until_opened():
            self.run_all()
        return self

    def unfold(self):
        self.page.locator(".labkit-fold-button").first.dispatch_event("click")
        self.wait_until_opened()

    def command(self, name, **arguments):
        self.page.evaluate(f"async () => {{ await jupyterapp.commands.execute({name!r}, {json.dumps(arguments)}); }}")

    def run_all(self):
        self.command("notebook:run-all-cells")
        self.wait_for_kernel()

    def restart(self):
        self.page.evaluate("async () => { await jupyterapp.shell.currentWidget.sessionContext.restartKernel(); }")
        self.wait_for_kernel()

    def evaluate(self, expression):
        """What the notebook's own kernel makes of an expression."""
        return self.page.evaluate(
            """async (expression) => {
                const kernel = jupyterapp.shell.currentWidget.sessionContext.session.kernel;
                const request = {code: "", silent: true, user_expressions: {expression}};
                const reply = await kernel.requestExecute(request).done;
                return reply.content.user_expressions.expression.data["text/plain"];
            }""",
            expression,
        )

    def outputs(self):
        return self.page.evaluate("jupyterapp.shell.currentWidget.model.toJSON().cells.flatMap((c) => c.outputs ?? [])")

    def scroll_to(self, source):
        """Bring the output of the first code cell that holds this text to the top of the window."""
        self.page.evaluate(
            """async (source) => {
                const notebook = jupyterapp.shell.currentWidget.content;
                const holds = ({model}) => model.type === "code" && model.sharedModel.getSource().includes(source);
                const index = notebook.widgets.findIndex(holds);
                await notebook.scrollToItem(index, "start");
                await new Promise((done) => setTimeout(done, 300));
                notebook.widgets[index].outputArea.node.scrollIntoView({block: "start"});
            }""",
            source,
        )

    def form(self):
        self.page.locator(".labkit-form .labkit-grid").wait_for(state="attached")
        self.scroll_to("labkit.form(")
        self.page.locator(".labkit-chart .bqplot .axis").first.wait_for()
        return self.page.locator(".labkit-form:has(.labkit-grid)")

    def settle(self):
        self.page.wait_for_function("""() => !document.querySelector(".labkit[data-busy=true]")""")

    def cell(self, label, row):
        return self.page.get_by_label(f"{label}, row {row}", exact=True)

    def type_row(self, *cells):
        for index, text in enumerate(cells, 1):
            self.page.keyboard.type(text)
            self.page.keyboard.press("Enter" if index == len(cells) else "Tab")

    def paste(self, text):
        self.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
        self.page.evaluate("(text) => navigator.clipboard.writeText(text)", text)
        self.page.keyboard.press("Control+V")
        self.settle()

    def click(self, name, role="button"):
        self.page.get_by_role(role, name=name, exact=True).click()
        self.settle()

    def download(self, name):
        with self.page.expect_download() as download:
            self.page.get_by_role("button", name=name, exact=True).click()
        return download.value.suggested_filename, Path(download.value.path()).read_bytes()

    def chart(self, key):
        return self.page.locator(f".labkit-chart[data-chart='{key}']")

    def switch_to(self, name):
        """Open another notebook in this page, which costs a fifth of loading JupyterLab again."""
        self.errors.clear()
        self.command("docmanager:open", path=name)
        self.wait_for_kernel()
        return self

    def put_away(self):
        """Stop the kernel and close the notebook unsaved, leaving the page open."""
        self.page.evaluate(
            """async () => {
                const panel = jupyterapp.shell.currentWidget;
                await panel?.sessionContext?.shutdown();
                panel?.dispose();
                localStorage.clear();
            }"""
        )

    def close(self):
        self.put_away()
        self.page.context.close()
