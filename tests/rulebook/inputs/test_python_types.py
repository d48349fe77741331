"""Whatever a program passes is read rightly, or refused clearly."""

import subprocess
import sys
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pytest

import rulebook
from tests.rulebook.helpers import DAY
from tests.shared_data import REPOSITORY

# The haircut is 2% of 200,000 at $100.10.
BOND, HAIRCUT = {"security": "BOND", "asset_class": "corporate_bond", "quantity": 200_000, "price": 100.1}, 400_400
NOTHING = BOND | {"security": "NIL", "quantity": 0, "price": 1}


def haircut(positions=(BOND,), day=DAY, **options):
    return rulebook.evaluate({"positions": positions}, day, **options).values["haircut_charge"]


POSITIONS = {
    "a Series": pd.Series(BOND),
    "a row of a frame": pd.DataFrame([BOND]).iloc[0],
    "a list of Series": [pd.Series(BOND), pd.Series(NOTHING)],
    "Series as columns": {name: pd.Series([value], index=[7]) for name, value in BOND.items()},
    "single values": BOND,
    "single values beside columns": BOND | {"quantity": np.array([150_000, 50_000])},
    "a generator": (row for row in [BOND]),
    "NumPy's scalars": [BOND | {"quantity": np.int32(200_000), "price": np.float32(100.1)}],
    "pandas' own types": pd.DataFrame([BOND]).astype({"quantity": "Int64", "price": "float32", "security": "category"}),
    "a Timestamp": [BOND | {"date": pd.Timestamp(DAY)}],
    "a datetime64": [BOND | {"date": np.datetime64(DAY, "ns")}],
    "blanks": [BOND | {"contract_price": blank, "quantity": 50_000} for blank in (None, pd.NA, pd.NaT, np.nan)],
    "a Decimal among floats": [NOTHING | {"price": 0.5}, BOND | {"price": Decimal("100.1")}],
    "a late fraction": [NOTHING] * 150 + [BOND],
    "a late column": [NOTHING] * 150 + [BOND | {"contract_price": 100}],
}


@pytest.mark.parametrize("form", POSITIONS)
def test_a_table_is_read_in_any_form(form):
    assert haircut(POSITIONS[form]) == HAIRCUT


def test_a_series_is_the_one_row_of_a_table():
    member = pd.Series({"credit_rating": 3, "special_charge": 1234.5})
    assert rulebook.evaluate({"positions": [BOND], "member": member}, DAY).total == HAIRCUT + Decimal("1234.50")


def test_a_series_with_a_named_index_is_a_column():
    classes = pd.Series({"BOND": "corporate_bond"}, name="asset_class").rename_axis("security")
    bare = {name: value for name, value in BOND.items() if name != "asset_class"}
    assert haircut([bare], table={"securities": classes}) == HAIRCUT


@pytest.mark.parametrize(
    ("positions", "said"),
    [
        ([NOTHING, BOND | {"price": True}], "row 2 .* 'True' is not a number"),
        ([BOND | {"contract_price": 10**40}], "`contract_price`"),
        ([NOTHING] * 150 + [BOND | {"quantity": "many"}], "row 151 .* 'many'"),
        (BOND | {"quantity": [1, 2], "price": [1, 2, 3]}, "not a table"),
        (b"security", "not a table"),
        (5, "not a table"),
        (pl.Series("quantity", [1]), "no column `security`"),
    ],
)
def test_what_is_no_table_or_no_number_is_refused(positions, said):
    with pytest.raises(rulebook.InputError, match=said):
        haircut(positions)


@pytest.mark.parametrize("member", [5, np.int64(5), np.str_("5")])
def test_a_whole_number_is_a_name(member):
    rows = [BOND | {"member": 5, "date": DAY}, NOTHING | {"member": 6, "date": DAY}]
    assert haircut(rows, member=member) == HAIRCUT
    assert [each.member for each in rulebook.replay({"positions": rows}, DAY, DAY, member=member).members] == ["5"]


@pytest.mark.parametrize("dtype", ["float64", "float32", "object"])
def test_settings_may_be_a_series(dtype):
    assert haircut(set=pd.Series({"bond_haircut": 0.03}, dtype=dtype)) == 600_600


@pytest.mark.parametrize("day", [pd.Timestamp(f"{DAY} 23:00", tz="America/New_York"), np.datetime64(DAY, "ns")])
def test_a_day_may_be_of_any_library(day):
    assert str(rulebook.evaluate({"positions": [BOND]}, day).as_of) == DAY


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"member": pd.Series({"net_capital": 1})}, "--member takes one name, and was given a Series"),
        ({"member": True}, "--member takes one name"),
        ({"set": ["bond_haircut=3%"]}, "Give a mapping"),
        ({"set": pd.Series([0.03])}, "which is no name"),
        ({"set": pd.Series([0.03, 0.04], ["bond_haircut"] * 2)}, "twice"),
        ({"set": {"bond_haircut": np.nan}}, "is not a number"),
        ({"set": {"special_charge": "9" * 20 + "." + "9" * 19}}, "too large"),
        ({"day": pd.NaT}, "is not a date"),
        ({"day": np.datetime64("NaT")}, "is not a date"),
    ],
)
def test_a_wrong_option_is_refused(options, said):
    with pytest.raises(rulebook.UsageError, match=said):
        haircut(**options)


def test_pandas_is_not_needed():
    hidden = "import sys; sys.modules['pandas'] = None; import rulebook"
    code = f"{hidden}; print(rulebook.evaluate({{'positions': [{BOND}]}}, '{DAY}').total)"
    done = subprocess.run([sys.executable, "-c", code], cwd=REPOSITORY, capture_output=True, text=True)
    assert done.stdout == "400400.00\n", done.stderr


def test_every_mapping_may_be_a_series():
    renamed = [{"px" if name == "price" else name: value for name, value in row.items()} for row in (BOND, NOTHING)]
    assert haircut(renamed, map=pd.Series({"price": "px"}), exclude=pd.Series({"quantity": 0})) == HAIRCUT
    assert haircut(rule=pd.Series(["haircut_charge", "bond_haircut"])) == HAIRCUT
    assert rulebook.reconcile({"positions": [BOND]}, pd.Series({"haircut_charge": HAIRCUT}), DAY).ok
    days = {"positions": [BOND | {"date": DAY}]}
    assert rulebook.replay(days, DAY, DAY, set=pd.Series({"bond_haircut": 0.03})).members[0].highest == 600_600
