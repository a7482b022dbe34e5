"""The words of headings in English and Spanish: which mean the same, which say nothing, and which change a name."""

import re
from functools import lru_cache

from labkit.text import without_accents


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


# The first word of each line is the term that stands for the others, and the lists below hold only terms.
_SYNONYMS = """
    pressure presion press pres
    flow caudal gasto flujo flowrate
    speed velocidad vel velocity revolution revolucion rev vuelta
    torque par moment momento torq couple cupla
    power potencia pot horsepower pwr
    head altura cabeza
    force fuerza
    temperature temperatura temp
    volume volumen vol
    time tiempo duration duracion
    level nivel
    voltage voltaje
    current corriente intensidad
    efficiency rendimiento eficiencia eff
    angle angulo
    inlet entrada in ent intake admision entry entrance input
    outlet salida out sal exit output
    suction aspiracion succion asp aspir suc suct succ
    discharge descarga dis disch desc
    delivery impulsion imp impuls deliv
    upstream before antes arriba
    downstream after despues abajo
    vacuum vacio vac depresion vacuometro vacuometrica manovacuometro
    gauge gage manometer manometro man
    piezometer piezometro piezometric piezometrica piezometrico
    manometric manometrica manometrico
    difference diferencia differential diferencial diff dif delta δ
    drop caida
    loss perdida lost perdido
    rise increase incremento aumento
    shaft eje
    brake freno frenado braking
    mechanical mecanica mecanico mec mech
    electric electrical electrica electrico elec
    rotation rot rotational rotating giro rotacion rotary angular
    tachometer tacometro tacho tach
    flowmeter caudalimetro rotameter rotametro flujometro fluxometro
    wattmeter vatimetro watimetro wattimetro
    dynamometer dinamometro dyno dinamometrica
    water agua fluid fluido liquid liquido
    pump bomba
    turbine turbina
    motor drive
    valve valvula
    opening apertura abertura aperture
    position posicion pos
    nozzle inyector tobera injector
    needle spear aguja
    draft draught
    tube tubo
    tank deposito tanque reservoir sump
    weir vertedero notch
    net neta neto
    orifice orificio diafragma
    side lado ramal
    plate placa
    generator generador alternator alternador dynamo dinamo
    tight tenso taut
    slack flojo
    absolute absoluta absoluto abs
    relative relativa rel
    deflection desnivel deflexion
    set setpoint consigna target objetivo fijado fijada
    supply suministro alimentacion
    static estatica estatico
    dynamic dinamica dinamico
    mercury mercurio hg
    across between entre
"""
_TERMS = {word: group.split()[0] for group in _SYNONYMS.splitlines() for word in group.split()}
_GRAMMAR = _set("of the at on from by for to with through de del al la el los las en por con para que")
_GRAMMAR_BY_PLACE = re.compile(
    r"(?i)\bas(?= [a-z]{4})|"
    r"\ba la\b|\bn[º°o]\.? (?:de|of)\b|['’]s\b|\baguas(?= a)|(?<=[a-z] )in(?= [a-z]{3})"
)

# What a symbol, or a looser word, stands for in a column of each dimension.
KINDS = {
    "pressure": "pressure",
    "head": "head",
    "flow": "flow",
    "rotation": "speed",
    "torque": "torque",
    "power": "power",
    "force": "force",
    "temperature": "temperature",
    "volume": "volume",
    "time": "time",
    "voltage": "voltage",
    "current": "current",
}
SYMBOLS = {
    "pressure": "ph",
    "head": "h",
    "flow": "q",
    "rotation": "nωw",
    "torque": "tmτc",
    "power": "pnw",
    "force": "fw",
    "temperature": "tθ",
    "volume": "v",
    "time": "t",
    "voltage": "uv",
    "current": "i",
    "length": "hx",
    "angle": "αβθφγ",
    "fraction": "xaαη",
}
# Subscripts that make a symbol a theoretical, nominal or partial value: Qt, n0, Hf, Ph.
OTHER_SUBSCRIPTS = {"flow": "0tndc", "rotation": "0nqsu", "head": "0fsvlgze", "power": "0hun", "torque": "0n"}
GAUGE_WORDS = _set("""
    pressure head carga gauge piezometer manometric vacuum difference loss drop deflection tap tapping toma column
    reading lectura
""")
LOOSE_KINDS = {
    "pressure": _set("head carga level gauge piezometer tapping"),
    "head": _set("carga"),
    "force": _set("mass masa load carga weight peso dynamometer balance balanza tension"),
    "length": _set("height head level carga"),
}

