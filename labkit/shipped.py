"""Where the notebooks, data and Binder files are, in a wheel or in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
ROOT = _PACKAGE / "_shipped" if (_PACKAGE / "_shipped").is_dir() else _PACKAGE.parent
NOTEBOOKS = ROOT / "notebooks"
DATA = ROOT / "data"
BINDER = ROOT / "binder"
# The JupyterLab extension. An installation copies its folders to share/jupyter and etc/jupyter.
JUPYTER = _PACKAGE / "jupyter"
