"""The average and largest change over a period."""

from decimal import Decimal
from io import BytesIO
from zipfile import ZipFile

import polars as pl
import pytest

import rulebook
from rulebook import period_impact
from tests.rulebook.helpers import overlay

DAYS = ["2024-06-03", "2024-06-04", "2024-06-05"]
# With these set, a deposit is 2% of the bonds held, or the minimum: $10,000 until 2021-09-09, and then $250,000.
ONLY_HAIRCUTS = {"set": {"mrd_multiplier": 0, "mla_proportion": 0}}


def bonds(**millions):
    rows = [
        (member, day, "B", amount * 10**6, 1)
        for member, each in millions.items()
        for day, amount in zip(DAYS, each, strict=True)
    ]
    positions = pl.DataFrame(rows, ["member", "date", "security", "quantity", "price"], orient="row")
    return {"positions": positions.with_columns(asset_class=pl.lit("corporate_bond"))}


@pytest.mark.parametrize("which", [{"rules_from": "2021-09-08", "rules_to": "2021-09-09"}, {"filing": "2021-005"}])
def test_each_members_change_and_everyones(which):
    report = period_impact(bonds(Alder=(5, 10, 20), Birch=(50, 1, 50)), DAYS[0], DAYS[-1], **which, **ONLY_HAIRCUTS)
    alder, birch = report.members
    # Alder: 100,000, 200,000 and 400,000 become 250,000, 250,000 and 400,000.
    assert (alder.average_from, alder.average_to) == (Decimal("233333.33"), 300_000)
    assert (alder.average_change, alder.average_percent) == (Decimal("66666.67"), Decimal("28.57"))  # 200 / 700
    assert (alder.largest_change, alder.largest_change_percent, str(alder.largest_change_on)) == (150_000, 150, DAYS[0])
    # Birch: only 20,000 changes, by 230,000.
    assert (birch.largest_percent, birch.largest_percent_change) == (1150, 230_000)
    # Together: 1,100,000, 220,000 and 1,400,000 rise by 150,000, 280,000 and nothing.
    everyone = report.all_members
    assert (everyone.average_change, everyone.average_percent) == (
        Decimal("143333.33"),
        Decimal("15.81"),
    )  # 430 / 2,720
    assert (everyone.largest_change, str(everyone.largest_change_on)) == (280_000, DAYS[1])
    assert not report.complete and report.to_dict()["members"][0]["average_change"] == "66666.67"
    assert "All Members 3 906,666.67 1,050,000.00 +143,333.33 +15.81%" in " ".join(report.to_text().split())
    # A number, that a spreadsheet can work with.
    assert b"<v>0.1581</v>" in ZipFile(BytesIO(report.to_xlsx())).read("xl/worksheets/sheet1.xml")


def test_an_overlay_is_priced_against_each_days_own_rules(tmp_path):
    (overlay := tmp_path / "o.yaml").write_text("filing: lower\ntitle: Lower\namend:\n  minimum_deposit: {value: $0}\n")
    [alder] = period_impact(bonds(Alder=(5, 10, 20)), DAYS[0], DAYS[-1], overlay=overlay, **ONLY_HAIRCUTS).members
    assert (alder.largest_change, alder.largest_percent) == (-150_000, -60)  # 250,000 falls to 100,000


def test_a_member_that_fails_on_one_side_is_named_and_left_out_of_both():
    tables = bonds(Alder=(5, 10, 20), Birch=(1, 1, 1))
    tables["positions"] = tables["positions"].with_columns(book=pl.when(member="Birch").then(pl.lit("sft")))
    report = period_impact(tables, DAYS[0], DAYS[-1], "2021-09-09", **ONLY_HAIRCUTS)
    [failure] = report.failed
    assert not report.ok and failure.member == "Birch" and failure.error.startswith("Under the rules of 2021-09-09")
    assert (report.all_members.average_from, report.all_members.largest_change_on) == (300_000, None)


def test_it_must_be_told_what_to_price():
    with pytest.raises(rulebook.UsageError, match="Say what to price"):
        period_impact("sample", DAYS[0], DAYS[-1])


def test_a_calibration_holds_on_both_sides_of_a_filing(tmp_path):
    path = overlay(tmp_path, "add: {extra: {part_of: member_charges, value: '$30,000'}}", None, "extra")
    report = period_impact(bonds(Alder=(5, 10, 20)), *DAYS[::2], filing="2021-005", overlay=path, **ONLY_HAIRCUTS)
    # 130,000, 230,000 and 430,000 become 250,000, 250,000 and 430,000.
    assert (report.members[0].average_change, report.members[0].largest_change) == (Decimal("46666.67"), 120_000)
    assert report.go_live_windows == ()


def test_moving_a_go_live_date_is_priced_on_the_days_that_it_crosses(tmp_path):
    path = overlay(tmp_path, f"go_live: {{SR-NSCC-2021-005: {DAYS[2]}}}", None, "late")
    tables = bonds(Alder=(5, 10, 1))
    [alder] = period_impact(tables, *DAYS[::2], overlay=path, **ONLY_HAIRCUTS).members
    # With the higher minimum held back, 250,000 falls to 100,000 and to 200,000. On the third day it is in force.
    assert (alder.average_from, alder.average_change, alder.largest_change) == (250_000, Decimal("-66666.67"), -150_000)
    assert rulebook.impact(tables, DAYS[1], overlay=path, **ONLY_HAIRCUTS).change == -50_000


def test_an_overlay_named_as_the_filing_is_priced_with_its_own_dates_and_no_later_overlay(tmp_path):
    paths = [
        overlay(tmp_path, "add: {extra: {part_of: member_charges, value: '$30,000'}}", None, "extra"),
        overlay(tmp_path, f"effective: {DAYS[0]}\ngo_live: {{SR-NSCC-2021-005: {DAYS[2]}}}", None, "late"),
        overlay(tmp_path, "amend: {extra: {value: '$70,000'}}", None, "more"),
    ]
    tables, options = bonds(Alder=(5, 5, 5)), {"filing": "late", "overlay": paths, **ONLY_HAIRCUTS}
    [alder] = period_impact(tables, *DAYS[::2], **options).members
    one_day = rulebook.impact(tables, DAYS[0], **options)
    assert (alder.average_from, alder.average_to) == (one_day.from_, one_day.to) == (250_000, 130_000)


def test_without_the_overlay_filings_are_back_in_their_own_order(stables, tmp_path):
    for name, day, rate in (("a", "2005-01-03", 4), ("b", "2005-02-01", 9)):
        overlay(stables / "amendments", f"effective: {day}\namend: {{feed_rate: {{value: ${rate}}}}}", None, name)
    path = overlay(tmp_path, "go_live: {a: 2005-03-01}", None, "swap")
    report = rulebook.impact("sample", "2005-06-01", rules=stables, overlay=path)
    assert report.from_ == rulebook.evaluate("sample", "2005-06-01", rules=stables, set={"feed_rate": 9}).total
    assert report.to == rulebook.evaluate("sample", "2005-06-01", rules=stables, set={"feed_rate": 4}).total


@pytest.mark.parametrize("name", ["minimum_deposit", "least"])
def test_a_rename_moves_nothing_even_with_a_setting(tmp_path, name):
    path = overlay(tmp_path, f"effective: {DAYS[1]}\nrename: {{minimum_deposit: least}}", None, "tidy")
    settings = ONLY_HAIRCUTS["set"] | {name: 900_000}
    [alder] = period_impact(bonds(Alder=(5, 10, 20)), *DAYS[::2], overlay=path, set=settings).members
    assert alder.average_from == alder.average_to == 900_000
