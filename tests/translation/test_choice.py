"""How a command, a folder and a course come by their language."""

import json
import subprocess
import sys
import tomllib

import pytest

from labkit import language, locales
from labkit.cli import jupyter, main
from labkit.errors import Refusal
from labkit.language import Language
from labkit.session import folder_language
from labkit.teaching import course_file
from labkit.teaching.publishing import provisions
from tests.browser.lab import Lab, fetch, wait_for

MENUS = "@jupyterlab/translation-extension:plugin"
COURSE = 'repository = "https://github.com/a/b"\npracticals = ["pump-curves"]\n'


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def started(monkeypatch):
    """The commands that would have been started. They leave their paths in the environment."""
    for name in ("PATH", "JUPYTER_PATH", "JUPYTER_CONFIG_PATH"):
        monkeypatch.setenv(name, jupyter.os.environ.get(name, ""))
    monkeypatch.setattr(jupyter, "hand_over", lambda command: commands.append(command) or 0)
    commands = []
    return commands


def test_a_folder_remembers_its_language_until_it_is_given_another(tmp_path):
    assert main(["init", "course", "--language", "es"]) == main(["init", "course"]) == 0
    assert language.present() == Language()
    assert language.of_folder(tmp_path / "course" / "figures") == Language("es")
    ask = "from labkit.language import present; print(present().code, present().mark)"
    assert subprocess.check_output([sys.executable, "-c", ask], cwd="course", text=True).split() == ["es", ","]
    assert main(["init", "course", "--language=en"]) == 0
    assert language.of_folder(tmp_path / "course") == Language()


def test_an_english_folder_is_given_no_file_unless_it_lies_in_another_language(tmp_path):
    folder_language.remember(tmp_path / "plain")
    assert not (tmp_path / "plain").exists()
    (tmp_path / "labkit.toml").write_text('language = "es"')
    folder_language.remember(tmp_path / "marks")
    assert language.of_folder(tmp_path / "marks") == Language()


def test_remembering_keeps_the_rest_of_the_options(tmp_path):
    (path := tmp_path / "labkit.toml").write_text("# Mine\n[pump-curves]\nexample = false\n")
    with language.speaking(Language("es", "point")):
        folder_language.remember(tmp_path)
    assert "# Mine" in path.read_text()
    wanted = {"language": "es", "decimal_mark": "point", "pump-curves": {"example": False}}
    assert tomllib.loads(path.read_text()) == wanted


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_course_file_gives_its_language_to_its_folder_and_its_editions(tmp_path, encoding):
    text = f'title = "Máquinas"\r\nlanguage = "es-MX"\r\ndecimal_mark = "point"\r\n{COURSE}'
    (path := tmp_path / "course.toml").write_bytes(text.encode(encoding))
    course = course_file.load(path)
    assert course.language == language.of_folder(tmp_path) == Language("es", "point")
    options = tomllib.loads(provisions.files(course, [], for_teacher=False)["labkit.toml"].decode())
    assert (options["language"], options["decimal_mark"]) == ("es", "point")


@pytest.mark.parametrize("line", ['language = "klingon"', "language = 3", 'decimal_mark = ","', "decimal_mark = []"])
def test_a_wrong_key_is_refused(tmp_path, line):
    (path := tmp_path / "course.toml").write_text(f"{line}\n{COURSE}")
    assert language.of_folder(tmp_path) == Language()
    with pytest.raises(Refusal, match=line.split()[0]):
        course_file.load(path)


def test_an_unknown_language_is_refused_before_anything_is_written(tmp_path, capsys):
    assert main(["init", "course", "--language", "xx"]) == 2
    assert "en or es" in capsys.readouterr().err
    assert not (tmp_path / "course").exists()


@pytest.mark.parametrize("command", [["lab"], ["screen", "pump-curves"]])
def test_the_flag_is_not_passed_on_to_the_server(tmp_path, started, command):
    assert main([*command, "--language", "es", "course", "--no-browser"]) == 0
    assert started[0][-1] == "--no-browser" and "es" not in started[0]
    assert language.of_folder(tmp_path / "course") == Language("es")


def test_any_server_of_a_spanish_folder_has_spanish_menus_until_its_user_chooses_others(tmp_path):
    (tmp_path / "labkit.toml").write_text('language = "es"')
    with Lab(tmp_path, plain=True) as lab:
        address = f"{lab.address}/lab/api/settings/{MENUS}?token={lab.token}"
        settings = json.loads(wait_for(lambda: fetch(address)))
        packs = json.loads(fetch(f"{lab.address}/lab/api/translations?token={lab.token}"))["data"]
    assert settings["schema"]["properties"]["locale"]["default"] == "es_ES"
    assert settings["settings"] == {}
    assert "es_ES" in packs


def test_a_catalogue_is_compiled_once_and_again_when_it_changes_or_its_copy_is_damaged(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setattr(locales, "FOLDER", tmp_path)
    (tmp_path / "de").mkdir()
    compiled, compile_once = [], locales._compiled
    monkeypatch.setattr(locales, "_compiled", lambda source: compiled.append(source) or compile_once(source))
    for word in ("Zeile", "Zeile", "Reihe"):
        locales.path_of("de").write_text(f'msgid ""\nmsgstr "Language: de\\n"\n\nmsgid "Row"\nmsgstr "{word}"\n')
        assert locales.load("de").gettext("Row") == word
    assert len(compiled) == 2
    for path in (tmp_path / "cache").rglob("*.mo"):
        path.write_bytes(path.read_bytes()[:30])
    assert locales.decimal_mark(locales.load("de")) == ","
    monkeypatch.setenv("XDG_CACHE_HOME", str(locales.path_of("de")))  # No folder can be made there.
    assert locales.load("de").gettext("Row") == "Reihe"
