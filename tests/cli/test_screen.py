"""What the bench-side screen shows, and which kernels it ends."""

from datetime import UTC, datetime
from pathlib import Path

import pytest

from labkit.cli.screen_server import left_behind
from labkit.widgets.check import CheckPanel
from labkit.widgets.screen import screen


@pytest.mark.parametrize(
    ("practical", "hidden", "checks"),
    [("pump-curves", "true", 1), ("pump-curves", "false", 0), ("pump-teardown", "true", 0)],
)
def test_the_check_comes_only_where_it_unlocks_something(kernel, practical, hidden, checks):
    Path("labkit.toml").write_text(f'[{practical}]\ntitle = "Our own"\nnumber = 7\nhide_until_checked = {hidden}')
    frame, *rest = screen(practical, practical)
    assert "7. Our own" in frame.view
    assert sum(isinstance(widget, CheckPanel) for widget in rest) == checks


def test_a_kernel_is_ended_only_if_no_page_has_it_or_is_loading():
    kernels = [
        {"id": "dropped", "connections": 0, "last_activity": "2026-03-02T09:50:00.000000Z"},
        {"id": "loading", "connections": 0, "last_activity": "2026-03-02T09:59:50.000000Z"},
        {"id": "idle", "connections": 1, "last_activity": "2026-03-02T08:00:00.000000Z"},
    ]
    assert left_behind(kernels, datetime(2026, 3, 2, 10, tzinfo=UTC)) == ["dropped"]
