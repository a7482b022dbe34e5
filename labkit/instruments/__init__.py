"""Live readings from real instruments, a virtual bench or a log, behind one interface."""

from pathlib import Path


def log_as_csv(path: Path | str) -> str:
    """A log of live readings as a CSV table."""
    # Every form imports this package to check the rig's wiring, and should not wait for the drivers.
    from labkit.instruments import export

    return export.log_as_csv(Path(path))
