"""A vacuum that comes out above the atmosphere, and the remedy that suits the way its column is marked."""

from labkit.analysis.findings import Finding
from labkit.analysis.frame import Frame
from labkit.quantities.quantity import Quantity
from labkit.text import say, sentences, with_aside

# Several hundred pascals about the atmosphere say nothing of a sign: a gauge's zero can be that far off.
_ZERO = 500.0


def wrong_sign(rows: Frame, gauge: Quantity, symptom: str) -> Finding:
    """``symptom`` is a sentence on why the sign of this column is doubted."""
    return Finding(rows.name, None, gauge.name, sentences(symptom, _remedy(rows, gauge)), "sign")


def is_never_a_vacuum(rows: Frame, gauge: Quantity) -> bool:
    pressures = rows.used(gauge)[gauge]
    return bool(pressures.size and pressures.min() > -_ZERO and pressures.max() > _ZERO)


def _remedy(rows: Frame, gauge: Quantity) -> str:
    datum = rows.units[gauge].datum if gauge in rows.units else ""
    if datum == "vacuum" and rows.used(gauge)[gauge].mean() > 0:
        return say(
            "The column is already marked as a vacuum, so a minus sign makes a reading a pressure above the "
            "atmosphere's. Drop the minus signs."
        )
    if datum == "vacuum":
        return say(
            "The column is marked as a vacuum, which turns its signs. If it holds ordinary gauge pressures, take that "
            "mark off its unit or out of the rig file."
        )
    if datum == "absolute":
        return say("The column is marked as absolute. If it holds vacuums, mark it as a vacuum in place of that.")
    if datum == "gauge":
        return say(
            "The column is marked as a gauge pressure, in which a vacuum is negative. Change the signs, or mark it "
            "as a vacuum in place of that."
        )
    return with_aside(
        say("If it is a vacuum written without its minus sign, mark the column as one, with “vac” after its unit."),
        say('In a rig file, write reads = "vacuum".'),
    )
