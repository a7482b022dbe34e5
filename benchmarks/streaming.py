"""Eight channels at 100 Hz, from a socket through pyvisa to the live panel in Chromium."""

import re
import socket
import tempfile
import threading
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import psutil

from benchmarks.browser import chromium
from benchmarks.scaling import readings
from tests.browser.lab import Lab, write_notebook
from tests.teacher import write_work

RATE, SHORT, LONG = 100, 10, 100
# The last channel carries the frame's number, so that the page shows how old its values are.
CHANNELS = {
    "discharge_pressure": ("kgf/cm2", 1.46),
    "suction_pressure": ("kgf/cm2", -0.455),
    "flow": ("m3/h", 42.2),
    "speed": ("rpm", 1470),
    "torque": ("N*m", 23.09),
    "electric_power": ("W", 4180),
    "water_temperature": ("degC", 20),
    "time": ("s", 0),
}
WATCH = """(output) => {
    window.frames_drawn = [];
    const note = () => frames_drawn.push([Date.now(), parseFloat(output.textContent)]);
    new MutationObserver(() => requestAnimationFrame(note))
        .observe(output, {childList: true, characterData: true, subtree: true});
}"""


def _serve(server: socket.socket, sent: list[float], done: threading.Event) -> None:
    random, levels = np.random.default_rng(0), np.array([level for _, level in CHANNELS.values()][:-1])
    with server.accept()[0] as peer:
        start = time.time()
        for frame in range(RATE * LONG):
            time.sleep(max(start + frame / RATE - time.time(), 0))
            values = [f"{value:.4f}" for value in levels * random.normal(1, 0.002, len(levels))]
            sent.append(time.time())
            peer.sendall((",".join([*values, str(frame)]) + "\n").encode())
        done.wait()


def _rig(port: int) -> str:
    lines = ["[devices.board]", 'driver = "line_stream"', f'address = "TCPIP::127.0.0.1::{port}::SOCKET"', "fields = 8"]
    for place, (name, (unit, _)) in enumerate(CHANNELS.items(), 1):
        lines += [f"[instruments.{name}]", f'unit = "{unit}"', 'device = "board"', f"channel = {place}"]
    return "\n".join([*lines, 'resolution = "1 s"'])


def measure() -> Iterator[tuple[str, str, str]]:
    sent: list[float] = []
    done = threading.Event()
    with (
        socket.create_server(("127.0.0.1", 0)) as server,
        tempfile.TemporaryDirectory() as folder,
        Lab(folder) as lab,
        chromium() as browser,
    ):
        Path(folder, "rig.toml").write_text(_rig(server.getsockname()[1]))
        write_work(Path(folder, "pump-curves.work.json"), readings(20))
        write_notebook(Path(folder, "live.ipynb"), 'import labkit\nlabkit.live("pump-curves")')
        threading.Thread(target=_serve, args=(server, sent, done), daemon=True).start()
        notebook = lab.open(browser, "live.ipynb")
        notebook.run_all()
        kernel = psutil.Process(int(notebook.evaluate("__import__('os').getpid()")))
        notebook.click("Connect")
        notebook.page.locator(".labkit-live .dot").first.wait_for()
        notebook.page.get_by_label("Time now").evaluate(WATCH)
        memory = []
        for seconds in (SHORT, LONG):
            time.sleep(max(sent[0] + seconds - time.time(), 0))
            memory.append(kernel.memory_info().rss / 1e6)
        drawn = np.array([pair for pair in notebook.page.evaluate("frames_drawn") if not np.isnan(pair[1])])
        time.sleep(1)
        notebook.click("Disconnect")
        done.set()
        log = next(Path(folder, "logs").iterdir()).read_text()
    logged = {int(frame) for frame in re.findall(r"\ttime=(\d+)", log)}
    lags = drawn[:, 0] / 1e3 - np.array(sent)[drawn[:, 1].astype(int)]
    # The driver drops whatever is under way as it connects, since that may be half a line.
    lost = len(sent) - min(logged) - len(logged)
    yield "Frames lost after connecting", f"{lost} of {len(sent) - min(logged)}", "0"
    yield "Redraws a second", f"{len(drawn) / np.ptp(drawn[:, 0]) * 1e3:.1f}", "at least 10"
    yield "Page behind the source", f"{np.median(lags):.2f} s; at worst {lags.max():.2f} s", "0.5 s"
    yield f"Kernel memory after {LONG} s and {SHORT} s", f"{memory[1]:.0f} and {memory[0]:.0f} MB", "flat"
