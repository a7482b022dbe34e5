"""A virtual bench served over the real wire protocols, on this computer alone."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass

from labkit.errors import Refusal
from labkit.instruments.emulator.plc import PLC_FAULTS, PlcTwin
from labkit.instruments.emulator.ports import HAS_TERMINALS, SocketPort, TerminalPort, terminal_folder
from labkit.instruments.emulator.server import FAULTS, Server
from labkit.instruments.emulator.twins import TWINS, BenchTwin
from labkit.quantities import rig_file
from labkit.quantities.parameters import choose
from labkit.simulation.bench_rig import WHOLE
from labkit.simulation.benches import bench_for
from labkit.simulation.interface import Bench, Gauge
from labkit.text import say

# The same in every language: a rig file that begins with it may be written over.
MARK = "# labkit emulate:"
USUAL = ("mighty_1c", "scpi", "modbus_tcp", "line_stream", "modbus_rtu")


@dataclass(frozen=True)
class Emulator:
    """``settings`` are those of ``rig_text``, and ``servers`` go by the names of its devices."""

    bench: Bench
    settings: dict[str, str]
    servers: dict[str, Server]

    @property
    def rig_text(self) -> str:
        heading = say("This rig is simulated. Its addresses answer only while the emulator runs.")
        return f"{MARK} {heading}\n" + rig_file.write(self.settings, "labkit emulate")

    def inject(self, fault: str, quantity: str = "") -> None:
        """Give one of ``FAULTS`` to the device that reads a quantity, or to every device, until ``heal``.

        A PLC also takes the ``PLC_FAULTS``.
        """
        fault = choose(fault, FAULTS + (PLC_FAULTS if PlcTwin.name in self.servers else ()))
        owners = {gauge.quantity: server for server in self.servers.values() for gauge in server.twin.gauges}
        for server in [owners[choose(quantity, tuple(owners))]] if quantity else self.servers.values():
            server.twin.fault = fault

    def heal(self) -> None:
        for server in self.servers.values():
            server.twin.fault = ""


@contextmanager
def emulate(
    bench: Bench | str,
    seed: int = 0,
    *,
    protocols: Sequence[str] = USUAL,
    terminals: bool = HAS_TERMINALS,
    rate: float = 10.0,
    timeout: float = 1.0,
    earlier: Mapping[str, str] | None = None,
) -> Iterator[Emulator]:
    """Serve a bench, or a practical's bench for this seed, with its gauges dealt out among the protocols.

    Serial protocols are served on pseudo-terminals, or on sockets without ``terminals``. Each device gives
    ``rate`` readings a second, and ``timeout`` goes into the rig file. Given the settings of an ``earlier`` run with
    the same channels, each device takes the address that it had there, if that is free.
    """
    bench = bench_for(bench, seed) if isinstance(bench, str) else bench
    settings, servers = {key: text for key, text in bench.settings.items() if key != WHOLE}, {}
    twins = _twins(bench, protocols)
    # A panel that is still connected would take one quantity for another.
    if not earlier or any(earlier.get(key) != text for twin in twins for key, text in twin.wiring().items()):
        earlier = {}
    had = {twin: earlier.get(f"devices.{twin.name}.address", "") for twin in twins}
    with ExitStack() as stack:
        folder = stack.enter_context(terminal_folder(had.values())) if terminals else None
        for twin, address in had.items():
            port = TerminalPort(folder / twin.name) if twin.serial and folder else SocketPort(address)
            servers[twin.name] = Server(twin, port, 1 / rate, timeout)
            stack.callback(servers[twin.name].close)
            settings |= servers[twin.name].settings() | twin.wiring()
        yield Emulator(bench, settings, servers)


def _twins(bench: Bench, protocols: Sequence[str]) -> list[BenchTwin]:
    """The speed goes to the first protocol. A counter reads nothing more if another protocol can."""
    known = TWINS | {PlcTwin.driver: PlcTwin}
    kinds = list(dict.fromkeys(known[choose(protocol, tuple(known))] for protocol in protocols))
    dealt: dict[type[BenchTwin], list[Gauge]] = {kind: [] for kind in kinds}
    for gauge in sorted(bench.gauges, key=lambda gauge: gauge.quantity != "speed"):
        free = [kind for kind in kinds if len(dealt[kind]) < kind.most_gauges]
        if not free:
            raise Refusal("These protocols cannot carry every gauge of the bench.")
        suited = [kind for kind in free if gauge.quantity == "speed" or kind.most_gauges == BenchTwin.most_gauges]
        dealt[min(suited or free, key=lambda kind: len(dealt[kind]))].append(gauge)
    return [kind(bench, gauges) for kind, gauges in dealt.items() if gauges]
