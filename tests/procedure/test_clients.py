"""An agent's SFT clients, in the questions that edit or share out the positions."""

from decimal import Decimal

import pytest

import rulebook
from tests.procedure.books import book
from tests.reference.members import with_clients
from tests.rulebook.helpers import DAY

AGENT = {
    "positions": {
        "book": ["sft"] * 3,
        "client": ["Ash", "Birch", "Birch"],
        "security": ["A", "A", "B"],
        "quantity": [50_000_000, -30_000_000, 10_000_000],
        "price": [1, 1, 1],
        "asset_class": ["corporate_bond"] * 3,
    }
}


def volatility_after(**keywords):
    return next(line.to for line in rulebook.what_if(AGENT, DAY, **keywords).lines if line.name == "volatility_charge")


def test_a_trade_goes_to_the_client_that_holds_the_security_or_to_the_one_that_it_names():
    # Each haircut is 2%. Selling B leaves $80 million gross, and with no client it would make $100 million.
    assert volatility_after(trade={"B": "-10000000"}) == 1_600_000
    with pytest.raises(rulebook.UsageError, match="more than one client: Ash, Birch"):
        volatility_after(trade={"A": "1"})
    trade = {"security": ["A"], "quantity": [30_000_000]}
    assert volatility_after(trades=trade | {"client": ["Birch"]}) == 1_200_000
    assert volatility_after(trades=trade | {"client": ["Ash"]}) == 2_400_000


def test_the_shares_of_each_client_add_up_to_its_own_charge():
    tables, as_of, day = book(0)
    tables = with_clients(tables, 1)
    tables["positions"] = [row | {"client": row["client"] * (row["book"] == "sft")} for row in tables["positions"]]
    found = rulebook.drivers(tables, as_of, rules_as_of=day, by="client", top=1)
    assert sum(each.share for each in found.positions) == found.charge
    alone = [row | {"client": ""} for row in tables["positions"] if row["client"] == "Ash"]
    own = rulebook.evaluate(tables | {"positions": alone}, as_of, rules_as_of=day).values["volatility_charge"]
    assert own > 0
    assert abs(next(each.share for each in found.groups if each.name == "Ash") - own) <= Decimal("0.05")


def test_headroom_keeps_the_clients_in_its_made_up_snapshot():
    # The rise must exceed the morning's $1,800,000, so every position must more than double.
    [step] = (each for each in rulebook.headroom(AGENT, DAY).steps if each.name == "intraday_volatility_charge")
    assert step.trigger.size == Decimal("1.0001")


def test_the_statement_and_the_worksheet_show_what_the_clients_add():
    parts = {part.name: part.amount for part in rulebook.evaluate(AGENT, DAY).lines[0].parts}
    assert parts == {"var_charge": 0, "haircut_charge": 600_000, "sft_client_charge": 1_200_000}
    words = " ".join(rulebook.explain(AGENT, DAY, rule="volatility_charge").to_text().split())
    assert "SFT client Ash: $1,000,000.00; SFT client Birch: $800,000.00" in words
