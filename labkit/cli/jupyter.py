"""Starting JupyterLab or Voila from the environment that labkit itself runs in."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path

from labkit.handover import hand_over
from labkit.shipped import JUPYTER
from labkit.teaching.notebooks import one_cell_notebook


def lab_command(folder: Path, notebook: str, passed_on: Sequence[str]) -> list[str]:
    """The token and the loopback address are Jupyter's defaults, and are left alone."""
    own = [f"--ServerApp.root_dir={folder.resolve()}", f"--LabApp.default_url=/lab/tree/{notebook}"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        own.append("--allow-root")
    return _command("jupyterlab", own, passed_on)


def screen_command(notebook: Path, passed_on: Sequence[str]) -> list[str]:
    """Voila asks for no token unless it is told to."""
    own = [str(notebook), "--Voila.auto_token=True", "--Voila.ip=127.0.0.1"]
    return _command("labkit.cli.screen_server", own, passed_on)


def screen_notebook(practical: str, work: Path) -> bytes:
    return one_cell_notebook(
        f"from labkit.widgets.screen import screen\ndisplay(*screen({practical!r}, {str(work)!r}))"
    )


def start(command: list[str]) -> int:
    """Hand this process over to the server, with labkit's extension on its paths."""
    sys.stdout.flush()
    # The extension beside the package comes first, since an editable install's copy of it may be old or missing.
    first = {
        "PATH": Path(sys.executable).parent,
        "JUPYTER_PATH": JUPYTER / "share",
        "JUPYTER_CONFIG_PATH": JUPYTER / "etc",
    }
    for name, folder in first.items():
        os.environ[name] = os.pathsep.join(filter(None, [str(folder), os.environ.get(name)]))
    return hand_over(command)


def _command(module: str, own: list[str], passed_on: Sequence[str]) -> list[str]:
    """With -P, the server imports nothing from the present folder."""
    given = {option.partition("=")[0] for option in passed_on}
    return [sys.executable, "-P", "-m", module, *(o for o in own if o.partition("=")[0] not in given), *passed_on]
