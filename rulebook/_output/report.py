"""What every result can do: be written as text, Markdown, JSON, a page, a workbook or a Word document."""

import json
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from datetime import date
from decimal import Decimal
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

from rulebook._output.blocks import Block, Paragraph, Prose, settled
from rulebook._output.text import to_text
from rulebook._words import printable

if TYPE_CHECKING:
    import polars as pl


class Attachment(NamedTuple):
    """A file that a command would write, and that the server hands over."""

    name: str
    content: bytes
    label: str = ""
    # The shared option that can take it, if any.
    field: str = ""


class Report(ABC):
    """Subclasses are dataclasses. A field's name is its JSON key, less any trailing underscore."""

    # Each is written by its `to_FORMAT` method, and chosen by these endings of a file. The first is the default.
    _formats: ClassVar[Mapping[str, tuple[str, ...]]] = {
        "text": (".txt", ".text"),
        "markdown": (".md", ".markdown"),
        "json": (".json",),
        "html": (".html", ".htm"),
        "xlsx": (".xlsx",),
        "docx": (".docx",),
    }

    def __init_subclass__(cls) -> None:
        # Otherwise `dataclass` would write one that prints every field.
        cls.__repr__ = Report.__repr__  # type: ignore[method-assign]

    @abstractmethod
    def _blocks(self) -> list[Block]: ...

    def _for_a_receipt(self) -> tuple["Report", list[Path]]:
        """The report as a repeat will find it, which writes nothing; and the files that this run wrote by itself."""
        return self, []

    def _attachments(self) -> list[Attachment]:
        return []

    def to_dict(self) -> dict[str, Any]:
        """What `--format json` prints. Amounts are strings, so that no reader turns them into floats."""
        result: dict[str, Any] = jsonable(self)
        return result

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), indent=2) + "\n"

    def to_text(self) -> str:
        return to_text(self._blocks())

    def to_markdown(self) -> str:
        from rulebook._output.markdown import to_markdown

        return to_markdown(self._blocks())

    def to_html(self) -> str:
        """One file, with no script and nothing fetched, fit to print."""
        from rulebook._output.html import report_page

        return report_page(self._blocks())

    def to_xlsx(self) -> bytes:
        from rulebook._output.workbook import to_workbook

        return to_workbook(self._blocks())

    def to_docx(self) -> bytes:
        from rulebook._output.document import to_document

        return to_document(self._blocks())

    def to_frame(self, name: str | None = None) -> "pl.DataFrame":
        """One of its lists, by default the first, as a Polars frame. Money stays exact."""
        from rulebook._output.frames import frame_of

        return frame_of(self, name)

    def __repr__(self) -> str:
        answers = (block.text for block in self._blocks() if isinstance(block, Paragraph) and block.is_lead)
        return f"<{printable(': '.join([type(self).__name__, *islice(answers, 1)]))}>"

    def _repr_html_(self) -> str:
        """For a notebook, which has none of our styles, and so no use for a chart."""
        from rulebook._output.html import report_fragment

        return report_fragment([each for each in settled(self._blocks(), full=False) if isinstance(each, Prose)], {})

    def __str__(self) -> str:
        return self.to_text()


def jsonable(value: Any) -> Any:
    if is_dataclass(value):
        names = (field.name for field in fields(value) if not field.name.startswith("_"))
        return {name.removesuffix("_"): jsonable(getattr(value, name)) for name in names}
    if isinstance(value, Mapping):
        return {str(key): jsonable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [jsonable(item) for item in value]
    if isinstance(value, Decimal):
        return format(value, "f")
    return str(value) if isinstance(value, date | str) else value
