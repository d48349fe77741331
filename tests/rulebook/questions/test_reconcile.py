import json
from decimal import Decimal

import pytest

import rulebook
from tests.rulebook.bond_member import bond
from tests.rulebook.firm import saved
from tests.rulebook.helpers import DAY, STABLES, bonds, overlay, run

# Ours, on $10,000,000 of bonds: a $200,000 haircut and $100,000 of mark-to-market.
BOOK = bonds(10_000_000)
OURS = {"haircut_charge": 200_000, "volatility_charge": 200_000, "mark_to_market": 100_000, "total": 300_000}


def results(report):
    return {line.name: line.result for line in report.lines}


def test_a_statement_that_agrees_has_no_break():
    report = rulebook.reconcile(BOOK, OURS, DAY)
    assert report.ok and set(results(report).values()) == {"agrees"}


def test_the_deepest_difference_is_the_break_and_explains_those_above_it():
    report = rulebook.reconcile(
        BOOK, OURS | {"haircut_charge": 250_000, "volatility_charge": 250_000, "total": 350_000}, DAY
    )
    assert report.breaks == ("haircut_charge",)
    assert results(report) == {
        "haircut_charge": "break",
        "volatility_charge": "explained",
        "mark_to_market": "agrees",
        "required_fund_deposit": "explained",
    }
    assert report.lines[0].unexplained == 50_000
    assert "bond_haircut" in [each.name for each in report.lines[0].assumptions]


def test_a_difference_flows_through_a_formula_and_not_only_a_sum():
    # With capital of $250,000, their $500,000 gives a premium of (500,000 - 250,000) x 2.
    theirs = {"volatility_charge": 500_000, "excess_capital_premium": 500_000}
    report = rulebook.reconcile(bonds(10_000_000, net_capital=250_000), theirs, DAY)
    assert results(report) == {"volatility_charge": "break", "excess_capital_premium": "explained"}


def test_what_remains_above_a_break_is_a_second_break_without_the_first_ones_assumptions():
    report = rulebook.reconcile(
        BOOK, {"total": 350_700, "volatility_charge": 250_000, "mla_charge": 0}, DAY, quick=True
    )
    assert report.breaks == ("volatility_charge", "required_fund_deposit")
    assert report.lines[0].unexplained == 700
    assert "bond_haircut" not in [each.name for each in report.lines[0].assumptions]
    assert report.only_ours == {"mark_to_market": 100_000}


def test_two_differences_that_cancel_are_both_found():
    report = rulebook.reconcile(BOOK, {"volatility_charge": 210_000, "mark_to_market": 90_000, "total": 300_000}, DAY)
    assert set(report.breaks) == {"volatility_charge", "mark_to_market"}


@pytest.mark.parametrize(
    ("amount", "tolerance", "ok"),
    [("200100.00", "100", True), ("200100.01", "100", False), ("250000", "20%", True), ("250000.01", "20%", False)],
)
def test_a_break_is_a_difference_beyond_the_tolerance(amount, tolerance, ok):
    assert rulebook.reconcile(BOOK, {"volatility_charge": amount}, DAY, tolerance=tolerance, quick=True).ok is ok


def test_small_differences_that_add_up_are_a_finding():
    theirs = {"volatility_charge": 200_080, "mark_to_market": 100_080, "total": 300_160}
    report = rulebook.reconcile(BOOK, theirs, DAY, tolerance=100)
    assert (report.breaks, report.lines[2].result) == (("required_fund_deposit",), "adds up")
    assert "add up past it at Required Fund Deposit" in report.to_text() and "starts at" not in report.to_text()


def test_small_differences_that_add_up_are_found_beside_a_break_and_only_where_they_first_do():
    parts = {"var_charge": 80, "haircut_charge": 200_080, "volatility_charge": 200_160}
    report = rulebook.reconcile(BOOK, parts | {"mark_to_market": 90_000, "total": 290_160}, DAY, tolerance=100)
    assert list(results(report).values()) == ["agrees", "agrees", "adds up", "break", "explained"]
    assert report.breaks == ("mark_to_market", "volatility_charge")


def closer(report, name):
    return next(each for line in report.lines for each in line.closers if each.name == name)


