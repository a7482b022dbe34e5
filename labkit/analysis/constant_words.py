"""What a heading or a constant's name speaks of, in a few ideas that both languages share."""

import re
from collections.abc import Iterable
from functools import lru_cache

from labkit.quantities.parameters import Parameter
from labkit.readings.files import headers

Ideas = frozenset[str]

# The first word of each line stands for the others.
_SYNONYMS = (
    "diameter diameters diam dia bore d id di diametro diametros ø φ ϕ",
    "radius radio",
    "area areas a section seccion",
    "velocity velocities vel v u c speed velocidad velocidades",
    "head heads carga",
    "height elevation elev z cota desnivel altura",
    "difference diff delta δ diferencia",
    "length distance l longitud largo distancia",
    "arm lever brazo palanca",
    "width ancho anchura",
    "thickness espesor",
    "angle angulo",
    "inlet in suction suc s upstream intake entry 1 entrada ent aspiracion asp succion admision",
    "outlet out discharge delivery downstream exit 2 salida sal impulsion imp descarga",
    "pipe tube line duct tuberia tubo conducto caneria",
    "impeller runner wheel rotor rodete impulsor rueda",
    "throat garganta",
    "brake drum pulley freno tambor polea",
    "torque par",
    "gauge gauges manometro manometros",
    "wall pared",
    "notch weir vertedero",
    "roughness rugosidad",
    "friction friccion",
    "coefficient coef coeff coeficiente",
    "density rho ρ densidad",
    "gravity g gravedad",
    "atmospheric barometric barometer atm atmosferica barometrica",
    "pressure p presion",
)
_ABBREVIATIONS = {"cd": "discharge coefficient", "dz": "height", "δz": "height", "hv": "velocity head"}
_MEANING = {word: line.split()[0] for line in _SYNONYMS for word in line.split()}
_FILLERS = {
    *("of", "the", "at", "on", "between", "de", "del", "la", "el", "los", "en", "entre", "side", "rig"),
    *("mean", "average", "avg", "media", "medio", "promedio", "cross", "sectional", "transversal"),
    *("water", "fluid", "agua", "fluido", "pump", "bomba", "turbine", "turbina"),
    *("inner", "inside", "internal", "int", "interior", "interno", "interna"),
    *("calculated", "calc", "measured", "calculada", "medida", "medido"),
}
# They help to choose among constants, but a heading may have them where the constant's name has not.
INCIDENTAL = frozenset({"pipe", "gauge", "head", "difference", "torque", "brake"})


@lru_cache(maxsize=1024)
def of_heading(heading: str) -> tuple[Ideas, str]:
    """Its ideas and its unit, which is empty if it has none."""
    unit, said = headers.read(heading, ()).unit, heading[:200]
    if unit:
        before, found, after = said.rpartition(unit)
        said = re.sub(r"\s(?:in|en)\s*$", "", before) + " " + after if found else re.sub(r"[\[(].*", "", said)
    ideas = _ideas(headers.words(re.sub(r"(?i)[vuc]\^?[2²] ?/ ?\(?2 ?g\)?", " hv ", said)))
    # A symbol beside a name, as in "Elevation head He", adds nothing to it.
    return frozenset(idea for idea in ideas if len(idea) > 2), unit


def of_constant(parameter: Parameter) -> tuple[Ideas, Ideas]:
    """The ideas of its key, and those of its label in English."""
    return _of_name(parameter.name), _of_name(vars(parameter.quantity)["label"])


@lru_cache(maxsize=1024)
def _of_name(name: str) -> Ideas:
    return _ideas(headers.words(name))


def _ideas(words: Iterable[str]) -> Ideas:
    parts = (part for word in words if word not in _FILLERS for part in _parts(word))
    ideas = frozenset(_MEANING.get(part, part) for part in parts)
    return ideas - {"length"} if "arm" in ideas else ideas


def _parts(word: str) -> list[str]:
    """A symbol may have its subscript run on, as in D1, vout or Ds."""
    if word in _ABBREVIATIONS:
        return _ABBREVIATIONS[word].split()
    subscript = {"d": "outlet"}.get(word[1:]) or _MEANING.get(word[1:])
    if word not in _MEANING and word[0] in "dvucaz" and subscript in ("inlet", "outlet"):
        return [word[0], subscript]
    return [word]
