"""Cutting Markdown, Python, SVG and templates of them into messages, and putting their translations in their places.

Each line stays one line. Whatever is not translated is first swapped for one character of a private-use plane.
"""

import re
from collections.abc import Callable
from dataclasses import replace

from labkit.teaching.translation import message as messages
from labkit.teaching.translation.message import CELL, CODE, HEADING, LABEL, PLACEHOLDER, PROSE, Message, has_words
from labkit.teaching.translation.tags import TAG, Tag, tags_of

# It gives a message's translation, or nothing.
LookUp = Callable[[Message], str]

_FIRST = 0xF0000
_ATOM = "[\U000f0000-\U000ffffd]"
_LONGEST_TYPED = 16
_LEAD = re.compile(r"\s*(?:(#+) (?:\d+\. )?|\d+\. |[->] )?")
_QUESTION = re.compile(r"\*\*(\w+)( \d+\. )([^*]+)\*\*")
_PICTURE = re.compile(r"!\[(.*)(\]\([^)]*\))")
_TARGET = re.compile(r"(?<=\]\()[^)]+(?=\))")
_FORMULA_TEXT = re.compile(r"(?<=\\text\{)[^{}]*(?=\})")
# The source's “table 4.2” is no decimal.
_SECTION = re.compile(
    r"(?i)(?:\b(?:table|figure|section|clause|annex|equation|chapter)s?\s|§\s?)([1-9]\d*(?:\.\d+)+)\b"
)
_CODE_MACRO = re.compile(r"\{%-? *macro \w*code\(")
_PYTHON = re.compile(
    rf"from \S+ import |import \w+$|(?:print|labkit\.show)\(|\w+(?:, \w+)* [-+*/]?= (?:[-\w(]|{_ATOM})[^$]*(?<![.:])$"
)
_REMARK = re.compile(r"[#;] |^(?!from |import |for )[^=(]*[a-z] [a-z][^=(]*$")
_PYTHON_TOKEN = re.compile(r"""(?P<comment># )(?P<remark>.*)|(?P<open>[fr]?")(?P<string>(?:[^"\\]|\\.)*)"|'[^']*'""")
_FIELD = re.compile(r"\{(?:[^{}]|\{[^{}]*\})*\}|\\n")
_TEXT = re.compile(r"(<(text|title|desc)\b(?:[^>\"]|\"[^\"]*\")*(?<!/)>)(.*?)(</\2>)")
_SPAN = re.compile(r"<tspan[^>]*>([^<]*)</tspan>")


