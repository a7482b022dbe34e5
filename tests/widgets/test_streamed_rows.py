"""What a recorded point leaves in its table: its digits, and where it came from."""

import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, strategies as st

from labkit.instruments.device import Channel
from labkit.instruments.recording import Mean, Point
from labkit.instruments.source import Source
from labkit.quantities import numbers
from labkit.readings.origins import INSTRUMENTS, Origin
from labkit.readings.work import dumps, loads
from labkit.session import editing, streaming
from labkit.session.session import session_for
from labkit.widgets.live import LivePanel

NAME = "pump-curves"
OLD = Path(__file__).parents[1] / "readings" / "formats" / "streamed-by-0.1.0.work.json"


@pytest.fixture
def page(kernel):
    return kernel.show(LivePanel(session_for(NAME), None))


def record(page, seed, flow=30.0):
    if refused := page.do("connect", source="bench", seed=seed)["refused"]:
        return refused
    return page.do("keep", table="readings", outcome=Point({"flow": Mean(flow, 0.1, 60)}))["refused"]


def flows(page):
    sheet = page.widget.session.sheet("readings")
    return sheet.cells([column.quantity for column in sheet.columns].index("flow"))


def simulate(cli, seed):
    assert cli("simulate", NAME, "--seed", str(seed), "-o", f"{seed}.csv")[0] == 0
    return Path(f"{seed}.csv")


def test_another_seed_is_refused_until_the_first_ones_rows_are_gone(page):
    assert record(page, "7") == ""
    assert "seed 7" in record(page, "8")
    assert record(page, "007", 40) == ""
    assert flows(page) == ["30.00", "40.00"]
    for _ in range(2):
        editing.delete_row(page.widget.session, "readings", 0)
    assert record(page, "8") == ""


def test_a_replay_keeps_the_seed_of_its_bench(page):
    record(page, "7")
    page.do("disconnect")
    log = page.view["sources"][-1][0]
    editing.delete_row(page.widget.session, "readings", 0)
    record(page, "8")
    assert "seed 7" in page.do("connect", source=log, seed="8")["refused"]


def test_files_of_different_seeds_are_not_joined(kernel, cli, page):
    first, second = simulate(cli, 7), simulate(cli, 8)
    status, _, errors = cli("analyse", NAME, "--table", f"readings={first}", "--table", f"readings={second}")
    assert (status, "seed 7" in errors, "seed 8" in errors) == (2, True, True)
    kernel.form(NAME).do("upload", first.read_bytes(), name=first.name)
    assert "seed 7" in record(page, "8")
    assert record(page, "7") == ""


def test_a_downloaded_table_keeps_its_seed(kernel, page):
    record(page, "7")
    form = kernel.form(NAME)
    form.do("paste", table="readings", row=0, column=0, text="1.5\t-0.4\t30\t1450\t21\t3900\n")
    form.do("download_table", table="readings")
    form.do("clear", table="readings")
    [(name, data)] = form.downloads.items()
    assert form.do("upload", data, name=name)["refused"] == ""
    assert "seed 7" in record(page, "8")


def test_borrowed_rows_keep_their_seed(kernel, page):
    record(page, "7")
    assert kernel.form("pump-affinity").do("borrow")["refused"] == ""
    other = kernel.show(LivePanel(session_for("pump-affinity"), None))
    assert other.view["seed"] == "7"
    assert "seed 7" in other.do("connect", source="bench", seed="8")["refused"]


def test_the_stamp_and_the_benchs_rig_leave_with_its_last_row(page):
    session = page.widget.session
    record(page, "7")
    editing.write_cells(session, "readings", {(1, 2): "12"})
    session.change(loads(dumps(session.work).encode()))
    editing.write_cells(session, "readings", {(0, 2): ""})
    sheet = session.sheet("readings")
    assert (flows(page), sheet.simulated, sheet.rig, sheet.source) == (["", "12"], False, (), "")


def test_rows_of_the_first_release_keep_their_stamp_when_a_newer_row_goes(kernel):
    work = loads(OLD.read_bytes())
    shutil.copy(OLD, f"{work.practical}.work.json")
    page = kernel.show(LivePanel(session := session_for(work.practical), None))
    old, seed = work.own.tables["readings"], page.view["seed"]
    assert record(page, seed + "1")
    assert record(page, seed) == ""
    editing.delete_row(session, "readings", len(old.rows))
    sheet = session.sheet("readings")
    assert (sheet.simulated, sheet.rig, sheet.source) == (True, old.rig, old.source)


@pytest.mark.parametrize(
    ("channel", "means", "texts"),
    [
        (Channel("flow", "m3/h", 0.1), (30, 29.9, 8.254, -0.001), ["30.00", "29.90", "8.25", "0.00"]),
        # With three decimals, 1.538 could be read as a thousand times more.
        (Channel("flow", "m3/h", 0.01), (0.445, 1.538, 2), ["0.4450", "1.5380", "2.0000"]),
        (Channel("flow", "m3/h", 10), (1450.4, 980), ["1450", "980"]),
        (Channel("flow", "m3/h", None, 250), (0.0123, 121.2345), ["0.01", "121.23"]),
        (Channel("flow", "m3/h"), (0, 121.2345, 8.25), ["0.0000", "121.2345", "8.2500"]),
    ],
)
def test_a_streamed_column_has_one_number_of_decimals(page, channel, means, texts):
    session = page.widget.session
    editing.start_own(session)
    stream = streaming.Stream(Source((channel,), (), simulated=False), Origin(INSTRUMENTS))
    for mean in means:
        session.change_test(streaming.with_row(session, "readings", stream, {"flow": Mean(mean, 0.001, 9)}, {}))
    assert flows(page) == texts


def test_any_streamed_column_reads_back_as_it_was_measured(page):
    session = page.widget.session
    editing.start_own(session)
    blank = session.work
    sizes = st.floats(1e-4, 1e5) | st.floats(-1e5, -1e-4) | st.just(0.0)

    @given(st.lists(sizes, min_size=1, max_size=4), st.sampled_from([None, 0.001, 0.005, 0.01, 0.25, 1, 50]))
    def holds(means, resolution):
        session._adopt(blank)
        stream = streaming.Stream(Source((Channel("flow", "m3/h", resolution),), (), False), Origin(INSTRUMENTS))
        for mean in means:
            own = streaming.with_row(session, "readings", stream, {"flow": Mean(mean, 0, 9)}, {})
            session._adopt(replace(blank, own=own))
        assert len({len(text.partition(".")[2]) for text in flows(page)}) == 1
        values, problems = numbers.read_column(flows(page), {","})
        assert (values, problems) == (pytest.approx(means, rel=1e-4, abs=(resolution or 0) / 10), {})

    holds()
