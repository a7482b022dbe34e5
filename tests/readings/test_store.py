import contextlib
import itertools
import json
import os
import random
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, strategies as st

import labkit
from labkit.readings.origins import BENCH, BORROWED, COUNTS, EXAMPLE, FILE, Origin
from labkit.readings.sheet import Column, Row, Sheet
from labkit.readings.store import ChangedElsewhere, Store
from labkit.readings.work import Answer, Attempt, Work, dumps, loads
from tests import teacher

FORMATS = Path(__file__).with_name("formats")
GUESSED = (
    "example measured by Urdiain (2012); the impeller's diameter is that pump's, and the other dimensions are guesses"
)
WRITER = """
import itertools, sys
from pathlib import Path
from labkit.readings.store import Store
from labkit.readings.work import Work
store = Store(Path(sys.argv[1]))
store.open("pump-curves")
for count in itertools.count():
    store.save(Work("pump-curves", names=str(count % 10) * 400_000))
    print(flush=True)
"""


@given(st.lists(st.tuples(st.text(), st.booleans()), max_size=5), st.text())
def test_any_text_comes_back_as_typed(cells, words):
    rows = tuple(Row((text,), excluded, (("flow", 0.25),)) for text, excluded in cells)
    work = teacher.work(names=words, answers={words: Answer(words, words)}, attempts={"a": Attempt(words, 2, 3)})
    work = replace(work, example=replace(work.own, tables={"t": Sheet((Column(heading=words),), rows, words)}))
    assert loads(dumps(work).encode()) == work


def test_a_work_file_of_format_1_opens_whole():
    path = FORMATS / "version-1.work.json"
    assert json.loads(dumps(loads(path.read_bytes()))) == json.loads(path.read_bytes())
    analysis = labkit.analyse("pump-curves", path)
    assert analysis.method == "published"
    assert analysis.table.loc[8, "efficiency [%]"] == pytest.approx(64.87, abs=0.005)
    assert analysis.table["excluded"].tolist() == [True] + [False] * 20


def test_origins_come_back_as_data():
    origins = Origin(FILE, "a; b.csv"), Origin(BENCH, "7"), Origin(COUNTS, "flow_a")
    work = teacher.work()
    work.own.tables["readings"] = Sheet(()).with_origins(*origins)
    assert loads(dumps(work).encode()).own.tables["readings"].origins == origins
    assert json.loads(dumps(work))["version"] == 1


@pytest.mark.parametrize(
    ("source", "kind", "details"),
    [
        ("a.csv; raw counts of the sensor flow_a; raw counts of the sensor b", COUNTS, ["flow_a", "b"]),
        ("own readings from pump-curves; replay of a.log", BORROWED, ["pump-curves"]),
        ("seed 4; two.csv", BENCH, []),
        (GUESSED, EXAMPLE, [GUESSED]),
    ],
)
def test_the_first_releases_sentences_become_origins(source, kind, details):
    content = json.loads((FORMATS / "version-1.work.json").read_bytes())
    content["own"]["tables"]["readings"]["source"] = source
    sheet = loads(json.dumps(content).encode()).own.tables["readings"]
    assert (sheet.came_from(kind), sheet.source) == (details, source)


def test_a_kill_during_writing_leaves_a_whole_file(tmp_path):
    path, delays = tmp_path / "a.work.json", random.Random(1)
    for _ in range(8):
        with subprocess.Popen([sys.executable, "-c", WRITER, path], stdout=subprocess.PIPE) as writer:
            assert writer.stdout.readline()
            time.sleep(delays.random() * 0.05)
            writer.kill()
        opened = Store(path).open("pump-curves")
        assert opened.set_aside is None
        assert (len(opened.work.names), len(set(opened.work.names))) == (400_000, 1)


def test_a_second_writer_is_stopped(tmp_path):
    first, second = Store(tmp_path / "a.work.json"), Store(tmp_path / "a.work.json")
    first.save(Work("pump-curves", names="first"))
    with pytest.raises(ChangedElsewhere):
        second.save(Work("pump-curves", names="second"))
    assert second.open("pump-curves").work.names == "first"


@pytest.mark.parametrize("blocked", [3, 99])
def test_a_replace_that_a_scanner_blocks_is_tried_again_for_a_while(tmp_path, monkeypatch, blocked):
    store, real = Store(tmp_path / "a.work.json"), os.replace
    store.save(Work("pump-curves", names="old"))
    tries = itertools.count()

    def replace_when_free(source, target):
        if next(tries) < blocked:
            raise PermissionError(13, "Access is denied")
        real(source, target)

    monkeypatch.setattr(os, "replace", replace_when_free)
    monkeypatch.setattr(time, "sleep", lambda seconds: None)
    with pytest.raises(PermissionError) if blocked == 99 else contextlib.nullcontext():
        store.save(Work("pump-curves", names="new"))
    assert loads(store.path.read_bytes()).names == ("old" if blocked == 99 else "new")
    assert not list(tmp_path.rglob("*.tmp"))


def test_opening_clears_away_what_killed_kernels_left(tmp_path):
    (tmp_path / ".labkit").mkdir()
    left = [".a.work.json.41.tmp", ".labkit/.a.work.json.last-good.41.tmp", ".old.work.json.42.tmp"]
    kept = [".being-written.work.json.43.tmp", ".old-notes.txt.44.tmp"]
    for name in left + kept:
        (tmp_path / name).write_text("{")
        if name.startswith(".old"):
            os.utime(tmp_path / name, (0, 0))
    Store(tmp_path / "a.work.json").open("pump-curves")
    assert sorted(path.name for path in tmp_path.rglob("*.tmp")) == kept
