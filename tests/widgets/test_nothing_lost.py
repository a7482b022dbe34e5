import errno
import io
import os
import zipfile
from pathlib import Path
from unittest import mock

import pytest

import labkit
from labkit.readings.store import Store
from labkit.readings.work import loads
from tests import teacher

PATH = Path("pump-curves.work.json")


def edit(page, text):
    return page.do("cell", table="readings", row=0, column=0, text=text)


def first_cell(data):
    return loads(data).own.tables["readings"].rows[0].cells[0]


def saved():
    return sorted(first_cell(path.read_bytes()) for path in Path().glob("*.work.json"))


@pytest.fixture
def page(kernel):
    page = kernel.form()
    page.do("own")
    edit(page, "first")
    return page


@pytest.mark.parametrize(("keep", "winner"), [("mine", "mine"), ("theirs", "theirs")])
def test_two_kernels_never_overwrite_each_other(page, keep, winner):
    other = Store(PATH)
    other.open("pump-curves")
    other.save(teacher.work([["theirs", "", "", "", ""]]))
    assert edit(page, "mine")["trouble"]["kind"] == "conflict"
    assert first_cell(PATH.read_bytes()) == "theirs"
    assert page.do("resolve", keep=keep)["trouble"] is None
    assert first_cell(PATH.read_bytes()) == page.cells()[0][0] == winner
    assert saved() == ["mine", "theirs"]


@pytest.mark.parametrize("cause", [errno.ENOSPC, errno.EROFS])
def test_a_full_or_read_only_disk_gives_a_warning_and_a_download(page, kernel, monkeypatch, cause):
    def fail(*_):
        raise OSError(cause, os.strerror(cause))

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fail)
        assert os.strerror(cause) in edit(page, "second")["trouble"]["message"]
        page = kernel.form()
        page.do("download_work")
    assert first_cell(page.downloads[PATH.name]) == "second"
    assert saved() == ["first"]
    assert page.do("resolve", keep="retry")["trouble"] is None
    assert saved() == ["second"]


@pytest.mark.parametrize("damage", [lambda data: data[: len(data) // 2], lambda data: b"", lambda data: b"\0" * 99])
def test_a_damaged_file_is_set_aside_and_the_last_good_one_offered(page, kernel, damage):
    kernel.restart()
    PATH.write_bytes(broken := damage(PATH.read_bytes()))
    page = kernel.form()
    assert page.view["trouble"]["kind"] == "restored"
    assert page.cells()[0][0] == "first"
    assert [path.read_bytes() for path in Path().glob("*.damaged-*")] == [broken]


def test_a_newer_format_is_refused_untouched(page, kernel):
    kernel.restart()
    PATH.write_bytes(newer := PATH.read_bytes().replace(b'"version": 1', b'"version": 99'))
    with pytest.raises(labkit.Refusal, match="update labkit"):
        kernel.form()
    assert [path.read_bytes() for path in Path().glob("*.json")] == [newer]


def test_an_uploaded_work_file_does_not_destroy_the_one_it_replaces(page):
    page.do("upload", teacher.dumps(teacher.work([["uploaded", "", "", "", ""]])).encode(), name="a.json")
    assert saved() == ["first", "uploaded"]


def test_undo_leaves_written_answers_alone(page, kernel):
    box = kernel.show(labkit.question("pump-curves", "why", "Why?"))
    box.do("answer", text="Because <b>.\nTwo lines.")
    page.do("undo")
    kernel.restart()
    assert kernel.form().cells() == []
    assert kernel.show(labkit.question("pump-curves", "why", "Why?")).view["text"] == "Because <b>.\nTwo lines."


def saved_by_another_kernel(work):
    other = Store(PATH)
    other.open("pump-curves")
    other.save(work)


@pytest.mark.parametrize("op", ["download_work", "hand_in"])
def test_a_download_from_an_idle_kernel_has_the_other_kernels_edits(page, kernel, op):
    box = kernel.show(labkit.hand_in("pump-curves"))
    saved_by_another_kernel(later := teacher.work(names="Student A"))
    assert box.do(op)["told"]
    (name, data), *_ = box.downloads.items()
    if name.endswith(".zip"):
        data = zipfile.ZipFile(io.BytesIO(data)).read(PATH.name)
    assert loads(data) == later
    assert page.cells()[0][:5] == list(teacher.ROWS[0])
    assert not page.view["undo"]


def test_a_download_goes_ahead_beside_a_file_that_cannot_be_taken_in(page):
    PATH.write_bytes(newer := PATH.read_bytes().replace(b'"version": 1', b'"version": 99'))
    assert page.do("download_work")["told"]
    assert first_cell(page.downloads[PATH.name]) == "first"
    assert edit(page, "second")["trouble"]["kind"] == "conflict"
    assert PATH.read_bytes() == newer


def test_undo_brings_back_the_answers_that_an_upload_replaced_on_a_full_disk(page, kernel, monkeypatch):
    box = kernel.show(labkit.question("pump-curves", "why", "Why?"))
    monkeypatch.setattr(os, "fsync", mock.Mock(side_effect=OSError(errno.ENOSPC, "Full")))
    box.do("answer", text="Mine.")
    page.do("upload", teacher.dumps(teacher.work([["uploaded", "", "", "", ""]])).encode(), name="a.json")
    assert (box.view["text"], saved()) == ("", ["first"])
    page.do("undo")
    assert (box.view["text"], page.cells()[0][0]) == ("Mine.", "first")
    page.do("redo")
    assert (box.view["text"], page.cells()[0][0]) == ("", "uploaded")


def test_a_block_pasted_over_the_example_becomes_the_students_own(kernel):
    page = kernel.form()
    rows = teacher.other_pump(1)[:4]
    page.do("paste", table="readings", row=2, column=0, text=teacher.block(rows))
    work = loads(PATH.read_bytes())
    assert (work.showing_example, work.example) == (False, None)
    assert [list(row.cells[:5]) for row in work.own.tables["readings"].rows] == [list(row) for row in rows]


def test_such_a_block_keeps_the_units_that_it_was_pasted_under(kernel):
    Path("rig.toml").write_text('[instruments.flow]\nunit = "L/s"\n')
    page = kernel.form()
    columns = page.widget.session.sheet("readings").columns
    flow = [column.quantity for column in columns].index("flow")
    assert columns[flow].unit == "m3/h"
    page.do("paste", table="readings", row=0, column=flow, text="36\n72")
    assert page.form.analysis.table["flow [m3/h]"].tolist() == pytest.approx([36, 72])


def test_rows_typed_into_a_cleared_example_come_along_and_edits_of_it_do_not(kernel):
    page = kernel.form()
    edit(page, "9")
    assert page.do("own")["told"]
    assert page.cells() == []
    page.do("example")
    page.do("clear", table="readings")
    edit(page, "1.5")
    page.do("own")
    assert first_cell(PATH.read_bytes()) == "1.5"


def test_a_hand_in_without_names_is_given_with_a_warning(page, kernel):
    hand_in = kernel.show(labkit.hand_in("pump-curves"))
    assert hand_in.do("hand_in")["told"]
    assert list(hand_in.downloads) == ["pump-curves-hand-in.zip"]
    hand_in.do("names", text="Ana; Li")
    assert not hand_in.do("hand_in")["told"]
