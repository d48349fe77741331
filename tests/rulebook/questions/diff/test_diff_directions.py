"""Which way each change, and each filing as a whole, can move a figure."""

import io
import os
import shutil
import zipfile
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from functools import lru_cache

import pytest

import rulebook
from interpreter.checking.checker import check, sharing_work
from interpreter.problems import LanguageError
from interpreter.runtime.evaluation import Evaluation
from rulebook._engine.request import load_rules, make_request
from rulebook._questions.diff import of_filing
from rulebook._questions.test import find_cases
from rulebook._rules.steps import around
from tests.reference.members import random_member
from tests.rulebook.helpers import STABLES
from tests.rulebook.questions.diff.shared import diff_of, together
from tests.rulebook.questions.diff.test_diff_verdicts import fee, proposal

SEEDS = range(int(os.environ.get("SEEDS", "2")))


def words(diff):
    return " ".join(diff.to_text().split())


def test_a_higher_minimum_can_only_raise_the_deposit():
    diff = rulebook.diff("SR-NSCC-2021-005")
    found = diff.to_dict()
    assert found["direction"] == "up"
    assert {e["kind"]: e["direction"] for e in found["changes"]} == {"value": "up", "wording": "same"}
    sentence = "This can only raise the deposit, or leave it as it is."
    assert all(sentence in text for text in (words(diff), diff.to_markdown(), diff.to_html()))
    for data, part in ((diff.to_docx(), "word/document.xml"), (diff.to_xlsx(), "xl/sharedStrings.xml")):
        assert sentence in zipfile.ZipFile(io.BytesIO(data)).read(part).decode()


@together
def test_gap_risk_on_top_can_only_raise_the_var_charge_for_given_legs_and_the_deposit_is_another_matter():
    diff = diff_of("2022-015")
    assert [e.direction for e in diff.changes if (e.name, e.kind) == ("var_charge", "formula")] == ["up"]
    assert "For given values of the figures that it is made from, this change can only raise it" in words(diff)
    assert diff.direction == "either" and "This can raise the deposit or lower it." in words(diff)
    rise, fall = ([Decimal(e.strip("$").replace(",", "")) for e in (w.before, w.after)] for w in diff.witnesses)
    assert rise[0] < rise[1] and fall[0] > fall[1]


def test_a_declared_limit_is_known(tmp_path):
    change = fee(proposal(tmp_path, {"fee": "max(keeper.damages, $0)"}, {"fee": "keeper.damages"}))
    assert (change.verdict, change.caveat, change.direction) == ("same", None, "same")


def test_a_proof_from_a_definition_names_what_a_setting_could_change(tmp_path):
    rules = {"size": "sum(d.weight for d in dragons)", "base": "size + 5", "fee": "max(base, 5)"}
    change = fee(proposal(tmp_path, rules, {"fee": "base"}))
    assert (change.verdict, change.caveat) == ("same", "unless --set changes `base`, `size`")


@pytest.mark.parametrize(
    ("entries", "expected"), [(("2%", "5%"), "up"), (("1%", "4%"), "down"), (("2%", "4%"), "either")]
)
def test_a_table_of_values_moves_with_all_its_entries(tmp_path, entries, expected):
    before, after = ({"rates": {"values": {"low": low, "high": high}}} for low, high in (("1%", "5%"), entries))
    assert [change.direction for change in proposal(tmp_path, before, after).changes] == [expected]


def test_the_way_back_is_the_opposite():
    days = "2021-09-08", "2021-09-09"
    there, back = rulebook.diff(*days), rulebook.diff(*days[::-1])
    assert (there.direction, back.direction) == ("up", "down")
    assert [change.direction for change in back.changes if change.kind == "value"] == ["down"]


def test_nothing_is_proved_of_the_total_where_an_input_is_declared_otherwise(tmp_path):
    copy = shutil.copytree(STABLES, tmp_path / "copy")
    assert rulebook.diff(STABLES, copy).direction == "same"
    inputs = (copy / "inputs.yaml").read_text()
    (copy / "inputs.yaml").write_text(inputs.replace("damages: {type: money,", "damages: {type: money, default: 9,"))
    assert rulebook.diff(STABLES, copy).direction == "unknown"


evaluation = lru_cache(4 * len(SEEDS))(Evaluation)


def figures(program, name, load):
    return {path: cell.value for path, cell in evaluation(program, load).cells(name) if cell.value is not None}


def moves(before, after):
    return {
        "up" if after[path] > before[path] else "down"
        for path in before
        if after.get(path, before[path]) != before[path]
    }


def alone(edition, other, name):
    """The edition with one rule as the other has it, and whatever that rule needs."""
    ours, theirs = edition.program.definitions, other.program.definitions
    needed = {used: theirs[used] for used in other.program.reach(name) if used in theirs and used not in ours}
    return check({**ours, **needed, name: replace(theirs[name], requires=())}.values(), edition.program.inputs)


@pytest.mark.long
@sharing_work()
def test_every_claim_about_a_bundled_filing_holds_for_seeded_members():
    timeline, seen = load_rules(), set()
    cases = {case.name: case for case in find_cases(timeline)}
    members = [random_member(seed, sft=seed % 2 == 1) for seed in SEEDS]
    loads = [make_request(timeline, tables, day, timeline.last_date).selection({}).load for tables, day in members]
    for filing in timeline.amendments[1:]:
        diff = of_filing(timeline, filing, cases_to_search=2 * len(SEEDS))
        old, new = map(timeline.edition, around(timeline, filing))
        claims = [(timeline.manifest.total, diff.direction, old.program, new.program)]
        for change in (each for each in diff.changes if each.direction in ("up", "down", "same")):
            if change.kind in ("added", "repealed"):
                claims.append(
                    (
                        change.name,
                        change.direction,
                        *(e.program if change.name in e.rules else None for e in (old, new)),
                    )
                )
            elif change.kind in ("formula", "value"):
                # The rules that it reads may be those of either edition.
                with suppress(LanguageError):
                    claims.append((change.name, change.direction, old.program, alone(old, new, change.name)))
                with suppress(LanguageError):
                    claims.append((change.name, change.direction, alone(new, old, change.name), new.program))
        for name, direction, *programs in claims:
            for load in loads if direction in ("up", "down", "same") else ():
                a, b = (each and figures(each, name, load) for each in programs)
                found = moves(*(dict.fromkeys(a or b or (), 0) if each is None else each for each in (a, b)))
                assert found <= {direction}, (filing.id, name)
                seen |= {(filing.id, name, way) for way in found}
        for way, witness in zip(("up", "down"), diff.witnesses, strict=False):
            if witness.case:
                case = cases[witness.case]
                load = make_request(timeline, case.tables(), case.as_of, timeline.last_date).selection({}).load
                assert moves(*(figures(e.program, timeline.manifest.total, load) for e in (old, new))) == {way}
    # The Members do feel the changes.
    assert len(seen) > 15 and ("SR-NSCC-2022-015", "var_charge", "up") in seen
