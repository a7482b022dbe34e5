"""A practical's settings together with those that wire its columns to instruments."""

from difflib import get_close_matches

from labkit.instruments.wiring import keys
from labkit.quantities.rig import SECTIONS, Vocabulary
from labkit.text import nearest


class WiredVocabulary(Vocabulary):
    """It also knows such keys as ``devices.counter.address``, ``live.window`` and ``instruments.flow.device``."""

    def knows(self, key: str) -> bool:
        return keys.knows(key) if key.partition(".")[0] in keys.SECTIONS else super().knows(key)

    def _fields(self, name: str) -> tuple[str, ...]:
        """Only a column can be a live channel, and not a constant of the rig."""
        is_column = name in self.quantities and name not in self.gauges
        return (*super()._fields(name), *(keys.CHANNEL if is_column else ()))

    def _check_value(self, key: str, text: str) -> None:
        section, _, rest = key.partition(".")
        name, _, field = rest.partition(".")
        if text.strip() and section in keys.SECTIONS:
            keys.check(key, text)
        elif text.strip() and section == "instruments" and field not in super()._fields(name):
            keys.check_channel(field, text, self.quantities[name])
        else:
            super()._check_value(key, text)

    def _near(self, key: str) -> str:
        section, _, rest = key.partition(".")
        meant = nearest(section, (*SECTIONS, *keys.SECTIONS, "rig")) if rest and rest not in self.parameters else ""
        if meant in keys.SECTIONS and get_close_matches(section.lower(), [meant]):
            return keys.near(meant, rest)
        return super()._near(key)
