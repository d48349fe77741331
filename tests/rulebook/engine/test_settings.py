import pytest

import rulebook
from tests.rulebook.bond_member import BONDS, DAY, bond


@pytest.mark.parametrize(
    ("settings", "total"),
    [
        ({}, 700_000),
        ({"bond_haircut": "3%"}, 950_000),
        ({"bond_haircut": 0.03}, 950_000),
        ({"special_charge": "$1,000"}, 701_000),
        ({"net_capital": 400_000}, 825_000),  # a premium of $100,000 x 1.25
        ({"member.net_capital": 400_000}, 825_000),
        ({"backtesting_charge": 5}, 700_005),
        ({"volatility_charge": "1 million"}, 1_200_000),
        ({"volatility_charge[cns]": 450_000}, 750_000),
        ({"required_fund_deposit": 1}, 1),
    ],
)
def test_a_setting_replaces_a_parameter_an_input_or_a_rule_and_the_statement_still_foots(settings, total):
    statement = rulebook.evaluate(BONDS, DAY, set=settings)
    assert statement.total == total == sum(line.amount or 0 for line in statement.lines)
    assert len(statement.settings) == len(settings)


def test_one_entry_of_a_parameter():
    tables = {"positions": [bond(quantity=-1000, fail_age=2), bond(quantity=-1000, fail_age=5)]}
    statement = rulebook.evaluate(tables, DAY, rule="fails_charge", set={"fail_age_rates[days_1_to_4]": "1%"})
    assert statement.values == {"fails_charge": 1000 + 15_000}


def test_an_amount_for_all_books_is_split_by_our_own_figures_with_a_warning():
    statement = rulebook.evaluate(BONDS, DAY, set={"volatility_charge": "1000000.01"})
    line = statement.lines[0]
    assert (line.state, {book: str(part) for book, part in line.by_book.items()}) == (
        "set",
        {"balance_order": "200000.00", "cns": "800000.01"},
    )
    assert any("is split in proportion" in warning for warning in statement.warnings)


def test_a_set_figure_stands_in_for_missing_prices():
    tables = {"positions": [{"security": "AAA", "quantity": 1, "price": 1}]}
    assert rulebook.evaluate(tables, DAY, set={"volatility_charge": 300_000}).total == 300_000


def test_without_prices_a_book_of_bonds_keeps_its_own_figure():
    tables = {"positions": [bond("balance_order", 50_000), bond(security="AAA", asset_class="equity")]}
    line = rulebook.evaluate(tables, DAY, set={"volatility_charge": 1_000_000}).lines[0]
    assert line.by_book == {"balance_order": 100_000, "cns": 900_000}


def test_what_the_user_sets_is_no_longer_our_assumption():
    assert "bond_haircut" not in rulebook.evaluate(BONDS, DAY, set={"bond_haircut": "2%"}).assumed


@pytest.mark.parametrize(
    ("name", "day", "allowed", "refused"),
    [
        ("var_quantile", DAY, "2", "1.99"),
        ("var_decay", DAY, "0.999", "1"),
        ("var_look_back", DAY, "253", "252"),
        ("bond_haircut", DAY, "2%", "1.99%"),
        ("general_haircut", DAY, "10%", "9.99%"),
        ("concentration_threshold", DAY, "30%", "30.01%"),
        ("gap_haircut_first", "2023-11-01", "10%", "9.99%"),
        ("gap_haircut_first", "2023-11-02", "5%", "4.99%"),
        ("gap_haircut_second", DAY, "2.5%", "2.49%"),
        ("gap_haircut_second", DAY, "10%", "10.01%"),
    ],
)
def test_a_stated_bound_holds_even_where_the_figure_does_not_use_the_parameter(name, day, allowed, refused):
    assert rulebook.evaluate({}, day, rule="minimum_deposit", set={name: allowed}).settings.keys() == {name}
    with pytest.raises(rulebook.RefusedError, match=f"^--set {name}: The bound"):
        rulebook.evaluate({}, day, rule="minimum_deposit", set={name: refused})


@pytest.mark.parametrize(
    ("name", "value", "error", "words"),
    [
        ("bond_hiarcut", "3%", rulebook.UsageError, "Did you mean `bond_haircut`?"),
        ("bond_haircut", "3", rulebook.UsageError, "Write 3% if you mean per cent"),
        ("bond_haircut", "$3", rulebook.UsageError, "is not a number"),
        ("mrd", "5%", rulebook.UsageError, "is not an amount of money"),
        ("mrd", "nan", rulebook.UsageError, "is not an amount of money"),
        ("mrd", "-1", rulebook.UsageError, "cannot be negative"),
        ("mrd", "0.005", rulebook.UsageError, "whole cents"),
        ("mrd[sft]", "1", rulebook.UsageError, "names no row of the input"),
        ("credit_rating", "8", rulebook.UsageError, "over the most allowed"),
        ("bid_ask_rates", "1%", rulebook.UsageError, "name one entry"),
        ("books", "1", rulebook.UsageError, "Only a plain value"),
        ("bond_haircut_floor", "1%", rulebook.RefusedError, "fixed by the rule text"),
        ("intraday_backtesting_charge", "1", rulebook.NotInForceError, "SR-NSCC-2022-009 repealed it"),
    ],
)
def test_a_setting_that_cannot_be_used(name, value, error, words):
    with pytest.raises(error) as caught:
        rulebook.evaluate(BONDS, DAY, set={name: value})
    assert words in str(caught.value)