# Words that leave any name as it is, and those that leave the names of one dimension so.
NEUTRAL = _set("""
    reading read lectura leido leida measured measurement medido medida medicion med meas observed observado observada
    recorded registrado registrada indicated indicado indicada actual act real experimental exp value valor data dato
    average avg mean medio media promedio sensor transducer transductor transmitter transmisor meter medidor indicator
    indicador display panel digital analog analogue analogico channel canal signal senal test ensayo prueba rig bench
    banco pump turbine machine maquina centrifugal centrifuga pelton francis kaplan instrument instrumento raw logged
    instantaneous instantaneo steady obtained obtenido obtenida shown displayed calibrated calibrado electronic
    electronico probe sonda lab laboratory laboratorio result resultado operating working operacion trabajo
    funcionamiento using via across during durante just justo near cerca junto marca marcado marcada indica screen
    pantalla hand handheld
""")
# These may mark a second column of the same quantity, so they count only where there is no other.
PERHAPS_NEUTRAL = _set("calculated calculado calculada calc computed derived 1 2 3 a b")
_PLACES = "inlet outlet suction discharge delivery upstream downstream"
_PIPING = "water pipe line tube tuberia linea conducto elbow bend codo fitting accesorio"
_DRIVE = "shaft motor brake rotor runner impeller rodete impulsor wheel rueda generator dynamometer coupling"
NEUTRAL_IN = {
    "pressure": _set(f"""
        {_PIPING} static gauge manometric relative absolute piezometer bourdon dial u tap tapping toma flange brida cell
        plate side port point punto section seccion column columna casing voluta volute branch boca compound
    """),
    "head": _set("""
        water total manometric net developed generated delivered desarrollada generada suministrada column effective
        efectiva efectivo util bombeo pumping produced
    """),
    "flow": _set(f"""
        {_PLACES} {_PIPING} rate volume volumetric volumetrico total combined main delivered pumped bombeado impulsado
        turbinado circulante suministrado supply venturi orifice weir nozzle magnetic electromagnetic magnetico
        electromagnetico ultrasonic ultrasonico paddle wheel vortex coriolis contador system circuit circuito loop
        passing flowing entregado descargado aforado plate circula
    """),
    "rotation": _set(f"""
        {_DRIVE} rotation rpm number numero frequency frecuencia encoder optical optico strobe stroboscope laser
    """),
    "torque": _set(f"""
        {_DRIVE} inlet outlet net rotation arm load cell mechanical driving applied aplicado resistente torsor
        accionamiento reaction casing carcasa transmitted transmitido
    """),
    "power": _set("motor inlet total consumed consumption consumida absorbed absorbida drawn supplied"),
    "force": _set("""
        net band belt rope brake spring arm brazo cell celula balance balanza scale bascula side motor applied aplicada
    """),
    "temperature": _set(f"{_PLACES} water tank"),
    "volume": _set("water tank collected recogido recolectado aforado llenado measuring"),
    "time": _set("collect collection fill filling taken llenado aforo stopwatch cronometro tank"),
    "voltage": _set("motor generator supply armature inducido line linea"),
    "current": _set("motor generator supply armature inducido line linea"),
    "length": _set("water over above sobre v setting position lamina depth calado crest cresta hook gauge"),
    "fraction": _set("setting position valve butterfly mariposa percent percentage porcentaje"),
    "angle": _set("setting position valve opening angle butterfly mariposa ball bola closure cierre"),
}

