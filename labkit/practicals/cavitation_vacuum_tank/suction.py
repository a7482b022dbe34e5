"""What the inlet gauge says of the tank and of the pump: whether there is a vacuum, and room before the onset."""

import math
from statistics import fmean

from labkit.authoring import Frame, Rig, glossary as g
from labkit.errors import Refusal
from labkit.practicals.cavitation_vacuum_tank.maker import suction_loss
from labkit.practicals.cavitation_vacuum_tank.tables import VAPOUR_PRESSURE
from labkit.rigs.pump.pump_rig import NPSH_REQUIRED
from labkit.text import N_, say, sentences

# A vented tank's NPSH may lie this many metres, and this share of the suction pipe's loss, below what the rig says.
_SLACK, _SLACK_OF_LOSS = 0.5, 0.25
# Where nobody has described the suction pipe, a vented tank is one that leaves this share of the atmosphere's head.
_VENTED_SHARE = 0.6
# A head is taken as free of cavitation from this multiple of the NPSH at the onset.
MARGIN = 1.6
_PIPE = ("tank_level", "suction_fittings")


class Suction:
    """The last row of an onset table. ``npsh`` is NaN, and nothing is refused, if the row lacks what that needs."""

    def __init__(self, row: Frame, rig: Rig, *, virtual: bool) -> None:
        self.npsh, self._rig, self._virtual = float(row[NPSH_REQUIRED][-1]), rig, virtual
        self._least_vented = (rig["atmospheric_pressure"] - row[VAPOUR_PRESSURE][-1]) / rig["density"] / rig["gravity"]
        if virtual or all(map(rig.confirmed, _PIPE)):
            loss = suction_loss(row[g.FLOW][-1:], fmean(rig.several("suction_friction_factor") or [math.nan]), rig)[0]
            self._least_vented += rig["tank_level"] - (1 + _SLACK_OF_LOSS) * loss - _SLACK
        else:
            self._least_vented *= _VENTED_SHARE

    def check_for_reference(self, required: float) -> None:
        """Refuse a state whose head may have fallen already. ``required`` is the maker's NPSH, or NaN."""
        if self.npsh < self._least_vented:
            reason = say(
                "The capture was not armed: the inlet pressure shows a vacuum in the tank, so the pump may be "
                "cavitating already. Stop the vacuum pump, vent the tank, and capture again."
            )
            raise Refusal("{reason}", reason=sentences(reason, self._if_mistaken()))
        if self.npsh < MARGIN * required:
            raise Refusal(
                "The capture was not armed: NPSH available is {available} and the maker requires {required}, so the "
                "pump may be cavitating already. Lower the flow or the speed.",
                available=NPSH_REQUIRED.format(self.npsh, 3),
                required=NPSH_REQUIRED.format(required, 3),
            )

    def check_for_onset(self) -> None:
        if self.npsh >= self._least_vented:
            reason = say(
                "No point was recorded: the inlet pressure shows that the tank is vented, and a row of this table is "
                "an onset of cavitation. Draw the vacuum first."
            )
            raise Refusal("{reason}", reason=sentences(reason, self._if_mistaken()))

    def _if_mistaken(self) -> str:
        level, fittings = map(self._rig.named, _PIPE)
        advice = N_("If labkit has misjudged the tank, give your rig's own {level} and {fittings} under Rig.")
        return "" if self._virtual else say(advice, level=level, fittings=fittings)
