"""What makes the students' folder launch on Binder: pins, a wheel of labkit, and a README of links."""

import base64
import hashlib
import io
import re
import zipfile
from collections.abc import Mapping
from importlib import metadata
from pathlib import Path
from urllib.parse import quote

import labkit
from labkit.session import own_practicals, trust
from labkit.shipped import BINDER, DATA, JUPYTER
from labkit.teaching.course_file import Course
from labkit.teaching.layout import START
from labkit.teaching.publishing import address
from labkit.teaching.start_page import as_markdown, table_row
from labkit.text import say

_DISTRIBUTION = "fluid_labkit"
_WHEEL = f"{_DISTRIBUTION}-{labkit.__version__}-py3-none-any.whl"
_OWN_CODE = rf"{own_practicals.FOLDER}/\w+\.py"
# The guides' catalogues hold the model answers.
_NOT_FOR_STUDENTS = re.compile(r"_shipped/|locales/[^/]+/guides/")
_POST_BUILD = f"""#!/bin/bash
set -euo pipefail
python -m pip install --no-deps binder/{_WHEEL}
python -m labkit.binder_start {START}
"""


def launch_link(course: Course, notebook: str) -> str:
    repository = address.read(course.repository, course.branch)
    host, path = repository.host, repository.path
    providers = {"github.com": f"gh/{path}", "gitlab.com": f"gl/{quote(path, safe='')}"}
    place = providers.get(host) or f"git/{quote(f'https://{host}/{path}', safe='')}"
    branch, page = quote(repository.branch, safe=""), quote(f"lab/tree/{notebook}", safe="")
    return f"https://mybinder.org/v2/{place}/{branch}?urlpath={page}"


def readme(course: Course) -> bytes:
    rows = [[say("No."), say("Guide, on Binder")], ["---", "---"]]
    for entry in course.entries.values():
        link = f"[{as_markdown(entry.practical.title)}]({launch_link(course, entry.practical.notebook)})"
        rows.append([str(entry.number), link])
    paragraphs = (
        f"# {as_markdown(course.title)}",
        say(
            "[Open the course on Binder]({link}), or go straight to a guide. Nothing has to be installed.",
            link=launch_link(course, START),
        ),
        "\n".join(map(table_row, rows)),
        say(
            "**Binder forgets your work when you leave it or let it stand idle.** It stops a notebook after 10 "
            "minutes without an edit, and deletes your files about 10 minutes later. Download your work file from the "
            "form's Files tab as you go, and upload it when you return."
        ),
        f"## {say('On your own computer')}",
        say("With Python 3.11 or later, in a virtual environment and in this folder:"),
        f"    python -m pip install binder/{_WHEEL}\n    labkit lab .",
        say("The guides are made with labkit, under the MIT licence. The start notebook credits any example data."),
    )
    return ("\n\n".join(paragraphs) + "\n").encode()


def files(course_files: Mapping[str, bytes]) -> dict[str, bytes]:
    pins = {f"binder/{name}": (BINDER / name).read_bytes() for name in ("requirements.txt", "runtime.txt")}
    guides = {
        name: content
        for name, content in course_files.items()
        if name.endswith(".ipynb") or name.startswith("figures/")
    }
    own_code = (content for name, content in course_files.items() if re.fullmatch(_OWN_CODE, name))
    trusted = {trust.SHIPPED: "\n".join(map(trust.digest, own_code)).encode()}
    return pins | {
        "binder/postBuild": _POST_BUILD.encode(),
        f"binder/{_WHEEL}": _wheel({f"notebooks/{name}": content for name, content in guides.items()} | pins | trusted),
        ".gitignore": b"*.work.json\nlogs/\n.labkit/\n.ipynb_checkpoints/\n.venv/\n",
        ".gitattributes": b"binder/postBuild text eol=lf\n*.whl binary\n",
    }


def _wheel(shipped: Mapping[str, bytes]) -> bytes:
    """The running labkit, packed without a build tool or a network, and with the students' notebooks only."""
    package, installed = Path(labkit.__file__).parent, metadata.distribution(_DISTRIBUTION)
    members = {
        f"labkit/{name}": content for name, content in _tree(package).items() if not _NOT_FOR_STUDENTS.match(name)
    }
    members |= {f"labkit/_shipped/data/{name}": content for name, content in _tree(DATA).items()}
    members |= {f"labkit/_shipped/{name}": content for name, content in shipped.items()}
    for part in ("share", "etc"):
        place = f"{_DISTRIBUTION}-{labkit.__version__}.data/data/{part}/jupyter"
        members |= {f"{place}/{name}": content for name, content in _tree(JUPYTER / part).items()}
    about = f"{_DISTRIBUTION}-{labkit.__version__}.dist-info"
    for name in ("METADATA", "entry_points.txt", "licenses/LICENSE"):
        members[f"{about}/{name}"] = (installed.read_text(name) or "").encode()
    members[f"{about}/WHEEL"] = b"Wheel-Version: 1.0\nGenerator: labkit\nRoot-Is-Purelib: true\nTag: py3-none-any\n"
    record = [
        f"{name},sha256={base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b'=').decode()},{len(content)}"
        for name, content in members.items()
    ]
    members[f"{about}/RECORD"] = "\n".join([*record, f"{about}/RECORD,,", ""]).encode()
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in members.items():
            # A bare ZipInfo has a fixed date, so publishing again changes nothing that has not changed.
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def _tree(folder: Path) -> dict[str, bytes]:
    paths = (path for path in sorted(folder.rglob("*")) if path.is_file())
    names = {path.relative_to(folder).as_posix(): path for path in paths}
    return {name: path.read_bytes() for name, path in names.items() if not re.search(r"(^|/)(\.|__pycache__)", name)}
