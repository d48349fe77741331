"""A report as a workbook: a sheet for each table, with real numbers. Text is never read as a formula or a link."""

import io
import itertools
import re
from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import takewhile
from textwrap import wrap
from typing import Any

from xlsxwriter import Workbook

from interpreter.display import clock, to_cents
from rulebook._errors import UsageError
from rulebook._output import blocks as doc
from rulebook._output.charts import SERIES_COLOURS
from rulebook._words import printable

_NUMBERS = {
    "money": "#,##0.00",
    "change": "+#,##0.00;-#,##0.00;0.00",
    "share_change": "+#,##0.00%;-#,##0.00%;0.00%",
    "share": "0.0%",
    "rate": "0.00##%",
}
_MARKS: dict[str, dict[str, object]] = {
    "kept": {},
    "removed": {"font_strikeout": True, "font_color": "#A4262C"},
    "added": {"underline": 1, "font_color": "#0B6A3F"},
}
_INK, _RISE, _FALL = "#1D4E89", "#B45F06", "#0B6A3F"
_WIDEST = 70
_TALLEST = 400
_TOP = 3
# Excel's own limits. Past them, XlsxWriter drops or cuts a cell without a word.
_MOST_ROWS, _MOST_COLUMNS, _MOST_CHARACTERS = 1_048_576, 16_384, 32_767
_MOST_DIGITS, _LONGEST_NAME, _DEEPEST_INDENT = 15, 31, 250
_LONGEST_LINK, _MOST_LINKS = 2_000, 65_000
_AS_TEXT = (
    f"Figures of more than {_MOST_DIGITS} digits are text, since Excel would round them. Its SUM leaves them out."
)


def to_workbook(blocks: Sequence[doc.Block]) -> bytes:
    output = io.BytesIO()
    with Workbook(output, {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}) as book:
        # A fixed date, so that the same report gives the same bytes.
        book.set_properties({"created": datetime(2000, 1, 1)})
        _Writer(book, doc.settled(blocks, full=True)).write()
    return output.getvalue()


def _plain(text: str) -> str:
    return doc.Link(re.sub(r"`([a-z][\w.\[\], ]*)`", r"\1", printable(text)), doc.url_of(text))


def _length(text: str) -> int:
    """As Excel counts it, an emoji being two."""
    return len(text.encode("utf-16-le")) // 2


def _require_room(sheet: Any, row: int, column: int, text: str = "") -> None:
    for needed, most, unit in (
        (row + 1, _MOST_ROWS, "rows in a sheet"),
        (column + 1, _MOST_COLUMNS, "columns in a sheet"),
        (_length(text), _MOST_CHARACTERS, "characters in a cell"),
    ):
        if needed > most:
            raise UsageError(
                f"Excel holds {most:,} {unit}, and the sheet {sheet.name!r} needs more, at row {row + 1:,}. "
                "Choose the format html or json, which hold it all."
            )


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    _require_room(sheet, row, column, text)
    sheet.write_string(row, column, text, style)


def _is_too_long(figure: doc.Figure) -> bool:
    return len(re.sub(r"\D", "", str(figure)).strip("0")) > _MOST_DIGITS