def test_the_suggested_setting_closes_the_break(tmp_path):
    # $253,100 on $10,000,000 of bonds is 2.531%.
    (path := tmp_path / "nscc.csv").write_text("line,amount\nHaircut charge,253100\n")
    words = ("reconcile", saved({"positions": [bond(quantity=100_000)]}, tmp_path / "firm"), path, "--as-of", DAY)
    assert 'closed by: --set "bond_haircut=2.531%" (ours is 2%).\n' in run(*words).stdout
    assert run(*words, "--set", "bond_haircut=2.531%").exit_code == 0
    assert "closed by" not in run(*words, "--quick").stdout


@pytest.mark.parametrize(
    ("theirs", "tolerance", "result", "value", "left"),
    [
        # The sample's dragons eat 170 portions, and a portion costs from $1 to $10.
        ("561", "0.01", "closes", "3.3", 0),
        ("1700", "0", "closes", "10", 0),
        ("565", "10", "closes", "3.3", 4),
        ("1700.02", "0.01", "cannot close", "10", Decimal("0.02")),
        ("100", "0.01", "cannot close", "1", -70),
    ],
)
def test_a_closing_value_stays_within_its_bounds(theirs, tolerance, result, value, left):
    report = rulebook.reconcile("sample", {"feed": theirs}, "2002-01-01", rules=STABLES, tolerance=tolerance)
    found = closer(report, "feed_rate")
    assert (found.result, found.value, found.unexplained) == (result, value, left)
    assert (found.lowest, found.highest) == ("1", "10")


@pytest.mark.long
def test_a_value_that_a_floor_hides_is_found_and_every_suggestion_works():
    def var(**settings):
        return rulebook.reconcile("sample", {"var_charge": 0}, DAY, quick=True, set=settings).lines[0].ours

    theirs = {"var_charge": var(floor_directional_rate="25%")}
    report = rulebook.reconcile("sample", theirs, DAY)
    found = closer(report, "floor_directional_rate")
    assert (found.value, found.is_plausible) == ("25%", False)
    for each in (each for each in report.lines[0].closers if each.result == "closes"):
        assert rulebook.reconcile("sample", theirs, DAY, set={each.name: each.value}).ok


def test_a_closing_value_says_which_lines_it_would_break(tmp_path):
    # At $3 a portion, feed is $510 and hay $15.
    hay = "add:\n  hay: {text: Hay., public: true, part_of: keeper_charges, formula: feed_rate * 5}\n"
    options = {"rules": STABLES, "overlay": overlay(tmp_path, hay, "2002-01-01")}
    found = closer(rulebook.reconcile("sample", {"feed": 680, "hay": 15}, "2002-01-01", **options), "feed_rate")
    assert (found.value, found.opens) == ("4", ("hay",))


def test_lines_that_we_cannot_match_are_findings_and_still_explain_the_total():
    theirs = {"MRD": 5, "Illiquid charge": 7, "Other transactions": 11, "total": 300_023}
    report = rulebook.reconcile(BOOK, theirs, DAY)
    assert list(results(report).values()) == ["not assessed", "not in force", "not encoded", "explained"]
    assert not report.ok


def test_the_command_reads_titles_and_exits_1_on_a_break(tmp_path):
    path = tmp_path / "nscc.csv"
    # The sample's family-issued charge is 100% of 6,000 x $29.10.
    path.write_text("Line,Amount\nFamily-issued securities,174600.00\nMLA,0\n")
    assert run("reconcile", "sample", path, "--as-of", DAY).exit_code == 0
    path.write_text("Line,Amount\nFamily-issued securities,174600.00\nVaR,4000000\nTotal,7000000\n")
    result = run("reconcile", "sample", path, "--as-of", DAY, "--quick", "--format", "json")
    assert (result.exit_code, json.loads(result.stdout)["breaks"][0]) == (1, "var_charge")


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("volatilty_charge,5", "line 2: no line is called 'volatilty_charge'. Did you mean `volatility_charge`?"),
        ("mrd,5\nMRD,6", "given twice"),
        ("mrd,lots", "line 2 (mrd), column `amount`"),
        ("treatment,5", "no line is called"),
        ("backtest_coverage,5", "not an amount of money"),
    ],
)
def test_a_bad_statement_gets_one_error(tmp_path, rows, words):
    (path := tmp_path / "nscc.csv").write_text(f"line,amount\n{rows}\n")
    result = run("reconcile", "sample", path, "--as-of", DAY)
    assert result.exit_code == 2 and words in result.stderr


def test_a_line_that_is_not_assessed_is_not_said_to_differ():
    text = rulebook.reconcile(BOOK, {"haircut_charge": 200_000, "mrd": 5}, DAY).to_text()
    assert "we cannot check Margin requirement differential" in text
    assert "difference starts" not in text
