"""Voila as ``labkit screen`` runs it. Each page gets a kernel, and this sees to it that the kernel ends."""

import asyncio
from datetime import UTC, datetime, timedelta
from typing import Any

from tornado.web import RequestHandler
from voila.app import Voila

# A page that is still loading has a kernel but no connection to it yet.
_LOADING = timedelta(minutes=2)


def left_behind(kernels: list[dict[str, Any]], now: datetime) -> list[str]:
    """A tablet can drop a page without a word. No timer ends its kernel, as the tablet may only be asleep."""
    unused = (kernel for kernel in kernels if not kernel["connections"])
    return [kernel["id"] for kernel in unused if now - datetime.fromisoformat(kernel["last_activity"]) > _LOADING]


def before_page(request: RequestHandler, **_: object) -> None:
    # Reading it sets the cookie, without which the page's request to end its kernel is refused.
    request.xsrf_token  # noqa: B018
    # Voila's page would wait for icons from the internet, which a bench may lack and the form does not use.
    request.add_header("Content-Security-Policy", "style-src 'self' 'unsafe-inline' blob:")
    manager = request.settings["kernel_manager"]
    for kernel in left_behind(manager.list_kernels(), datetime.now(UTC)):
        asyncio.get_running_loop().create_task(manager.shutdown_kernel(kernel))


if __name__ == "__main__":
    server = Voila.instance()
    server.initialize()
    server.voila_configuration.prelaunch_hook = before_page
    server.start()
