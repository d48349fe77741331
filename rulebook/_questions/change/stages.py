"""The way from one day's run to another's, changing one thing at a time."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from interpreter.runtime.inputs import InputData, PanelData, TableData
from rulebook._engine.portfolio.holdings import BOOK, KEY, QUANTITY, Edits, Holdings, table_of, with_rows
from rulebook._engine.run import Run
from rulebook._inputs.forms import ROW
from rulebook._rules.in_words import speller

RULES, MARKET, POSITIONS, CALENDAR = "rules", "market", "positions", "calendar"
KINDS = ("opened", "closed", "resized")


@dataclass(frozen=True)
class Stage:
    cause: str
    part: str
    title: str
    edits: Edits


def _foreign(frame: pl.DataFrame) -> pl.DataFrame:
    """Rows of the later day, which have no place in the earlier day's files."""
    return frame.with_columns(pl.lit(None, frame[ROW].dtype).alias(ROW))


def _later(run: Run, name: str) -> InputData:
    data = run.selection.load(name)
    return replace(data, frame=_foreign(data.frame)) if isinstance(data, TableData) else data


class Books:
    """Both days' holdings. Of the earlier day's, each that is still held has the later day's price."""

    def __init__(self, earlier: Run, later: Run) -> None:
        self.old, self.new = Holdings(earlier), Holdings(later)
        key, price = self.old.names.key, self.old.names.price
        prices = self.new.frame.unique(key, keep="first", maintain_order=True)
        moved = pl.col(key).replace_strict(prices[key], prices[price], default=pl.col(price))
        self.repriced = self.old.frame.with_columns(moved.alias(price)) if prices.height else self.old.frame
        both = self.old.positions.join(
            self.new.positions, on=[BOOK, KEY], how="full", coalesce=True, maintain_order="left_right"
        )
        was, now = pl.col(QUANTITY), pl.col(f"{QUANTITY}_right")
        kind = pl.when(was.is_null()).then(pl.lit(KINDS[0])).when(now.is_null()).then(pl.lit(KINDS[1]))
        self.changed = both.select(
            BOOK, KEY, was=was, now=now, kind=kind.when(was != now).then(pl.lit(KINDS[2]))
        ).drop_nulls("kind")

    def with_changes(self, positions: pl.DataFrame) -> Edits:
        """The later day's rows in place of the earlier day's, for these positions."""
        kept, taken = self.repriced.filter(~self.old.among(positions)), self.new.frame.filter(self.new.among(positions))
        return self.old.edited(pl.concat([kept, _foreign(taken)], how="diagonal"))

    def listings(self) -> Edits:
        """What the later day says of the keys that only it holds, so that they are opened as what they are."""
        earlier, later, found = self.old.run, self.new.run, {}
        new_keys = self.new.rows[KEY].filter(~self.new.rows[KEY].is_in(self.old.rows[KEY].implode())).implode()
        for name in (n for n in tables_read(earlier, later) if earlier.request.timeline.tables[n].shape == "keyed"):
            old, new = table_of(earlier, name), table_of(later, name)
            is_new = pl.col(old.key).is_in(new_keys).fill_null(False)
            rows = pl.concat([old.frame.filter(~is_new), _foreign(new.frame.filter(is_new))], how="diagonal")
            frame = rows.sort(old.key, nulls_last=True, maintain_order=True)
            absent = None if old.absent is None or new.absent is None else old.absent & new.absent
            found[name] = TableData(frame, absent=absent, key=old.key, has_fallback=old.has_fallback)
        return found


def tables_read(*runs: Run) -> list[str]:
    given = (name for name in runs[0].request.timeline.tables if any(name in run.request.files for run in runs))
    return [name for name in given if any(run.evaluation.root.has(name) for run in runs)]


def data_stages(earlier: Run, later: Run, books: Books | None) -> Iterator[Stage]:
    """After the rules. Each stage's edits are laid over those before it, and the last leaves the later day's input."""
    spell, others = speller(earlier.request.timeline), tables_read(earlier, later)
    if books:
        names = books.old.names
        yield Stage(MARKET, "prices", "Prices of what was held", books.old.edited(books.repriced))
        if names.market in others:
            window = {str(names.market): _later_window(earlier, later, names.market)}
            yield Stage(MARKET, "window", f"The window of past {spell(names.market)}", window)
        for done, kind in enumerate(KINDS):
            edits = books.with_changes(books.changed.filter(pl.col("kind").is_in(KINDS[: done + 1])))
            yield Stage(POSITIONS, kind, kind.capitalize(), {**edits, **({} if done else books.listings())})
        rest = with_rows(earlier, names.table, _foreign(books.new.frame))
        yield Stage(POSITIONS, "other", "Other changes to their rows", rest)
        others = [name for name in others if name not in (names.table, names.market)]
    for name in others:
        is_panel = earlier.request.timeline.tables[name].shape == "panel"
        data = _later_window(earlier, later, name) if is_panel else _later(later, name)
        yield Stage(name, "", f"The {spell(name)} table", {name: data})


def _later_window(earlier: Run, later: Run, name: str) -> InputData:
    """The later day's panel with its dates moved back, so that the earlier day sees what the later one does.

    A series that only the earlier input has is kept: the position that it is for has not been closed yet.
    """
    old, new = earlier.selection.load(name), later.selection.load(name)
    assert isinstance(old, PanelData) and isinstance(new, PanelData)
    keys, observations = new.keys, new.observations
    if len(lacking := np.flatnonzero(~old.keys.is_in(new.keys.implode()).to_numpy())):
        _, ours, theirs = np.intersect1d(old.dates.to_numpy(), new.dates.to_numpy(), return_indices=True)
        kept = np.full((len(lacking), len(new.dates)), np.nan)
        kept[:, theirs] = old.observations[np.ix_(lacking, ours)]
        keys, observations = pl.concat([keys, old.keys.gather(lacking)]), np.concatenate([observations, kept])
    apart = later.request.as_of - earlier.request.as_of
    return PanelData(keys, (new.dates - apart).cast(pl.Date), observations, new.absent, new.place)
