"""The form's tabs other than the tables, as the page draws them."""

from collections.abc import Iterator
from typing import Any

from labkit.analysis import tabulate
from labkit.analysis.findings import Finding
from labkit.analysis.propagation import Instrument
from labkit.analysis.result import Analysis, RigValue
from labkit.quantities import accuracy, numbers, units
from labkit.quantities.parameters import Parameter, tidy
from labkit.quantities.quantity import LABEL
from labkit.quantities.rig import BASED_ON, BENCH, DEFAULT, EXAMPLE, METHOD, SET, Rig, setting_label
from labkit.readings.files import questions
from labkit.session.hiding import hides_results
from labkit.session.rig_keys import applies
from labkit.session.session import Session
from labkit.text import N_, english, keyed, say
from labkit.widgets.grid_view import meanings

_GROUPS = {
    "guarantee": N_("The guarantee"),
    "design": N_("The design"),
    "loop": N_("The pipe loop"),
    "rig": N_("The rig"),
    "ambient": N_("Ambient conditions"),
    "metering": N_("How this laboratory measures"),
    "particulars": N_("Particulars for the report"),
    "sizing": N_("Sizing a bench"),
    "method": N_("Constants and shortcuts of the method"),
}


def from_the_example(session: Session) -> list[str]:
    """The dimensions of the student's own rig that are still the example's, without anybody having said so."""
    rig = session.case.given.rig
    if session.work.showing_example or rig.based_on_example or BENCH in rig.sources.values():
        return []
    dimensions = (name for name, each in session.practical.vocabulary.parameters.items() if each.is_dimension)
    return [name for name in dimensions if rig.texts[name] and rig.sources[name] in (DEFAULT, METHOD)]


def settings(session: Session, analysis: Analysis | None, group: str) -> list[dict[str, Any]]:
    rig = session.case.given.rig
    parameters = (each for each in session.practical.vocabulary.parameters.values() if each.group == group)
    shown = [each for each in parameters if rig.knows(each.name) or applies(session.practical, each, rig)]
    return lines(session, analysis, shown)


def lines(session: Session, analysis: Analysis | None, parameters: list[Parameter]) -> list[dict[str, Any]]:
    rig = session.case.given.rig
    constants = {constant.name: constant for constant in analysis.constants} if analysis else {}
    # One that follows from the readings has another source.
    kept = (n for n in from_the_example(session) if n not in constants or constants[n].source == say(rig.sources[n]))
    unconfirmed = list(kept)
    texts = {each.name: _text(each, constants.get(each.name), rig) for each in parameters}
    return [
        {
            "key": name,
            "label": _label(parameter, constants.get(name), rig),
            "help": parameter.help,
            "text": _in_box(parameter, texts[name]),
            "kept": english(texts[name]),
            "source": constants[name].source if name in constants else say(rig.sources[name]),
            "choices": _choices(parameter),
            "many": parameter.many or parameter.quantity.dimension == LABEL,
            "automatic": parameter.group == "analysis",
            "unit": "" if parameter.quantity.unit == "-" else units.pretty(parameter.quantity.unit),
            "unconfirmed": name in unconfirmed,
        }
        for name, parameter in ((each.name, each) for each in parameters)
    ]


def _label(parameter: Parameter, constant: RigValue | None, rig: Rig) -> str:
    """It gives the degrees fitted if the box does not."""
    if constant and constant.lowered and _text(parameter, constant, rig) != constant.text:
        return say("{label} (fitted: {degrees})", label=constant.label, degrees=constant.text)
    return parameter.quantity.label


def _text(parameter: Parameter, constant: RigValue | None, rig: Rig) -> str:
    """A menu is set by its choice's key. What was typed into a box keeps its digits."""
    written = rig.texts[parameter.name]
    if parameter.choices:
        return keyed(constant.text if constant else parameter.shown(written))
    if rig.sources[parameter.name] == SET and parameter.quantity.dimension != LABEL:
        return units.pretty(written)
    if constant and constant.lowered and not constant.text.isdigit():
        return written
    return constant.text if constant else parameter.shown(written)


def _in_box(parameter: Parameter, text: str) -> str:
    is_words = parameter.choices or parameter.quantity.dimension == LABEL
    return text if is_words else numbers.editable(text, many=parameter.many)


def _choices(parameter: Parameter) -> list[tuple[str, str]]:
    """An option without a default is shown as unset, or its first choice would seem to be in use."""
    choices = list(zip(parameter.choices, parameter.choice_labels, strict=True))
    return [("", say("Not stated")), *choices] if choices and not parameter.default else choices


def rig(session: Session, analysis: Analysis | None) -> dict[str, Any]:
    groups = [{"title": say(title), "settings": settings(session, analysis, group)} for group, title in _GROUPS.items()]
    instruments = [
        setting
        for each in (analysis.instruments if analysis else ())
        for setting in _instrument_settings(session, each)
    ]
    whose = {"title": say("Whose rig it is"), "settings": list(_based_on(session))}
    return {"groups": [whose, *groups, {"title": say("Instruments"), "settings": instruments}]}


