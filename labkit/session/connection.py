"""What a live source was opened with, so that a later change of the rig does not pass unseen."""

from labkit.errors import Refusal
from labkit.instruments.wiring.devices import counting, read_live, read_wiring
from labkit.session import sources
from labkit.session.session import Session
from labkit.simulation.benches import bench_on_rig

_Layers = tuple[dict[str, str], ...]


class Connection:
    """``source`` is one of the keys of ``sources.offered``."""

    def __init__(self, session: Session, source: str, seed: str) -> None:
        self._session, self.source, self.seed = session, source, seed
        self._opened_with = self._judged = self._settings()
        self._outdated = False

    def is_outdated(self) -> bool:
        """Whether the source would be read differently if it were opened now."""
        if (settings := self._settings()) != self._judged:
            self._judged = settings
            try:
                self._outdated = self._reading(settings) != self._reading(self._opened_with)
            except Refusal:
                self._outdated = True
        return self._outdated

    def _settings(self) -> _Layers:
        session = self._session
        if self.source == sources.BENCH:
            return session.work.own.rig_file, session.work.own.settings
        if self.source.startswith(sources.COUNTS):
            return (counting(sources.wiring_settings(session), self.source.removeprefix(sources.COUNTS)),)
        return (sources.wiring_settings(session),) if self.source == sources.RIG else ()

    def _reading(self, settings: _Layers) -> object:
        """All that these settings mean to the source."""
        practical = self._session.practical
        if self.source == sources.BENCH:
            bench = bench_on_rig(practical.name, int(self.seed), *settings)[0]
            return bench.gauges, bench.settings
        return read_wiring(settings[0], practical.vocabulary.quantities), read_live(settings[0])
