"""Any instrument that answers a line of text with a line that holds a number."""

from functools import partial

from labkit.instruments.conversation import LINE_ENDS, Conversation
from labkit.instruments.device import Frame
from labkit.instruments.faults import garbled
from labkit.instruments.polling import Polled
from labkit.instruments.text_lines import text_of, unexpected
from labkit.instruments.wiring.line_format import VALUE, match, to_number


def parse(line: bytes, reply: str = VALUE, channel: int = 1, decimal_mark: str = "point") -> float:
    """``reply`` is the text expected, such as ``Q={value} L/min``, and ``channel`` counts its numbers."""
    text = text_of(line) or ""
    if found := match(reply, text, decimal_mark):
        return to_number(found[channel])
    before, _, after = reply.partition(VALUE)
    if match(VALUE, text.strip().lstrip(before).rstrip(after), decimal_mark):
        raise garbled("half_frame", line)
    raise unexpected(line, reply)


class Queried(Polled):
    """Nothing but the queries is ever sent."""

    def sweep(self, talk: Conversation) -> Frame:
        end, mark = LINE_ENDS[self.wired.line_end], self.wired.decimal_mark
        return {
            each.quantity: talk.ask(
                each.query.encode() + end,
                partial(parse, reply=each.reply, channel=each.channel or 1, decimal_mark=mark),
            )
            for each in self.wired.inputs
        }
