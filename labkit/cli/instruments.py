"""``labkit doctor`` and ``labkit emulate``."""

import signal
import sys
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from labkit.errors import Refusal
from labkit.text import keyed, numeric, say

if TYPE_CHECKING:
    from labkit.instruments.emulator import Emulator


def add_doctor_arguments(command: ArgumentParser) -> None:
    command.add_argument("--rig", metavar="RIG.toml", help=say("without it, only the serial ports are listed"))
    command.add_argument("--practical", metavar="PRACTICAL", help=say("default: every practical that the file serves"))
    command.add_argument("--example", action="store_true", help=say("print a rig file for the twin-pump bench's PLC"))


def add_emulate_arguments(command: ArgumentParser) -> None:
    add, output = command.add_argument, "emulated-rig.toml"
    add("practical", metavar="PRACTICAL")
    add("--seed", type=int, default=0, metavar="N", help=say("each gives a slightly different machine"))
    add("--rig", metavar="RIG.toml", help=say("read the bench with this rig's meters and units"))
    add("-o", "--output", default=output, metavar="RIG.toml", help=say("default: {name}", name=output))
    add("--plc", action="store_true", help=say("serve it as one PLC that scans its pressure taps"))
    command.epilog = say("Type NAME VALUE to turn a control, fault NAME [QUANTITY] to break something, heal, or quit.")


def doctor(options: Namespace) -> int:
    from labkit.instruments.doctor import EXAMPLE, examine, serial_ports
    from labkit.instruments.flags import in_words
    from labkit.instruments.rig_source import from_rig
    from labkit.instruments.wiring.devices import read_wiring
    from labkit.quantities.units import pretty
    from labkit.session.rig_loading import load_for_family

    if options.example:
        print(EXAMPLE.read_text(encoding="utf-8"), end="")
        return 0
    settings, quantities = load_for_family(Path(options.rig), options.practical) if options.rig else ({}, {})
    source = from_rig(settings, quantities)
    ports = serial_ports()
    print(say("Serial ports:") if ports else say("No serial port was found. Plug in the adapter, or check its driver."))
    for address, description in ports:
        print(f"  {address}  {description}".rstrip())
    if not source:
        print(
            say("The rig file has no live channel. Add a [devices.NAME] section, and name it in an instrument's.")
            if options.rig
            else say("To try a rig's instruments, add --rig RIG.toml.")
        )
        return 0
    for note in source.notes:
        print(note)
    print(say("Trying each channel of this simulated rig:") if source.simulated else say("Trying each channel:"))
    sys.stdout.flush()
    found, lamps = examine(source)
    devices = {each.quantity: wired.name for wired in read_wiring(settings, quantities) for each in wired.inputs}
    for channel in source.channels:
        status, device = found[channel.quantity], devices[channel.quantity]
        address = settings[f"devices.{device}.address"]
        outcome = status.message if status.value is None else numeric(f"{status.value:.6g} {pretty(channel.unit)}")
        outcome += f". {in_words(status.flags)}" if status.flags else ""
        print(f"  {channel.quantity} ({device}, {address}): {status.state}. {outcome}")
    if source.controller and lamps:
        for words, _ in lamps.in_words():
            print(f"  {words}")
        print(
            say("The rig file allows writing to the PLC. This check wrote nothing, and so read no tap.")
            if source.controller.writes
            else say("The rig file does not allow writing to the PLC, so no tap can be scanned.")
        )
    working = sum(status.value is not None for status in found.values())
    print(say("Channels that work: {working} of {total}.", working=working, total=len(source.streamed)))
    if working:
        print(say("Compare each value with the instrument's own display: a wrong range or unit cannot be seen here."))
    return 0


