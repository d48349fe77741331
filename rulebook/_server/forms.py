"""What a request may say. No field is a path: data comes as uploads, or is the rulebook's own sample."""

from typing import Any, Literal

from fastapi import UploadFile
from pydantic import BaseModel, ConfigDict, Field

from rulebook._errors import UsageError
from rulebook._inputs.dataset import Input
from rulebook._inputs.raw import Upload
from rulebook._pairs import split_exclusions, split_pairs
from rulebook._timeline.timeline import Timeline

Format = Literal["json", "text", "markdown", "html", "xlsx", "fragment"]


def upload(file: UploadFile) -> Upload:
    """Its name says only which table it is. `prices/` before it puts it among one file for each security."""
    *folders, name = (file.filename or "").replace("\\", "/").split("/")
    return Upload(
        "/".join([*(folder for folder in folders[-1:] if folder.isalnum()), name or "upload"]), file.file.read()
    )


class DayForm(BaseModel):
    """The fields are the command line's options of the same names."""

    model_config = ConfigDict(extra="forbid")

    files: list[UploadFile] = Field([], description="The input's tables, each named as in a folder, or one workbook.")
    sample: bool = Field(False, description="Use the made-up sample, in place of `files`.")
    as_of: str = Field(description="The business day, as YYYY-MM-DD.")
    rules_as_of: str | None = None
    known_at: str | None = None
    member: str | None = None
    set: list[str] = Field([], description="Each is NAME=VALUE.")
    map: list[str] = Field([], description="Each is COLUMN=HEADING.")
    exclude: list[str] = Field([], description="Each is HEADING=TEXT.")
    strict: bool = False
    date_order: str | None = None
    decimal_mark: str | None = None
    encoding: str | None = None

    def input(self, timeline: Timeline) -> Input:
        if self.sample == bool(self.files):
            raise UsageError("Choose either the sample or your own files.")
        return timeline.folder / "sample" if self.sample else list(map(upload, self.files))

    def options(self) -> dict[str, Any]:
        given = self.model_dump(exclude={"files", "sample", "statement"}, exclude_none=True)
        pairs = {"set": split_pairs(self.set, "--set"), "map": split_pairs(self.map, "--map")}
        return given | pairs | {"exclude": split_exclusions(self.exclude)}


class EvaluateForm(DayForm):
    rule: list[str] = Field([], description="Only these rules.")


class ExplainForm(DayForm):
    rule: str | None = None
    depth: int = Field(3, le=100)
    top: int = Field(5, le=100)


class ImpactForm(DayForm):
    from_: str | None = Field(None, alias="from")
    to: str | None = None
    filing: str | None = None


class ReconcileForm(DayForm):
    statement: UploadFile = Field(description="A table of `line` and `amount`.")
    tolerance: str = "0.01"
