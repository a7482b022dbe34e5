"""A report fit to hand in, as PDF, HTML or xlsx. Users' text stays text in all three."""

import io
import zipfile

from labkit.errors import Refusal
from labkit.readings.work import SUFFIX, dumps
from labkit.session.case import Case
from labkit.text import quoted

KINDS = ("pdf", "html", "xlsx")


def render(case: Case, kind: str) -> bytes:
    if kind not in KINDS:
        raise Refusal("A report cannot be written as {kind}. End its name in .pdf, .html or .xlsx.", kind=quoted(kind))
    from labkit.reports import content, html, pdf, xlsx

    if kind == "xlsx":
        return xlsx.workbook(case)
    title, blocks = case.practical.numbered_title, content.blocks(case)
    return pdf.document(title, blocks) if kind == "pdf" else html.page(title, blocks).encode()


def bundle(case: Case, stem: str, *, with_report: bool = True) -> bytes:
    """The hand-in as one zip file: the work file, with the PDF report."""
    assert case.work
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(stem + SUFFIX, dumps(case.work))
        if with_report:
            archive.writestr(f"{stem}-report.pdf", render(case, "pdf"))
    return buffer.getvalue()
