"""Each language has every message. ``python -m labkit.messages update CODE`` lists what this finds."""

import pytest
from babel.messages import Catalog

from labkit import locales
from labkit.locales import updating
from tests.translation import pseudo


@pytest.mark.parametrize("code", locales.codes())
def test_no_message_is_untranslated_or_obsolete_and_placeholders_agree(code):
    assert updating.problems(updating.read(locales.path_of(code)), pseudo.template()) == []


def template_of(*messages):
    template = Catalog()
    for message in messages:
        template.add(message, locations=[("a.py", 0)])
    return template


def test_an_update_keeps_every_translation_and_tells_what_is_wrong(tmp_path):
    path, rows = tmp_path / "labkit.po", ("{count} row", "{count} rows")
    updating.update(path, first := template_of("Kept", "Gone", "At {x:.2f}", rows), "de")
    text = path.read_text("utf-8").replace('msgstr[0] ""', 'msgstr[0] "{count} Zeile"')
    for english, german in (("Kept", "Bleibt"), ("Gone", "Weg"), ("At {x:.2f}", "Bei {x}")):
        text = text.replace(f'"{english}"\nmsgstr ""', f'"{english}"\nmsgstr "{german}"')
    path.write_text(text, "utf-8")

    def kinds(template, **options):
        updating.update(path, template, "de", **options)
        return sorted(line.partition(":")[0] for line in updating.problems(updating.read(path), template))

    second = template_of("Kept", "New", "At {x:.2f}", rows)
    assert kinds(second) == ["obsolete", "placeholders differ", "untranslated", "untranslated"]
    assert kinds(first) == ["placeholders differ", "untranslated"]
    assert [updating.read(path)[each].string for each in ("Kept", "Gone", rows[0])] == [
        "Bleibt",
        "Weg",
        ("{count} Zeile", ""),
    ]
    assert "obsolete" not in kinds(second, prune=True)
