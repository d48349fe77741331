"""The manifest's `portfolio` and `steps`: what a trade or a price move changes, and where charges start."""

from dataclasses import dataclass

from rulebook._rules.files.fields import flag, mapping
from rulebook._rules.files.yaml_tree import Map, Text


@dataclass(frozen=True)
class Portfolio:
    table: Text
    # Its columns. The last two may be empty.
    key: Text
    quantity: Text
    price: Text
    traded_at: Text
    part: Text
    # The panel of past prices, and the rule that `drivers` shares out.
    market: Text
    risk: Text
    # The table of holdings later in the day, its column for the earlier price, and the cells of a made-up snapshot.
    snapshots: Text
    earlier_price: Text
    snapshot_cells: Map


@dataclass(frozen=True)
class Step:
    charge: Text
    # The rule whose comparison starts the charge.
    test: Text
    # One of: all, one, prices, adding.
    by: str
    # For `adding`, the table and the column.
    to: Text
    on_a_snapshot: bool
    note: str


def read_portfolio(tree: Map) -> Portfolio:
    snapshot = mapping(tree, "snapshot")
    own = {key: tree.text(key) for key in ("table", "key", "quantity", "price", "traded_at", "part", "market", "risk")}
    return Portfolio(
        **own,
        snapshots=snapshot.text("table"),
        earlier_price=snapshot.text("earlier_price"),
        snapshot_cells=mapping(snapshot, "cells"),
    )


def read_step(charge: Text, tree: Map) -> Step:
    test, note = tree.text("test") or charge, " ".join(tree.text("note").split())
    return Step(charge, test, str(tree.text("by")), tree.text("to"), flag(tree, "on_a_snapshot"), note)
