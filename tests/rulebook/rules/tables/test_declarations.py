"""Faults in what a rulebook says of its inputs."""

import pytest

import rulebook
from tests.rulebook.inputs.column_reference import PAGE, fresh_page

COLUMNS = "columns: {id: {type: text}, n: {type: number, required: true}, p: {type: money}}"


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("sign: {column: s, text: x, of: m, positive: [a], negative: [b]}", "has no column `m`"),
        ("sign: {column: s, text: x, of: id, positive: [a], negative: [b]}", "work on columns of numbers"),
        ("sign: {column: s, text: x, of: n, positive: [a], negative: [a]}", "start with the same word"),
        ("total: {column: id, text: x, of: p, times: n}", "already has `id`"),
        ("key: id, total: {column: t, text: x, of: p, times: n}", "can have no `key`"),
        ("total: {column: t, text: x, of: n, times: p}", "Make that column required"),
        ("warn_repeats: {where: {n: 1}}", "by a text or a choice"),
        ("warn_series: {jump: 2}", "is for a panel"),
        ("calendar: {market: NYSE, closed: {2024: July}}", "MM-DD"),
    ],
)
def test_a_faulty_declaration(tmp_path, table, words):
    (path := tmp_path / "x.yaml").write_text(f"filing: x\ntitle: x\ninputs:\n  loans: {{{table}, {COLUMNS}}}\n")
    with pytest.raises(rulebook.RuleFileError, match=words):
        rulebook.timeline(overlay=path)


def test_the_manuals_column_tables_are_fresh():
    assert PAGE.read_text(encoding="utf-8") == fresh_page(), "run: python -m tests.rulebook.inputs.column_reference"
    assert "| `fail_age` | whole | 0 |" in fresh_page()
