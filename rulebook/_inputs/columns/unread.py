"""Examining what no rule reads, for anything that could change the figure."""

import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from math import isclose

import numpy as np
import polars as pl

from interpreter import frozen
from interpreter.runtime.arithmetic import Floats
from rulebook._errors import InputError
from rulebook._inputs.cells.dates import ORDERS, read_date, read_time
from rulebook._inputs.cells.numbers import POINT, mark_shown
from rulebook._inputs.cells.parsing import Style, as_text, is_placeholder, read_cells
from rulebook._inputs.columns.netting import LESS
from rulebook._inputs.columns.units import (
    LINE,
    OVER,
    RATE,
    accept_option,
    is_accepted,
    rows_left_unscaled,
    rows_scaled_by,
    scale_option,
    unit_in,
)
from rulebook._inputs.file_options import UNREAD, Reading
from rulebook._inputs.forms import AGAIN, ROW, Rows, rows_where, spans
from rulebook._inputs.tables.headings import Matching, heading_key, heading_tiers, map_option
from rulebook._inputs.tables.sections import ALL
from rulebook._rules.tables.columns import ColumnSpec
from rulebook._rules.tables.declarations import DATE_COLUMN, TableSpec
from rulebook._rules.tables.examination import Suspect
from rulebook._words import alarm, counted, first_few, shell_word

_MOST_EXAMINED, _MOST_OPTIONS, _CELLS_SAMPLED, _ROWS_SAMPLED = 200, 12, 20, 1000
_FAR = 1.15
_CLOCK = r"(?i)^(.*?)([0-9]{1,2}:[0-9]{2}(?::[0-9]{2})?(?: ?[ap]m)?)"
_RUN = r"(?i)\b(snap(shot)?|run|version|cycle|time)\b"
_OWNER = r"\b(account|acct|portfolio|fund|desk|trader|strategy)\b"
_NUMBER = ColumnSpec("", "number")
# What a total is, over count times unit value, where one of the three is in another unit.
_USUAL_RATIOS = np.array([0.001, 0.01, 1, 100, 1000])


def _matches(text: pl.Series, pattern: str) -> pl.Series:
    return text.str.contains(f"(?i){pattern}")


class _Column:
    def __init__(self, cells: pl.Series) -> None:
        self.cells, self.heading = cells, cells.name
        self.words = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z])|[_.]", " ", cells.name[:200]).strip()

    @cached_property
    def texts(self) -> pl.Series:
        """Each once, and no blank."""
        texts = as_text(self.cells.unique(maintain_order=True)).drop_nulls()
        has_signs = len(texts) < 4 and "+" in texts.to_list()
        return texts if has_signs else texts.filter(~is_placeholder(texts))

    @cached_property
    def is_figures(self) -> bool:
        """By its first cells, so that a long column of numbers is not searched for words."""
        first = as_text(self.cells.head(_ROWS_SAMPLED)).drop_nulls()
        return first.n_unique() > _CELLS_SAMPLED and first.str.contains(r"^[-+($]*[0-9][0-9.,)%]*$").all()

    @cached_property
    def numbers(self) -> pl.Series:
        mark = mark_shown(self.cells.head(1000)) if self.cells.dtype == pl.String else None
        cells = self.cells if self.cells.dtype.is_numeric() else as_text(self.cells)
        return read_cells(cells, _NUMBER, True, Style(mark or POINT))[0]

    def moments(self) -> dict[str, tuple[str, int]]:
        """The day that each text names, if any, and its place within that day."""
        first = self.cells.head(3).cast(pl.String).drop_nulls().to_list()
        if any(re.match(_CLOCK, text) for text in first):
            found = filter(None, (re.match(_CLOCK, text) for text in self.texts.head(5000)))
            return {each.string: (each[1], read_time(each[2]) or 0) for each in found}
        texts = self.texts.head(5000) if re.search(_RUN, self.words) else ()
        return {text: ("", int(text)) for text in texts if re.fullmatch("[0-9]{1,6}", text)}


