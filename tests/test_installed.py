import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent


@pytest.mark.skipif(
    not os.environ.get("LABKIT_INSTALL_TESTS"), reason="It needs the network; set LABKIT_INSTALL_TESTS=1."
)
def test_a_built_wheel_works_outside_the_checkout(tmp_path):
    source, target = tmp_path / "source", tmp_path / "site"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "__pycache__", "labkit-course"))
    subprocess.run([sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", target, source], check=True)
    shutil.rmtree(source)

    def run(*arguments):
        variables = os.environ | {"PYTHONPATH": str(target)}
        return subprocess.check_output([sys.executable, *arguments], cwd=tmp_path, env=variables, text=True)

    assert run("-c", "import labkit.shipped as s; print(s.DATA)").startswith(str(target))
    assert json.loads(run("-m", "labkit", "verify", "pump-curves", "--json"))[0]["reproduced"] == 210
    assert (target / "share/jupyter/labextensions/labkit/static/entry.js").exists()
    assert (target / "etc/jupyter/jupyter_server_config.d/labkit.json").exists()
    run("-m", "labkit", "init", "course")
    assert (tmp_path / "course" / "figures" / "pump-rig.svg").exists()
    assert "application/vnd.jupyter.widget" in run(
        "-c", "import labkit; print(labkit.form('pump-curves')._repr_mimebundle_())"
    )
