from decimal import Decimal

import polars as pl
import pytest

import rulebook
from tests.procedure.books import book, books, times, with_positions
from tests.reference.tables import book_of
from tests.rulebook.helpers import DAY, bonds


def amounts(lines, side):
    return {line.name: getattr(line, side) for line in lines if getattr(line, side)}


@pytest.mark.parametrize("which", books(range(3)))
def test_each_what_if_equals_evaluate_on_edited_files(which):
    tables, as_of, day = book(which)
    loaded, rows = rulebook.load_day(tables, as_of, rules_as_of=day), tables["positions"]
    first, last = rows[0], rows[-1]
    key, quantity = first["security"], str(-3 * Decimal(first["quantity"]))
    paid = str(Decimal(first["price"]) * Decimal("1.25"))
    traded = {name: first.get(name) for name in ("book", "security", "price") if name in first} | {"quantity": quantity}
    moves = {key: Decimal("1.5")}
    cases = [
        ({"trade": {f"{key}[{book_of(first)}]": f"{quantity}@{paid}"}}, [*rows, traded | {"contract_price": paid}], {}),
        ({"close": last["security"]}, [row for row in rows if row["security"] != last["security"]], {}),
        (
            {"shock": {key: "50%"}, "shock_all": "-20%"},
            [times(row, "price", moves.get(row["security"], Decimal("0.8"))) for row in rows],
            {},
        ),
        ({"set": {"var_decay": "0.9", "credit_rating": 7}}, rows, {"var_decay": "0.9", "credit_rating": 7}),
    ]
    before = rulebook.evaluate(tables, as_of, rules_as_of=day)
    for keywords, edited, settings in cases:
        after = rulebook.evaluate(with_positions(tables, edited), as_of, rules_as_of=day, set=settings)
        found = loaded.what_if(**keywords)
        assert (found.from_, found.to) == (before.total, after.total), keywords
        assert amounts(found.lines, "to") == amounts(after.lines, "amount")
        assert sum(line.change or 0 for line in found.lines) == found.change
    assert loaded.evaluate().to_dict() == before.to_dict()


LISTED = {
    "positions": {"security": ["BOND", "TWICE", "TWICE"], "quantity": [10**8, 1, 1], "price": [1, 1, 1]}
    | {"contract_price": [1, 1, 1], "book": ["cns", "cns", "balance_order"]},
    "securities": {"security": ["BOND", "TWICE", "NEW"], "asset_class": ["corporate_bond"] * 3},
}


def test_a_file_of_trades_in_a_new_security_and_off_the_market(tmp_path):
    (path := tmp_path / "trades.csv").write_text("Symbol,Side,Qty,Price\nNEW,Buy,1000000,2\nBOND,Sell,50000000,0.99\n")
    lines = {line.name: line.change for line in rulebook.what_if(LISTED, DAY, trades=path).lines}
    # 2% of 2m more, and of 50m less. Selling 50m at a cent under the market loses 500,000.
    assert (lines["volatility_charge"], lines["mark_to_market"]) == (40_000 - 1_000_000, 500_000)


def test_a_new_security_finds_its_series_under_a_vendors_name(sample):
    prices = pl.read_csv(sample["prices"], infer_schema=False).rename({"DOGWOODRX": "DOGWOODRX US Equity"})
    rows = pl.read_csv(sample["positions"], infer_schema=False)
    without = sample | {"prices": prices, "positions": rows.filter(pl.col("security") != "DOGWOODRX")}
    del without["intraday"]
    found = rulebook.what_if(without, DAY, trade={"DOGWOODRX": "88000@43.60"})
    assert (
        amounts(found.lines, "to")["volatility_charge"] == rulebook.evaluate("sample", DAY).values["volatility_charge"]
    )


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"trade": {"BOUND": 5}}, "has no security 'BOUND'. Did you mean `BOND`?"),
        ({"trade": {"NEW": 5}}, "NEW is not held, so it has no market price"),
        ({"trade": {"TWICE": 5}}, "held in cns and balance_order. Say which"),
        ({"trade": {"BOND": "five"}}, "'five' is not a number"),
        ({"trade": {"BOND": "5@-1"}}, "--trade BOND=5@-1"),
        ({"trade": {"BOND[otc]": "5"}}, "'otc'"),
        ({"close": "NEW"}, "`positions` has no security 'NEW'"),
        ({"close": "BOND[balance_order]"}, "held only in cns"),
        ({"shock": {"BOND": "-10"}}, "in per cent"),
        ({"shock_all": "-100%"}, "cannot move by -100%"),
        ({}, "Say what to suppose"),
    ],
)
def test_a_bad_scenario_is_refused(keywords, words):
    with pytest.raises(rulebook.UsageError) as error:
        rulebook.what_if(LISTED, DAY, **keywords)
    assert words in str(error.value)


def test_a_day_with_no_rows_is_refused_by_each_question():
    dated = {"positions": LISTED["positions"] | {"date": ["2025-12-12"] * 3}, "securities": LISTED["securities"]}
    for ask in (
        lambda: rulebook.what_if(dated, DAY, close="BOND"),
        lambda: rulebook.drivers(dated, DAY),
        lambda: rulebook.headroom(dated, DAY),
        lambda: rulebook.change(dated, "2025-12-12", DAY),
    ):
        with pytest.raises(rulebook.MissingInputError, match="rows in `positions` dated 2025-12-15"):
            ask()


def test_given_holds_on_both_sides_and_a_threshold_that_is_crossed_is_named():
    found = rulebook.what_if(bonds(), DAY, given={"net_capital": 2_500_000}, trade={"BOND": 50_000_000})
    # The haircut goes from 2m to 3m: (3m - 2.5m) * 3 / 2.5.
    assert found.events == ("`excess_capital_premium` starts: it goes from $0.00 to $600,000.00.",)


def test_a_loaded_day_reads_nothing_again(tmp_path):
    (path := tmp_path / "positions.csv").write_text(
        "security,quantity,price,asset_class\nB,100000000,1,corporate_bond\n"
    )
    day = rulebook.load_day(path, DAY)
    path.unlink()
    assert (day.total, day.evaluate(set={"bond_haircut": "3%"}).total) == (2_000_000, 3_000_000)
    assert (day.drivers().charge, day.explain().shares[0].share, day.headroom().total) == (2_000_000,) * 3
    with pytest.raises(TypeError, match="Give it to `load_day`"):
        day.evaluate(rules_as_of="2020-01-02")


def test_a_bad_file_of_trades_is_offered_no_option_that_would_not_reach_it(tmp_path):
    (path := tmp_path / "trades.csv").write_text("Thing,Qty\nBOND,5\n")
    with pytest.raises(rulebook.InputError, match=r"no column `security`.*Correct the file of trades") as error:
        rulebook.what_if(LISTED, DAY, trades=path)
    assert "--" not in str(error.value)


@pytest.mark.parametrize(
    ("name", "said"),
    [("excess_net_capital", "do not read `excess_net_capital`"), ("minimum_cash_share", "no part of the total")],
)
def test_a_setting_that_cannot_move_the_total_is_named(name, said):
    found = rulebook.what_if(bonds(), DAY, set={name: 1})
    assert found.change == 0 and any(said in each for each in found.warnings)
    assert not any(said in each for each in rulebook.what_if(bonds(), DAY, set={"net_capital": 1}).warnings)