# A column with one of these is not a reading: it was predicted, promised or reduced, or it describes an error.
_NOT_READ = _set("""
    th theo teo teor ideal euler model modelo modelled modeled cfd sim pred fit fitted ajuste ajustado ajustada trend
    maker datasheet spec rated nom design diseno set demand required requerido requerida ref reference referencia corr
    scaled escalado escalada affinity semejanza reduced reducido reducida unit unitario unitaria specific especifico
    especifica 11 ed error err sd std stdev dev sigma σ tolerance tolerancia accuracy precision resolution resolucion
    residual residuo max min limit limite range rango bep opt optimum optimo best literature handbook curve curva duty
    nameplate desired deseado deseada equivalent equivalente homologo homologa converted convertido adjusted referred
    referido published supplier vendor proveedor forecast assumed supuesto proyecto command bias noise ruido ripple
    fluctuation fluctuacion scatter dispersion spread peak pico segun
""")
_STEMS_NOT_READ = _set("""
    theor teoric predic previs expect esperad estim simula manufactur fabricant catalog nominal guarant garanti correct
    correg correcc normali adimension dimensionless uncert incertid deviat desvia varian maxim minim interpol extrapol
    analyt analitic
""")
_NOT_READ_STEMS = tuple(_STEMS_NOT_READ)
# With one of these, a heading names something else than it would without.
OTHER_THINGS = frozenset(KINDS.values()) | _set(f"""
    {_PLACES} efficiency angle level opening difference drop loss rise change variacion d ratio coefficient coeficiente
    coef factor log ln sqrt square squared cuadrado raiz sum suma cumulative acumulado totalizer offset zero cero tare
    tara initial inicial no non sin without negative negativa friction friccion rozamiento leak leakage fuga bypass
    recirculation recirculacion cooling refrigeracion seal sello bearing cojinete air aire oil aceite gas mercury vapour
    vapor saturation saturacion atmospheric atmosferica atm ambient ambiente amb room barometer barometro barometric
    barometrica baro static dynamic total net stagnation kinetic cinetica elevation elevacion cota height lift z
    geometric geometrica geodetic geodesica datum system sistema instalacion npsh npsha npshr diameter diametro bore dia
    radius radio length longitud width ancho distance distancia roughness rugosidad area density densidad hydraulic
    hidraulica hidraulico reactive reactiva apparent aparente synchronous sincronismo sincrona sync ns slip
    deslizamiento runaway embalamiento critical critica shut shutoff stall starting arranque tank venturi orifice weir
    throat garganta pitot vacuum jet chorro water setting motor idle drag windage fan ventilador gross bruto bruta size
    makeup make overflow rebose drain purga priming cebado flush
""")
_KNOWN = frozenset(_TERMS).union(
    NEUTRAL, PERHAPS_NEUTRAL, _NOT_READ, OTHER_THINGS, *NEUTRAL_IN.values(), *LOOSE_KINDS.values()
)
_LETTERS = frozenset("".join(SYMBOLS.values())) | {"δ", "σ", "d"}
_WORD = re.compile(r"[^\W_]+|#")
_RUN_TOGETHER = re.compile(r"(?<=[a-z]{2})(?=[A-Z])|(?<=\d)(?=abs)")
_V_DOT = re.compile(r"(?i)\bv ?dot\b")


def words(text: str) -> list[str]:
    """A name's words, without case, accents or punctuation."""
    if not text.isascii():
        text = without_accents(text.replace("°", "o").replace("º", "o").replace("∆", "Δ"))
    return _WORD.findall(_RUN_TOGETHER.sub(" ", text).lower())


def terms(text: str) -> list[str]:
    """A name's words in one language, with those that were run together taken apart, and without its grammar."""
    text = _GRAMMAR_BY_PLACE.sub(" ", _V_DOT.sub("Q", text))
    return [term for word in words(text) if word not in _GRAMMAR for term in _terms_of(word)]


def is_known(word: str) -> bool:
    return word in _KNOWN or word.startswith(_NOT_READ_STEMS)


def is_not_read(term: str) -> bool:
    return term in _NOT_READ or term.startswith(_NOT_READ_STEMS)


@lru_cache(maxsize=8192)
def _terms_of(word: str) -> tuple[str, ...]:
    for stem in (word, word.removesuffix("s"), word.removesuffix("es")):
        if is_known(stem) and (stem == word or len(stem) > 2):
            return (_TERMS.get(stem, stem),)
    if word in ("b1", "b2"):
        return "pump", word[1]
    if (numbered := re.fullmatch(r"(\D{3,})(\d)", word)) and is_known(_terms_of(numbered[1])[-1]):
        return *_terms_of(numbered[1]), numbered[2]
    symbol, rest = word[0], word[1:]
    if symbol in _LETTERS and (is_known(rest) if len(rest) > 1 else symbol in "δσd" and rest in _LETTERS):
        return "difference" if word in ("dp", "dh") else _TERMS.get(symbol, symbol), _TERMS.get(rest, rest)
    return (word.removesuffix("s") if len(word) > 4 else word,)
