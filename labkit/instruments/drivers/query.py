"""Any instrument that answers a line of text with a line that holds one number."""

from functools import partial

from labkit.instruments.conversation import LINE_ENDS, Conversation
from labkit.instruments.device import Frame
from labkit.instruments.drivers.line_stream import number
from labkit.instruments.faults import garbled
from labkit.instruments.polling import Polled
from labkit.instruments.wiring.values import VALUE


def parse(line: bytes, reply: str = VALUE) -> float:
    """``reply`` is the text expected, such as ``Q={value} L/min``."""
    before, after = reply.encode().split(VALUE.encode())
    text = line.strip(b" \t\r\n")
    if text.startswith(before) and text.endswith(after):
        value = number(text[len(before) : len(text) - len(after)])
        if value is not None:
            return value
    cut = number(text.lstrip(before).rstrip(after)) is not None
    raise garbled("half_frame" if cut else "noise", line)


class Queried(Polled):
    """Nothing but the queries is ever sent."""

    def sweep(self, talk: Conversation) -> Frame:
        end = LINE_ENDS[self.wired.line_end]
        return {i.quantity: talk.ask(i.query.encode() + end, partial(parse, reply=i.reply)) for i in self.wired.inputs}
