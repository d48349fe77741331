import pytest

import rulebook
from tests.rulebook.bond_member import BONDS, DAY, bond

SMALL = {"positions": [bond(quantity=1000)]}


@pytest.mark.parametrize(
    ("day", "total", "other"),
    [
        ("2021-08-10", 10_000, []),
        ("2021-08-11", 10_000, [250_000]),
        ("2021-09-08", 10_000, [250_000]),
        ("2021-09-09", 250_000, []),
    ],
)
def test_inside_a_go_live_window_both_figures_are_given(day, total, other):
    """The higher minimum came between its approval and its deadline. Another window is open too, and moves nothing."""
    statement = rulebook.evaluate(SMALL, day)
    assert statement.total == total
    assert [reading.values["required_fund_deposit"] for reading in statement.other_readings] == other
    assert ("is $250,000.00, not $10,000.00" in " ".join(statement.warnings)) == bool(other)


def test_a_reading_under_which_the_input_is_refused_is_a_warning_and_no_error():
    [reading] = rulebook.evaluate({"positions": [bond("sft")]}, "2022-06-01").other_readings
    assert (reading.filing, reading.in_force) == ("SR-NSCC-2022-003", False)
    assert "there is no figure" in reading.sentence


def test_intraday_figures_have_other_readings_too():
    # The exposure of $450,000 is 90% of the volatility charge.
    tables = BONDS | {"intraday": [bond(time="10:00", marked_price="102.25")]}
    [reading] = rulebook.intraday(tables, "2017-06-01").other_readings
    assert reading.values["intraday_mark_to_market_charge[10:00, cns_and_balance_order]"] == 450_000


def test_a_long_list_is_counted_and_cut_short():
    rows = [bond(security=f"B{n:03}", price=0) for n in range(200)]
    [warning] = rulebook.evaluate({"positions": rows}, DAY).warnings
    assert "(200)" in warning
    assert warning.endswith("and 195 more.")


def test_a_date_beyond_the_research():
    [warning] = rulebook.evaluate(SMALL, "2025-12-16", accept=["price", "contract_price"]).warnings
    assert "researched through 2025-12-15" in warning


def test_an_amount_supplied_for_a_charge_that_has_ended():
    statement = rulebook.evaluate(
        BONDS | {"member": [{"illiquid_charge": 9000}]}, DAY, accept=["price", "contract_price"]
    )
    assert statement.total == 700_000
    assert statement.warnings == ("1 supplied amount not in force on 2025-12-15, and left out: `illiquid_charge`.",)


def test_history_that_stopped_years_ago():
    history = [{"date": "2015-10-01", "volatility_charge": 1, "mark_to_market": 0}]
    assert any("history" in warning for warning in rulebook.evaluate(SMALL | {"history": history}, DAY).warnings)


def test_a_morning_figure_set_for_the_intraday_report():
    tables = BONDS | {"intraday": [bond(time="10:00", marked_price=100)]}
    warnings = rulebook.intraday(tables, DAY, set={"volatility_charge[cns]": 1}).warnings
    assert "compared with our own intraday estimate" in " ".join(warnings)


def test_a_slip_in_an_overlay_is_a_warning_on_every_figure(stables, tmp_path):
    (overlay := tmp_path / "ours.yaml").write_text("filing: ours\ntitle: Price list #2\n")
    day, options = "2003-06-02", {"rules": stables, "overlay": overlay}
    with (stables / "rulebook.yaml").open("a") as manifest:
        manifest.write("replay: {days: dragons}\n")
    tables = {"dragons": {"date": [day], "dragon": ["Moss"], "weight": [1]}}
    for report in (rulebook.evaluate(tables, day, **options), rulebook.replay(tables, day, day, **options)):
        assert any("ours.yaml, line 2" in warning for warning in report.warnings)
