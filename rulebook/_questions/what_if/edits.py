"""Trades, closings and price moves as a user gives them, turned into the rows of another day's file."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path
from typing import Any

import polars as pl

from interpreter.display import EXACT, plain_number, show
from interpreter.problems import did_you_mean
from interpreter.runtime.inputs import PanelData
from interpreter.types import MONEY, NUMBER
from rulebook._engine.portfolio.holdings import BOOK, KEY, Edits, Holdings, scaled, table_of
from rulebook._engine.values import read_cell, read_value
from rulebook._errors import InputError, UsageError
from rulebook._inputs.columns.declared import read_declared
from rulebook._inputs.file_options import Reading
from rulebook._inputs.forms import ROW
from rulebook._inputs.grids.decoding import Upload
from rulebook._inputs.tables.opening import read_file, read_frame, split_sheet
from rulebook._reads import note_read
from rulebook._rules.in_words import speller
from rulebook._words import cost_of, first_few, shell_word, weighed

_POSITION = re.compile(r"(.*?)\s*(?:\[([^\[\]]+)\])?", re.DOTALL)
_OPTION_OF_THE_INPUT = re.compile(r"--(?:map|fill|exclude|scale|net|means|accept|section)\b")


def _without_options(message: str) -> str:
    """Those options are for the input, so to suggest one for the trades would be no cure."""
    first, *others = re.split(r"(?<=\.)(?=\s)", message)
    kept = [each for each in others if not _OPTION_OF_THE_INPUT.search(each)]
    return "".join([first, *kept, " Correct the file of trades itself." * (kept != others)])


@dataclass(frozen=True)
class Order:
    """`place` says where the user gave it, and `more` has any other cells of its row."""

    place: str
    key: str
    book: str | None
    quantity: Decimal
    price: Decimal | None
    more: Mapping[str, object]


class Scenario:
    """Positions are closed, then the trades are added, and then prices move."""

    def __init__(self, holdings: Holdings) -> None:
        self.holdings, self.names, self.frame = holdings, holdings.names, holdings.frame
        self.sentences: list[str] = []
        self.warnings: list[str] = []
        self._spell = speller(holdings.run.request.timeline)
        self._new_prices: dict[str, Decimal] = {}

    def edits(self) -> Edits:
        return {**self.holdings.edited(self.frame), **self._market()} if self.sentences else {}

    def close(self, text: str) -> None:
        key, book = self._position(text, "--close")
        self._require_held(key, f"--close {text}")
        rows = pl.col(self.names.key) == key
        if book:
            if book not in (books := self.holdings.books_of(key)):
                raise UsageError(f"--close {text}: {key} is held only in {first_few(books)}.")
            rows &= pl.col(self.names.part) == book
        self.frame = self.frame.filter(~rows)
        self.sentences.append(f"The rows of {key}{f' in {self._spell(book)}' if book else ''} are taken out.")

    def orders(self, trades: Mapping[str, Sequence[str]]) -> Iterator[Order]:
        for text, word in ((text, word) for text, words in trades.items() for word in words):
            place, (quantity, at, price) = f"--trade {text}={word}", word.partition("@")
            amount = Decimal(str(read_value(quantity, NUMBER, place)))
            paid = self._price(price, place) if at else None
            yield Order(place, *self._position(text, "--trade"), amount, paid, {})

    def orders_in(self, source: Any) -> Iterator[Order]:
        """A file of trades has the columns of the holdings. Its price is that of the trade, and may be blank."""
        names, spec, given = self.names, self.holdings.spec, self.holdings.run.request.dataset.reading
        columns = {
            name: replace(each, required=name in (names.key, names.quantity), default=None)
            for name, each in spec.columns.items()
        }
        spec = replace(spec, name="trades", columns=columns, dates="", same={}, total=None, control=None, key=())
        columns = columns | ({spec.sign.column.name: spec.sign.column} if spec.sign else {})
        reading = Reading(date_order=given.date_order, decimal_mark=given.decimal_mark, encoding=given.encoding)
        if isinstance(source, str | os.PathLike):
            note_read(split_sheet(source := Path(source))[0])
        try:
            is_file = isinstance(source, Path | Upload)
            raw = read_file(source, columns, reading) if is_file else read_frame(source, "trades")
            table = read_declared(raw, spec, columns, "", reading)
        except InputError as error:
            raise InputError(_without_options(str(error))) from None
        if not table.frame.height:
            raise InputError(f"{raw.label} has no trades. Give each a row, with `{names.key}` and `{names.quantity}`.")
        self.warnings += (weighed(_without_options(each), cost_of(each)) for each in table.warnings)
        for row in table.frame.iter_rows(named=True):
            price = row.get(names.price) if row.get(names.traded_at) is None else row[names.traded_at]
            more = {name: cell for name, cell in row.items() if name in spec.columns}
            yield Order(
                table.raw.place(row[ROW]), row[names.key], row.get(names.part), row[names.quantity], price, more
            )

    def trade(self, orders: Sequence[Order]) -> None:
        rows = []
        for order in orders:
            key, place = order.key, order.place
            if (market := self.holdings.price_of(key)) is None:
                market = self._price_of_new(order)
            at, book = market if order.price is None else order.price, order.book or self._only_book(order)
            account = self._account(order, book)
            rows.append({**order.more, **account, **self.holdings.trade(book, key, order.quantity, market, at)})
            verb, where = "Sell" if order.quantity < 0 else "Buy", f", in {self._spell(book)}" if book else ""
            where += "".join(f", for the {column} {name}" for column, name in account.items() if name)
            count, price = plain_number(order.quantity.copy_abs(), grouped=True), show(at, MONEY)
            self.sentences.append(f"{verb} {count} {key} at {price}{where}.")
            if not market / 2 <= at <= market * 2:
                self.warnings.append(f"{place}: {price} is far from the market price, {show(market, MONEY)}.")
        self.frame = self.holdings.with_added(rows, self.frame)

    def shock(self, moves: Mapping[str, object], of_all: object | None) -> None:
        price = pl.col(self.names.price)
        if of_all is not None:
            price = self._moved("Every other price" if moves else "Every price", of_all, "--shock-all")
        for key, move in moves.items():
            if key not in self._new_prices:
                self._require_held(key, f"--shock {key}")
            moved = self._moved(f"The price of {key}", move, f"--shock {key}")
            price = pl.when(pl.col(self.names.key) == key).then(moved).otherwise(price)
        self.frame = self.frame.with_columns(price.alias(self.names.price))
        if (moves or of_all is not None) and self.names.market:
            self.sentences.append(f"The past closes in `{self.names.market}` stay as they are.")

    def _moved(self, subject: str, given: object, place: str) -> pl.Expr:
        if not str(given).strip().endswith("%"):
            raise UsageError(f"{place}: write the move in per cent, such as -10% for a fall of a tenth.")
        move = Decimal(str(read_value(given, NUMBER, place)))
        if not -1 < move <= 1000:
            raise UsageError(f"{place}: a price cannot move by {given}. Give more than -100%, and at most 100,000%.")
        self.sentences.append(f"{subject} {'falls' if move < 0 else 'rises'} by {plain_number(abs(move) * 100)}%.")
        return scaled(self.names.price, EXACT.add(1, move))

    def _position(self, text: str, flag: str) -> tuple[str, str | None]:
        match = _POSITION.fullmatch(text.strip())
        if not (match and match[2] and self.names.part) or self.holdings.price_of(text) is not None:
            return text.strip(), None
        return match[1], str(read_cell(match[2], self.holdings.spec.columns[self.names.part], f"{flag} {text}"))

    def _price(self, text: str, place: str) -> Decimal:
        return Decimal(str(read_cell(text, self.holdings.spec.columns[self.names.price], place)))

    def _only_book(self, order: Order) -> str:
        books, part = self.holdings.books_of(order.key), self.names.part
        if len(books) > 1:
            raise UsageError(
                f"{order.place}: {order.key} is held in {' and '.join(books)}. Say which, as in "
                f"{shell_word(f'{order.key}[{books[0]}]={plain_number(order.quantity)}')}, or in a column `{part}`."
            )
        return books[0] if books else str(self.holdings.spec.columns[part].default or "") if part else ""

    def _account(self, order: Order, book: str) -> dict[str, object]:
        """A trade that does not say whose it is goes with the position that it changes."""
        if not (column := str(self.names.accounts.text(book))):
            return {}
        if column in order.more:
            return {column: order.more[column]}
        rows = self.holdings.rows
        holders = self.holdings.frame[column].filter((rows[KEY] == order.key) & (rows[BOOK] == book))
        if len(holders := holders.unique(maintain_order=True)) > 1:
            raise UsageError(
                f"{order.place}: {order.key} is held in {book} for more than one {column}: "
                f"{first_few(holders.fill_null('(blank)'))}. Say which in a column `{column}` of a file for --trades."
            )
        return {column: holders[0] if len(holders) else None}

    def _require_held(self, key: str, place: str) -> None:
        if self.holdings.price_of(key) is None:
            held = self.holdings.rows[KEY].unique(maintain_order=True).to_list()
            hint = did_you_mean(key, held, f"It has {first_few(held) or 'no rows'}.")
            raise UsageError(f"{place}: `{self.names.table}` has no {self.names.key} {key!r} on that day. {hint}")

    def _price_of_new(self, order: Order) -> Decimal:
        """Past closes may be adjusted, so they give no market price."""
        key, run = order.key, self.holdings.run
        tables = [t.name for t in run.request.timeline.tables.values() if t.may_stand_in == self.names.table]
        known = [each for name in tables for each in table_of(run, name).frame[self.names.key].drop_nulls()]
        if self.names.market:
            tables, known = [*tables, self.names.market], known + self._panel_with({key}).keys.to_list()
        if key not in known:
            cure = f"To trade a new one, first add it to {' or '.join(f'`{name}`' for name in tables)}."
            hint = did_you_mean(key, [*self.holdings.rows[KEY], *known], "") + f" {cure}" * bool(tables)
            raise UsageError(f"{order.place}: the input has no {self.names.key} {key!r}. {hint.strip()}")
        if order.price is None and key not in self._new_prices:
            raise UsageError(
                f"{order.place}: {key} is not held, so it has no market price. Give one, as in "
                f"{shell_word(f'{key}={plain_number(order.quantity)}@PRICE')}, or in a column `{self.names.price}`."
            )
        return self._new_prices.setdefault(key, order.price or Decimal(0))

    def _panel_with(self, keys: set[str]) -> PanelData:
        """A vendor's name for a series is matched only to what is held, so a new key may need another reading."""
        run, name = self.holdings.run, self.names.market
        dataset, panel = run.request.dataset, run.selection.load(name)
        assert isinstance(panel, PanelData)
        if name not in dataset.sources or keys <= set(panel.keys):
            return panel
        held, day = {*self.holdings.rows[KEY], *keys}, run.request.as_of
        return dataset.as_held(dataset.specs[name], dataset.named_panel(name, held), held, (day, day))[0]

    def _market(self) -> Edits:
        is_needed = self.names.market and self._new_prices
        return {self.names.market: self._panel_with(set(self._new_prices))} if is_needed else {}
