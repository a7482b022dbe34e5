"""What the title of a table, or the name of its sheet, says of where its numbers came from."""

import re
from collections.abc import Iterable
from enum import IntEnum
from functools import lru_cache

from labkit.readings.files import headers

_LONGEST = 12
_FOREIGN = re.compile(
    r"makers?|manufacturers?|vendors?|suppliers?|oem|factory|catalog\w*|datasheet|brochure|nameplate|handbook|textbook|"
    r"literature|published|predict\w*|theor\w+|expected|cfd|simulations?|simulated|numerical|extrapola\w+|forecast|ideal|"
    r"fabricantes?|fabrica|proveedor|ficha|predicc\w+|predich\w+|teori\w+|previst\w+|esperad\w+|simulacion\w*|"
    r"simulad\w+|bibliografia|hersteller\w*|katalog\w*|fabricant|constructeur|costruttore"
)
_FOREIGN_PHRASE = re.compile(
    r"\b(spec|specification) sheet\b|\bhoja (de )?caracteristicas\b|\b(system|installation) curve\b|"
    r"\bcurva (de la |del )?(instalacion|sistema|resistente)\b|"
    r"^((from|the|curva|datos|valores|resultados|segun|del?|el) )*modelo?( (curve|data|values|output|results))?$"
)
_WORKED = re.compile(
    r"results?|resultados?|calcul\w+|calcs?|computed|derived|worked|processed|procesad\w+|corrected|corregid\w+|"
    r"scaled|escalad\w+|fit|fitted|ajuste|ajustad\w+|interpola\w+|summary|resumen|analysis|analisis|modelo?|"
    r"estima\w+|example|ejemplo|solutions?|solucion"
)
# A data sheet is a maker's, or the form that a student fills in.
_WORKED_PHRASE = re.compile(r"data sheet|hoja de datos|^(?=.*\d ?rpm).*(affinity|similarity|afinidad|semejanza)")
_MEASURED = re.compile(r"measure\w+|readings?|raw|observ\w+|experiment\w*|medid\w+|medicion\w*|lecturas?|brutos")
_FURTHER = re.compile(
    r"runs?|tests?|trials?|sweeps?|series?|sets?|repe\w+|again|page|cont|continu\w+|part|day|session|group|"
    r"increasing|decreasing|rising|falling|opening|closing|up|down|back|return|ensayos?|pruebas?|tanda|barrido|"
    r"pagina|parte|dia|sesion|grupo|subida|bajada|ida|vuelta|abriendo|cerrando|\w*creciente|\w+scendente"
)
_COUNT = re.compile(
    r"runs?|tests?|trials?|sweeps?|series?|sets?|data|repe\w+|page|of|part|day|date|session|table|sheet|no|"
    r"ensayos?|pruebas?|tanda|barrido|pagina|de|parte|dia|fecha|sesion|tabla|hoja"
)
# The title of a whole report, which may speak of anything.
_REPORT = {"lab", "laboratory", "laboratorio", "practical", "practica", "comparison", "comparacion"}
_OF_OTHERS = {"reference", "referencia", "previous", "anterior", "year", "ano", "typical", "rated", "guaranteed"}
_BOTH = {"and", "vs", "versus", "against", "y", "frente"}
# "Manufacturer: Acme" and "Model NK32" describe the machine that was tested.
_PARTICULAR = re.compile(
    r"\b(manufacturer|maker|vendor|supplier|fabricante|proveedor)\s*[:=]\s*\S+|\bmodelo?\s*([:=]\s*\S+|[A-Z]*-?\d\S*)",
    re.IGNORECASE,
)
_ASIDE = re.compile(r"\b(as|than|not|como|lo|no) (expected|predicted|ideal|esperado|previsto)\b", re.IGNORECASE)


class Source(IntEnum):
    """In rising order of its claim to be the readings."""

    FOREIGN = 0
    """A maker's curve or a prediction."""
    WORKED = 1
    """Results, though some call their readings that."""
    UNSTATED = 2
    MEASURED = 3


@lru_cache(maxsize=4096)
def source_of(text: str) -> Source:
    said = [word for word in headers.words(_ASIDE.sub(" ", _PARTICULAR.sub(" ", text[:200]))) if word != "#"]
    measured = any(map(_MEASURED.fullmatch, said))
    if len(said) > _LONGEST or (len(said) > 3 and _REPORT & set(said)) or (measured and _BOTH & set(said)):
        return Source.UNSTATED
    if any(map(_FOREIGN.fullmatch, said)) or _FOREIGN_PHRASE.search(" ".join(said)):
        return Source.FOREIGN
    if measured and not {"from", "partir"} & set(said):
        return Source.MEASURED
    doubtful = any(map(_WORKED.fullmatch, said)) or _WORKED_PHRASE.search(" ".join(said))
    return Source.WORKED if doubtful else Source.UNSTATED


def nearest_source(texts: Iterable[str]) -> tuple[Source, str]:
    """What the last of these titles that says anything says, and that title."""
    stated = [(source, text) for text in texts if (source := source_of(text)) is not Source.UNSTATED]
    return stated[-1] if stated else (Source.UNSTATED, "")


def is_field(cell: str) -> bool:
    """Whether a cell is the name of a particular of the machine, whose value stands in the next."""
    return bool(_PARTICULAR.search(f"{cell[:40].rstrip(':= ')}: x"))


def is_sentence(text: str) -> bool:
    """A long note, unless it speaks of a maker or a prediction."""
    said = headers.words(text[:200])
    return len(said) > _LONGEST and not any(map(_FOREIGN.fullmatch, said))


def gives_a_source(text: str) -> bool:
    """Such a line stands below the table that it is about."""
    return headers.words(text[:20])[:1] in (["source"], ["fuente"])


def says_more_readings(text: str) -> bool:
    """Such as ``Run 2``, ``continued`` or ``Closing the valve``."""
    said = headers.words(text[:200])
    more = any(_FURTHER.fullmatch(word) or _MEASURED.fullmatch(word) for word in said)
    return more and _OF_OTHERS.isdisjoint(said)


def is_count(name: str) -> bool:
    """Whether a name in a title only counts runs or pages, as in ``Run 2``."""
    return all(_COUNT.fullmatch(word) for word in headers.words(name[:200]))


def is_page(text: str) -> bool:
    return bool({"page", "pagina", "pag"} & set(headers.words(text[:200])))


def are_alike(one: str, other: str) -> bool:
    """Whether two titles follow one pattern, as ``Position A`` and ``Position B`` do."""
    patterns = [re.sub(r"\d[\d.,]*", " 0 ", text[:200].lower()).split() for text in (one, other)]
    if len(patterns[0]) != len(patterns[1]):
        return False
    differing = [pair for pair in zip(*patterns, strict=True) if pair[0] != pair[1] and len("".join(pair)) > 2]
    return len(differing) <= (len(patterns[0]) > 1) and all(min(map(len, pair)) > 1 for pair in differing)
