import io
from datetime import date

import pandas as pd
import pytest
from xlsxwriter import Workbook

import rulebook
from rulebook._inputs.grids.decoding import Upload
from rulebook._questions._common.options import open_rulebook, reading_options
from rulebook._questions._common.statements import read_statements

FRIDAY, MONDAY = "2025-12-12", "2025-12-15"
TWO_DAYS = {FRIDAY: {"var_charge": 1500, "mrd": 0}, MONDAY: {"var_charge": 7, "mrd": 8}}
ONE = "line,amount\nVaR,1\n"


@pytest.fixture(scope="module")
def read():
    timeline = open_rulebook({})

    def read(source, as_of=None, **options):
        source = Upload("s.csv", source.encode()) if isinstance(source, str) else source
        return read_statements(source, timeline, reading_options(options), as_of)

    return read


def plain(given):
    return {day and str(day): {str(a): x for a, x in lines.items()} for day, lines in given.lines.items()}


def files(texts):
    return [Upload(name, text.encode()) for name, text in texts.items()]


def workbook(sheets):
    with Workbook(data := io.BytesIO(), {"default_date_format": "d-mmm-yy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return Upload("s.xlsx", data.getvalue())


DAILY = 'line,amount\nVaR,"1,500.00"\nMRD,-\n', "line,amount\nVaR,7\nMRD,8\n"
SHAPES = {
    "long": f"Date,Charge,Amount\n{MONDAY},VaR,7\n{MONDAY},MRD,8\n{FRIDAY},VaR,1500\n{FRIDAY},MRD,\u2013\n",
    "a column per line": f"Alder Ltd\n\nAs of,VaR ($),MRD,Note\n{FRIDAY},1500,$ -,late\n{MONDAY},7,8,\n",
    "with a row of sums": f"Settles,VaR,MRD\n{FRIDAY},1500,0\n{MONDAY},7,8\nTotal,1507,8\n",
    "a column per day": ";12.12.2025;15.12.2025\nVaR;1.500,00;7\nMRD;-;8\n",
    "dated by name": files({"n_12122025.csv": DAILY[0], "n_2025_12_15.csv": DAILY[1]}),
    "dated by title": files(
        {"a.csv": "As of December 12, 2025\nPrinted on 2025-12-16\n" + DAILY[0], "b.csv": "Date,15-Dec-25\n" + DAILY[1]}
    ),
    "a row a file": files({f"{FRIDAY}.csv": "VaR,MRD\n1500,-\n", f"{MONDAY}.csv": "VaR,MRD\n7,8\n"}),
    "a sheet a day": workbook(
        {
            "Cover": [["Alder"]],
            FRIDAY: [["line", "amount"], ["VaR", 1500], ["MRD", "-"]],
            MONDAY: [["line", "amount"], ["VaR", 7], ["MRD", 8]],
        }
    ),
    "a sheet": workbook(
        {"Cover": [["Alder"]], "Dec": [["", date(2025, 12, 12), date(2025, 12, 15)], ["VaR", 1500, 7], ["MRD", 0, 8]]}
    ),
    "a mapping": TWO_DAYS,
    "a frame": pd.DataFrame({"VaR": [1500, 7], "MRD": [0, 8]}, pd.to_datetime([FRIDAY, MONDAY])),
    "a frame, turned": pd.DataFrame(TWO_DAYS),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_gives_the_same_amounts(read, shape):
    assert list(plain(read(SHAPES[shape])).items()) == list(TWO_DAYS.items())


@pytest.mark.parametrize("text", ["line,amount\nMRD,\nVaR,1\n", "VaR,MRD\n1,\n", "VaR,MRD\n1,n/a\n"])
def test_a_blank_is_no_zero(read, text):
    given = read(text)
    assert plain(given) == {None: {"var_charge": 1}}
    assert "no amount on line 2 (MRD)" in given.warnings[0]


@pytest.mark.parametrize(
    ("words", "name"),
    [
        ("CNS Fails Charge", "fails_charge"),
        ("Family Issued Securities (FIS)", "family_issued_charge"),
        ("Total Required Deposit", "required_fund_deposit"),
        ("Margin Liquidity Adjustment (MLA) Charge", "mla_charge"),
        ("Value-at-Risk (VaR)", "var_charge"),
        ("MTM[cns]", "mark_to_market[cns]"),
    ],
)
def test_the_usual_names(read, words, name):
    assert plain(read({words: 1})) == {None: {name: 1}}


@pytest.mark.parametrize("words", ["CRRM", "CRRM Charge", "VaR (CNS)", "MRD (MLA)"])
def test_a_name_that_may_mean_something_else_is_refused(read, words):
    with pytest.raises(rulebook.InputError, match="no line is called"):
        read({words: 1})


def test_a_charge_that_we_do_not_have_is_kept_apart(read):
    given = read("VaR,Other fee\n1,2\n")
    assert (list(given.amounts[None].values()), given.unmatched) == ([1], {None: {"Other fee": 2}})


def test_the_files_of_a_folder_settle_the_order_of_their_dates(read):
    assert list(plain(read(files({"01-12-2025.csv": ONE, "15-12-2025.csv": ONE})))) == ["2025-12-01", MONDAY]


@pytest.mark.parametrize(
    ("source", "words", "cure", "days"),
    [
        (files({"01-12-2025.csv": ONE}), "--date-order dmy", {"date_order": "dmy"}, ["2025-12-01"]),
        (f"For {MONDAY}, on positions of {FRIDAY}\n{ONE}", "plainly", {"as_of": date(2025, 12, 15)}, [MONDAY]),
        (
            f"When,line,amount\n{FRIDAY},VaR,1\n{MONDAY},VaR,1\n",
            "different days.*--map statement.date=When",
            {"map": {"statement.date": "When"}},
            [FRIDAY, MONDAY],
        ),
        (
            f"date,VaR,Page\n{MONDAY},1,2\n",
            "--exclude statement.line=Page",
            {"exclude": {"statement.line": "Page"}},
            [MONDAY],
        ),
        (
            files({f"{FRIDAY}.csv": f"As of {MONDAY}\n{ONE}"}),
            "its name has",
            {"map": {"statement.date": "none"}},
            [None],
        ),
    ],
)
def test_nothing_is_guessed_and_the_cure_works(read, source, words, cure, days):
    with pytest.raises(rulebook.InputError, match=words):
        read(source)
    assert plain(read(source, **cure)) == {day: {"var_charge": 1} for day in days}


@pytest.mark.parametrize(
    ("other", "words"), [("copy.csv", "copy.csv does not say which day"), (f"{MONDAY} (1).csv", "given twice for")]
)
def test_each_file_of_a_folder_needs_a_day_of_its_own(read, other, words):
    with pytest.raises(rulebook.InputError, match=words):
        read(files({f"{MONDAY}.csv": ONE, other: ONE}))
