"""What happens to a server at Ctrl+C, and to a PLC's outputs when the kernel loses its server."""

import os
import signal
import subprocess
import sys
from contextlib import suppress

import psutil
import pytest

from labkit.instruments.emulator import emulate
from tests.instruments.helpers import until
from tests.instruments.plc_helpers import PumpBench

pytestmark = pytest.mark.skipif(os.name != "posix", reason="The signals are those of POSIX.")
SLOW_TO_STOP = """
import signal, sys, time
signal.signal(signal.SIGINT, lambda *_: (time.sleep(0.8), sys.exit(7)))
print("serving", flush=True)
time.sleep(60)
"""
SERVER = """
import sys, time
from jupyter_client.manager import start_new_kernel
manager, client = start_new_kernel()
print(manager.provisioner.pid, flush=True)
client.execute(sys.argv[1])
time.sleep(200)
"""
CELL = """
import time
from labkit.analysis import registry
from labkit.instruments.acquisition import Acquisition
from labkit.instruments.rig_source import from_rig
source = from_rig({settings!r}, registry.get("pump-curves").vocabulary.quantities)
(acquisition := Acquisition(source)).start()
while source.controller.obstacle():
    time.sleep(0.05)
source.controller.switch_pump("A", True)
acquisition.record(print)
"""


def test_a_server_is_left_to_finish_after_ctrl_c():
    code = (
        "import signal, sys; from labkit.handover import wait_for; "
        "signal.signal(signal.SIGINT, signal.default_int_handler); sys.exit(wait_for(sys.argv[1:]))"
    )
    command = [sys.executable, "-c", code, sys.executable, "-c", SLOW_TO_STOP]
    with subprocess.Popen(command, stdout=subprocess.PIPE, start_new_session=True) as terminal:
        assert terminal.stdout.readline() == b"serving\n"
        os.killpg(terminal.pid, signal.SIGINT)
        assert terminal.wait(60) == 7


def test_an_orphaned_kernel_switches_the_outputs_off(tmp_path):
    keys = {"pumps": "A = Y0", "dwell": "100 s", "interval": "0.05 s"}
    with emulate(PumpBench(), protocols=["plc"], timeout=0.5) as served:
        plc = served.servers["plc"].twin
        settings = served.settings | {f"devices.plc.{key}": text for key, text in keys.items()}
        cell = CELL.format(settings=settings | {"live.window": "0.2 s", "live.criterion": "none"})
        own = os.environ | {"IPYTHONDIR": str(tmp_path), "TMPDIR": str(tmp_path)}
        with subprocess.Popen([sys.executable, "-c", SERVER, cell], stdout=subprocess.PIPE, env=own) as server:
            try:
                kernel = psutil.Process(int(server.stdout.readline()))
                until(lambda: len(plc.coils) == 2, 120)
            finally:
                server.kill()
        try:
            until(lambda: not plc.coils)
            until(lambda: has_ended(kernel))
        finally:
            with suppress(psutil.NoSuchProcess):
                kernel.kill()


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
