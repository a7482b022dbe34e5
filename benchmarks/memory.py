"""The peak memory of this process. It is Linux's own, since getrusage would count the parent's too."""

import re
from pathlib import Path


def peak_megabytes() -> float:
    return int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1e3
