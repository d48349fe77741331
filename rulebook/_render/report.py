"""What every result can do: be written as text, Markdown, JSON, a page or a workbook."""

import json
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from rulebook._render.document import Block
from rulebook._render.markdown import to_markdown
from rulebook._render.text import to_text


class Report(ABC):
    """Subclasses are dataclasses. A field's name is its JSON key, less any trailing underscore."""

    @abstractmethod
    def _blocks(self) -> list[Block]: ...

    def to_dict(self) -> dict[str, Any]:
        """What `--format json` prints. Amounts are strings, so that no reader turns them into floats."""
        result: dict[str, Any] = jsonable(self)
        return result

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), indent=2) + "\n"

    def to_text(self) -> str:
        return to_text(self._blocks())

    def to_markdown(self) -> str:
        return to_markdown(self._blocks())

    def to_html(self) -> str:
        """One file, with no script and nothing fetched, fit to print."""
        from rulebook._render.html import report_page

        return report_page(self._blocks())

    def to_xlsx(self) -> bytes:
        from rulebook._render.workbook import to_workbook

        return to_workbook(self._blocks())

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
