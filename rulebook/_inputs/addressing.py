"""Which table each reading option is meant for."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from interpreter.problems import did_you_mean
from rulebook._errors import UsageError
from rulebook._inputs.file_options import UNREAD, Reading, Scale
from rulebook._inputs.forms import RawTable
from rulebook._inputs.tables.headings import heading_key
from rulebook._rules.tables.columns import ColumnSpec
from rulebook._rules.tables.declarations import TableSpec
from rulebook._words import first_few, shell_word


class Addressing:
    """`columns` has what each table that was supplied may carry."""

    def __init__(
        self, reading: Reading, specs: Mapping[str, TableSpec], columns: Mapping[str, Mapping[str, ColumnSpec]]
    ) -> None:
        self.reading, self.specs, self.columns = reading, specs, columns

    def _split(self, key: str) -> tuple[list[str], str]:
        """The tables that a key may mean, and the rest of it."""
        table, dot, rest = key.partition(".")
        if dot and table in self.specs:
            return [table] if table in self.columns else [], rest
        return [name for name in self.specs if name in self.columns], key

    def _having(self, key: str) -> tuple[list[str], str]:
        tables, column = self._split(key)
        return [name for name in tables if column in self.columns[name]], column

    def _filled(self, key: str) -> str | None:
        """A fill goes to one table: the first that declares the column, or else the first that may carry it."""
        tables, column = self._having(key)
        # Of a panel only the key can be filled, and no table's selectors can be.
        tables = [
            name for name in tables if self.specs[name].shape != "panel" or self.columns[name][column].kind == "text"
        ]
        own = [name for name in tables if column in self.specs[name].columns]
        lent = [name for name in tables if self.columns[name][column].text]
        return next(iter(own + lent), None)

    def _first(self, key: str) -> str | None:
        """A scale or a net goes to one table too."""
        tables, column = self._having(key)
        return min(tables, key=lambda name: column not in self.specs[name].columns, default=None)

    def share(self, table: str) -> Reading:
        """The options of one table, without their `TABLE.`. One that names the table outranks one that does not."""
        reading = self.reading
        headings = sorted(reading.headings, key=lambda key: key != self._split(key)[1])
        exclusions: dict[str, tuple[str, ...]] = {}
        for key, texts in reading.exclusions.items():
            tables, heading = self._split(key)
            if table in tables:
                exclusions[heading] = (*exclusions.get(heading, ()), *texts)
        scales: dict[str, tuple[Scale, ...]] = {}
        for key in (key for key in reading.scales if self._first(key) == table):
            column = self._split(key)[1]
            earlier = (each for each in scales.get(column, ()) if not each.yields_to(reading.scales[key]))
            scales[column] = (*earlier, *reading.scales[key])
        return replace(
            reading,
            headings={self._split(k)[1]: reading.headings[k] for k in headings if table in self._having(k)[0]},
            fills={self._split(key)[1]: value for key, value in reading.fills.items() if self._filled(key) == table},
            exclusions=exclusions,
            nets={self._split(key)[1]: pair for key, pair in reading.nets.items() if self._first(key) == table},
            scales=scales,
        )

    def refuse_idle_options(self, raws: Callable[[str], list[RawTable]]) -> None:
        """An option that matches nothing is a slip, and the figure would be wrong without a word."""

        def require(option: str, heading: str, tables: list[str]) -> None:
            seen: list[str] = []
            for name in tables:
                seen += [cells.name for raw in raws(name) for cells in raw.columns]
                if heading_key(heading) in map(heading_key, seen):
                    return
            hint = did_you_mean(heading, seen, f"The headings are: {first_few(dict.fromkeys(seen), 20) or 'none'}.")
            raise UsageError(f"{option}: no table has the heading `{heading}`. {hint}")

        for key, heading in self.reading.headings.items():
            if key in self.reading.used_elsewhere:
                continue
            option, (tables, column) = "--map " + shell_word(f"{key}={heading}"), self._having(key)
            if not tables:
                is_misspelt = key == key.lower() and did_you_mean(column, self._known())
                reverse = shell_word(f"{heading}={key}")
                swapped = f"The column comes first: --map {reverse}." if self._having(heading)[0] else ""
                raise self._no_column(option, column, "" if is_misspelt else swapped)
            if heading != UNREAD:
                require(option, heading, tables)
            elif all(self.columns[name][column].required for name in tables):
                raise UsageError(f"{option}: `{column}` is required, so it cannot be left unread.")
        for key in self.reading.fills:
            if not self._filled(key):
                raise self._no_column(f"--fill {key}", self._split(key)[1], "")
        for flag, keys in (("--net", self.reading.nets), ("--scale", self.reading.scales)):
            for key in (key for key in keys if not self._first(key) and key not in self.reading.used_elsewhere):
                raise self._no_column(f"{flag} {key}", self._split(key)[1], "")
        for name in (
            name for name in self.reading.sections if name not in {*self.columns, *self.reading.used_elsewhere}
        ):
            hint = did_you_mean(name, self.columns, f"It has {', '.join(self.columns)}.")
            raise UsageError(f"--section {name}: the input has no such table. {hint}")
        options = {
            heading_key(each) for columns in self.columns.values() for c in columns.values() for each in c.options
        }
        for word, option in self.reading.meanings.items():
            if heading_key(option) not in options:
                raise UsageError(f"--means {shell_word(word)}: no column has the option `{option}`. Write WORD=OPTION.")
        for key in (key for key in self.reading.exclusions if key not in self.reading.used_elsewhere):
            tables, heading = self._split(key)
            require(f"--exclude {shell_word(key)}", heading, [t for t in tables if heading in self.share(t).exclusions])

    def _known(self) -> set[str]:
        return {name for columns in self.columns.values() for name in columns}

    def _no_column(self, option: str, column: str, hint: str) -> UsageError:
        hint = hint or did_you_mean(column, self._known() - {column}, "`rulebook show TABLE` lists a table's columns.")
        return UsageError(f"{option}: no table of this input has a column `{column}` for it. {hint}")
