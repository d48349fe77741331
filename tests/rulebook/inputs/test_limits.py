"""Past each stated limit there is a clear refusal."""

import gzip
import io

import polars as pl
import pytest

import rulebook
from interpreter.checking import applications, inference
from interpreter.checking.checker import MAX_CHAIN, check
from interpreter.definitions import Definition
from interpreter.problems import LanguageError, Source
from interpreter.syntax import parser
from rulebook._inputs import limits
from rulebook._inputs.tables import layout
from rulebook._rules.files import yaml_tree
from tests.rulebook.inputs.loading import HEAD, TWO, refusal, workbook
from tests.shared_data import REPOSITORY


def test_a_huge_file_is_refused_unread(tmp_path):
    with (path := tmp_path / "big.csv").open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    assert "over the limit of 1,000,000,000 bytes" in refusal(path)


@pytest.mark.parametrize("content", [gzip.compress(b"0" * 5000), workbook(a=[["x"]])], ids=["gzip", "xlsx"])
def test_unpacked_size(monkeypatch, content):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 1000)
    assert "unpacks to over the limit of 1,000 bytes" in refusal(content)


def test_rows(monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 2)
    (frame := pl.DataFrame({"security": list("ABC")})).write_parquet(parquet := io.BytesIO())
    for source in (HEAD + TWO, frame, parquet.getvalue()):
        assert "spans 3 rows, over the limit of 2" in refusal(source)


def test_a_small_file_cannot_span_a_vast_table():
    assert "spans 100,001 columns" in refusal(HEAD + "," * 100_000)
    # 20,001 rows of 40,001 cells, and 2,000 rows of 16,000.
    assert "spans 800,060,001 cells" in refusal("a\n" * 20_000 + "," * 40_000)
    assert "spans 32,000,000 cells" in refusal(workbook(a=[["x"], *[[]] * 1998, [None] * 15_999 + ["x"]]))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("#" * 2_000_001, "over 2,000,000 bytes"),
        ("a: " + "[" * 31 + "]" * 31, "nests more than 30 deep"),
        ("a: " + "[" * 100_000, "nest"),
        ("a: &a [x, x]\nb: [*a, *a]\n", "aliases are not allowed"),
    ],
    ids=["size", "nesting", "endless", "aliases"],
)
def test_yaml(tmp_path, text, words):
    (path := tmp_path / "x.yaml").write_text(text)
    with pytest.raises(rulebook.RuleFileError, match=words):
        rulebook.timeline(overlay=path)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("-" * 101 + "1", "nests more than 100 deep"),
        ("1" + " + 1" * 101, "nests more than 100 deep"),
        ("[" + "1, " * 20_000 + "1]", "over 50,000 characters"),
        # Each level would double the work of everything that walks the tree.
        ("1 < (" * 40 + "1" + ") < 1" * 40, "in the middle of another"),
    ],
    ids=["signs", "sum", "length", "chains"],
)
def test_formulas(text, words):
    with pytest.raises(LanguageError, match=words):
        parser.parse(Source(text))


def ladder(depth, width):
    """Each rule applies the one below it `width` times."""
    steps = {f"r{n + 1}": " + ".join(f"(r{n} with x = {k})" for k in range(width)) for n in range(depth)}
    return {"x": "1", "r0": "x + 1", **steps}


def ladder_problems(depth, width):
    try:
        check([Definition(Source(name), Source(text)) for name, text in ladder(depth, width).items()], {})
    except LanguageError as error:
        return [each.message for each in error.problems]
    return []


def test_applications():
    assert ladder_problems(6, 1) == ladder_problems(3, 3) == []
    assert ladder_problems(7, 1) == ["Applications of `with` nest more than 6 deep."]
    # 6 + 6^2 + 6^3 + 6^4 = 1,554.
    assert ladder_problems(4, 6) == ["The rules would run `with` more than 1,000 times."]


def test_an_overlay_is_held_to_the_limit_on_applications(tmp_path):
    rules = "".join(f"  {name}: {{formula: '{text}'}}\n" for name, text in ladder(12, 2).items())
    (path := tmp_path / "x.yaml").write_text(f"filing: x\ntitle: x\nadd:\n{rules}")
    with pytest.raises(rulebook.RuleFileError, match="`with`"):
        rulebook.evaluate("sample", "2024-01-02", overlay=path)


@pytest.mark.parametrize(
    ("formulas", "words"),
    [
        ({"r0": "1"} | {f"r{n + 1}": f"r{n}" for n in range(150)}, "More than 150 rules"),
        ({"r0": "1"} | {f"r{n + 1}": f"{{a: r{n}, b: r{n}}}" for n in range(40)}, "more than 2,000 fields"),
        ({f"r{n}": "-" * 90 + f"r{n + 1}" for n in range(100)} | {"r100": "1"}, "more than 1,500 deep"),
    ],
    ids=["chain", "fields", "depth"],
)
def test_rules_together(formulas, words):
    with pytest.raises(LanguageError, match=words):
        check([Definition(Source(name), Source(text)) for name, text in formulas.items()], {})


def test_the_manual_states_each_limit():
    manual = (REPOSITORY / "docs" / "limits.md").read_text(encoding="utf-8")
    modules = (limits, layout, yaml_tree, parser, applications, inference)
    values = [MAX_CHAIN, *(value for each in modules for name, value in vars(each).items() if name.startswith("MAX_"))]
    assert [value for value in values if f"| {value:,} " not in manual] == []
