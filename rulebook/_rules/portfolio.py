"""The manifest's `portfolio` and `steps`: what a trade or a price move changes, and where charges start."""

from collections.abc import Iterator, Mapping, Sequence

from interpreter import frozen
from interpreter.problems import Problem
from rulebook._rules.files.fields import flag, mapping
from rulebook._rules.files.yaml_tree import Map, Text, problem
from rulebook._rules.tables.declarations import TableSpec


@frozen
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
    # For a book whose rows do not all net, the column that says whose each row is.
    accounts: Map


@frozen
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
        accounts=mapping(tree, "accounts"),
    )


def read_step(charge: Text, tree: Map) -> Step:
    test, note = tree.text("test") or charge, " ".join(tree.text("note").split())
    return Step(charge, test, str(tree.text("by")), tree.text("to"), flag(tree, "on_a_snapshot"), note)


def column_faults(portfolio: Portfolio, steps: Sequence[Step], tables: Mapping[str, TableSpec]) -> Iterator[Problem]:
    """Each table and column that is named must be there, and be of the kind that its use needs."""
    own = [(portfolio.key, "text"), (portfolio.quantity, "number"), (portfolio.price, "money"), (portfolio.part, "")]
    own += [(column, "text") for column in portfolio.accounts.values()]
    later = [*own, (portfolio.earlier_price, "money"), *((name, "") for name in portfolio.snapshot_cells)]
    wanted = [(portfolio.table, "table", [*own, (portfolio.traded_at, "money")]), (portfolio.snapshots, "table", later)]
    wanted += [(portfolio.market, "panel", []), *((step.to, "table", [(step.to, "money")]) for step in steps)]
    for name, shape, columns in (each for each in wanted if each[0]):
        if not (table := tables.get(name.partition(".")[0])) or table.shape != shape:
            known = [each.name for each in tables.values() if each.shape == shape]
            yield problem(name, f"There is no such {shape}.", f"Name one of: {', '.join(known)}.")
            continue
        for column, kind in (each for each in columns if each[0]):
            known = [each.name for each in table.columns.values() if kind in ("", each.kind)]
            if column.rpartition(".")[2] not in known:
                yield problem(
                    column,
                    f"`{table.name}` has no such column of {kind or 'any kind'}.",
                    f"Name one of: {', '.join(known)}.",
                )
    for step in steps:
        if (step.by == "adding") != bool(step.to) or (step.on_a_snapshot and not portfolio.snapshots):
            hint = "Give `to` with `by: adding` only, and `on_a_snapshot` only with a `snapshot` in `portfolio`."
            yield problem(step.charge, "This step cannot be tried.", hint)
