"""The code of docs/writing-a-practical.md, put together as a reader would."""

import re
from pathlib import Path

PAGE = (Path(__file__).resolve().parents[2] / "docs" / "writing-a-practical.md").read_text("utf-8")
BLOCKS = re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)
FILE, ENDING = "tank_orifice.py", "\n\nPRACTICAL = "


def heading(block):
    return block.splitlines()[0].strip().removeprefix("# ")


def with_block(source, block):
    """The file after a block has been put where its first line says."""
    if heading(block) == FILE:
        return block
    if heading(block).startswith("Above the class"):
        return source.replace("\nclass ", f"\n{block}\n\nclass ")
    if heading(block).startswith("In the class"):
        return source.replace(ENDING, f"\n{block}{ENDING}")
    assert heading(block).startswith("In a notebook") or heading(block).endswith(".py")
    return source


def finished():
    source = ""
    for block in BLOCKS:
        source = with_block(source, block)
    return source