@frozen
class Examiner:
    """`frame` has a row for each row of the raw table, with its signs and scales."""

    matching: Matching
    frame: pl.DataFrame
    spec: TableSpec
    reading: Reading
    selectors: Sequence[str] = ()

    def doubts(self) -> list[str]:
        """Raises for those that stop the run."""
        if not self.frame.height:
            return []
        found = [*self._suspects(), *self._negative_titles()]
        if stops := [text for text, does_stop in found if does_stop]:
            raise InputError("\n".join(stops))
        return [
            *(text for text, _ in found),
            *self._several_dates(),
            *self._copies(),
            *self._other_totals(),
            *self._summed_lots(),
        ]

    @cached_property
    def _unread(self) -> list[_Column]:
        """Less those that the user has spoken of."""
        set_aside = [self.matching.columns[name] for name in self.matching.chosen - self.matching.found.keys()]
        keys = {key for column in set_aside for tier in heading_tiers(column, {}) for key in tier}
        return [
            _Column(cells)
            for cells in self.matching.unused[:_MOST_EXAMINED]
            if not is_accepted(cells.name or "(blank)", self.reading) and heading_key(cells.name) not in keys
        ]

    def _headed(self, columns: list[_Column], pattern: str, other_than: str = "") -> list[_Column]:
        if not columns or not (pattern or other_than):
            return columns
        words = pl.Series([each.words for each in columns])
        wanted = _matches(words, pattern) & (~_matches(words, other_than) if other_than else True)
        return [each for each, is_wanted in zip(columns, wanted, strict=True) if is_wanted]

    def _suspects(self) -> Iterator[tuple[str, bool]]:
        told, read = set[str](), dict[str, list[_Column]]()
        suspects = [each for each in self.spec.examine.suspects if self.spec.name in each.tables]
        for name in {each.column for each in suspects} & self.matching.found.keys():
            # Every file has these columns, so one search clears them of all suspicion.
            cells, anything = self.matching.found[name], "|".join(e.cell for e in suspects if e.column == name)
            is_text = name in self.frame and self.frame[name].dtype == pl.String
            if not is_accepted(cells.name, self.reading) and (
                not is_text or _matches(self.frame[name].unique(), anything).any()
            ):
                read[name] = [_Column(cells)]
        for suspect in suspects:
            columns = read.get(suspect.column, []) if suspect.column else self._unread
            for column in self._headed(columns, suspect.heading, suspect.not_heading):
                if column.heading not in told and len(rows := self._rows(suspect, column)):
                    told.add(column.heading)
                    yield self._said(column, rows, suspect.say, self._cure(suspect, column, rows)), suspect.stops

    def _rows(self, suspect: Suspect, column: _Column) -> Rows:
        none, rival = np.zeros(0, np.int64), self.matching.columns.get(suspect.differs_from)
        if not (suspect.heading or suspect.column or (rival and rival.is_numeric)) and column.is_figures:
            return none
        if suspect.cure == "multiply" and self.spec.total and self.spec.total.of not in self.frame:
            return none
        if rival and self._is_settled(rival, suspect):
            return none
        if rival and rival.is_numeric and rival.name in self.frame:
            ours, theirs = self.frame[rival.name].cast(pl.Float64).abs(), column.numbers.abs()
            differs = ((theirs - ours).abs() > ours * 1e-4) | (ours.is_null() & theirs.is_not_null())
            if not suspect.heading:
                # With no heading to go by, it is a twin if it is the same on some rows and far off on others.
                far = (theirs > ours * _FAR) | (ours > theirs * _FAR)
                differs &= min((theirs == ours).sum(), (far & (theirs > 0)).sum()) > 0.02 * len(ours)
            mask = (differs | (suspect.cure == "net")) & (theirs != 0)
            if suspect.heading and suspect.cure == "map" and not mask.any() and (theirs != 0).any():
                mask = differs
        else:
            texts = column.texts.filter(_matches(column.texts, suspect.cell)) if suspect.cell else column.texts
            texts = texts.filter(~_matches(texts, suspect.unless)) if suspect.unless and len(texts) else texts
            if texts.is_empty() or not (
                _matches(column.texts, suspect.every).all() and _matches(column.texts, suspect.beside).any()
            ):
                return none
            mask = as_text(column.cells).is_in(texts.implode())
        is_open = ~rows_scaled_by(column.heading, self.matching, self.reading)
        # Converting the price alone would leave the row's other amounts in the old currency.
        for left in self._unscaled_money.values() if suspect.cure in ("convert", "exchange") else ():
            is_open |= left
        mask = mask.fill_null(False) & is_open
        if suspect.cure in ("negate", "net") and self.spec.sign:
            mask &= ~(self.frame[self.spec.sign.of[0]] < 0).fill_null(False)
        return rows_where(mask)

    @cached_property
    def _unscaled_money(self) -> dict[str, pl.Series]:
        """For each column of money that was read, its rows that are as they were written."""
        money = (name for name in self.matching.found if self.matching.columns[name].kind == "money")
        own = (*self.spec.columns, self.spec.total and self.spec.total.column.name)
        return {name: rows_left_unscaled(name, self.matching, self.reading) for name in money if name in own}

    def _is_settled(self, rival: ColumnSpec, suspect: Suspect) -> bool:
        """Whether there is no doubt left about which heading is this column."""
        cells = self.matching.found.get(rival.name)
        if not rival.is_numeric:
            return cells is not None or rival.name in {
                *self.matching.chosen,
                *self.reading.fills,
                *self.reading.given_elsewhere,
            }
        if suspect.cure == "net":
            is_net = cells is not None and ("net" in cells.name.lower() or (self.frame[rival.name] < 0).any())
            return is_net or LESS + rival.name in self.matching.found
        is_preferred = cells is not None and heading_key(cells.name) in map(heading_key, rival.preferred)
        return is_preferred or rival.name in self.matching.chosen

    def _said(self, column: _Column, rows: Rows, say: str, cure: str) -> str:
        raw, names = self.matching.raw, self.matching.names
        shown = first_few((repr(text[:40]) for text in _texts_on(column, rows)), 3)
        where = raw.positions(rows, None if names is column.cells else names)
        heading = f"`{column.heading}`" if column.heading else "a column with no heading"
        accept = f"If it changes nothing, give {accept_option(column.heading)}."
        return alarm(
            f"{raw.label}: {heading} {say}: {shown} on {where}. {cure and cure + ' '}{accept}", self._share(rows)
        )

    def _share(self, rows: Rows) -> float:
        """Of the table's value, or where it has none, of its rows."""
        share = float(self._values[rows].sum() / self._values.sum()) if self._values.any() else 0
        return share or len(rows) / self.frame.height

    @cached_property
    def _values(self) -> Floats:
        names = self.spec.control.value if self.spec.control else ()
        factors = [self.frame[name].cast(pl.Float64).fill_null(0).to_numpy() for name in names if name in self.frame]
        values: Floats = np.abs(np.prod([np.ones(self.frame.height), *factors], axis=0))
        return values

    def _cure(self, suspect: Suspect, column: _Column, rows: Rows) -> str:
        spec, heading, texts = self.spec, column.heading, _texts_on(column, rows)
        if not heading:
            return "Give it a heading."
        counts = [name for name in (spec.sign.of if spec.sign else ()) if name in self.matching.found]
        money = [name for name, left in self._unscaled_money.items() if left.gather(rows).any()] or [
            *self._unscaled_money
        ]
        too_many = len(texts) > _MOST_OPTIONS
        leave_out = " ".join(f"--exclude {shell_word(f'{heading}={text}')}" for text in texts)
        match suspect.cure:
            case "exclude" if not too_many:
                return f"To leave those rows out, give {leave_out}."
            case "convert" if not too_many:
                options = (scale_option(spec.name, name, RATE, f"{heading}={text}") for text in texts for name in money)
                return (
                    f"To convert them, give {' '.join(options)}, where {RATE} is the dollars that one unit is worth, "
                    f"or the heading of such rates. To leave them out, give {leave_out}."
                )
            case "exclude" | "convert":
                return "Take those rows out of the file, or leave them out with --exclude."
            case "multiply" | "exchange":
                # A total has its multiplier in it already.
                money = [name for name in money if name in spec.columns or suspect.cure == "exchange"]
                times, over = (" ".join(scale_option(spec.name, n, by + heading) for n in money) for by in ("", OVER))
                if suspect.cure == "multiply":
                    return f"To apply it, give {times}."
                return (
                    f"If it is the dollars for one unit, give {times}. If it is the units for one dollar, give {over}."
                )
            case "negate" if spec.sign:
                is_side = not read_cells(column.texts, spec.sign.column)[1] and column.cells.null_count() == 0
                options = (scale_option(spec.name, name, "-1", f"{heading}={'|'.join(texts)}") for name in counts)
                return (
                    f"If it does, give {map_option(spec.sign.column.name, heading) if is_side else ' '.join(options)}."
                )
            case "net" if suspect.differs_from in self.matching.found:
                pair = (
                    f"{spec.name}.{suspect.differs_from}={self.matching.found[suspect.differs_from].name} - {heading}"
                )
                return f"To net the two, give --net {shell_word(pair)}."
            case "map" if suspect.differs_from:
                option = map_option(f"{spec.name}.{suspect.differs_from}", heading)
                return f"To read it as `{suspect.differs_from}`, give {option}."
        return ""

    def _negative_titles(self) -> Iterator[tuple[str, bool]]:
        """Rows under a title such as `Short positions`, and none of them negative."""
        sign, raw = self.spec.sign, self.matching.raw
        if not sign or sign.of[0] not in self.frame or is_accepted("title", self.reading):
            return
        for line, text in raw.captions:
            words = re.findall(r"[a-z]+", text.lower())
            # In a long title it may be part of a name, unless the table's own name follows it.
            is_of_the_rows = len(words) < 4 or any(
                f"{sign.negative} {each}" in " ".join(words) for each in (self.spec.name, *self.spec.synonyms)
            )
            if (
                is_of_the_rows
                and {sign.negative, f"{sign.negative}s"} & {*words}
                and not {sign.positive, "term"} & {*words}
            ):
                numbers = raw.numbers(np.arange(raw.height))
                # A title may have others under it, before the rows begin.
                end = next((at for at, _ in raw.captions if at > numbers[numbers > line].min(initial=numbers[-1])), 0)
                rows = np.flatnonzero((numbers > line) & (numbers < (end or np.inf)))
                if len(rows) and not (self.frame[sign.of[0]].gather(rows) < 0).any():
                    where = f"{LINE}={line}-{end or ''}"
                    options = (
                        scale_option(self.spec.name, name, "-1", where) for name in sign.of if name in self.frame
                    )
                    yield (
                        (
                            f"{raw.label} {raw.unit} {line} says {text!r}, and no row under it is negative. If those "
                            f"rows are {sign.negative}, give {' '.join(options)}. If not, give --accept title."
                        ),
                        True,
                    )

    def _several_dates(self) -> Iterator[str]:
        spec = self.spec
        is_open = DATE_COLUMN not in self.matching.found and self.reading.headings.get(DATE_COLUMN) != UNREAD
        if spec.dates != "same_day" or not is_open or not spec.examine.own_dates:
            return
        for column in self._headed(self._unread, "", spec.examine.own_dates):
            # A bare number is a date only if it is spelt as one, or is headed so.
            shape = (
                r"[0-9]"
                if "date" in column.words.lower()
                else r"[0-9][-/ .].+[-/ .][0-9]|[A-Za-z].*[0-9]{2}$|^20[0-9]{6}$"
            )
            first = as_text(column.cells.head(_CELLS_SAMPLED)).drop_nulls()
            first = first.filter(~is_placeholder(first))
            if len(first) and all(re.search(shape, text) and _days(text) for text in first):
                days = {_days(text): text for text in column.texts.head(5000)}
                if len(days) > 1:
                    yield alarm(
                        f"{self.matching.raw.label}: `{column.heading}` has {counted(len(days), 'date')} "
                        f"({first_few(days.values(), 3)}), and the rows of all were added together. If it says which "
                        f"day a row is for, give {map_option(f'{spec.name}.{DATE_COLUMN}', column.heading)}. "
                        f"If not, give {accept_option(column.heading)}.",
                        1 - 1 / len(days),
                    )

    def _copies(self) -> Iterator[str]:
        """The table several times over in one day, told apart by a time, a run's number or the headings again."""
        spec, raw, dates = self.spec, self.matching.raw, self.matching.found.get(DATE_COLUMN)
        if not spec.control or spec.dates != "same_day" or any(each.kind == "time" for each in spec.columns.values()):
            return
        dated = [] if dates is None or is_accepted(dates.name, self.reading) else [_Column(dates)]
        for column in (*dated, *self._unread):
            moments = column.moments()
            if len({turn for _, turn in moments.values()}) < 2:
                continue
            text = as_text(column.cells)
            days, turns = (text.replace_strict({k: v[n] for k, v in moments.items()}, default=None) for n in (0, 1))
            if len(rows := self._earlier(turns, days)):
                texts = _texts_on(column, rows)
                options = (f"--exclude {shell_word(f'{spec.name}.{column.heading}={each}')}" for each in texts)
                is_exact = column.heading and len(texts) <= _MOST_OPTIONS and text.is_in(texts).sum() == len(rows)
                cure = f"To keep only the latest, {'give ' + ' '.join(options) if is_exact else 'delete those rows'}."
                say = f"has the same {spec.control.plural} more than once in a day, all added together. The earlier are"
                yield self._said(column, rows, say, cure)
                return
        for again in (each.lines for each in raw.left_out if each.why == AGAIN):
            turns = pl.Series(np.searchsorted(again, raw.numbers(np.arange(raw.height))))
            if spec.name not in self.reading.sections and len(rows := self._earlier(turns, turns * 0)):
                yield alarm(
                    f"{raw.label} has its headings again on {spans(again, raw.unit)}, over the same "
                    f"{spec.control.plural}, and all were added together. To keep only the last part, give --section "
                    f"{spec.name}={again[-1]}-. If they do add up, give --section {spec.name}={ALL}.",
                    self._share(rows),
                )

    def _earlier(self, turns: pl.Series, days: pl.Series) -> Rows:
        """The rows before each day's last turn, if most keys come at every turn. Trades are not like that."""
        assert self.spec.control
        owners = [each.cells.alias(f"_{n}") for n, each in enumerate(self._headed(self._unread, _OWNER))]
        key = [pl.col(name) for name in (self.spec.control.key, self.spec.control.by) if name in self.frame]
        turn = pl.col("_turn")
        pairs, keys = pl.struct(*key, turn).n_unique(), pl.struct(*key).n_unique()
        is_earlier = (pairs >= 1.5 * keys) & (2 * pairs > keys * turn.n_unique()) & (turn < turn.max())
        groups = [*self.selectors, "_day", *(each.name for each in owners)]
        frame = self.frame.with_columns(*owners, _turn=turns, _day=days)
        return rows_where(frame.select(is_earlier.over(groups).fill_null(False)).to_series())

    def _other_totals(self) -> Iterator[str]:
        """A column that is count times unit value, but for its unit, shows the rows that are worth something else."""
        total = self.spec.total
        if (
            not total
            or not self.spec.examine.other_amounts
            or total.column.name in self.matching.found
            or total.of not in self.frame
        ):
            return
        for column in self._headed(self._unread, "", self.spec.examine.other_amounts):
            if not as_text(column.cells.head(_ROWS_SAMPLED)).str.contains(r"^[-+($]*[0-9][0-9.,)]*$").any():
                continue
            if (factor := unit_in(column.heading, self.spec.examine.foreign)[0]) == RATE:
                continue
            ours = (self.frame[total.of].cast(pl.Float64) * self.frame[total.times].cast(pl.Float64)).abs().to_numpy()
            with np.errstate(all="ignore"):
                ratios = column.numbers.abs().to_numpy() * float(factor or 1) / ours
            known = np.isfinite(ratios) & (ratios > 0)
            usual = (np.abs(ratios[known][:1000, None] / _USUAL_RATIOS - 1) < 0.002).any(axis=1)
            rows = np.flatnonzero(known & (np.abs(ratios - 1) > 0.1))
            # A second count is a hundredth of the value wherever the unit value is 100.
            is_count = (column.numbers.abs() == self.frame[total.times].cast(pl.Float64).abs()).all()
            if not known.any() or usual.mean() < 0.5 or is_count:
                continue
            minus = rows_where((column.numbers < 0).fill_null(False))
            if self.spec.sign and 0 < len(minus) < known.sum() and not (self.frame[total.times] < 0).any():
                option = scale_option(self.spec.name, total.times, "-1", f"{column.heading}<0")
                say = f"is negative where `{total.times}` is not"
                yield self._said(column, minus, say, f"If those rows are {self.spec.sign.negative}, give {option}.")
            if len(rows):
                option = map_option(f"{self.spec.name}.{total.column.name}", column.heading)
                option += f" {scale_option(self.spec.name, total.column.name, factor)}" * bool(factor)
                if total.of in self.matching.chosen:
                    option += f" in place of the --map for `{total.of}`"
                say = f"seems to be each row's value, yet is not `{total.times}` times `{total.of}`"
                yield self._said(column, rows, say, f"If it is right, and in dollars, give {option}.")

    def _summed_lots(self) -> Iterator[str]:
        """Whatever they are called: the first or last row of most keys that have several is the sum of the rest."""
        control, sign = self.spec.control, self.spec.sign
        cells = self.matching.found.get(sign.of[0]) if sign else None
        if not (control and sign) or cells is None or is_accepted(cells.name, self.reading):
            return
        key = [name for name in (*self.selectors, control.key, control.by) if name in self.frame]
        # A file that lists lots does so from its start.
        start = self.frame.head(_ROWS_SAMPLED)
        counts: dict[object, list[float]] = {}
        for each, amount in zip(
            zip(*(start[name].to_list() for name in key), strict=True),
            start[sign.of[0]].cast(pl.Float64).to_list(),
            strict=True,
        ):
            counts.setdefault(each, []).append(amount or 0)
        if not any(isclose(2 * end, sum(own)) for own in counts.values() if len(own) > 1 for end in (own[0], own[-1])):
            return
        count = pl.col(sign.of[0]).cast(pl.Float64)
        ends = {
            end: (2 * getattr(count, end)() - count.sum()).abs() < 1e-6 * count.sum().abs() for end in ("first", "last")
        }
        groups = self.frame.group_by(key).agg(top=pl.col(ROW).first(), bottom=pl.col(ROW).last(), rows=pl.len(), **ends)
        several = groups.filter(pl.col("rows") > 2)
        for end, row in (("first", "top"), ("last", "bottom")):
            # Two rows that are equal are a sum and its one lot only if nearly all are so, and a label tells them apart.
            is_plain = several.height and several[end].sum() * 2 >= several.height
            if is_plain or groups[end].sum() >= 0.8 * groups.height:
                rows = groups.filter(end)[row].sort().to_numpy()
                labels = (
                    f"--exclude {shell_word(f'{each.heading}={own[0] or str()}')}"
                    for each in self._unread
                    if each.heading
                    and len(own := as_text(each.cells.gather(rows)).unique()) == 1
                    and not (own[0] or "").isdigit()
                    and as_text(each.cells).eq_missing(own[0]).sum() == len(rows)
                )
                where = self.matching.raw.positions(rows, self.matching.names)
                cure = next((f"give {option}" for option in labels), "delete those rows" if is_plain else "")
                if not cure:
                    continue
                yield alarm(
                    f"{self.matching.raw.label}: `{cells.name}` on {where} "
                    f"is the sum of the other rows of its {control.key}, and all were counted. If they are lots and "
                    f"their sum, {cure}. If not, give {accept_option(cells.name)}.",
                    self._share(rows),
                )
                return


def _texts_on(column: _Column, rows: Rows) -> list[str]:
    return as_text(column.cells.gather(rows)).drop_nulls().unique(maintain_order=True).head(1000).to_list()


def _days(text: str) -> frozenset[object]:
    return frozenset(read_date(text, order) for order in ORDERS) - {None}
