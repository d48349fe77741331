"""A report of rows and not of one total, such as `intraday` and `trades`. The rulebook lays it out."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from rulebook._engine.go_live import OtherReading, other_readings
from rulebook._engine.request import Request
from rulebook._engine.run import Run
from rulebook._engine.values import Value
from rulebook._errors import UsageError
from rulebook._output.blocks import Block
from rulebook._output.report import jsonable
from rulebook._questions._common.day_report import DayReport, basis
from rulebook._questions._common.listing_rows import ListedRow, RowReader


@dataclass(frozen=True, kw_only=True)
class Listing(DayReport):
    values: Mapping[str, Value]
    rows: Mapping[str, tuple[ListedRow, ...]]
    not_assessed: Mapping[str, tuple[str, ...]]
    incomplete: Mapping[str, tuple[str, ...]]
    other_readings: tuple[OtherReading, ...]
    _title: str
    _answer: str
    _tables: tuple[Block, ...]

    def to_dict(self) -> dict[str, Any]:
        def flat(rows: Mapping[str, tuple[ListedRow, ...]]) -> dict[str, Any]:
            return {
                name: [{**row.keys, "values": jsonable(row.values), **flat(row.rows)} for row in listed]
                for name, listed in rows.items()
            }

        return {key: value for key, value in super().to_dict().items() if key != "rows"} | flat(self.rows)

    def _blocks(self) -> list[Block]:
        lacks: dict[tuple[str, tuple[str, ...]], list[str]] = {}
        for verb, needs in (("Not assessed", self.not_assessed), ("Incomplete", self.incomplete)):
            for name, lacking in needs.items():
                lacks.setdefault((verb, lacking), []).append(f"`{name}`")
        items = [f"{verb} without {'; '.join(needs)}: {', '.join(names)}." for (verb, needs), names in lacks.items()]
        return [
            *self._opening(self._title, self._answer, items, lacking="What is missing"),
            *self._tables,
            *self._closing(),
        ]


def listing(request: Request, name: str) -> Listing:
    if name not in request.timeline.manifest.listings:
        raise UsageError(f"This rulebook has no `{name}` report. Add one under `listings` in its rulebook.yaml.")
    run = Run(request)

    def read(run: Run) -> RowReader:
        return RowReader(run, run.manifest.listings[name])

    reader = read(run)
    rows, not_assessed, incomplete = reader.rows(), reader.lacking("needs"), reader.lacking("gaps")
    readings = other_readings(run, lambda other: (reader if other is run else read(other)).public_values())
    warnings = [each.sentence for each in readings]
    level = run.manifest.summed_level
    if amounts := [f"`{a}`" for a in run.settings.rules if level and run.edition.rules[a.name].level == level]:
        warnings.append(f"{', '.join(amounts)} {run.manifest.words.set_note}")
    return Listing(
        **basis(run, reader.rule_names, not (not_assessed or incomplete), warnings),
        values=reader.values(None, 0),
        rows=rows,
        not_assessed=not_assessed,
        incomplete=incomplete,
        other_readings=readings,
        _title=reader.layout.title,
        _answer=reader.answer() + " Something is missing, so this is incomplete." * bool(not_assessed or incomplete),
        _tables=tuple(reader.tables),
    )
