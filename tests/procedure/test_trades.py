import random
from decimal import Decimal
from fractions import Fraction

import pytest

import rulebook

DAY = "2024-06-03"


def trade(name, counterparty, price, market_price, **more):
    dates = {"trade_date": DAY, "validated_date": DAY, "validated_time": "10:00", "settlement_date": "2024-06-04"}
    prices = {"quantity": 1, "price": str(price), "market_price": str(market_price)}
    return {"trade": name, "security": "AAA", "counterparty": counterparty} | dates | prices | more


def default(loss):
    return [{"off_market_percentage": "0.000000001", "default_loss": str(loss), "deposit_collected": 0}]


@pytest.mark.parametrize("seed", range(20))
def test_the_allocation_adds_up_to_the_cent_and_nobody_bears_more_than_its_gain(seed):
    rng = random.Random(seed)
    size = 10 ** rng.choice((1, 4, 9, 12))
    gains = {f"M{n:02}": Decimal(rng.choice((size, rng.randint(1, size)))) / 100 for n in range(rng.randint(2, 12))}
    whole = sum(gains.values())
    loss = (Decimal(rng.randint(1, int(whole * 100))) / 100, whole - Decimal("0.01"), whole, whole * 2)[seed % 4]
    trades = [trade(name, name, 2_000_000 + gain, 2_000_000) for name, gain in gains.items()]

    report = rulebook.trades({"trades": trades, "member": default(loss)}, DAY)
    parts = {row.keys["counterparty"]: row.values["loss_allocation"] for row in report.rows["allocations"]}
    assert sum(parts.values()) == min(loss, whole)
    for name, gain in gains.items():
        assert 0 <= parts[name] <= gain
        exact = Fraction(min(loss, whole)) * Fraction(gain) / Fraction(whole)
        assert abs(Fraction(parts[name]) - exact) < Fraction(1, 100)


def test_the_guaranty_is_reported_although_nothing_is_known_of_a_default():
    report = rulebook.trades({"trades": [trade("T", "B", 100, "")]}, DAY)
    [listed] = report.to_dict()["trades"]
    assert (listed["values"]["guaranty_date"], listed["values"]["guaranty_time"]) == (DAY, "10:00")
    assert (listed["values"]["off_the_market"], report.complete) == (None, False)
    assert "market_price" in report.not_assessed["off_the_market"][0]


def test_a_trade_that_is_not_guaranteed_has_no_guaranty_date():
    tables = {"trades": [trade("T", "B", 100, 100, kind="not_guaranteed")]}
    with pytest.raises(rulebook.RulebookError):
        rulebook.evaluate(tables, DAY, rule="guaranty_date[T]")
