"""`init`: a starter input, as a folder or a workbook."""

import io
from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Unpack

import polars as pl

from rulebook._errors import UsageError
from rulebook._inputs.cells.parsing import read_cells
from rulebook._inputs.sources import PathLike
from rulebook._output.blocks import Block, Bullets, Code, Paragraph
from rulebook._output.report import Attachment, Report
from rulebook._questions._common.declaring import Option, question
from rulebook._questions._common.options import Overlays, RuleOptions, Rules, open_rulebook, to_paths
from rulebook._questions.init.tables import column_of, starter_tables
from rulebook._rules.tables.declarations import TableSpec
from rulebook._words import first_few, shell_word
from rulebook._writing import replacing

__all__ = ["Starter", "init"]

_ROWS_WITH_A_LIST = 10_000
_LONGEST_SHEET_NAME = 31


@dataclass(frozen=True)
class Starter(Report):
    path: str
    # The tables that have made-up rows, and those that have only headings and are not yet read.
    tables: tuple[str, ...]
    templates: tuple[str, ...]
    _command: str

    def _blocks(self) -> list[Block]:
        advice = [f"Replace the made-up rows of {', '.join(self.tables)} with your own."] if self.tables else []
        if self.templates:
            advice.append(f"To use one of {', '.join(self.templates)}, fill it in and take the _ off its name.")
        return [
            Paragraph(f"Wrote {self.path}. Try it as it stands:"),
            Code(self._command),
            Bullets([*advice, "_guide says what each column means."]),
        ]


def starter_workbook(**options: Unpack[RuleOptions]) -> Attachment:
    """A starter workbook that evaluates as it stands."""
    timeline = open_rulebook(options)
    return Attachment("starter.xlsx", _workbook(dict(starter_tables(timeline)), timeline.tables))


@question("init", is_local=True, served=starter_workbook)
def init(
    path: Annotated[PathLike, Option("A new or empty folder, or a new workbook (.xlsx).", "DIR", is_argument=True)],
    *,
    rules: Rules = None,
    overlay: Overlays = None,
) -> Starter:
    """Write a starter input that evaluates as it stands. It replaces nothing."""
    timeline, path = open_rulebook({"rules": rules, "overlay": overlay}), Path(path)
    options = [] if rules is None else ["--rules", str(rules)]
    options += [word for each in to_paths(overlay) for word in ("--overlay", str(each))]
    tables = dict(starter_tables(timeline))
    if path.suffix.lower() == ".xlsx":
        files = {path: _workbook(tables, timeline.tables)}
    else:
        files = {path / f"{name}.csv": frame.write_csv().encode() for name, frame in tables.items()}
    folder = next(iter(files)).parent
    try:
        # Made-up tables beside real ones would be taken for part of the same input.
        others = [] if path in files or not path.is_dir() else sorted(path.iterdir())
        if taken := [each.name for each in (*files, *others) if each.exists() and not each.name.startswith(".")]:
            found = first_few(dict.fromkeys(taken))
            raise UsageError(f"{folder} already has {found}. Give a new name, or an empty folder.")
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise UsageError(f"{folder} cannot be made: {error.strerror}. Give another path.") from None
    # All or none: a part of the tables would pass for an input, and stand in the way of a second try.
    with ExitStack() as stack:
        for file, content in files.items():
            stack.enter_context(replacing(file)).write_bytes(content)
    command = " ".join(
        map(shell_word, ["rulebook", "evaluate", str(path), "--as-of", str(timeline.last_date), *options])
    )
    templates = tuple(f"_{name}" for name in timeline.tables if name not in tables)
    return Starter(str(path), tuple(name for name in timeline.tables if name in tables), templates, command)


def _workbook(tables: Mapping[str, pl.DataFrame], specs: Mapping[str, TableSpec]) -> bytes:
    import xlsxwriter

    if long := first_few(name for name in tables if len(name) > _LONGEST_SHEET_NAME):
        raise UsageError(
            f"A sheet's name has at most {_LONGEST_SHEET_NAME} characters, so {long} cannot be one. "
            "Give a folder's name, with no .xlsx."
        )
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        bold, text = book.add_format({"bold": True}), book.add_format({"num_format": "@"})
        for name, frame in tables.items():
            sheet = book.add_worksheet(name)
            sheet.freeze_panes(1, 0)
            for index, cells in enumerate(frame):
                column = column_of(specs.get(name.removeprefix("_")), cells.name)
                # A text column keeps the leading zeros of whatever is typed into it.
                is_text = column is None or column.kind == "text"
                sheet.set_column(index, index, max(len(cells.name) + 3, 16), text if is_text else None)
                sheet.write_string(0, index, cells.name, bold)
                if column and column.options and len(",".join(column.options)) <= 255:
                    choices = {"validate": "list", "source": list(column.options)}
                    sheet.data_validation(1, index, _ROWS_WITH_A_LIST, index, choices)
                numbers = (
                    read_cells(cells, column, True)[0] if column and column.is_numeric else cells.clear(len(cells))
                )
                for row, (cell, number) in enumerate(zip(cells, numbers, strict=True), 1):
                    if number is not None:
                        sheet.write_number(row, index, number)
                    elif cell:
                        sheet.write_string(row, index, cell)
    return content.getvalue()
