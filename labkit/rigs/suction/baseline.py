"""Whether cavitation runs agree with their baseline where they are still clear of cavitation."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from labkit.analysis.findings import Finding
from labkit.arrays import Array
from labkit.quantities.glossary import EFFICIENCY, HEAD
from labkit.text import all_of, say, say_count

# In m of NPSH above a run's lowest. Within the first a pump may be cavitating, and beyond the second hardly.
_CLEAR, _SURELY_CLEAR = 0.8, 2.0
# An offset matters if it is this share of the loss of head that marks the onset, and never within gauges' errors.
_MATERIAL, _LEAST = 2 / 3, 0.02


def offset(ratios: Array, margins: Array, drop: float) -> float:
    """By what share a run's heads stand above the baseline clear of cavitation; 0 unless that spoils its onset.

    ``ratios`` are its heads over the baseline's, and ``margins`` its NPSH in m above any datum. A run that begins in
    cavitation also begins below the baseline, but its head goes on falling with the margin.
    """
    known = np.isfinite(ratios) & np.isfinite(margins)
    if not known.any():
        return 0.0
    ratios, margins = ratios[known], margins[known] - margins[known].min()
    if margins.max() < _CLEAR:
        # One inlet pressure with the flow raised, or a run only just begun: a level head shows as well.
        clear = ratios[: len(ratios) // 2] if len(ratios) > 5 else ratios[:0]
    else:
        clear = ratios[margins >= max(_CLEAR, margins.max() / 2)]
    if len(clear) < (1 if margins.max() > _SURELY_CLEAR else 2):
        return 0.0
    share = float(np.median(clear)) - 1
    if share < 0 and margins.max() < _SURELY_CLEAR and np.ptp(clear) > drop / 2:
        return 0.0
    noise = 2 * float(clear.std(ddof=1)) / math.sqrt(len(clear)) if len(clear) > 1 else _LEAST
    # Above the baseline an onset is only found late, while below it there may be none.
    limit = max(_LEAST, drop if share > 0 else _MATERIAL * drop, noise)
    return share if abs(share) > limit else 0.0


def findings(table: str, offsets: Mapping[str, float], drop: float, baseline: str) -> Iterator[Finding]:
    """One finding for all the runs. ``offsets`` are by run, and ``baseline`` is the title of its ``table``."""
    if not (apart := {name: share for name, share in offsets.items() if share}):
        return
    worst = max(apart.values(), key=abs)
    names = [name for name, share in apart.items() if share * worst > 0]
    words = {"names": all_of(names), "gap": EFFICIENCY.format(abs(worst), 2), "title": baseline}
    if worst < 0:
        symptom = say_count(
            "Well clear of cavitation, run {names} is already {gap} below the baseline, which is the table {title}.",
            "Well clear of cavitation, runs {names} are already up to {gap} below the baseline, which is the table "
            "{title}.",
            len(names),
            **words,
        )
    else:
        symptom = say_count(
            "Well clear of cavitation, run {names} is {gap} above the baseline, which is the table {title}.",
            "Well clear of cavitation, runs {names} are up to {gap} above the baseline, which is the table {title}.",
            len(names),
            **words,
        )
    advice = say(
        "So the trouble is the baseline, and a loss of {drop} from it does not mark the onset. It may come from "
        "another day, speed or pump, or from other gauges. Keep the runs, and measure the baseline as they were "
        "measured, with the suction valve open.",
        drop=EFFICIENCY.format(drop),
    )
    yield Finding(table, None, HEAD.name, f"{symptom} {advice}", "baseline")
