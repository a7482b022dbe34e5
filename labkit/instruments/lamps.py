"""The indicator lamps of a PLC: its level switches, pump enables and solenoids."""

from dataclasses import dataclass

from labkit.text import N_, all_of, say, say_count

_LEVEL = {
    True: (N_("Level {name}: ok"), "good"),
    False: (N_("Level {name}: low"), "bad"),
    None: (N_("Level {name}: unknown"), "bad"),
}
_PUMP = {
    True: (N_("Pump {name}: enabled"), "active"),
    False: (N_("Pump {name}: off"), "idle"),
    None: (N_("Pump {name}: unknown"), "bad"),
}


@dataclass(frozen=True)
class Lamps:
    """Each level switch (true with enough water), pump enable and solenoid by name. None is unknown."""

    levels: dict[str, bool | None]
    pumps: dict[str, bool | None]
    solenoids: dict[str, bool | None]

    def in_words(self) -> list[tuple[str, str]]:
        """Each lamp's words, and whether it is good, bad, active or idle."""
        shown = [(name, *_LEVEL[state]) for name, state in self.levels.items()]
        shown += [(name, *_PUMP[state]) for name, state in self.pumps.items()]
        lamps = [(say(message, name=name), look) for name, message, look in shown]
        if None in self.solenoids.values():
            lamps.append((say("Solenoids: unknown"), "bad"))
        elif on := [name for name, state in self.solenoids.items() if state]:
            words = say_count("Solenoid {names}: open", "Solenoids {names}: open", len(on), names=all_of(on))
            lamps.append((words, "active"))
        elif self.solenoids:
            lamps.append((say("Solenoids: all shut"), "idle"))
        return lamps
