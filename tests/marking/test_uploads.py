import io
import zipfile

import pytest
from hypothesis import given, strategies as st

from labkit import limits
from labkit.errors import Refusal
from labkit.teaching.marking.download.uploads import Walk
from tests.marking.made_up import hand_in, lay_out, pump, zipped

WORK = pump(1)
ANA = "Ana Álabe_11_assignsubmission_file"
METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA)


def walk(source):
    return list(Walk(source, [], lambda done, total: None))


def download(folder, files):
    return walk(lay_out(folder, {"download.zip": zipped(files)}) / "download.zip")


@pytest.mark.parametrize(
    ("path", "sender"),
    [
        (f"{ANA}/a.zip", ("moodle", "Ana Álabe", "11")),
        (f"{ANA}_/sub/a.zip", ("moodle", "Ana Álabe", "11")),
        (f"{ANA}_my_file_2_assignsubmission_file_a.zip", ("moodle", "Ana Álabe", "11")),
        (f"course/{ANA}/Luis Voluta_12_assignsubmission_file/a.zip", ("moodle", "Ana Álabe", "11")),
        ("Default group_assignsubmission_file/a.zip", ("moodle", "Default group", "")),
        ("alabeana_301_77001_a.zip", ("canvas", "alabeana", "301")),
        ("alabeana_LATE_301_77001_a_1_2.zip", ("canvas", "alabeana", "301")),
        ("Lab 2_aalabe_attempt_2027-01-02-10-11-12_a.zip", ("blackboard", "", "aalabe")),
        ("pump_2027_01_ana.zip", None),
    ],
)
def test_who_sent_a_file(tmp_path, path, sender):
    (work,) = (each for each in download(tmp_path, {path: hand_in(WORK)}) if each.kind == "work")
    assert (work.sender and (work.sender.platform, work.sender.name, work.sender.identifier), work.data) == (
        sender,
        WORK,
    )


@pytest.mark.parametrize(
    ("name", "content", "kind"),
    [
        ("x.work.json.txt", WORK, "work"),
        ("x.pdf", WORK, "work"),
        ("x.ipynb", WORK, "work"),
        ("x", b"\n " + WORK, "work"),
        ("x.txt", WORK.decode().encode("utf-16"), "work"),
        ("x.docx", zipped({"x": WORK}), "work"),
        ("x.pdf", b"%PDF-1.7", "other"),
        ("x.json", b'{"cells": [], "nbformat": 4}', "other"),
        ("x.docx", zipped({"[Content_Types].xml": "", "word/document.xml": ""}), "other"),
        ("x.zip", zipped({}), "other"),
        ("x.zip", hand_in(WORK)[:-40], "damaged"),
        ("x.zip", b"<html>", "damaged"),
        ("x.rar", b"Rar!\x1a\x07", "damaged"),
        ("x.work.json", b"", "damaged"),
        ("x.work.json", b"{" + b" " * limits.FILE_BYTES, "damaged"),
        ("x.zip", zipped({"y.zip": zipped({"z.zip": zipped({"w.zip": hand_in(WORK)})})}), "damaged"),
        ("x.zip", zipped({f"{n}.json": "" for n in range(limits.UPLOAD_FILES + 1)}), "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_is_known_by_its_content(tmp_path, name, content, kind):
    (upload,) = download(tmp_path, {f"{ANA}/{name}": content})
    assert (upload.kind, upload.box, bool(upload.problem)) == (kind, f"{ANA}/{name}", kind != "work")


def test_a_students_zip_files_share_one_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "UPLOAD_BYTES", 250_000)
    inner = zipped({"a.bin": bytes(100_000)})
    found = download(tmp_path, {f"{ANA}/x.zip": zipped({f"{n}.zip": inner for n in range(4)})})
    assert [each.kind for each in found] == ["other", "other", "damaged", "damaged"]


@given(st.sampled_from(METHODS), st.integers(0, 10**6), st.binary(min_size=1, max_size=8))
def test_damage_anywhere_in_a_zip_file_never_hides_the_student(tmp_path_factory, method, place, noise):
    whole = zipped({"a.work.json": WORK}, method)
    place %= len(whole)
    files = {f"{ANA}/a.zip": whole[:place] + noise + whole[place + len(noise) :], "B_12_assignsubmission_file/b": WORK}
    *hers, his = download(tmp_path_factory.mktemp("damage"), files)
    assert ({each.sender.identifier for each in hers}, his.data) == ({"11"}, WORK)
    assert all(each.problem or each.data == WORK for each in hers)


def test_names_that_a_zip_program_wrote_in_its_own_way(tmp_path):
    plain = "Ana A" + "\u0301labe_11_assignsubmission_file\\a.json".encode().decode("cp437")
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("?" * len(plain), WORK)
    content = buffer.getvalue().replace(b"?" * len(plain), plain.encode("cp437"))
    (upload,) = walk(lay_out(tmp_path, {"d.zip": content}) / "d.zip")
    assert upload.file == f"{ANA}/a.json"


def test_an_empty_submission_and_a_link_are_accounted_for(tmp_path):
    lay_out(tmp_path, {f"in/{ANA}/.DS_Store": "x", "elsewhere.json": WORK})
    (tmp_path / "in/link.json").symlink_to(tmp_path / "elsewhere.json")
    assert [(each.file, each.kind) for each in walk(tmp_path / "in")] == [(ANA, "other"), ("link.json", "damaged")]


def test_a_download_that_was_cut_short_is_refused(tmp_path):
    with pytest.raises(Refusal, match=r"cut\.zip"):
        walk(lay_out(tmp_path, {"cut.zip": zipped({f"{ANA}/a.json": WORK})[:300]}) / "cut.zip")
