"""Run by Binder's postBuild: completes the start page, trusts the course beside it, and makes JupyterLab open on it."""

import json
import sys
from pathlib import Path

from labkit import language
from labkit.teaching import start_page
from labkit.teaching.opening import guides


def prepare(notebook: str, environment: Path) -> None:
    with language.speaking(language.of_folder(Path(notebook).parent)):
        Path(notebook).write_bytes(start_page.completed(Path(notebook)))
    guides.vouch_for(Path(notebook).parent)
    settings = environment / "etc" / "jupyter" / "jupyter_lab_config.json"
    content = json.loads(settings.read_text(encoding="utf-8")) if settings.exists() else {}
    content.setdefault("LabApp", {})["default_url"] = f"/lab/tree/{notebook}"
    settings.parent.mkdir(parents=True, exist_ok=True)
    settings.write_text(json.dumps(content), encoding="utf-8")


if __name__ == "__main__":
    prepare(sys.argv[1], Path(sys.prefix))
