"""The command that starts a rig file."""

import argparse


def template(options: argparse.Namespace) -> int:
    from labkit.analysis import registry
    from labkit.session import rig_template

    first, *others = map(registry.get, dict.fromkeys([options.practical, *options.others]))
    print(rig_template.write_for_course([first, *others]) if others else rig_template.write(first), end="")
    return 0
