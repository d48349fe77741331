"""Real files as their publishers saved them. The expected figures are read here with the standard library."""

import csv
import re
import zipfile
from decimal import Decimal

import pytest

import rulebook
from tests.rulebook.inputs.loading import dataset, observations, read, refusal
from tests.shared_data import SHARED, needs_shared

pytestmark = needs_shared

FOLDER = SHARED / "data" / "as-saved"
ISHARES, INVESCO = FOLDER / "IShares_IVV_holdings_20221230_resp.csv", FOLDER / "Invesco_QQQ_holdings_20230113.csv"
SPDR, SEC = FOLDER / "SSGA_SPY_holdings_20230110_resp.xlsx", FOLDER / "sec_cnsfails_20210128_extract.txt"


def lines_of(path, width, delimiter=","):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return [line for line in csv.reader(file, delimiter=delimiter) if len(line) == width][1:]


def number(text):
    return Decimal(text.replace(",", ""))


def count_and_gross(path, day, **options):
    count = dataset(path, **options).table("positions").frame["_row"].n_unique()
    return count, rulebook.evaluate(path, day, rule="book_gross", **options).values["book_gross"]


def test_ishares():
    lines = lines_of(ISHARES, 15)
    whole = {"map": {"asset_class": "none", "market_value": "Market Value"}}
    assert count_and_gross(ISHARES, "2023-01-03", **whole) == (508, sum(abs(number(line[4])) for line in lines))
    stocks = {"exclude": {"Sector": "Cash and/or Derivatives"}}
    gross = sum(number(line[4]) for line in lines if line[3] == "Equity")
    assert count_and_gross(ISHARES, "2023-01-03", **stocks) == (503, gross)


def test_invesco():
    lines = lines_of(INVESCO, 10)
    found = count_and_gross(INVESCO, "2023-01-13", map={"security": "Security Identifier"})
    assert found == (len(lines), sum(number(line[4]) for line in lines))


def test_spdr_has_no_prices_of_its_own():
    assert "--fill price=FILE" in refusal(SPDR, map={"security": "Ticker"})
    with zipfile.ZipFile(SPDR) as book:
        strings = re.findall(r"<si><t[^>]*>([^<]*)<", book.read("xl/sharedStrings.xml").decode())
        cells = re.findall(r'<c r="G\d+"[^>/]*><v>(\d+)<', book.read("xl/worksheets/sheet1.xml").decode())
    shares = [Decimal(strings[int(cell)]) for cell in cells if strings[int(cell)][0].isdigit()]
    options = {"map": {"security": "Ticker"}, "fill": {"price": "1"}, "exclude": {"Shares Held": "-"}}
    assert count_and_gross(SPDR, "2023-01-11", **options) == (len(shares), round(sum(shares), 2))
    assert len(shares) > 500


def test_sec_fails():
    lines = lines_of(SEC, 6, "|")
    unpriced = [line[1] for line in lines if line[5] == "."]
    options = {"map": {"security": "CUSIP"}, "exclude": {"PRICE": "."}}
    message, warnings = refusal(SEC, map=options["map"]), read(SEC, **options)[1]
    assert len(unpriced) == 83
    assert all(cusip in message and cusip in warnings for cusip in unpriced)
    gross = sum(Decimal(line[3]) * Decimal(line[5]) for line in lines if line[5] != ".")
    assert count_and_gross(SEC, "2021-01-28", **options) == (5671, gross)


def test_yahoo():
    path = FOLDER / "prices_yahoo_GME.csv"
    expected = {("GME", line[0]): float(line[5]) for line in lines_of(path, 7)}
    assert observations(dataset({"prices": path}).panel("prices")) == pytest.approx(expected, rel=1e-15)
