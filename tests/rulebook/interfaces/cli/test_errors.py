import pytest

import rulebook

DAY = "2025-12-15"
HEADINGS = "security,asset_class,quantity,price\n"
POSITIONS = {"positions": HEADINGS + "BOND,corporate_bond,100,99\n"}
SNAPSHOT = "time,security,quantity,marked_price,price\n{},BOND,1,2,1\n"


@pytest.mark.parametrize(
    ("command", "tables", "words"),
    [
        ("evaluate", {"member": "credit_rating\n3\n"}, ["`positions`"]),
        ("evaluate", {"positions": HEADINGS + "AAA,equity,1,1\n"}, ["`prices`", "--set volatility_charge"]),
        ("evaluate", {"positions": "security,quantity\nBOND,1\n"}, ["positions.csv", "`price`"]),
        ("evaluate", {"positions": HEADINGS + "BOND,uit,,99\n"}, ["positions.csv line 2", "`quantity`", "required"]),
        ("evaluate", {"positions": HEADINGS + "BOND,uit,ten,99\n"}, ["positions.csv line 2", "'ten' is not a number"]),
        ("evaluate --rules-as-of 2016-10-25", POSITIONS, ["before the rulebook's baseline", "2016-10-26"]),
        ("evaluate --rules-as-of 15/12/2025", POSITIONS, ["not a date", "YYYY-MM-DD"]),
        ("evaluate --rule var_chrage", POSITIONS, ["no rule `var_chrage`", "Did you mean `var_charge`?"]),
        ("evaluate --rule illiquid_charge", POSITIONS, ["not in force", "SR-NSCC-2020-003"]),
        ("evaluate --rule relief_review", POSITIONS, ["has no amount"]),
        ("evaluate --strict", POSITIONS, ["not fully assessed"]),
        ("evaluate --set mrd", POSITIONS, ["NAME=VALUE"]),
        ("evaluate --set mrd=1 --set mrd=2", POSITIONS, ["two values"]),
        ("intraday", POSITIONS, ["`intraday`"]),
        ("intraday", POSITIONS | {"intraday": SNAPSHOT.format("noonish")}, ["intraday.csv line 2", "not a time"]),
        ("intraday", {"intraday": SNAPSHOT.format("10:15")}, ["snapshot 10:15", "`positions`"]),
        ("trades", POSITIONS, ["`trades`"]),
        (
            "evaluate",
            POSITIONS | {"baskets": "etf,security,weight\nBOND,AAA,half\n"},
            ["baskets.csv line 2", "`weight`", "'half'"],
        ),
    ],
)
def test_bad_input_gets_one_message_and_status_2(cli, tmp_path, command, tables, words):
    for name, text in tables.items():
        (tmp_path / f"{name}.csv").write_text(text)
    result = cli(*command.split(), tmp_path, "--as-of", DAY)
    assert (result.exit_code, result.stdout) == (2, "")
    assert result.stderr.startswith("Error: ")
    assert len(result.stderr.splitlines()) == 1
    assert [word for word in words if word not in result.stderr] == []


def test_an_as_of_date_before_the_baseline(cli):
    result = cli("evaluate", "sample", "--as-of", "2016-10-25")
    assert (result.exit_code, result.stdout) == (2, "")
    assert "Choose 2016-10-26 or a later date." in result.stderr


@pytest.mark.parametrize(
    ("rule", "error"),
    [
        ("wanting", rulebook.MissingInputError),
        ("damages", rulebook.NotInForceError),
        ("unlisted", rulebook.LookupMissError),
        ("divided", rulebook.DivisionByZeroError),
        ("vast", rulebook.NumericOverflowError),
    ],
)
def test_the_five_ways_to_have_no_figure_are_five_errors(amended, rule, error):
    rules = amended("""
        add:
          wanting: {formula: keeper.damages}
          unlisted: {formula: 'appetite["blue"]'}
          divided: {formula: feed_rate / 0}
          vast: {formula: $90000000000 billion * 2}
    """)
    with pytest.raises(rulebook.RulebookError) as caught:
        rulebook.evaluate({}, "2004-01-01", rules=rules, rule=rule)
    assert type(caught.value) is error
