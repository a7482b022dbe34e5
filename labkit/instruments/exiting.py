"""Running a last function when the process ends, also in a kernel whose server has gone."""

import atexit
import os
import sys
from collections.abc import Callable
from typing import Any, NoReturn


def before_exit(function: Callable[[], None]) -> None:
    """ipykernel's parent poller ends an orphaned kernel with ``os._exit``, which skips ``atexit``.

    The poller has no hook, and on Windows acts at once, so that a second watcher would come too late. It is therefore
    given an ``os`` of its own, whose ``_exit`` calls the function first.
    """
    atexit.register(function)
    if poller := sys.modules.get("ipykernel.parentpoller"):
        vars(poller)["os"] = _OrderlyOs(function)


class _OrderlyOs:
    def __init__(self, function: Callable[[], None]) -> None:
        self._function = function

    def __getattr__(self, name: str) -> Any:
        return getattr(os, name)

    def _exit(self, status: int) -> NoReturn:
        try:
            self._function()
        finally:
            os._exit(status)
