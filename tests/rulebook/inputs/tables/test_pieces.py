"""A file that is read in pieces gives the rows, the notes and the errors that it gives when it is read whole."""

import gzip
from datetime import date, timedelta

import numpy as np
import polars as pl
import pytest

import rulebook
from rulebook._engine.request import load_rules, open_dataset
from rulebook._inputs.file_options import Reading
from rulebook._inputs.tables import layout, pieces
from tests.rulebook.firm import firm, frames, weekdays

HEADINGS = "date,security,quantity,price"
ROWS = [f"2024-03-{4 + n // 40:02},S{n % 40},{n + 1},{n % 9}.5" for n in range(200)]
DAYS = [date(2024, 1, 1) + timedelta(n) for n in range(40)]
CLOSES = [f"{day},S{n},{10 + n + day.day / 8}" for day in DAYS for n in range(5)]


@pytest.fixture(autouse=True)
def _small_pieces(monkeypatch):
    monkeypatch.setattr(pieces, "PIECE_BYTES", 900)
    monkeypatch.setattr(pieces, "PIECE_ROWS", 37)
    monkeypatch.setattr(pieces, "_MARKS_SAMPLED", 2)
    monkeypatch.setattr(layout, "MAX_TITLE_ROWS", 4)
    monkeypatch.setattr(layout, "MAX_NOTE_ROWS", 4)


def _text(*lines, end="\n"):
    return (end.join(lines) + end).encode()


def _with(line, at=120):
    return _text(HEADINGS, *ROWS[:at], line, *ROWS[at:])


IN_PIECES = {
    "plain": _text(HEADINGS, *ROWS),
    "no last line end": _text(HEADINGS, *ROWS)[:-1],
    "gzip": gzip.compress(_text(HEADINGS, *ROWS)),
    "marked, from Windows": b"\xef\xbb\xbf" + _text(HEADINGS, *ROWS, end="\r\n"),
    "titles and notes": _text("Positions report", "", HEADINGS, *ROWS, "", "Source: our own books and records", ""),
    "blank lines": _with("\n" * 1000),
    "headings again": _with(HEADINGS),
    "a late quote": _with('2024-03-07,"S,1",5,"1,500.25"'),
    "a late Windows byte": _with("2024-03-07,CAFE,5,2").replace(b"CAFE", b"CAF\xc9"),
    "a late cell with no heading": _text(HEADINGS + ",", *(row + "," + "x" * (n == 99) for n, row in enumerate(ROWS))),
    "semicolons": _text(HEADINGS, *ROWS).replace(b",", b";").replace(b".", b","),
}
WHOLE = {
    "a total": _text(HEADINGS, *ROWS, "Total,,20100,"),
    "a ragged line": _with("2024-03-07,S1,5,1,500"),
    "a cell of two lines": _with('2024-03-07,"S\n1",5,2'),
    "another table": _with("\nTrades\nsecurity,quantity,price,side"),
    "UTF-16": "\n".join([HEADINGS, *ROWS]).encode("utf-16"),
    "cut short": gzip.compress(_text(HEADINGS, *ROWS))[:-30],
}


def _dataset(tmp_path, name, content, reading=Reading()):  # noqa: B008
    (path := tmp_path / f"{name}.csv").write_bytes(content)
    return open_dataset(load_rules(), {name: path}, reading)


@pytest.mark.parametrize("form", IN_PIECES)
def test_the_pieces_are_the_whole(tmp_path, form):
    dataset = _dataset(tmp_path, "positions", IN_PIECES[form])
    found, whole = dataset.pieces("positions"), dataset.raw("positions")
    parts = list(found.read())
    assert len(parts) > 3 and found.sample.height < whole.height * 0.7
    assert [line for part in parts for line in part.lines] == list(whole.lines)
    for n, cells in enumerate(whole.columns):
        assert pl.concat([part.columns[n] for part in parts]).equals(cells, check_names=True)
    for fact in ("notes", "captions", "has_point", "expects_point"):
        assert getattr(found.sample, fact) == getattr(whole, fact)
    assert len(found.sample.columns) == len(whole.columns)