def emulate(options: Namespace) -> int:
    from labkit.analysis import registry
    from labkit.instruments import emulator
    from labkit.session import rig_loading
    from labkit.simulation.benches import bench_on_rig

    practical = registry.get(options.practical)
    rig = rig_loading.load(practical, Path(options.rig) if options.rig else None)
    bench, notes = bench_on_rig(options.practical, options.seed, rig.settings, {})
    for note in notes:
        print(keyed(note))
    path = Path(options.output)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    if sys.platform != "win32":
        # A job in the background would be suspended, servers and all, as soon as it read its terminal.
        signal.signal(signal.SIGTTIN, signal.SIG_IGN)
    protocols = ("plc",) if options.plc else emulator.USUAL
    earlier = _earlier_settings(path)
    with emulator.emulate(bench, protocols=protocols, earlier=earlier) as served, suppress(KeyboardInterrupt):
        # The file may be loaded over a rig whose own gauges show a vacuum as positive.
        for name, quantity in practical.vocabulary.quantities.items():
            if quantity.gauge and f"instruments.{name}.unit" in served.settings:
                served.settings.setdefault(f"instruments.{name}.reads", "gauge")
        try:
            path.write_text(served.rig_text, encoding="utf-8")
        except OSError as error:
            raise Refusal("{path} cannot be written: {reason}.", path=path, reason=error.strerror) from None
        print(say("Ready: the simulated rig is described in {path}. Stop it with quit or Ctrl+C.", path=path))
        print(*_how_to_connect(path, options, earlier, served), sep="\n")
        print(say("Type a control's name and a value to turn it:"))
        for control in served.bench.controls:
            fields = vars(control) | {"label": control.label}
            print(" ", say("{name}: {label}, {low:g} to {high:g} {unit}, now {start:g}", **fields), flush=True)
        for words in _typed():
            if words == ["quit"]:
                return 0
            try:
                print(_carry_out(served, words), flush=True)
            except Refusal as refusal:
                print(refusal, flush=True)
        while True:
            time.sleep(1)
    return 0


def _earlier_settings(path: Path) -> dict[str, str]:
    """Those of the file that an earlier run wrote, if it can still be read. Any other file is refused."""
    from labkit.instruments.emulator import MARK

    try:
        data = path.read_bytes() if path.is_file() else b""
    except OSError as error:
        raise Refusal("{path} cannot be read: {reason}.", path=path, reason=error.strerror) from None
    if data and not data.startswith(MARK.encode()):
        raise Refusal("{path} was not written by the emulator, and is kept. Choose another name.", path=path)
    return _settings_in(data)


def _settings_in(data: bytes) -> dict[str, str]:
    from labkit.quantities import rig_file

    try:
        return dict(rig_file.flattened(rig_file.load_toml(data)))
    except Refusal:
        return {}


def _how_to_connect(path: Path, options: Namespace, earlier: dict[str, str], served: "Emulator") -> Iterator[str]:
    from labkit.session.folder import rig_in

    now = _settings_in(served.rig_text.encode())
    if not (changed := [key for key in now | earlier if now.get(key) != earlier.get(key)]):
        yield say("The file and its addresses are as before, so a panel that is connected goes on by itself.")
    elif earlier:
        yield say("The file has changed, so a notebook that has read it must read it again.")
        if all(key.endswith(".address") for key in changed):
            yield say("Its earlier addresses could not all be taken. Is another emulator still running?")
    path = path.absolute()
    if folder := next((each for each in path.parents[:2] if rig_in(each, options.practical) == path), None):
        yield say("To use it, open the practical's notebook in {folder}, or run its cells again.", folder=folder)
    else:
        yield say("To use it, open the Rig tab of the notebook's form, press “Load a rig file” and choose this file.")
        if options.plc:
            yield say("Taps are scanned and pumps switched only if the file is rig.toml in the notebook's folder.")
    yield say("Then choose “The rig's instruments” in the live panel, and press Connect.")


def _typed() -> Iterator[list[str]]:
    with suppress(OSError, ValueError):
        while sys.stdin and (line := sys.stdin.buffer.readline(1000)):
            if words := line.decode(errors="replace").replace("=", " ").split():
                yield words


def _carry_out(served: "Emulator", words: list[str]) -> str:
    from labkit.quantities import numbers
    from labkit.quantities.parameters import choose

    match words:
        case ["heal"]:
            served.heal()
            return say("Every instrument works again.")
        case ["fault", fault, *quantity] if len(quantity) < 2:
            served.inject(fault, *quantity)
            return say("The fault lasts until you type heal.")
        case [name, value]:
            name = choose(name, tuple(control.name for control in served.bench.controls))
            served.bench.turn(name, numbers.read(value))
            return say("{name} is now {value:g}.", name=name, value=served.bench.position(name))
    raise Refusal("Type a control's name and a value, fault and its name, heal, or quit.")
