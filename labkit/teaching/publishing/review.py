"""What an instructor should know of a course before handing it out. Each remark has a kind that programs can read."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from labkit.analysis import example_rig
from labkit.analysis.findings import Finding
from labkit.analysis.table import Table
from labkit.decode import read_bytes
from labkit.quantities.rig import STARTING_VALUE, Rig
from labkit.readings.sheet import Column, Sheet
from labkit.readings.work import METHODS
from labkit.session import examples, rig_keys, rig_sections
from labkit.session.case import Case
from labkit.session.rig_loading import MAKER_TABLE
from labkit.shipped import NOTEBOOKS
from labkit.simulation import benches
from labkit.teaching.course_file import Course
from labkit.teaching.layout import START
from labkit.teaching.tailoring import Guide
from labkit.text import all_of, keyed, quoted, say, say_count


@dataclass(frozen=True)
class Remark:
    """``place`` is a practical or a file, and ``names`` are the keys, cells or rows that it is about."""

    kind: str
    place: str
    text: str
    names: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"{self.place}: {self.text}"


def remarks(course: Course, guides: Sequence[Guide]) -> Iterator[Remark]:
    for guide in (guide for guide in guides if guide.practical.tables):
        yield from _on_the_rig(guide)
        yield from _on_the_makers_curve(guide)
        yield from _on_unchosen_meters(guide)
        yield from _on_an_own_example(guide)
        yield from _on_the_reference(guide)
    yield from _shared_settings(course)
    yield from _left_out(course)


def on_edit(file: str, cell: Any) -> Remark:
    text = say(
        "You have edited text that would otherwise follow the rig, in the cell that begins {words}. It is published as "
        "you wrote it, so check its numbers.",
        words=quoted(cell.source, 40),
    )
    return Remark("edited", file, text, (cell.id,))


def _on_the_rig(guide: Guide) -> Iterator[Remark]:
    name, rig = guide.practical.name, guide.blank.given.rig
    unstated = _taken_from_example(guide)
    if made_up := tuple(key for key in unstated if rig.sources[key] == STARTING_VALUE):
        text = say(
            "The rig file does not give {keys}. The guide asks the students, and the form starts from made-up values.",
            keys=all_of(made_up),
        )
        yield Remark("unknown_constant", name, text, made_up)
    if taken := tuple(key for key in unstated if key not in made_up):
        text = say_count(
            "This dimension is still the example's: {constants}. Give yours in the rig file. If your rig is the "
            'example\'s, write based_on = "example" there.',
            "These dimensions are still the example's: {constants}. Give yours in the rig file. If your rig is the "
            'example\'s, write based_on = "example" there.',
            len(taken),
            constants=keyed(example_rig.listed(taken, rig)),
        )
        yield Remark("example_rig", name, text, taken)
    wanted = () if guide.shows_example else guide.passages.asked_for()
    if asked := tuple(key for key in wanted if not rig.confirmed(key)):
        text = say(
            "The rig file does not give {keys}. The guide asks the students, and until then the form makes an "
            "assumption.",
            keys=all_of(asked),
        )
        yield Remark("unknown_constant", name, text, asked)
    logged = {quantity.name for table in guide.practical.tables for quantity in table.columns(rig)}
    needed = tuple(
        key
        for key, parameter in guide.practical.vocabulary.parameters.items()
        if parameter.group == "metering" and parameter.only_with and not (rig.knows(key) or key in logged)
        if rig.choice(parameter.only_with[0]) in parameter.only_with[1:]
    )
    if needed:
        text = say(
            "The rig file does not give {keys}, which its meters need. The guide asks the students.",
            keys=all_of(needed),
        )
        yield Remark("unknown_constant", name, text, needed)


def _on_the_makers_curve(guide: Guide) -> Iterator[Remark]:
    rig, key = guide.blank.given.rig, "maker_speed"
    if guide.rig.has_table(MAKER_TABLE) and key in rig.values and not rig.confirmed(key):
        text = say(
            "The rig file gives a maker's curve, but not {key}. The form assumes a speed for that curve, so the "
            "comparison with it may be wrong.",
            key=key,
        )
        yield Remark("unknown_constant", guide.practical.name, text, (key,))


def _on_an_own_example(guide: Guide) -> Iterator[Remark]:
    """An instructor who changes a practical's code may forget the readings on which its form opens."""
    practical = guide.practical
    if not practical.file or not guide.shows_example or guide.reference:
        return
    case = Case(practical, examples.example(practical).test, METHODS[0], say("Example"))
    for finding in (each for each in case.analysis.findings if each.kind == "missing"):
        text = say(
            "The form opens on an example that does not suit the practical's code. {finding} Renew the readings in "
            "{folder}, or give a reference in the course file.",
            finding=finding.with_keys().message,
            folder=practical.data,
        )
        yield Remark("unsuited_example", practical.name, text, (finding.table,))