class _Writer:
    def __init__(self, book: Any, blocks: Sequence[doc.Block]) -> None:
        self.book, self.blocks = book, blocks
        opening = takewhile(lambda block: isinstance(block, doc.Heading | doc.Paragraph), blocks[:2])
        self.masthead = [_plain(b.text) for b in opening if isinstance(b, doc.Heading | doc.Paragraph)]
        if notices := [block.notice for block in blocks if isinstance(block, doc.Bullets) and block.notice]:
            self.masthead[-1] += f" Read first, on the sheet Notes: {'; '.join(notices)}."
        self._formats: dict[object, Any] = {}
        self._lines: dict[tuple[str, int], int] = {}
        self._has_long_figures = False

    def style(self, **properties: object) -> Any:
        key = tuple(sorted(properties.items()))
        if key not in self._formats:
            self._formats[key] = self.book.add_format({"valign": "top", **properties})
        return self._formats[key]

    def sheet(self, title: str, widths: Sequence[int]) -> Any:
        stem = re.sub(r"[\[\]:*?/\\'\n\U00010000-\U0010ffff]", "", _plain(title)).strip() or "Report"
        endings = (f" {number}" if number > 1 else "" for number in itertools.count(1))
        names = (stem[: _LONGEST_NAME - len(ending)].rstrip() + ending for ending in endings)
        # Excel keeps the name History for itself.
        taken = {"history", *(sheet.name.lower() for sheet in self.book.worksheets())}
        sheet = self.book.add_worksheet(next(name for name in names if name.lower() not in taken))
        sheet.hide_gridlines(2)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        for column, width in enumerate(widths):
            sheet.set_column(column, column, min(width, _WIDEST) + 6)
        for row, text in enumerate(self.masthead):
            _write_text(sheet, row, 0, text, self.style(bold=True, font_size=14) if row == 0 else self.style())
            # One long line would shrink the whole of a printed page.
            if row and len(widths) > 1 and len(text) > (room := sum(min(width, _WIDEST) + 6 for width in widths)):
                sheet.merge_range(row, 0, row, len(widths) - 1, "")
                _write_text(sheet, row, 0, text, self.style(text_wrap=True))
                sheet.set_row(row, min(15.5 * len(wrap(text, room)), _TALLEST))
        if not sheet.name.startswith(_plain(title)):
            _write_text(sheet, _TOP - 1, 0, _plain(title), self.style(bold=True))
        return sheet

    def headings(self, sheet: Any, headings: Sequence[str], right: Sequence[bool] = ()) -> None:
        for column, heading in enumerate(headings):
            align = "right" if right and right[column] else "left"
            _write_text(
                sheet,
                _TOP,
                column,
                _plain(heading),
                self.style(bold=True, bottom=1, align=align, indent=int(column > 0 and align == "left")),
            )
        sheet.freeze_panes(_TOP + 1, 0)

    def cell(self, sheet: Any, row: int, column: int, cell: str | doc.Figure, **style: object) -> None:
        if isinstance(cell, doc.Figure) and not _is_too_long(cell):
            self.number(sheet, row, column, cell, **style)
            return
        self._has_long_figures |= isinstance(cell, doc.Figure)
        text = printable(str(cell))
        if url := doc.url_of(cell):
            style |= {"underline": 1, "font_color": _INK}
            # Where Excel has no room for a link, XlsxWriter warns and writes nothing.
            if len(url) < _LONGEST_LINK and sheet.hlink_count < _MOST_LINKS:
                sheet.write_url(row, column, url)
        _write_text(sheet, row, column, text, self.style(text_wrap=len(text) > _WIDEST, **style))
        self.make_room(sheet, row, text)

    def number(self, sheet: Any, row: int, column: int, figure: doc.Figure, **style: object) -> None:
        _require_room(sheet, row, column)
        number = to_cents(figure.value) if figure.style in ("money", "change") else figure.value
        sheet.write_number(row, column, float(number), self.style(num_format=_NUMBERS[figure.style], **style))

    def make_room(self, sheet: Any, row: int, text: str) -> None:
        """Not every spreadsheet program fits a row to its wrapped text."""
        lines = self._lines[sheet.name, row] = max(self._lines.get((sheet.name, row), 1), len(wrap(text, _WIDEST)))
        if lines > 1:
            sheet.set_row(row, min(15.5 * lines, _TALLEST))

    def write(self) -> None:
        title, trees, notes = "Report", list[tuple[str, doc.Tree]](), list[tuple[str, str]]()
        for block in self.blocks[len(self.masthead) :]:
            match block:
                case doc.Heading():
                    title = block.text
                case doc.Table():
                    self.table(title, block)
                case doc.Tree():
                    trees.append((title, block))
                case doc.Paragraph() | doc.Code():
                    notes.append(("", block.text))
                case doc.Bullets():
                    notes += [(block.notice or (title if title != "Report" else ""), item) for item in block.items]
        if trees:
            self.trees(trees)
        if self._has_long_figures:
            notes.append(("", _AS_TEXT))
        if notes:
            self.table("Notes", doc.Table(("Topic", "Note"), [doc.TableRow((_plain(a), _plain(b))) for a, b in notes]))
        if charts := [block for block in self.blocks if isinstance(block, doc.Chart) and _chart_rows(block)[1:]]:
            self.charts(charts)
        if not self.book.worksheets():
            self.sheet("Report", ())

    def table(self, title: str, table: doc.Table) -> None:
        columns = zip(table.headings, *(row.cells for row in table.rows), strict=True)
        sheet = self.sheet(title, [max(len(str(cell)) for cell in column) for column in columns])
        _require_room(sheet, _TOP + len(table.rows), len(table.headings) - 1)
        right = [column in table.right_columns for column in range(len(table.headings))]
        self.headings(sheet, table.headings, right)
        for number, row in enumerate(table.rows, _TOP + 1):
            for column, cell in enumerate(row.cells):
                align, indent = (
                    "right" if right[column] else "left",
                    row.indent if column == 0 else int(not right[column]),
                )
                self.cell(
                    sheet, number, column, cell, align=align, indent=indent, bold=row.is_total, top=int(row.is_total)
                )

    def trees(self, trees: Sequence[tuple[str, doc.Tree]]) -> None:
        sheet, row = self.sheet("Details", (44, 18, 16, _WIDEST)), _TOP
        self.headings(sheet, ("Rule", "Value", "Part", "Text"), (False, True, False, False))
        for title, tree in trees:
            if title != "Report":
                _write_text(sheet, row := row + 1, 0, _plain(title), self.style(bold=True, bottom=4))
            for depth, branch in (entry for root in tree.roots for entry in _flattened(root, 0)):
                self.cell(sheet, row := row + 1, 0, branch.label, bold=True, indent=min(depth, _DEEPEST_INDENT))
                self.cell(sheet, row, 1, branch.figure or branch.value, align="right")
                self.cell(sheet, row, 2, branch.flag, bold=True, indent=1, font_color=_RISE)
                self.cell(sheet, row, 3, branch.aside, italic=True)
                for detail in branch.lines:
                    self.cell(sheet, row := row + 1, 2, detail.label, indent=1)
                    self.detail(sheet, row, detail)

    def detail(self, sheet: Any, row: int, detail: doc.Detail) -> None:
        # XlsxWriter writes nothing at all of a cell with an empty piece.
        pieces = [piece for piece in detail.pieces if piece.text] or [doc.Piece("")]
        if len(pieces) == 1:
            self.cell(sheet, row, 3, pieces[0].text, **_MARKS[pieces[0].mark])
        else:
            parts = (part for piece in pieces for part in (self.style(**_MARKS[piece.mark]), printable(piece.text)))
            _require_room(sheet, row, 3, text := "".join(printable(piece.text) for piece in pieces))
            sheet.write_rich_string(row, 3, *parts, self.style(text_wrap=True))
            self.make_room(sheet, row, text)

    def charts(self, charts: Sequence[doc.Chart]) -> None:
        width = max(3, *(len(_chart_rows(chart)[0]) for chart in charts))
        sheet, top = self.sheet("Charts", (34, *[18] * (width - 1))), _TOP
        for chart in charts:
            rows = _chart_rows(chart)
            for number, cells in enumerate(rows, top):
                # A line would take an empty text for zero.
                for column, cell in (each for each in enumerate(cells) if each[1] != ""):
                    # A chart needs numbers, however long. Its table has every digit.
                    write: Any = self.number if isinstance(cell, doc.Figure) else self.cell
                    write(sheet, number, column, cell, bold=number == top, align="right" if column else "left")
            sheet.insert_chart(top, width + 1, self.drawing(chart, sheet.name, top, len(rows) - 1))
            top += max(len(rows), 18) + 2

    def drawing(self, chart: doc.Chart, sheet: str, top: int, count: int) -> Any:
        def series(column: int, **looks: object) -> dict[str, object]:
            names, values = ([sheet, top + 1, each, top + count, each] for each in (0, column))
            return {"name": [sheet, top, column], "categories": names, "values": values, **looks}

        if isinstance(chart, doc.Course):
            drawing = self.book.add_chart({"type": "line"})
            drawing.add_series(series(1, line={"color": _INK}, marker={"type": "circle", "fill": {"color": _INK}}))
            drawing.add_series(series(2, line={"color": _RISE, "dash_type": "dash"}))
            drawing.set_y_axis({"num_format": "#,##0"})
            drawing.set_legend({"position": "bottom"})
        elif isinstance(chart, doc.Trend):
            drawing = self.book.add_chart({"type": "line"})
            for column, colour in enumerate(SERIES_COLOURS[: len(chart.series)], 1):
                marker = {"type": "circle", "size": 4, "fill": {"color": colour}, "border": {"color": colour}}
                drawing.add_series(series(column, line={"color": colour, "width": 1.5}, marker=marker))
            drawing.set_x_axis({"label_position": "low"})
            drawing.set_y_axis({"num_format": "$#,##0"})
            drawing.set_legend({"position": "bottom"})
        else:
            drawing = self.book.add_chart({"type": "bar", "subtype": "stacked"})
            colours = [
                _INK if n in (0, count - 1) else _RISE if a >= 0 else _FALL for n, (_, a) in enumerate(chart.amounts)
            ]
            points = [{"fill": {"color": colour if chart.is_waterfall else _INK}} for colour in colours]
            if chart.is_waterfall:
                drawing.add_series(series(2, fill={"none": True}))
            drawing.add_series(series(1, points=points, gap=60))
            drawing.set_y_axis({"reverse": True})
            drawing.set_x_axis({"num_format": "#,##0"})
            drawing.set_legend({"none": True})
        # A name that starts with `=` would be taken for a cell reference.
        drawing.set_title({"name": _plain(chart.title).lstrip("="), "name_font": {"size": 11}})
        drawing.set_size({"width": 720, "height": 340})
        return drawing


