"""A SCPI scanner, or a multimeter when its one quantity names no channel."""

import re

from labkit.instruments.conversation import LINE_ENDS, Conversation
from labkit.instruments.device import Frame
from labkit.instruments.faults import Fault, garbled
from labkit.instruments.polling import Polled
from labkit.instruments.wiring.devices import Input, Wired
from labkit.text import quoted, say

_FUNCTIONS = {"voltage": "VOLT:DC", "current": "CURR:DC", "frequency": "FREQ", "resistance": "RES"}
# The sign and the exponent are required, as they show that neither end of the number was lost.
_NUMBER = re.compile(rb"[+-][0-9]+\.[0-9]+[Ee][+-][0-9]{1,3}")
_PIECES = re.compile(rb"[-+.,0-9Ee]*")
_ERROR = re.compile(rb'([+-]?[0-9]{1,6}), ?"([ -~]*)"')


def parse(line: bytes, count: int) -> list[float]:
    text = line.strip(b"\r\n")
    fields = text.split(b",")
    if len(fields) != count or not all(map(_NUMBER.fullmatch, fields)):
        raise garbled("half_frame" if _PIECES.fullmatch(text) else "noise", line)
    return [float(field) for field in fields]


def parse_error(line: bytes) -> str:
    """The oldest entry of the error queue, or nothing if it is empty."""
    if error := _ERROR.fullmatch(text := line.strip(b"\r\n")):
        return text.decode() if int(error[1]) else ""
    raise garbled("late_reply" if _NUMBER.match(text) else "noise", line)


def set_up(wired: Wired) -> list[str]:
    """Each CONF replaces the scan list, so the list goes last."""
    inputs = _in_scan_order(wired)
    commands = [f"CONF:{_FUNCTIONS[i.measure]}" + (f" (@{i.channel})" if i.channel else "") for i in inputs]
    scan = [f"ROUT:SCAN (@{','.join(str(each.channel) for each in inputs)})"] if inputs[0].channel else []
    remote = [command for command in wired.setup if command.upper().lstrip(":").startswith("SYST")]
    return [*remote, "*CLS", *commands, *(command for command in wired.setup if command not in remote), *scan]


def _in_scan_order(wired: Wired) -> list[Input]:
    """A scanner answers in ascending order of channels, whatever order was asked for."""
    return sorted(wired.inputs, key=lambda each: each.channel or 0)


class Scanner(Polled):
    def prepare(self, talk: Conversation) -> None:
        for command in set_up(self.wired):
            talk.tell(self._line(command))
        if error := talk.ask(self._line("SYST:ERR?"), parse_error):
            raise Fault("rejected", say("The instrument reports {error}.", error=quoted(error)))

    def sweep(self, talk: Conversation) -> Frame:
        names = [each.quantity for each in _in_scan_order(self.wired)]
        return dict(zip(names, talk.ask(self._line("READ?"), lambda line: parse(line, len(names))), strict=True))

    def _line(self, command: str) -> bytes:
        return command.encode() + LINE_ENDS[self.wired.line_end]
