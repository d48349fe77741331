"""Whatever the parser, the YAML loader and the table reader are given, out comes a result or one of our errors."""

import csv
import io
from contextlib import suppress
from decimal import Decimal

from hypothesis import given, settings
from hypothesis import strategies as st

from rulebook import InputError
from rulebook._engine.request import load_rules
from rulebook._rules.files.bundled import BUNDLED
from tests.fuzz.targets import load_yaml, parse_formula
from tests.rulebook.inputs.loading import dataset, rows, upload, workbook


def seeded(examples):
    return settings(max_examples=examples, derandomize=True, database=None, deadline=None)


TOKENS = "if then else for in with and or not otherwise group by into sorted a b.c ( ) [ ] { } , : = == < + - * /"
TOKENS += ' 1 2.5% $1,000 5bp 2024-02-30 25:00 "x" " true # \\ é'
AMENDMENT = (BUNDLED / "amendments" / "SR-NSCC-2021-005.yaml").read_bytes()
YAML_PIECES = [
    b"",
    b": ",
    b"- ",
    b"\n",
    b"\t",
    b"&a ",
    b"*a",
    b"!!x ",
    b"[",
    b"{",
    b"}",
    b"'",
    b"|",
    b"? ",
    b"---\n",
    b"\xff",
]
WORDS = [
    "",
    " ",
    "-",
    ".",
    "0",
    "1",
    "-7",
    "2.5",
    "1,234",
    "(3)",
    "35%",
    "1e19",
    "1e-18",
    "3.78E+07",
    "#N/A",
    "A",
    "NA",
]
WORDS += ["Total", "short", "L", "yes", "sft", "2024-01-02", "03/04/24", "45000", "10:15", '"', "a b c d", "é", "\n"]
TABLES = load_rules().tables
HEADINGS = ["", "Ticker", "CUSIP", "side", "market_value", "date", "member", "weight %", "Adj Close", "x"]


@seeded(300)
@given(st.lists(st.sampled_from(TOKENS.split()), max_size=12).map(" ".join) | st.text(max_size=20))
def test_any_formula(text):
    tree = parse_formula(text)
    assert tree is None or tree.span.text in text


@seeded(150)
@given(
    st.lists(st.tuples(st.integers(0, len(AMENDMENT)), st.integers(0, 20), st.sampled_from(YAML_PIECES)), max_size=3)
)
def test_any_damage_to_a_rule_file(tmp_path_factory, edits):
    data = AMENDMENT
    for start, length, piece in edits:
        data = data[:start] + piece + data[start + length :]
    amendment = load_yaml(data, tmp_path_factory.getbasetemp() / "damaged.yaml")
    assert amendment is None or amendment.earliest <= amendment.effective <= amendment.latest


@st.composite
def tables(draw):
    """Mostly sound, so that the later checks are reached too."""
    spec = TABLES[draw(st.sampled_from(sorted(TABLES)))]
    head = [name for name, column in spec.columns.items() if column.required and draw(st.integers(0, 9))]
    head += draw(st.lists(st.sampled_from([*spec.columns, *HEADINGS]), max_size=3, unique=True))
    sound = {"date": "2024-01-02", "time": "10:15", "boolean": "no", "text": "A"}

    def cell(heading):
        column = spec.columns.get(heading)
        usual = (*column.options, sound.get(column.kind, "1"))[0] if column else "1"
        return usual if draw(st.integers(0, 3)) else draw(st.sampled_from(WORDS))

    junk = st.lists(st.lists(st.sampled_from(WORDS), max_size=3), max_size=1)
    lines = [*draw(junk), head, *([cell(each) for each in head] for _ in range(draw(st.integers(0, 3)))), *draw(junk)]
    if not (delimiter := draw(st.sampled_from([",", ",", ";", "\t", "|", None]))):
        return spec, workbook(a=lines)
    csv.writer(text := io.StringIO(), delimiter=delimiter).writerows(lines)
    return spec, text.getvalue().encode()


@seeded(250)
@given(tables() | st.tuples(st.just(TABLES["positions"]), st.binary(max_size=30)))
def test_any_table(case):
    spec, content = case
    with suppress(InputError):
        data = dataset({spec.name: upload(content)})
        if spec.shape == "panel":
            assert not (data.panel(spec.name).observations <= 0).any()
        else:
            frame = data.table(spec.name).frame
            assert not any(frame[name].has_nulls() for name, column in spec.columns.items() if column.required)


NAMES = st.sampled_from(
    ["NA", "TRUE", "007", "SUM", "TotalEnergies", "A, B & C", 'The "Q" Co', "x|y;z", "# 9", "Café: one"]
)
POSITIONS = st.lists(
    st.tuples(NAMES, st.integers(-(10**7), 10**7), st.integers(1, 10**7)),
    min_size=1,
    max_size=4,
    unique_by=lambda row: row[0],
)


@seeded(80)
@given(POSITIONS, st.sampled_from(",;\t|"), st.booleans(), st.booleans())
def test_positions_among_titles_and_notes_come_back_whole(positions, delimiter, has_commas, is_quoted):
    def spelt(number):
        text = f"({-number:,.2f})" if number < 0 else f"{number:,.2f}"
        return text.translate(str.maketrans(",.", ".,")) if has_commas else text

    expected = [(name, quantity, Decimal(cents) / 100) for name, quantity, cents in positions]
    writer = csv.writer(text := io.StringIO(), delimiter=delimiter, quoting=csv.QUOTE_ALL if is_quoted else 0)
    writer.writerows([["Positions, by security"], [], ["Ticker", "Qty", "Price"]])
    writer.writerows([name, spelt(quantity), spelt(price)] for name, quantity, price in expected)
    writer.writerows([[], ["Not audited; see the notes, page 2"]])
    assert rows(text.getvalue()) == expected
