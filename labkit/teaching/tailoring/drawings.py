"""Fitting a drawing to the rig.

An element with ``data-if`` stays only if that condition holds, and is then shown even if the file hides it. One with
``data-draw`` gets that template's text or elements as its content.
"""

from xml.etree import ElementTree

from labkit.teaching.tailoring.passages import Passages
from labkit.teaching.translation import Translator, catalogues, numbers

_SVG = "http://www.w3.org/2000/svg"
ElementTree.register_namespace("", _SVG)


def depends_on_rig(drawing: bytes) -> bool:
    return b" data-if=" in drawing or b" data-draw=" in drawing


def fitted(drawing: bytes, name: str, description: str, passages: Passages) -> bytes:
    root = ElementTree.fromstring(drawing)
    _fit(root, name, passages)
    for element in root.iter(f"{{{_SVG}}}desc"):
        element.text = description
    return numbers.in_drawing(ElementTree.tostring(root, encoding="unicode")).encode()


def _fit(parent: ElementTree.Element, name: str, passages: Passages) -> None:
    for element in list(parent):
        if condition := element.attrib.pop("data-if", ""):
            if not passages.render(f"{{% if {condition} %}}yes{{% endif %}}", name):
                parent.remove(element)
                continue
            element.attrib.pop("display", None)
        if template := element.attrib.pop("data-draw", ""):
            template = Translator(catalogues.of_drawing(name)).template(template)
            content = ElementTree.fromstring(f'<g xmlns="{_SVG}">{passages.render(template, name)}</g>')
            element.text, element[:] = content.text, list(content)
        else:
            _fit(element, name, passages)
