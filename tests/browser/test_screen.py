"""``labkit screen`` on a tablet."""

import sys

import psutil
from playwright.sync_api import expect

from tests.browser.lab import free_port, running, wait_for

TOO_SMALL = """() => [...document.querySelectorAll(".labkit :is(button, select, input[type=text], label:has(input))")]
    .map((each) => [each.ariaLabel ?? each.textContent, each.getBoundingClientRect()])
    .filter(([, {width, height}]) => width && Math.min(width, height) < 43.5).map(([name]) => name)"""


def kernels(server):
    return {child.pid for child in psutil.Process(server.pid).children() if child.status() != psutil.STATUS_ZOMBIE}


def test_a_finger_works_the_form_and_a_reload_leaves_no_kernel(browser, tmp_path):
    (tmp_path / "labkit.toml").write_text("[pump-curves]\nhide_until_checked = true")
    port, token = free_port(), "bench-side"
    address = f"http://127.0.0.1:{port}/"
    command = [sys.executable, "-m", "labkit", "screen", "pump-curves", tmp_path, "--no-browser", f"--port={port}"]
    tablet = {"viewport": {"width": 820, "height": 1180}, "has_touch": True, "is_mobile": True}
    with running(command, port, JUPYTER_TOKEN=token) as server, browser.new_context(**tablet) as context:
        assert context.request.get(address, max_redirects=0).headers["location"].startswith("/login")
        context.route(lambda wanted: not wanted.startswith(address), lambda route: route.abort())
        context.set_default_timeout(90_000)
        page = context.new_page()
        page.goto(f"{address}?token={token}")
        page.get_by_role("button", name="Start my own readings").tap()
        expect(page.locator(".labkit-banner")).to_contain_text("Your readings")
        expect(page.get_by_role("heading")).to_contain_text("Characteristic curves")
        expect(page.get_by_text("Check my calculation")).to_be_visible()
        assert "import " not in page.inner_text("body")

        minus = page.get_by_role("button", name="Change the sign")
        first, second = (page.get_by_label(f"Suction pressure, row {row}", exact=True) for row in (1, 2))
        first.tap()
        minus.tap()
        page.keyboard.type("0,59")
        page.keyboard.press("Enter")
        page.keyboard.type("0,61")
        for text in ("-0,61", "0,61", "-0,61"):
            minus.tap()
            expect(second).to_have_value(text)
        first.tap()
        wait_for(lambda: '"-0,61"' in (tmp_path / "pump-curves.work.json").read_text("utf-8"))
        expect(page.locator(".labkit-chart .bqplot .axis").first).to_be_attached()
        assert page.evaluate(TOO_SMALL) == []
        assert page.evaluate("document.documentElement.scrollWidth") <= 820

        (old,) = kernels(server)
        page.reload()
        expect(first).to_have_value("-0,59", timeout=90_000)
        wait_for(lambda: old not in kernels(server))
        assert len(kernels(server)) == 1
