"""Formulas checked and evaluated with no rulebook round them, on a shopping basket's inputs."""

from datetime import date, timedelta
from decimal import Decimal

import numpy as np
import polars as pl

from interpreter import types as t
from interpreter.checking.checker import check
from interpreter.definitions import Check, Definition
from interpreter.problems import LanguageError, Source
from interpreter.runtime.evaluation import Evaluation
from interpreter.runtime.inputs import PanelData, TableData
from interpreter.runtime.many import Many
from interpreter.runtime.values import dtype_of

ITEM = {"name": t.TEXT, "kind": t.choice("fruit", "nut"), "n": t.NUMBER, "price": t.MONEY}
ME = {"cash": t.MONEY, "age": t.NUMBER, "keen": t.BOOLEAN}
SHELF = {"name": t.TEXT, "aisle": t.NUMBER}
INPUTS = {
    "items": t.ManyType(t.RowType(ITEM, input="items")),
    "me": t.RowType(ME, input="me"),
    "shelves": t.KeyedType(t.RowType(SHELF, input="shelves")),
    "readings": t.PANEL,
}
AISLES = {"date": None, "fig": 4, "kiwi": 0, "pecan": 7}
# From 2024-01-01, a day apart.
READINGS = {"fig": [50, 100, 110, np.nan, 121], "pecan": [np.nan, np.nan, np.nan, 10, 5]}


def item(name, kind, n, price):
    return {"name": name, "kind": kind, "n": n, "price": price}


BASKET = {
    "items": [item("fig", "fruit", 2, "1.50"), item("pecan", "nut", 10, "0.20"), item("lime", "fruit", 3, "0.40")],
    "me": {"cash": "20", "age": 30, "keen": True},
}


def define(name, formula, per=None, each=None, key=(), let=None, require=(), warn=()):
    return Definition(
        Source(name),
        Source(formula),
        per and Source(per),
        each and Source(each),
        tuple(map(Source, key)),
        {name: Source(text) for name, text in (let or {}).items()},
        tuple(Check(Source(text)) for text in require),
        tuple(Check(Source(text), message) for text, message in warn),
    )


def program(rules):
    """Each rule is a formula, or the keywords of `define`."""
    keywords = {name: {"formula": rule} if isinstance(rule, str) else rule for name, rule in rules.items()}
    return check([define(name, **rule) for name, rule in keywords.items()], INPUTS)


def problems(**rules):
    try:
        program(rules)
    except LanguageError as error:
        return list(error.problems)
    return []


def _frame(rows, fields):
    def column(name, type_):
        cells = [row.get(name) for row in rows]
        cells = [Decimal(cell) if cell is not None and type_ in t.AMOUNTS else cell for cell in cells]
        return pl.Series(name, cells, dtype=dtype_of(type_))

    return pl.DataFrame([column(*field) for field in fields.items()])


def _load(name, subjects):
    if name == "items":
        owned = [(owner, row) for owner, subject in enumerate(subjects) for row in subject.get("items", [])]
        return TableData(
            _frame([row for _, row in owned], ITEM),
            place=lambda row: f"item {owned[row][1]['name']}",
            owners=np.array([owner for owner, _ in owned], np.int64),
            absent=np.array(["items" not in subject for subject in subjects]),
        )
    if name == "me":
        return TableData(_frame([subject.get("me", {}) for subject in subjects], ME))
    if name == "shelves":
        return TableData(_frame([{"name": name, "aisle": aisle} for name, aisle in AISLES.items()], SHELF), key="name")
    days = pl.Series([date(2024, 1, 1) + timedelta(n) for n in range(5)])
    return PanelData(pl.Series(list(READINGS)), days, np.array(list(READINGS.values()), float))


def evaluation(rules, subjects=(BASKET,), loaded=None, **options):
    def load(name):
        if loaded is not None:
            loaded.append(name)
        return _load(name, subjects)

    return Evaluation(program(rules), load, size=len(subjects), **options)


def cell(formula, subject=BASKET, **rules):
    [(_, found)] = evaluation({"result": formula, **rules}, [subject]).cells("result")
    return found


def value(formula, subject=BASKET, **rules):
    """A plain value, or a list for a series. It must have no fault and lack nothing."""
    run = evaluation({"result": formula, **rules}, [subject])
    result = run.value("result")
    cells = [run.cell(result, 0)]
    if isinstance(result, Many):
        cells += [run.cell(result.items, row) for row in range(result.items.size)]
    assert not any(each.fault or each.needs for each in cells), cells
    return [each.value for each in cells[1:]] if isinstance(result, Many) else cells[0].value
