"""Text with commas, semicolons, tabs or bars between its cells."""

import csv
import io
import re
from collections import Counter
from itertools import islice, zip_longest

import numpy as np
import polars as pl

from rulebook._errors import InputError
from rulebook._inputs import limits
from rulebook._inputs.forms import Grid, Rows

_DELIMITERS = ",;\t|"
_SAMPLE_CHARACTERS, _SAMPLE_ROWS = 200_000, 200
# A cell that still holds a delimiter, which suggests that the line was split on the wrong one.
_UNSPLIT = re.compile(r"[;\t|]|[^\d\s],\S|,[^\d\s]")


def parse(text: str, label: str, notes: tuple[str, ...] = ()) -> Grid:
    text = _with_plain_line_ends(text).rstrip("\n\x1a").lstrip("\ufeff")
    _refuse_other_text(text, label)
    limits.refuse_large_table(label, text.count("\n") + 1, 1)
    delimiter = _delimiter(text[:_SAMPLE_CHARACTERS])
    found = _line_by_line(text, label, delimiter) or _with_any_quoting(text, label, delimiter)
    return _grid(text, label, delimiter, *found)._replace(notes=notes)


def parse_block(text: str, label: str, delimiter: str) -> tuple[Grid | None, str]:
    """Some lines of a file, unless a row may run over several. The first block settles the delimiter."""
    text = _with_plain_line_ends(text).removesuffix("\n")
    if not delimiter:
        _refuse_other_text(text := text.lstrip("\ufeff"), label)
        delimiter = _delimiter(text[:_SAMPLE_CHARACTERS])
    found = _line_by_line(text, label, delimiter)
    return found and _grid(text, label, delimiter, *found), delimiter


def _with_plain_line_ends(text: str) -> str:
    if "\r" in text and "\r" in (text := text.replace("\r\n", "\n")):
        return re.sub("\r+\n|\r", "\n", text)
    return text


def _refuse_other_text(text: str, label: str) -> None:
    if not text or text.isspace():
        raise InputError(f"{label} is empty. Its first line names the columns.")
    if re.match(r"\s*(?:<(?:!doctype|html|\?xml|table)|\[?\s*\{\s*\")", text[:100], re.IGNORECASE):
        raise InputError(f"{label} is a web page, XML or JSON, and not a table. Save it as CSV or XLSX.")


def _grid(text: str, label: str, delimiter: str, cells: pl.DataFrame, lines: Rows, widths: Rows) -> Grid:
    # Those who write decimal commas put something else between their cells, or else quotes round them.
    has_commas = delimiter == ","
    return Grid(label, cells, lines, "line", widths, has_commas, has_commas and '"' not in text)


def _delimiter(sample: str) -> str:
    present = [each for each in _DELIMITERS if each in sample]
    if len(present) < 2:
        return present[0] if present else ","

    def tidy_cells(delimiter: str) -> int:
        by_width: Counter[int] = Counter()
        try:
            for row in islice(csv.reader(io.StringIO(sample), delimiter=delimiter), _SAMPLE_ROWS):
                by_width[len(row)] += sum(not _UNSPLIT.search(cell) for cell in row) if len(row) > 1 else 0
        except csv.Error:
            pass  # An open quote ran on too far. The rows before it still count.
        return max(by_width.values(), default=0)

    return max(present, key=tidy_cells)


def _line_by_line(text: str, label: str, delimiter: str) -> tuple[pl.DataFrame, Rows, Rows] | None:
    """The quick way, for text in which each line is one row and any quotes enclose whole cells."""
    bare = text
    if '"' in text:
        quoted = pl.Series(text.split("\n"))
        cell = f'(?:"(?:[^"]|"")*"|[^"{delimiter}]*)'
        if not quoted.str.contains(f"^{cell}(?:[{delimiter}]{cell})*$").all():
            return None
        bare = quoted.str.replace_all('"[^"]*"', "").str.join("\n").item()
    # With only its delimiters and its end left, a line is as long as it has cells.
    marks = f"{bare}\n".encode().translate(None, bytes(set(range(256)) - {ord(delimiter), ord("\n")}))
    widths = np.diff(np.flatnonzero(np.frombuffer(marks, np.uint8) == ord("\n")), prepend=-1)
    del bare, marks
    limits.refuse_large_table(label, len(widths), width := int(widths.max()))
    # A heading line of our own sets the width, whatever the first line of the text has.
    headings = delimiter.join(map(str, range(width)))
    cells = pl.read_csv(f"{headings}\n{text}\n".encode(), separator=delimiter, infer_schema=False)
    return (cells, np.arange(1, len(widths) + 1), widths) if cells.height == len(widths) else None


def _with_any_quoting(text: str, label: str, delimiter: str) -> tuple[pl.DataFrame, Rows, Rows]:
    # Spaces after a closing quote are only padding.
    text = re.sub(f'(?<=[^"{delimiter} \n])" +(?=[{delimiter}\n]|$)', '"', text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    rows, lines = [], [1]
    try:
        for row in reader:
            rows.append(row)
            lines.append(reader.line_num + 1)
    except csv.Error as error:
        raise InputError(f"{label} line {lines[-1]} is not valid CSV: {error}. Check its quotation marks.") from None
    widths = np.array([len(row) for row in rows])
    limits.refuse_large_table(label, len(rows), int(widths.max()))
    columns = [pl.Series(str(n), cells, dtype=pl.String) for n, cells in enumerate(zip_longest(*rows))]
    return pl.DataFrame(columns), np.array(lines[:-1]), widths