def _on_unchosen_meters(guide: Guide) -> Iterator[Remark]:
    """An instrument is described that only another choice of meter would read, and the form's own is not."""
    rig, describes = guide.blank.given.rig, guide.rig.describes
    for option in (each for each in rig_keys.meters(guide.practical) if not rig.confirmed(each.name)):
        columns = rig_keys.columns_by_choice(guide.practical, option, rig)
        asked = [quantity.name for quantity in columns[rig.choice(option.name)]]
        read = {quantity.name for quantity in rig_keys.instruments(guide.practical, rig)}
        unread = sorted(filter(describes, {quantity.name for own in columns.values() for quantity in own} - read))
        if unread and asked and not any(map(describes, asked)):
            text = say(
                "The rig file describes {unread}, but does not give {key}, so the form and the guide ask for {asked}. "
                "Choose your meter in the rig file.",
                unread=all_of(unread),
                key=option.name,
                asked=all_of(asked),
            )
            yield Remark("unchosen_meter", guide.practical.name, text, (option.name,))


def _taken_from_example(guide: Guide) -> tuple[str, ...]:
    """Those that move a result of the reference readings, or of a virtual test with this rig's meters."""
    tables, name = examples.example(guide.practical).test.tables, guide.practical.name
    if benches.has_bench(name):
        tables = tables | benches.bench_on_rig(name, 0, guide.blank.test.rig_file, {})[0].full_test()
    logged = {table: _as_logged(sheet, guide.rig.table(table), guide.rig.rig) for table, sheet in tables.items()}
    trial = replace(guide.blank.test, tables=logged)
    keys = [key for key in _rested_on(replace(guide.blank, test=trial)) if _is_surely_there(key, guide)]
    keys += _rested_on(guide.reference.case) if guide.reference.case else []
    settled = guide.reference.case and guide.rig.rig
    sources = guide.blank.given.rig.sources
    return tuple(key for key in dict.fromkeys(keys) if not settled or settled.sources[key] == sources[key])


def _as_logged(sheet: Sheet, spec: Table, rig: Rig) -> Sheet:
    """Without the readings that this rig never takes, because it holds their result fixed or is given it ready made."""
    layout = spec.layout(rig)
    if spec.instead and set(spec.instead) <= layout.entered.keys():
        return replace(sheet, rows=(), rig=())
    unlogged = {quantity.name for quantity in layout.unlogged}
    columns = (Column(heading=each.quantity) if each.quantity in unlogged else each for each in sheet.columns)
    return replace(sheet, columns=tuple(columns), rig=())


def _rested_on(case: Case) -> list[str]:
    return [key for finding in example_rig.with_finding(case.given, "", []) for key in finding.constants]


def _is_surely_there(key: str, guide: Guide) -> bool:
    """A virtual test also uses the parts and the meters that a laboratory may lack."""
    parameter = guide.practical.vocabulary.parameters[key]
    option, *choices = parameter.only_with or ("",)
    if option and guide.blank.given.rig.choice(option) not in choices:
        return False
    return not parameter.may_be_absent or _completes_a_part(key, guide)