class Segmenter:
    """Each public method takes one whole text, and gives it with what ``look_up`` knows of it translated."""

    def __init__(self, look_up: LookUp) -> None:
        self._look_up = look_up
        self._atoms: list[Tag] = []

    def markdown(self, text: str) -> str:
        return self._restored("\n".join(map(self._markdown, text.split("\n"))))

    def python(self, text: str) -> str:
        return self._restored("\n".join(map(self._python, text.split("\n"))))

    def drawing(self, text: str) -> str:
        """Labels that stand one below another are one message."""
        lines, done = text.split("\n"), []
        while lines:
            count = 1
            while count < len(lines) and _is_below(lines[count], lines[count - 1]):
                count += 1
            done += self._labels(lines[:count])
            del lines[:count]
        return self._restored("\n".join(done))

    def template(self, text: str, *, is_code: bool = False) -> str:
        """It may mix Markdown and SVG. Python is told by its look, or by a macro whose name ends in ``code``."""
        tags, lines, in_macro = tags_of(text), [], False
        for line in TAG.sub(lambda _: self._hidden(next(tags)), text).split("\n"):
            in_macro |= bool(_CODE_MACRO.search(source := self._restored(line)))
            lines.append(self._template_line(line, is_code or in_macro or bool(_PYTHON.match(line))))
            in_macro &= not re.search(r"\{%-? *endmacro", source)
        return self._restored("\n".join(lines))

    def _template_line(self, line: str, is_code: bool) -> str:
        if is_code:
            return re.sub(_ATOM, self._remark, self._python(line))
        line = self._labels([line])[0] if re.match(rf"(?:\s|{_ATOM})*</?[a-z]", line) else self._markdown(line)
        return re.sub(_ATOM, lambda atom: self._message(atom[0], PROSE), line)

    def _remark(self, atom: re.Match[str]) -> str:
        """A tag in a line of code, but in no string or comment, holds code unless it has a comment or a sentence."""
        is_remark = any(_REMARK.search(slot.words) for slot in self._tag(atom[0]).slots)
        return self._message(atom[0], CODE) if is_remark else atom[0]

    def _markdown(self, line: str) -> str:
        line = messages.VERBATIM.sub(self._verbatim, line)
        if line.startswith("|"):
            cells = re.split(r"(?<!\\)\|", line)
            return "|".join(self._message(cell, CELL) for cell in cells)
        if question := _QUESTION.fullmatch(line):
            word, number, title = question.groups()
            return f"**{self._message(word, HEADING)}{number}{self._message(title, HEADING)}**"
        if picture := _PICTURE.fullmatch(line):
            return f"![{self._message(picture[1], PROSE)}{self._hidden(Tag(self._restored(picture[2])))}"
        lead = _LEAD.match(line)
        assert lead
        return lead[0] + self._message(line[lead.end() :], HEADING if lead[1] else PROSE)

    def _verbatim(self, found: re.Match[str]) -> str:
        """A short formula stays in the message, which reads better for it."""
        if len(found[0]) <= _LONGEST_TYPED and not re.search(rf"{_ATOM}|\||\\text", found[0]):
            return found[0]
        return self._hidden(Tag(self._restored(_FORMULA_TEXT.sub(lambda text: self._message(text[0], CELL), found[0]))))

    def _python(self, line: str) -> str:
        def token(found: re.Match[str]) -> str:
            if found["comment"]:
                return found["comment"] + self._message(found["remark"], CODE)
            if found["open"] is None:
                return found[0]
            text = _FIELD.sub(lambda field: self._hidden(Tag(self._restored(field[0]))), found["string"])
            before = line[: found.start()]
            is_title = re.search(r'labkit\.question\((?:"[^"]*", ){2}$', before)
            is_shown = "print(" in before or before.endswith("labkit.show(")
            is_read = is_title or is_shown or found["open"] == 'f"' or _reads_as_words(found["string"])
            if not is_read or found["open"] == 'r"' or re.search(r"\w\[$|regex=$|== $", before):
                return found[0]
            return f'{found["open"]}{self._message(text, CODE)}"'

        return _PYTHON_TOKEN.sub(token, line)

    def _labels(self, lines: list[str]) -> list[str]:
        def translated(texts: list[str], kind: str) -> list[str]:
            text = _SPAN.sub(lambda span: span[0] if has_words(span[1]) else self._markup(span), "\n".join(texts))
            parts = self._message(re.sub(r"<[^<>]+>|&#?\w+;", self._markup, text), kind).split("\n")
            return [re.sub(f"{messages.SCALE.pattern}(.*)", r'<tspan font-size="\1%">\2</tspan>', p) for p in parts]

        def alone(found: re.Match[str]) -> str:
            return found[1] + translated([found[3]], LABEL if found[2] == "text" else PROSE)[0] + found[4]

        if len(lines) == 1:
            return [_TEXT.sub(alone, lines[0])]
        found = [text for line in lines if (text := _TEXT.search(line))]
        texts = translated([each[3] for each in found], LABEL)
        return [f.string[: f.start(3)] + text + f.string[f.end(3) :] for f, text in zip(found, texts, strict=True)]

    def _markup(self, found: re.Match[str]) -> str:
        return self._hidden(Tag(self._restored(found[0])))

    def _message(self, text: str, kind: str) -> str:
        start, end = self._extent(text)
        core = _TARGET.sub(self._markup, text[start:end])
        if kind != CODE:
            core = _SECTION.sub(lambda found: found[0].removesuffix(found[1]) + self._hidden(Tag(found[1])), core)
        tags = [self._tag(atom) for atom in re.findall(_ATOM, core)]
        if not has_words(core) and not any(tag.slots for tag in tags):
            return text
        numbers = iter(enumerate(tags, 1))
        english = re.sub(_ATOM, lambda _: _placeholder(*next(numbers)), core).replace("\u00a0", " ")
        sought = [(n, at) for n, tag in enumerate(tags, 1) for at, slot in enumerate(tag.slots) if slot.is_sought]
        translation = self._look_up(Message(english, kind, tuple(tag.source for tag in tags), tuple(sought)))
        if not translation or translation == english:
            return text[:start] + re.sub(_ATOM, self._settled, text[start:end]) + text[end:]

        def filled(found: re.Match[str]) -> str:
            source = tags[int(found[1]) - 1].filled(messages.SLOT.findall(found[2]))
            is_section = kind != LABEL and re.fullmatch(r"\d+\.\d+", source)
            return self._hidden(Tag(source.replace(".", r"\.") if is_section else source))

        return text[:start] + PLACEHOLDER.sub(filled, translation) + text[end:]

    def _extent(self, text: str) -> tuple[int, int]:
        """Without the statements and the whole sentences that tags put before and after it."""
        start, end = 0, len(text)
        while start < end and (text[start].isspace() or self._stands_apart(text[start], after=text[start + 1 :])):
            start += 1
        while end > start and (text[end - 1].isspace() or self._stands_apart(text[end - 1], before=text[: end - 1])):
            end -= 1
        return start, end

    def _stands_apart(self, character: str, before: str = "", after: str = "") -> bool:
        if not re.match(_ATOM, character) or (tag := self._tag(character)).slots:
            return False
        if tag.source.startswith(("{%", "{#")):
            return True
        follows_sentence = re.search(rf"[.?!]\**(?:\s|{_ATOM})*$", before)
        leads_sentence = re.match(rf"(?:\s|{_ATOM})* \**[A-Z][a-z]* [a-z]", after) and "(" in tag.source
        return tag.source.startswith("{{") and bool(follows_sentence or leads_sentence)

    def _settled(self, atom: re.Match[str]) -> str:
        return self._hidden(replace(self._tag(atom[0]), slots=()))

    def _hidden(self, tag: Tag) -> str:
        self._atoms.append(tag)
        return chr(_FIRST + len(self._atoms) - 1)

    def _tag(self, atom: str) -> Tag:
        return self._atoms[ord(atom) - _FIRST]

    def _restored(self, text: str) -> str:
        return re.sub(_ATOM, lambda atom: self._tag(atom[0]).source, text)


def _placeholder(number: int, tag: Tag) -> str:
    return f"<{number}{''.join(f'‹{slot.words}›' for slot in tag.slots)}>"


def _reads_as_words(string: str) -> bool:
    """A capital or a space sets a caption apart from a key. A column's key has its unit in brackets."""
    return bool(re.fullmatch(r"[A-Z][a-z]+\b[^\[]*|[a-z]+,? [a-z][^\[_]*", string))


def _is_below(line: str, above: str) -> bool:
    place = r'\s*<text x="([-\d.]+)" y="([-\d.]+)"([^>]*)>[^\n]*</text>$'
    lower, upper = re.match(place, line), re.match(place, above)
    if not (lower and upper) or line.count("<text") + above.count("<text") > 2:
        return False
    return lower[1] == upper[1] and 0 < float(lower[2]) - float(upper[2]) <= 19 and lower[3] == upper[3]
