"""Sections, titles and provisions that have only words, as they stood on each date."""

import pytest

import rulebook


@pytest.mark.parametrize(
    ("name", "day", "section"),
    [
        ("gap_risk", "2023-11-01", "I.(A)(1)(a)(i)II"),
        ("gap_risk", "2023-11-02", "I.(A)(1)(a)(i)III"),
        ("margin_floor", "2023-11-01", "I.(A)(1)(a)(i)III"),
        ("floor_balanced_rate", "2023-11-02", "I.(A)(1)(a)(i)II"),
        ("mla_charge", "2020-10-28", "I.(A)(1)(i), (2)(g)"),
        ("mla_charge", "2022-07-07", "I.(A)(1)(g), (2)(f)"),
        ("id_net_mark_to_market", "2016-10-26", "I.(A)(1)(c)"),
        ("special_charge", "2022-07-07", "I.(A)(1)(c), (2)(c)"),
        ("gap_risk", "2023-11-02", "I.(A)(1)(a)(i)III, (2)(a)(i)III"),
        ("bid_ask_charge", "2020-10-28", "I.(A)(1)(a)(i)I, (2)(a)(i)I"),
        ("mrd", "2018-01-02", "I.(A)(1), (2)"),
        ("mrd", "2022-07-07", "I.(A)(1)(e), (2)(d)"),
        ("intraday_mark_to_market_charge", "2025-12-14", "I.(B)(5)"),
        ("intraday_mark_to_market_charge", "2025-12-15", "I.(B)(5)(a)"),
        ("intraday_volatility_charge", "2025-12-14", "I.(B)(6)"),
        ("intraday_volatility_charge", "2025-12-15", "I.(B)(5)(b)"),
    ],
)
def test_a_section_number_belongs_to_its_edition(name, day, section):
    assert f"{rulebook.show(name, day).section},".startswith(f"{section},")


@pytest.mark.parametrize(
    ("name", "day", "ending"),
    [
        ("procedure_title", "2025-12-14", "Other Matters"),
        ("procedure_title", "2025-12-15", "Methodology"),
        ("backtesting_charge", "2023-03-26", "Regular backtesting charge"),
        ("backtesting_charge", "2023-03-27", "Backtesting charge"),
    ],
)
def test_so_does_a_title(name, day, ending):
    assert rulebook.show(name, day).title.endswith(ending)


def test_the_right_to_delay_index_receipts_can_be_read_until_it_ends():
    assert rulebook.show("index_receipt_delay", "2017-12-28").kind == "provision"
    with pytest.raises(rulebook.NotInForceError, match="SR-NSCC-2016-005 repealed it"):
        rulebook.show("index_receipt_delay", "2017-12-29")


def test_every_edition_passes_the_check():
    assert rulebook.check().problems == ()


@pytest.mark.parametrize(
    ("name", "day", "status"),
    [
        ("bid_ask_charge", "2020-10-28", "assumed"),
        ("mark_to_market_today", "2022-01-03", "assumed"),
        ("redeemable", "2025-12-15", "assumed"),
        ("group_impact", "2024-01-08", "stated"),
        ("group_impact", "2024-01-09", "assumed"),
        ("shortened_cycle", "2017-01-03", "assumed"),
        ("backtesting_collected", "2023-01-03", "stated"),
        ("holdings", "2025-12-15", "working"),
    ],
)
def test_only_what_a_filing_says_is_stated(name, day, status):
    assert rulebook.show(name, day).status == status


def test_the_2025_filing_strikes_the_overnight_limit_and_leaves_collateral():
    assert "must be to collect sooner" in rulebook.show("lowering_is_valid", "2025-12-14").text
    assert "during the day or overnight" in rulebook.show("lowering_is_valid", "2025-12-15").text
    assert "collateral" in rulebook.show("sft_general_provisions", "2025-12-15").text


def test_a_release_is_never_a_federal_register_citation():
    assert [each.id for each in rulebook.timeline().filings if " FR " in each.release] == []


def test_a_date_past_the_research_names_the_later_filings():
    [warning] = (each for each in rulebook.evaluate("sample", "2026-03-02").warnings if "researched through" in each)
    assert warning.endswith("SR-NSCC-2026-002, SR-NSCC-2026-006, SR-NSCC-2026-008.")