def _completes_a_part(key: str, guide: Guide) -> bool:
    """Whether the rig file gives all the other constants of an optional part, which one formula takes together."""
    optional = {name for name, each in guide.practical.vocabulary.parameters.items() if each.may_be_absent}
    needs = (formula.needs for table in guide.practical.tables for formula in table.formulas if key in formula.needs)
    others = ([name for name in optional - {key} if name in each] for each in needs)
    return any(names and all(map(guide.blank.given.rig.stated, names)) for names in others)


def _on_the_reference(guide: Guide) -> Iterator[Remark]:
    name, case, analysis = guide.practical.name, guide.reference.case, guide.reference.analysis
    if not case or not analysis:
        return
    without_readings = guide.blank.analysis.findings if analysis.findings else []
    for finding in (finding for finding in analysis.findings if finding.kind != "example_rig"):
        if finding not in without_readings:
            text = _finding_text(finding.with_keys(), analysis.analysed_tables[finding.table].title)
        elif finding.kind != "remark":
            text = say("Your rig file draws a finding: {finding}", finding=keyed(finding.message))
        else:
            continue  # It is meant for a student who has yet to begin.
        yield Remark(finding.kind, name, text, (finding.table, str(finding.row or "")))
    for table, layout in case.given.layouts.items():
        read = {channel.quantity for channel in case.given.parsed[table].channels}
        lacking, others = [q for q in layout.entered if q.accuracy and q not in read], read - layout.entered.keys()
        spec = guide.rig.table(table)
        others = {q for q in others if q.accuracy and q not in spec.series}
        if lacking and others and not spec.reference:
            text = say(
                "Your reference readings have {read}, but on this rig the form and the guide ask for {asked}. If the "
                "students read what you did, choose those meters in the rig file.",
                read=all_of(sorted(q.name for q in others)),
                asked=all_of(q.name for q in lacking),
            )
            yield Remark("other_meters", name, text, tuple(q.name for q in lacking))


def _finding_text(finding: Finding, table: str) -> str:
    if finding.row:
        return say(
            "Your reference readings draw a finding in {table}, row {row}: {finding}",
            table=table,
            row=finding.row,
            finding=finding.message,
        )
    return say("Your reference readings draw a finding: {finding}", finding=finding.message)


def _shared_settings(course: Course) -> Iterator[Remark]:
    for path in dict.fromkeys(entry.rig for entry in course.entries.values() if entry.rig):
        practicals = [entry.practical for entry in course.entries.values() if entry.rig == path]
        for key, kinds in rig_sections.shared_settings(read_bytes(path), practicals).items():
            text = say(
                "{key} is at the top of the file, so it counts for {kinds} alike. If it belongs to one rig, move it "
                "into that one's section.",
                key=key,
                kinds=all_of(f"[{kind}]" for kind in kinds),
            )
            yield Remark("shared_setting", path.name, text, (key,))


def _left_out(course: Course) -> Iterator[Remark]:
    """The instructor's own notebooks first, since they are the likelier to have been meant for the course."""
    used = {START, *(entry.practical.notebook for entry in course.entries.values())}
    beside = sorted(path.name for path in course.notebooks.glob("*.ipynb") if path.name not in used)
    own = tuple(name for name in beside if not (NOTEBOOKS / name).exists())
    for name in own:
        text = say(
            "This notebook is left out, since the course file does not list it. To publish it, add a section such "
            'as [practicals.NAME] with notebook = "{file}".',
            file=name,
        )
        yield Remark("left_out", name, text, (name,))
    if others := tuple(name for name in beside if name not in own):
        text = say(
            "These guides are left out, since the course file does not list them: {names}.", names=", ".join(others)
        )
        yield Remark("left_out", str(course.notebooks), text, others)