@pytest.mark.parametrize("form", WHOLE)
def test_what_a_sample_cannot_settle_is_read_whole(tmp_path, form):
    assert _dataset(tmp_path, "positions", WHOLE[form]).pieces("positions") is None


def _panel(dataset):
    try:
        panel = dataset.named_panel("prices", None)
    except rulebook.InputError as error:
        return str(error)
    return (
        panel.keys.to_list(),
        panel.dates.to_list(),
        np.nan_to_num(panel.observations, nan=-1).tolist(),
        dataset.warnings,
    )


@pytest.mark.parametrize("kind", ["csv", "parquet", "typed"])
@pytest.mark.parametrize(
    ("line", "needs_whole"),
    [
        ("2023-12-01,LATE,5", False),
        ("2023-12-01, S1 ,", False),
        ("2024-01-02,S1,5", True),
        ("2024-01-02, S1,5", True),
        ("2023-12-01,S1,-5", True),
        ("2023-12-01,S1,n/a", None),
        (",S1,5", True),
        ("2023-12-01,,5", True),
    ],
)
def test_long_closes_in_pieces(tmp_path, monkeypatch, kind, line, needs_whole):
    content = _text("date,ticker,close", *CLOSES[:150], line, *CLOSES[150:])
    if kind != "csv":
        frame = pl.read_csv(content, infer_schema=False)
        types = {"date": pl.Date, "ticker": pl.Categorical, "close": pl.Float64}
        frame = frame.with_columns(pl.col("date").str.to_date()).cast(types, strict=False) if kind == "typed" else frame
        frame.write_parquet(tmp_path / "saved")
        content = (tmp_path / "saved").read_bytes()
    found = _panel(dataset := _dataset(tmp_path, "prices", content))
    assert needs_whole in (None, "prices" in dataset._raws)
    monkeypatch.setattr("rulebook._inputs.dataset.in_pieces", lambda *given: None)
    assert found == _panel(_dataset(tmp_path, "prices", content))


def _spelt_abroad(positions):
    """Only the last rows show the order of the dates, or that the commas are decimal."""
    dates, is_late = pl.col("date").str.to_date().dt.strftime("%d/%m/%Y"), pl.col("date") > "2024-06-12"
    price = pl.when(is_late).then(pl.lit("99,5")).otherwise(pl.lit("99,125"))
    return positions.with_columns(dates, price=price, contract_price=price)


@pytest.mark.parametrize(
    ("edit", "options"),
    [
        (_spelt_abroad, {}),
        (lambda positions: positions, {"exclude": {"book": "balance_order"}}),
        (lambda positions: positions.with_columns(quantity=pl.Series(["x", *positions["quantity"][1:]]).reverse()), {}),
    ],
)
def test_a_replay_from_pieces_says_what_one_from_the_whole_says(tmp_path, monkeypatch, edit, options):
    days = weekdays("2024-06-03", "2024-06-13")
    tables = frames(firm(days, ("Alder", "Birch")))
    edit(tables["positions"].sort("date", maintain_order=True)).write_csv(
        path := tmp_path / "positions.csv", separator=";"
    )
    given = tables | {"positions": path}, days[-3], days[-1]
    with monkeypatch.context() as patch:
        patch.setattr("rulebook._inputs.dataset.read_file", None)
        report = rulebook.replay(*given, **options)
    monkeypatch.setattr(pieces, "PIECE_BYTES", 10**9)
    whole = rulebook.replay(*given, **options)
    assert report.to_json() == whole.to_json() and report.figures().equals(whole.figures())


def test_a_file_too_large_to_read_whole_is_read_or_told_its_true_fault(tmp_path, monkeypatch):
    monkeypatch.setattr("rulebook._inputs.limits.MAX_FILE_BYTES", 2000)
    found = _dataset(tmp_path, "positions", IN_PIECES["plain"]).pieces("positions")
    assert sum(part.height for part in found.read()) == len(ROWS)
    with pytest.raises(rulebook.InputError, match="line 122 has 5 cells"):
        _dataset(tmp_path, "positions", WHOLE["a ragged line"]).pieces("positions")
