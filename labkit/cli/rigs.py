"""The command that starts a rig file."""

import argparse


def template(options: argparse.Namespace) -> int:
    from labkit.analysis import registry
    from labkit.session import rig_template

    print(rig_template.write(registry.get(options.practical)), end="")
    return 0