def _based_on(session: Session) -> Iterator[dict[str, Any]]:
    """A rig file that has said it cannot be overruled by a blank, so it leaves no choice."""
    rig = session.case.given.rig
    if not session.work.showing_example:
        own = [] if session.case.test.rig_file.get(BASED_ON, "").strip() else [("", say("My own"))]
        yield {
            "key": BASED_ON,
            "label": rig.vocabulary.label(BASED_ON),
            "help": say("On your own rig, give each dimension below, or keep the example's where it is the same."),
            "text": EXAMPLE if rig.based_on_example else "",
            "source": say(rig.sources[BASED_ON]) if rig.based_on_example else "",
            "choices": [*own, (EXAMPLE, say("The guide's"))],
        }


def _instrument_settings(session: Session, instrument: Instrument) -> Iterator[dict[str, Any]]:
    for field, text, advice in (
        ("resolution", instrument.resolution, say("With its unit.")),
        ("accuracy", instrument.accuracy, say("Such as 0.5 %, 1.6 % of 4 bar, or 0.02 bar.")),
    ):
        key = f"instruments.{instrument.name}.{field}"
        source = session.case.given.rig.sources.get(key, N_("as for the other gauge"))
        if text:
            yield {
                "key": key,
                "label": setting_label(field, instrument.label),
                "help": advice,
                "text": accuracy.editable(text) if field == "accuracy" else numbers.editable(tidy(text)),
                "source": say("assumed") if field in instrument.assumed else say(source),
                "choices": (),
            }


def results(session: Session, analysis: Analysis) -> list[dict[str, Any]]:
    if hides_results(session):
        title = say("The results appear once your own calculation of them has passed the check below.")
        return [{"title": title, "rows": []}]
    main = session.practical.tables[0]
    read = {channel.quantity for channel in session.case.given.channels(main.name)}
    dominant = [
        [column.quantity.label, column.dominant]
        for column in analysis.analysed_tables[main.name].numbers
        if column.dominant and column.quantity in main.derived and column.quantity not in read
    ]
    sections = [
        (say("Results, with their 95 % uncertainty"), tabulate.result_rows(analysis)),
        *((table.title, tabulate.table_rows(table, errors=True)) for table in analysis.result_tables),
        (say("Fitted curves"), tabulate.fit_rows(analysis)),
        (say("What limits each derived column"), [[say("Column"), say("Largest source of uncertainty")], *dominant]),
        (say("The rig behind these results"), tabulate.rig_rows(analysis)),
    ]
    return [{"title": title, "rows": rows} for title, rows in sections if len(rows) > 1]


def findings(session: Session, analysis: Analysis) -> list[dict[str, Any]]:
    """A row that is still being typed is not yet at fault for its empty cells."""

    def unfinished(finding: Finding) -> bool:
        size = analysis.analysed_tables[finding.table].size
        return (finding.kind == "empty" and finding.row == size) or (
            finding.kind == "missing" and size == 1 and typing(finding)
        )

    def typing(finding: Finding) -> bool:
        return any(column.quantity == finding.column for column in session.sheet(finding.table).columns)

    return [
        {"table": finding.table, "row": finding.row, "text": tabulate.finding_text(finding, analysis)}
        for finding in analysis.findings[:300]
        if finding.kind != "unclear" and not unfinished(finding)
    ]


def columns(session: Session, *, only_unclear: bool = False) -> list[dict[str, Any]]:
    """How each column was read, or only the unclear ones, with everything else that it could be."""
    tables = []
    for spec in session.practical.tables:
        sheet = session.sheet(spec.name)
        unclear = [question.index for question in questions.of(sheet, session.layout(spec.name))]
        shown = {index: sheet.columns[index] for index in (unclear if only_unclear else range(len(sheet.columns)))}
        listed = [
            {
                "index": index,
                "heading": tabulate.heading_as_read(column, session.layout(spec.name)),
                "name": column.quantity,
                "unit": column.unit,
                "doubt": column.doubt,
            }
            for index, column in shown.items()
        ]
        if listed and (sheet.rows or not spec.reference):
            tables.append(
                {
                    "table": spec.name,
                    "title": spec.title,
                    "source": sheet.source,
                    "remarks": sheet.remarks,
                    "size": len(sheet.columns),
                    "columns": listed,
                    "meanings": meanings(session.layout(spec.name)),
                }
            )
    return tables


def two_way_number(session: Session, table: str) -> str:
    """A cell such as 1,450 that waits to be told what its mark means."""
    sheet = session.sheet(table)
    cells = (sheet.rows[row].cells[column] for row, column in session.case.given.parsed[table].problems)
    return next((cell for cell in cells if (written := numbers.scan(cell)) and written.grouped is not None), "")
