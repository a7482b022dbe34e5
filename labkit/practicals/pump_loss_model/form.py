"""The form speaks of a calculation, since nothing here has to be measured."""

from typing import Any

from labkit.analysis.practical import Practical
from labkit.text import say
from labkit.widgets.panel import Banner


def banner_of(practical: Practical[Any]) -> Banner:
    return Banner(
        own=say("Your calculation"),
        example=say("Calculated example"),
        edited=say("Calculated example, edited"),
        disclaimer=say("This is not your work."),
        start=say("Start my own calculation"),
        back=say("Back to my calculation"),
    )
