"""A report as a Word document, in which a redline is a set of tracked changes."""

import io
import itertools
import re
import zipfile
from collections.abc import Sequence
from datetime import datetime
from typing import Any

import docx
from docx.enum.section import WD_ORIENT
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_COLOR_INDEX
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.part import Part
from docx.oxml import OxmlElement, parse_xml
from docx.oxml.ns import nsdecls, nsmap, qn
from docx.shared import Inches, Pt, RGBColor

from rulebook._output import blocks as doc
from rulebook._output.workbook import to_workbook
from rulebook._words import printable

_AUTHOR = "rulebook"
_LINK, _QUIET = RGBColor(0x1D, 0x4E, 0x89), RGBColor(0x55, 0x55, 0x55)
_MOST_UPRIGHT_COLUMNS, _DEEPEST_INDENT, _LONGEST_WORD = 6, 12, 28
_CHARACTER = Pt(6)


def to_document(blocks: Sequence[doc.Block]) -> bytes:
    writer = _Writer()
    for block in doc.settled(blocks, full=True):
        writer.block(block)
    return writer.saved()


def _text(text: object) -> str:
    """XML cannot hold U+FFFE or U+FFFF either."""
    return re.sub("[\ufffe\uffff]", "\ufffd", printable(str(text)))


class _Writer:
    def __init__(self) -> None:
        self.document: Any = docx.Document()
        self.changes = itertools.count(1)
        about = self.document.core_properties
        about.author, about.comments = _AUTHOR, ""
        about.created = about.modified = datetime(2000, 1, 1)
        normal = self.document.styles["Normal"]
        self.page: Any = self.document.sections[0]
        normal.font.name, normal.font.size, normal.paragraph_format.space_after = "Calibri", Pt(10.5), Pt(4)
        strong = self.document.styles.add_style("Strong Paragraph", WD_STYLE_TYPE.PARAGRAPH)
        strong.base_style, strong.font.bold, strong.paragraph_format.keep_with_next = normal, True, True
        self.page.left_margin = self.page.right_margin = Inches(1)

    def saved(self) -> bytes:
        """Without the time of saving, so that the same report gives the same bytes."""
        dated, undated = io.BytesIO(), io.BytesIO()
        self.document.save(dated)
        with zipfile.ZipFile(dated) as source, zipfile.ZipFile(undated, "w") as target:
            for name in source.namelist():
                target.writestr(zipfile.ZipInfo(name), source.read(name), zipfile.ZIP_DEFLATED)
        return undated.getvalue()

    def block(self, block: doc.Block) -> None:
        add = self.document.add_paragraph
        match block:
            case doc.Heading():
                self.words(self.document.add_heading(level=block.level), block.text)
            case doc.Paragraph():
                self.words(add(style="Strong Paragraph" if block.is_lead else None), block.text)
            case doc.Bullets():
                if block.notice:
                    self.words(add(style="Strong Paragraph"), block.notice)
                for item in block.items:
                    self.words(add(style="List Bullet"), item)
            case doc.Code():
                self.run(add(), block.text.rstrip(), is_code=True)
            case doc.Table():
                self.table(block)
            case doc.Tree():
                for root in block.roots:
                    self.branch(root, 0)
            case doc.Trend():
                self.chart(block)

    def chart(self, chart: doc.Trend) -> None:
        """Word draws the same chart as Excel does, from the figures that the chart keeps in itself."""
        with zipfile.ZipFile(io.BytesIO(to_workbook([chart]))) as book:
            # Unless it is told not to, a document curves its lines.
            drawn = book.read("xl/charts/chart1.xml").replace(b"</c:ser>", b'<c:smooth val="0"/></c:ser>')
        package = self.document.part.package
        part = Part(package.next_partname("/word/charts/chart%d.xml"), CONTENT_TYPE.DML_CHART, drawn, package)
        target = self.document.part.relate_to(part, RELATIONSHIP_TYPE.CHART)
        drawing = parse_xml(
            f'<w:drawing {nsdecls("w", "wp", "a", "c", "r")}><wp:inline><wp:extent cx="{Inches(6.5)}" '
            f'cy="{Inches(3.2)}"/><wp:docPr id="{next(self.changes)}" name="Chart"/><a:graphic><a:graphicData '
            f'uri="{nsmap["c"]}"><c:chart r:id="{target}"/></a:graphicData></a:graphic></wp:inline></w:drawing>'
        )
        self.document.add_paragraph().add_run().element.append(drawing)

    def words(self, paragraph: Any, text: str) -> None:
        for number, part in enumerate([text] if isinstance(text, doc.Link) else re.split(r"`([^`\n]+)`", text)):
            self.run(paragraph, part, is_code=number % 2 == 1)

    def run(self, paragraph: Any, text: object, mark: str = "kept", is_code: bool = False) -> Any:
        run = paragraph.add_run(_text(text))
        if is_code:
            run.font.name, run.font.size = "Consolas", Pt(9)
        if mark != "kept":
            marks = {qn("w:id"): str(next(self.changes)), qn("w:author"): _AUTHOR}
            self.wrap(run, OxmlElement("w:ins" if mark == "added" else "w:del", marks))
            for each in run.element.findall(qn("w:t")) if mark == "removed" else ():
                each.tag = qn("w:delText")
        elif url := doc.url_of(text):
            target = paragraph.part.relate_to(url, RELATIONSHIP_TYPE.HYPERLINK, is_external=True)
            self.wrap(run, OxmlElement("w:hyperlink", {qn("r:id"): target}))
            run.font.underline, run.font.color.rgb = True, _LINK
        return run

    def wrap(self, run: Any, wrapper: Any) -> None:
        run.element.addprevious(wrapper)
        wrapper.append(run.element)

    def indented(self, depth: float) -> Any:
        paragraph = self.document.add_paragraph()
        paragraph.paragraph_format.left_indent = Inches(0.2 * min(depth, _DEEPEST_INDENT))
        return paragraph

    def branch(self, branch: doc.Branch, depth: int) -> None:
        head = self.indented(depth)
        head.paragraph_format.space_before, head.paragraph_format.keep_with_next = Pt(8), bool(branch.details)
        self.run(head, branch.label + (branch.value and f" = {branch.value}")).bold = True
        if branch.flag:
            self.run(head, " ")
            self.run(head, branch.flag).font.highlight_color = WD_COLOR_INDEX.YELLOW
        if branch.aside:
            self.run(head, f" — {branch.aside}").font.color.rgb = _QUIET
        for detail in branch.details:
            paragraph = self.indented(depth + 1)
            if detail.label:
                self.run(paragraph, f"{detail.label}: ").font.color.rgb = _QUIET
            for piece in detail.pieces:
                self.run(paragraph, piece.text, piece.mark, detail.is_code)
        for child in branch.children:
            self.branch(child, depth + 1)

    def table(self, table: doc.Table) -> None:
        if len(table.headings) > _MOST_UPRIGHT_COLUMNS and self.page.orientation != WD_ORIENT.LANDSCAPE:
            self.page.orientation = WD_ORIENT.LANDSCAPE
            self.page.page_width, self.page.page_height = self.page.page_height, self.page.page_width
        grid = self.document.add_table(0, len(table.headings), "Table Grid")
        rows = [*([doc.TableRow(table.headings, is_total=True)] if any(table.headings) else []), *table.rows]
        # A figure is never broken over two lines. Prose shares what is left, by its length.
        columns = [[str(row.cells[n]) for row in rows] for n in range(len(table.headings))]
        least = [max((len(w) for cell in cells for w in cell.split()), default=0) + 3 for cells in columns]
        least = [min(length, _LONGEST_WORD) * _CHARACTER for length in least]
        wishes = [min(max(map(len, cells), default=0), 60) ** 2 + 1 for cells in columns]
        spare = max(self.page.page_width - Inches(2) - sum(least), 0)
        widths = [width + spare * wish // sum(wishes) for width, wish in zip(least, wishes, strict=True)]
        grid.autofit = False
        for column, width in zip(grid.columns, widths, strict=True):
            column.width = width
        for row in rows:
            for number, (cell, content) in enumerate(zip(grid.add_row().cells, row.cells, strict=True)):
                paragraph = cell.paragraphs[0]
                run = self.run(paragraph, content)
                run.bold, run.font.size = row.is_total, Pt(9)
                if number in table.right_columns:
                    paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
                elif number == 0 and row.indent:
                    paragraph.paragraph_format.left_indent = Inches(0.15 * row.indent)
        if any(table.headings):
            grid.rows[0]._tr.get_or_add_trPr().append(OxmlElement("w:tblHeader"))
        self.document.add_paragraph()
