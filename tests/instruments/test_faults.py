"""The real drivers against emulated instruments, with every fault that each can have."""

import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from labkit.instruments.acquisition import Acquisition
from labkit.instruments.emulator import emulate
from labkit.instruments.rig_source import from_rig
from tests.instruments.helpers import (
    QUANTITIES,
    StillBench,
    accepted,
    acquire,
    needs_terminals,
    scripted,
    states,
    until,
    values_of,
)

ON_THE_WIRE = ("silent", "half_frame", "late_reply", "noise", "disconnected")
OF_THE_SIGNAL = ("overload", "broken_loop", "out_of_range")
SERIAL = ("mighty_1c", "mighty_1c_continuous", "line_stream", "modbus_rtu")
BEFORE = {"speed": 1450, "flow": 36.5, "suction_pressure": -0.25}
AFTER = {"speed": 2900, "flow": 12.5, "suction_pressure": 0.5}


def suffer(protocol, terminals, fault):
    bench = StillBench()
    with (
        emulate(bench, protocols=[protocol], terminals=terminals, rate=25, timeout=0.25) as served,
        Acquisition(from_rig(served.settings, QUANTITIES), None) as acquisition,
    ):
        assert values_of(acquisition) == pytest.approx(BEFORE)
        served.inject(fault)
        status = until(lambda: (now := acquisition.status()["speed"]).state == fault and now)
        assert (status.value, status.steady, bool(status.message)) == (None, False, True)
        count = len(accepted(acquisition, "speed"))
        bench.values = AFTER
        served.heal()
        until(lambda: acquisition.status()["speed"].value == pytest.approx(AFTER["speed"]))
        assert values_of(acquisition) == pytest.approx(AFTER)
        if fault in ("late_reply", "half_frame", "noise"):
            assert accepted(acquisition, "speed")[count:] == pytest.approx(AFTER["speed"]), fault
        for name in BEFORE:
            values = accepted(acquisition, name)
            assert (np.isclose(values, BEFORE[name]) | np.isclose(values, AFTER[name])).all(), fault
        assert np.isnan(acquisition.recent(3600)["speed"][1]).any()
        return {request for server in served.servers.values() for request in list(server.heard)}


@pytest.mark.parametrize(
    ("protocol", "terminals"),
    [(protocol, False) for protocol in (*SERIAL, "scpi", "query", "modbus_tcp")]
    + [pytest.param(protocol, True, marks=needs_terminals) for protocol in SERIAL],
)
def test_each_fault_is_named_gives_no_wrong_value_and_heals(protocol, terminals):
    faults = [fault for fault in ON_THE_WIRE + OF_THE_SIGNAL if fault != "broken_loop" or "mighty" not in protocol]
    with ThreadPoolExecutor(len(faults)) as pool:
        heard = set().union(*pool.map(lambda fault: suffer(protocol, terminals, fault), faults))
    if "modbus" in protocol:
        assert {request[7 if protocol == "modbus_tcp" else 1] for request in heard} == {4}
        return
    assert heard == {
        "mighty_1c": {b"*1A1", b"*1B1", b"*1B2", b"*1B3"},
        "mighty_1c_continuous": {b"*1A0"},
        "line_stream": set(),
        "query": {b"GET 1", b"GET 2", b"GET 3"},
        "scpi": {b"*CLS", b"CONF:VOLT:DC (@101)", b"CONF:VOLT:DC (@102)", b"CONF:CURR:DC (@121)",
                 b"ROUT:SCAN (@101,102,121)", b"SYST:ERR?", b"READ?"},
    }[protocol]  # fmt: skip


def answers_late_once(delay):
    asked = []

    def answer(request):
        asked.append(request)
        time.sleep(delay if len(asked) == 7 else 0.01)
        return {b"N?": b"1450\n", b"Q?": b"36.5\n"}[request]

    with scripted(answer) as address:
        rig = f"""
            devices.meter = {{driver = "query", address = "{address}", timeout = "0.2 s", interval = "20 ms"}}
            instruments.speed = {{device = "meter", query = "N?", unit = "rpm"}}
            instruments.flow = {{device = "meter", query = "Q?", unit = "m3/h"}}
        """
        with acquire(rig) as acquisition:
            until(lambda: acquisition.counts["flow"] > 8)
            return set(accepted(acquisition, "speed")), set(accepted(acquisition, "flow"))


def test_a_reply_however_late_never_answers_another_query():
    delays = (0.25, 0.45, 0.55, 0.7, 0.8, 1.0, 1.3, 1.6)
    with ThreadPoolExecutor(len(delays)) as pool:
        assert list(pool.map(answers_late_once, delays)) == [({1450}, {36.5})] * len(delays)


def test_one_broken_device_leaves_the_others_reading():
    with (
        emulate(StillBench(), timeout=0.3) as served,
        Acquisition(from_rig(served.settings, QUANTITIES), None) as acquisition,
    ):
        served.inject("disconnected", "flow")
        until(lambda: states(acquisition) == {"ok", "disconnected"} and acquisition.status()["speed"].value == 1450)
        assert acquisition.status()["flow"].value is None
