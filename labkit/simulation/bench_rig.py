"""Which settings of a laboratory's rig hold for a virtual bench, whose machine is its own."""

from collections.abc import Mapping

from labkit.quantities.rig import BASED_ON, STARTING_VALUES, Settings, Vocabulary

# Among the settings that a bench's rows bring, it says that they describe all the apparatus and a rig file adds none.
WHOLE = "whole_rig"
_APPARATUS = ("rig", "loop", "ambient", "metering")


def is_apparatus(key: str, vocabulary: Vocabulary) -> bool:
    """Whether it describes the machine, its water or its meters, and not how readings are read in or analysed."""
    if parameter := vocabulary.parameters.get(key.removeprefix(f"{STARTING_VALUES}.")):
        return parameter.is_dimension or parameter.group in _APPARATUS
    return key == BASED_ON or is_metering(key, vocabulary) or _field(key) == "scatter"


def is_metering(key: str, vocabulary: Vocabulary) -> bool:
    """Whether a bench takes it over from the laboratory's rig."""
    if parameter := vocabulary.parameters.get(key):
        return parameter.group == "metering"
    return key.startswith("fixed.") or _field(key) in ("resolution", "reads")


def is_unit(key: str) -> bool:
    """A column's heading has its unit, so that need not travel with the rows."""
    return _field(key) == "unit"


def beside(brought: Mapping[str, str], settings: Settings, vocabulary: Vocabulary) -> Settings:
    """What is left of a rig file's settings beside those that simulated rows have ``brought``."""
    if WHOLE not in brought:
        return settings
    return {key: text for key, text in settings.items() if not is_apparatus(key, vocabulary)}


def _field(key: str) -> str:
    return key.rpartition(".")[2] if key.startswith("instruments.") else ""
