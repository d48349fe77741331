"""`init`."""

from decimal import Decimal

import pytest

import rulebook


@pytest.mark.parametrize("name", ["new/input", "input.xlsx"])
def test_a_starter_evaluates_as_it_stands(tmp_path, name):
    starter = rulebook.init(tmp_path / name)
    assert f"rulebook evaluate {tmp_path / name} --as-of" in starter.to_text()
    for day in ("2016-11-01", "2025-12-15"):
        statement = rulebook.evaluate(tmp_path / name, day)
        # 50,000 x (40.25 - 40) + -12,000 x (124.50 - 125) = 12,500 + 6,000.
        assert statement.values["mark_to_market"] == Decimal("18500.00")
        assert statement.member == "EXAMPLE"
        assert ["from the starter" in each for each in statement.warnings] == [True, True]  # positions and member
        # A template is not an empty history, which would make this zero.
        assert statement.values["backtesting_charge"] is None


def test_it_follows_the_declarations(tmp_path):
    inputs = "{member: {columns: {desk: {type: text}}}, loans: {columns: {due: {type: date}}}}"
    (tmp_path / "x.yaml").write_text(f"filing: x\ntitle: x\ninputs: {inputs}\n")
    rulebook.init(tmp_path / "in", overlay=tmp_path / "x.yaml")
    assert (tmp_path / "in/member.csv").read_text().splitlines()[0].endswith(",desk")
    assert (tmp_path / "in/_loans.csv").read_text() == "due\n"


@pytest.mark.parametrize("target", [".", "mine.xlsx", "mine.xlsx/below"])
def test_it_replaces_nothing(tmp_path, target):
    (tmp_path / "mine.xlsx").write_text("mine")
    with pytest.raises(rulebook.UsageError, match=r"already has mine\.xlsx|cannot be made"):
        rulebook.init(tmp_path / target)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("mine.xlsx", "mine")]
