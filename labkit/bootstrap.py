"""``python -m labkit.bootstrap COMMAND`` sets up ``.venv`` in a checkout and runs a labkit command, or ``test``, in it.

It needs only pip and the standard library, as the modules that it imports must, and installs nothing outside the
checkout.
"""

import hashlib
import importlib.util
import os
import subprocess
import sys
import venv
from pathlib import Path

from labkit.handover import hand_over
from labkit.text import say

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
PINS = "binder/requirements.txt"
IN_PARALLEL = ("--numprocesses=auto", "--maxprocesses=4")


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - this module is run by whatever Python the user has
        sys.exit(say("labkit needs Python 3.11 or later, and this is {version}.", version=sys.version.split()[0]))
    if not arguments or not (ROOT / "pyproject.toml").exists():
        sys.exit(say("In a checkout of labkit, run: python -m labkit.bootstrap lab (or test, or any labkit command)."))
    testing = arguments[0] == "test"
    install(".[test]" if testing else ".")
    command = [str(PYTHON), "-m", *(["pytest", *IN_PARALLEL, *arguments[1:]] if testing else ["labkit", *arguments])]
    return hand_over(command)


def install(target: str) -> None:
    """Install once, and again whenever the requirements change."""
    wanted = hashlib.sha256(b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", PINS))).hexdigest()
    stamp = ENVIRONMENT / "labkit-installed"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() in (f"{wanted} {target}", f"{wanted} .[test]"):
        return
    print(say("Installing into {folder}. This takes a few minutes, once.", folder=ENVIRONMENT), flush=True)
    # Debian leaves ensurepip out of its Python, so the pip that is already there does the installing.
    outer = importlib.util.find_spec("pip") is not None and Path(sys.prefix) != ENVIRONMENT
    if not PYTHON.exists():
        venv.create(ENVIRONMENT, with_pip=not outer, symlinks=os.name != "nt")
    pip = [sys.executable, "-m", "pip", "--python", str(PYTHON)] if outer else [str(PYTHON), "-m", "pip"]
    command = [*pip, "install", "--quiet", "--disable-pip-version-check", "pip", "--editable", target]
    if subprocess.call([*command, "--constraint", PINS, "--only-binary", "numpy,pandas,matplotlib"], cwd=ROOT):
        print(say("The pinned versions do not install with this Python. Trying the newest that fit."), flush=True)
        if subprocess.call(command, cwd=ROOT):
            sys.exit(say("The installation failed; pip's message is above. Check the network, then run this again."))
    stamp.write_text(f"{wanted} {target}")


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
