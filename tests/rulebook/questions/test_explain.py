import json
import re
from decimal import Decimal

import pytest

import rulebook
from interpreter.runtime import instance
from rulebook._questions import explain
from tests.rulebook.helpers import DAY, STABLES, bonds, run


def walk(node):
    yield node
    for child in node.children:
        yield from walk(child)


def find(tree, name):
    return next(node for node in walk(tree) if node.name == name)


def test_a_formula_is_shown_with_its_values_and_the_branch_taken():
    # From the sample's rows: 82,500 x $212.85 and 119,000 x $98.30.
    tree = rulebook.explain("sample", DAY, rule="gap_risk[cns]").tree
    assert tree.with_values.startswith("if $17,560,125.00 + $11,697,700.00 > 10% * $")
    assert tree.with_values.endswith("then $17,560,125.00 * 10% + $11,697,700.00 * 5% else …")
    assert list(tree.branches.values()) == [True]
    assert (tree.value, tree.filing, tree.status) == (Decimal("2340897.50"), "SR-NSCC-2022-015", "stated")
    assert tree.section.startswith("I.(A)(1)(a)(i)III")


def test_each_row_has_its_own_branch_and_nothing_from_the_other():
    tree = rulebook.explain("sample", DAY, rule="gap_risk[balance_order]").tree
    assert tree.with_values.endswith("then … else $0")
    assert "gap_haircut_first" not in [child.name for child in tree.children]


def test_the_winning_leg_is_named():
    for quantity, winner in ((1_000_000, "minimum_deposit"), (100_000_000, "calculated_deposit")):
        assert list(rulebook.explain(bonds(quantity), DAY).tree.winners.values()) == [(winner,)]


def test_the_positions_that_contribute_most_are_listed():
    (contribution,) = rulebook.explain("sample", DAY, rule="haircut_charge[cns]", top=1).tree.contributions
    # 35% of 900,000 x $0.42 is more than 4% of 2,500,000 x $0.9825.
    assert (contribution.count, contribution.largest) == (2, {"book cns, position IVYSHELL": "$132,300.00"})


def test_depth_is_counted_in_rules():
    tree = rulebook.explain("sample", DAY, rule="volatility_charge[cns]", depth=1).tree
    assert [(child.name, child.cut, child.children) for child in tree.children] == [
        ("var_charge", "depth", ()),
        ("haircut_charge", "depth", ()),
        ("sft_client_charge", "depth", ()),
    ]


def test_a_rule_applied_to_other_positions_is_followed_into_them():
    tree = rulebook.explain("sample", DAY, rule="intraday_volatility[14:00]", depth=12).tree
    # The morning's 82,500 shares and 310,000 more, at $212.85.
    assert Decimal("83543625.00") in [node.value for node in walk(tree) if node.name == "first"]
    assert "replacement" in {node.kind for node in walk(tree)}


def test_a_set_figure_and_a_line_not_assessed_say_so():
    tree = rulebook.explain(bonds(), DAY, depth=4, set={"haircut_charge": 5}).tree
    assert (find(tree, "haircut_charge").state, find(tree, "haircut_charge").children) == ("set", ())
    assert (find(tree, "mrd").state, find(tree, "mrd").needs) == ("not assessed", ("the `history` table",))
    assert tree.state == "incomplete"


def test_the_derivation_calculates_nothing(monkeypatch):
    derive = explain._Deriver.derive

    def derive_with_the_evaluator_gone(self, step, depth):
        with monkeypatch.context() as patch:
            patch.setattr(instance, "evaluate", lambda *arguments: pytest.fail("a formula was evaluated again"))
            return derive(self, step, depth)

    monkeypatch.setattr(explain._Deriver, "derive", derive_with_the_evaluator_gone)
    assert rulebook.explain("sample", DAY, depth=40).tree.value == rulebook.evaluate("sample", DAY).total


@pytest.mark.parametrize("day", ["2016-10-26", "2018-01-02", "2021-03-01", "2023-06-01", DAY])
def test_a_full_derivation_is_written_in_every_format(day):
    report = rulebook.explain("sample", DAY, rules_as_of=day, depth=40, formulas=True)
    assert all(node.cut != "depth" for node in walk(report.tree))
    assert json.loads(report.to_json())["tree"]["name"] == "required_fund_deposit"
    assert "daily_pnl" in report.to_text() and "daily_pnl" in report.to_markdown()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--rule", "gap_rsk"], "`gap_risk`"),
        (["--rule", "gross[NOWHERE]"], "names no row"),
        (["--depth", "0"], "at least 1"),
    ],
)
def test_a_bad_request_gets_one_error(arguments, words):
    result = run("explain", "sample", "--as-of", DAY, *arguments)
    assert result.exit_code == 2 and words in result.stderr


def test_one_entry_of_a_table_shows_its_own_value():
    tree = rulebook.explain("sample", DAY, rule="appetite[red]", rules=STABLES).tree
    assert (tree.name, tree.value) == ("appetite[red]", Decimal("1.5"))


def sheet(*arguments, **options):
    text = rulebook.explain(*arguments, **options).to_text()
    return " ".join(
        re.sub("[│├└─]", " ", text[text.index("The sentences are ours") : text.index("A rule is put")]).split()
    )


def test_the_worksheet_of_the_sample_can_be_read_aloud_and_reaches_what_decides_each_line():
    text = sheet("sample", DAY)
    assert re.findall(r"\w*_\w*|[\[\]{}`*<>]", text) == []
    # 82,500 x $212.85 and 119,000 x $98.30, against 10% of the book.
    assert "Gap risk = $2,340,897.50" in text and "That is $29,257,825.00 against" in text
    assert "Highest: The core parametric estimate." in text and "Source: SEC notice of SR-NSCC-2022-015" in text
    assert all(line.title in text for line in rulebook.evaluate("sample", DAY).lines)
    assert "assumed MRD multiplier: 1" in text and "ASSUMED READING" in text


def test_working_and_the_legs_that_lost_are_opened_only_in_full():
    brief, full = (sheet("sample", DAY, rule="volatility_charge[cns]", full=full) for full in (False, True))
    for title in ("Margin floor =", "Position haircut, position IVYSHELL ="):
        assert title in full and title not in brief


def test_depth_counts_from_each_statement_line():
    one, two = (sheet("sample", DAY, depth=depth) for depth in (1, 2))
    assert "Volatility charge, book CNS =" in one and "VaR charge =" not in one
    assert "VaR charge =" in two and "Gap risk =" not in two


def test_a_set_parameter_shows_its_own_value_and_never_the_rulebooks():
    text = sheet("sample", DAY, rule="gap_risk[cns]", set={"gap_haircut_first": "12%", "concentration_threshold": "9%"})
    assert "12%, set by you" in text and "9%, set by you" in text and "10%" not in text


def test_a_price_is_shown_to_its_last_digit():
    assert "contract price: $1.0152; price: $1.014" in sheet("sample", DAY, rule="mark_to_market[balance_order]")


def test_the_worksheet_says_what_a_line_needs():
    assert "Needs: the history table" in sheet(bonds(), DAY)
