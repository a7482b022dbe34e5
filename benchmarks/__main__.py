import importlib
import os
import platform
import sys

NAMES = (
    "streaming",
    "hammer",
    "hammer_validation",
    "traces",
    "startup",
    "scaling",
    "hills",
    "summits",
    "benches",
    "slips",
    "hints",
    "laboratories",
    "marking",
    "redraw",
    "long_report",
)

if sys.argv[1:2] == ["laboratories"] and not set(sys.argv[2:]) & {*NAMES, "hub"}:
    sys.exit(importlib.import_module("benchmarks.laboratories.command").main(sys.argv[2:]))
if unknown := set(sys.argv[1:]) - {*NAMES, "hub"}:
    sys.exit(f"No benchmark is called {unknown.pop()}. Choose among: {', '.join(NAMES)}, hub.")
print(f"Python {platform.python_version()}, {platform.system()} {platform.machine()}, {os.cpu_count()} cores")
for name in sys.argv[1:] or NAMES:
    print(f"\n## {name}\n\n| What | Figure | Target |\n|---|---|---|", flush=True)
    for row in importlib.import_module(f"benchmarks.{name}").measure():
        print(f"| {' | '.join(row)} |", flush=True)