def _flattened(branch: doc.Branch, depth: int) -> Iterator[tuple[int, doc.Branch]]:
    yield depth, branch
    for child in branch.children:
        yield from _flattened(child, depth + 1)


def _chart_rows(chart: doc.Chart) -> list[Sequence[str | doc.Figure]]:
    if isinstance(chart, doc.Course):
        return [("Time", *chart.names), *((clock(t), doc.Figure(a), doc.Figure(b)) for t, a, b in chart.points)]
    if isinstance(chart, doc.Trend):
        columns = [[name, *("" if a is None else doc.Figure(a) for a in amounts)] for name, amounts in chart.series]
        return list(zip(["Day", *map(str, chart.days)], *columns, strict=True))
    if not chart.is_waterfall:
        return [("", "Amount ($)"), *((label, doc.Figure(amount)) for label, amount in chart.amounts)]
    levels = list(itertools.accumulate(amount for _, amount in chart.amounts[:-1]))
    bases = [0 * levels[0], *map(min, levels, levels[1:]), 0 * levels[0]]
    drawn = zip(chart.amounts, bases, strict=True)
    return [
        ("", "Length ($)", "Starts at ($)"),
        *((label, doc.Figure(abs(a)), doc.Figure(b)) for (label, a), b in drawn),
    ]
