"""What silently changes a rule. The stables' bill is $550: feed 3 x 170, scorches 5 x 3, and repairs 25."""

import json
import re
from datetime import date

import pytest

import rulebook
from rulebook._engine.caveats import about_the_rules
from rulebook._engine.request import load_rules
from tests.shared_data import REPOSITORY

CITED = "section: 9, status: assumed, text: Words."
# Its last line is line 9 of the file.
TIP = "add:\n  tip:\n    section: 9\n    status: assumed\n    part_of: keeper_charges\n    text: Words.\n"
TAXED = f"""add:
  tax: {{{CITED}, part_of: keeper_charges, formula: tax_base * levy + tax_base * bands.low + tax_base * bands.high}}
  tax_base: {{{CITED}, value: $1 million}}
  levy: {{{CITED}, value: 2%}}
  bands: {{{CITED}, values: {{low: 1 bp, high: 3 bp}}}}
"""


def bill(rules, **options):
    return rulebook.evaluate("sample", "2005-01-01", rules=rules, rule=["bill"], **options).values["bill"]


def place_and_message(finding):
    return re.sub(r"^.*?\.yaml:", "", finding.splitlines()[0])


def with_first_cure(text, finding):
    """Puts the hint's first piece of code in place of what is underlined."""
    _, source, marks, hint = finding.splitlines()
    line, start, end = source[9:], marks.index("^") - 9, len(marks) - 9
    return text.replace(line, line[:start] + re.search("`(.+?)`", hint)[1] + line[end:])


@pytest.mark.parametrize("rules", [None, REPOSITORY / "tests/fictional/stables"])
def test_the_shipped_rules_earn_no_warning(rules):
    result = rulebook.check(rules=rules, strict=True)
    assert (result.problems, result.warnings, result.ok) == ((), (), True)


@pytest.mark.parametrize(
    ("text", "found", "as_written", "cure", "as_meant"),
    [
        (
            TIP + "    formula: >\n      $1  # the base\n      + $1,000  # the add-on\n",
            "12:7: This is left out of the formula: YAML joins it to the comment on line 11.",
            551,
            (">", "|"),
            1551,
        ),
        (
            TIP + '    formula: "$1 # the base\n      + $10"\n',
            "11:7: This is left out of the formula: YAML joins it to the comment on line 10.",
            551,
            ('"$1 # the base\n      + $10"', "|\n      $1 # the base\n      + $10"),
            561,
        ),
        (
            TIP + "    formula: $1 # the base + 2 * repairs\n",
            "10:28: `+ 2 * repairs` is in a comment, so it is left out of the formula.",
            551,
            ("# the base + 2 * repairs", "+ 2 * repairs # the base"),
            601,
        ),
        (TIP + "    formula: $1 * min(2,000, 3000)\n", "10:23: `2,000` is read as 2 numbers.", 550, None, 2550),
        (TIP + "    formula: $1 * sum([1,000,000])\n", "10:24: `1,000,000` is read as 3 numbers.", 551, None, 1000550),
        (TIP + "    formula: $100 * max(2,5%, 1%)\n", "10:25: `2,5%` is read as 2 numbers.", 750, None, 552.5),
        (
            TIP.replace("Words.", "It is 4% of the repairs.") + "    formula: repairs * 4\n",
            "10:24: This multiplies by 4, where the rule's words or its old formula say 4%.",
            650,
            None,
            551,
        ),
        (TIP + "    formula: $250.000\n", "10:14: `$250.000` is read as $250.00.", 800, None, 250550),
        (TIP + "    formula: ($50)\n", "10:14: Parentheses do not make an amount negative.", 600, None, 500),
        (
            TIP + "    formula: keeper.damages otherwise $0 + $7\n",
            "10:42: `+ $7` counts only after `otherwise`.",
            575,
            ("keeper.damages otherwise $0", "(keeper.damages otherwise $0)"),
            582,
        ),
        (
            TIP + "    formula: if true then $1 else $0 + $7\n",
            "10:38: `+ $7` counts only after `else`.",
            551,
            ("if true then $1 else $0", "(if true then $1 else $0)"),
            558,
        ),
        (
            TIP + "    let: {repairs: $1}\n    formula: repairs\n",
            "10:11: This `let` hides the rule `repairs` from `tip`.",
            551,
            ("    let: {repairs: $1}\n", ""),
            575,
        ),
        (
            f"add:\n  tip: {{{CITED}, public: true, formula: $9}}\n",
            "5:3: `tip` is part of no sum and no formula reads it, so it is in no total.",
            550,
            ("public: true", "part_of: keeper_charges"),
            559,
        ),
        (
            f"add:\n  feed_rat: {{{CITED}, value: $4}}\n",
            "5:3: `feed_rat` is added as a new rule, and `feed_rate` stays as it was.",
            550,
            ("add:\n  feed_rat", "amend:\n  feed_rate"),
            720,
        ),
        (
            f"add:\n  repiars: {{{CITED}, part_of: keeper_charges, formula: $30}}\n",
            "5:3: `repiars` is added as a new rule, and `repairs` stays as it was.",
            580,
            ("add:\n  repiars", "amend:\n  repairs"),
            555,
        ),
        (
            f"add:\n  portion_price: {{{CITED}, value: $4}}\n",
            "5:3: No formula reads `portion_price`, so its value changes no figure.",
            550,
            ("add:\n  portion_price", "amend:\n  feed_rate"),
            720,
        ),
        (
            "amend:\n  appetite: {status: assumed, values: {gren: 2}}\n",
            "5:40: `gren` is added as a new key, and `green` stays as it was.",
            550,
            None,
            880,
        ),
        (
            "amend:\n  repairs:\n    status: assumed\n    text: >\n      Now a flat sum.\n      formula: $1\n",
            "9:7: This line is read as more of the `text` above it.",
            550,
            ("      formula", "    formula"),
            526,
        ),
    ],
)
def test_a_slip_runs_as_before_with_a_warning_whose_cure_works(amended, text, found, as_written, cure, as_meant):
    rules = amended(text)
    result = rulebook.check(rules=rules)
    [warning] = result.warnings
    assert (result.ok, place_and_message(warning), bill(rules)) == (True, found, as_written)
    assert "^" in warning.splitlines()[2]
    amended(text.replace(*cure) if cure else with_first_cure(text, warning))
    assert rulebook.check(rules=rules, strict=True).ok
    assert bill(rules) == as_meant


@pytest.mark.parametrize(
    ("change", "message", "tax"),
    [
        # Before the change: $1 million x (2% + 1 bp + 3 bp).
        ("levy: {value: 5", "`5` is read as 500%. It replaces 2%.", 50_400),
        ("levy: {value: 0.5", "`0.5` is read as 50%. It replaces 2%.", 5_400),
        ("levy: {value: 0.03%", "`0.03%` may be out of scale. It replaces 2%.", 30_400),
        ("tax_base: {value: $2", "`$2` may be out of scale. It replaces $1 million.", 40_800),
        ("bands: {values: {low: 2%}", "`2%` may be out of scale. It replaces 1 bp.", 20_500),
    ],
)
def test_a_lost_unit(amended, tmp_path, change, message, tax):
    rules, overlay = amended(TAXED), tmp_path / "o.yaml"
    overlay.write_text(text := f"filing: o\ntitle: O\namend:\n  {change}, status: assumed}}\n")
    [warning] = rulebook.check(rules=rules, overlay=overlay).warnings
    assert message in warning
    overlay.write_text(with_first_cure(text, warning))
    assert rulebook.check(rules=rules, overlay=overlay, strict=True).ok
    assert bill(rules, overlay=overlay) == 550 + tax
    overlay.write_text(text.rstrip() + "  # as written\n")
    assert rulebook.check(rules=rules, overlay=overlay, strict=True).ok


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TAXED.replace("Words., value: 2%", "It is 2 percent., value: 2"), "`2` is read as 200%."),
        (TAXED.replace("levy", "levy_rate").replace("2%", "2"), "`2` is read as 200%."),
        (TAXED.replace("3 bp", "3"), "Did you mean `3 bp`?"),
        (TAXED.replace("3 bp", "3 bp, mid: 2 bp"), "No formula reads `bands.mid`"),
        (TAXED.replace("3 bp", "3 bp, public: true"), "If `public` belongs to the rule, indent it"),
        (
            TAXED.replace("3 bp", "3 bp, mid: 2 bp") + f"""  low: {{{CITED}, formula: 'bands["low"]'}}""",
            "No formula reads `bands.mid`",
        ),
        (f"add:\n  day: {{{CITED}, formula: 2026-3-2}}", "`2026-3-2` is read as arithmetic."),
        ("amend:\n  feed:\n    title: Feed # of portions", "This is read as a comment"),
        ("amend:\n  feed:\n    basis: See the notice\n      #9055, page 2.\n", "This line is read as a comment"),
        ("amend:\n  feed:\n    warn:\n      - when: feed > $9\n        say: Ask for form #7", "read as a comment"),
        ("amend:\n  feed_rate:\n    require:\n      - feed_rate > $0\n        - feed_rate < $9", "more of the item"),
        (f"add:\n  hush: {{{CITED}, require: 1 > 2}}", "`hush` has only words, so its `require` does nothing."),
        ("amend: {feed: {key: wing}}", "`key` does nothing without `each`."),
        ("amend: {fireproofing: {status: assumed, let: {wing: $1}, formula: wing}}", "hides the wing's field `wing`"),
        (
            f"amend: {{repairs: {{part_of: extras}}}}\nadd:\n  extras: {{{CITED}, sum_of_parts: true}}  # as written",
            "This takes `repairs` out of `keeper_charges`.",
        ),
        ("inputs: {keeper: {columns: {fee: {type: choice, options: [1,000, 5]}}}}", "A comma cuts `1,000` short."),
        ("inputs: {keeper: {columns: {fee: {type: money, synonyms: [Fee (net, USD)]}}}}", "cuts `Fee (net, USD)`"),
    ],
)
def test_other_slips(amended, text, message):
    result = rulebook.check(rules=amended(text))
    [warning] = result.warnings
    assert result.ok
    assert message in warning


@pytest.mark.parametrize(
    "text",
    [
        TIP + "    formula: $1  # 2% + 1%, as decree-1 - and 2 - say\n",
        TIP + "    formula: |\n      $1  # the base\n      # + $5\n      + $2\n",
        TIP + "    formula: >\n      $1\n      + $2  # a remark\n      # that goes on\n",
        TIP + "    formula: $1 * sum([1,2,3]) + max($1,000,$2,000) * max(250, 100) + $1.125\n",
        TIP + "    title: Tip  # to confirm\n    basis: See page 2. # to confirm\n    formula: $1\n",
        TIP + "    basis: |\n      Notice #9055\n      says: so\n    formula: $1\n",
        TIP + "    formula: if true then $1 else ($0 + $7)\n",
        TAXED.replace("2%", "0.02"),
        TAXED.replace("levy", "feed_rate_2"),
        f"add:\n  tip: {{{CITED}, formula: $9}}  # as written\n",
        f'add:\n  dusk: {{{CITED}, value: "19:00"}}\n',
        "amend: {appetite: {status: assumed, values: {blue: 2}}}",
    ],
)
def test_what_is_meant_earns_no_warning(amended, text):
    result = rulebook.check(rules=amended(text))
    assert (result.problems, result.warnings) == ((), ())


def test_text_cut_at_a_hash_comes_whole_once_cured(amended):
    text = 'amend:\n  feed:\n    text: See "Notice" #9055 for the keeper\'s rate.\n'
    [warning] = rulebook.check(rules=amended(text)).warnings
    assert place_and_message(warning) == "6:24: This is read as a comment, so the text ends before it."
    rules = amended("amend:\n  feed:\n    text: " + re.search("`(.+?)`", warning.splitlines()[3])[1])
    assert rulebook.show("feed", rules=rules).text == 'See "Notice" #9055 for the keeper\'s rate.'


def test_a_misspelt_key_of_the_bundled_rules_names_those_that_are_read(tmp_path):
    path = tmp_path / "o.yaml"
    path.write_text("filing: o\ntitle: O\namend:\n  fail_age_rates: {status: assumed, values: {days_1_to_5: 7%}}\n")
    [warning] = tuple(about_the_rules(load_rules(overlays=[path]), date(2025, 12, 15)))
    assert warning.startswith("o.yaml, line 4: No formula reads `fail_age_rates.days_1_to_5`")
    assert "are days_1_to_4, days_5_to_10" in warning
    assert "\n" not in warning
    assert tuple(about_the_rules(load_rules(), date(2025, 12, 15))) == ()


def test_a_comma_in_a_case_s_input(stables):
    case = "{name: A, date: 2004-01-01, inputs: {keeper: {damages: $250,000}}, expect: {repairs: $250}}"
    (stables / "cases" / "more.yaml").write_text(f"title: More\ncases: [{case}]\n")
    [warning] = rulebook.check(rules=stables).warnings
    assert "A comma cuts `$250,000` short." in warning


@pytest.mark.parametrize(
    ("name", "cure"),
    [
        ("amendments/new.yaml.txt", "amendments/new.yaml"),
        ("amendments/new", "amendments/new.yaml"),
        ("amendment/new.yaml", "amendments/new.yaml"),
        ("new.txt", "amendments/new.yaml"),
        ("amendments/new.yaml~", None),
        ("drafts/new.yaml", None),
    ],
)
def test_a_file_that_is_never_read(amended, name, cure):
    rules = amended("amend: {feed_rate: {status: assumed, value: $4}}")
    (rules / name).parent.mkdir(exist_ok=True)
    (rules / "amendments/new.yaml").rename(rules / name)
    warnings = rulebook.check(rules=rules).warnings
    assert [f"`{cure}`" in each and each.startswith(str(rules / name)) for each in warnings] == [True] * bool(cure)
    assert bill(rules) == 550


def test_a_warning_fails_only_a_strict_check_and_is_never_a_clean_bill(amended, cli):
    rules = amended(TIP + "    formula: $250.000\n")
    lenient, strict = cli("check", "--rules", rules), cli("check", "--rules", rules, "--strict", "--format", "json")
    assert (lenient.exit_code, strict.exit_code) == (0, 1)
    assert "1 warning to look into" in lenient.stdout
    assert "no faults" not in lenient.stdout
    result = json.loads(strict.stdout)
    assert (result["ok"], result["problems"], len(result["warnings"])) == (False, [], 1)


@pytest.mark.parametrize(
    ("text", "found", "cure", "as_meant"),
    [
        (
            "amend:\n  appetite: {status: assumed, values: {green: 1000, red: max(1, 2)}}\n",
            "5:58: A comma cuts `max(1, 2)` short.",
            None,
            330_280,
        ),
        (
            f"add:\n  tip: {{{CITED}, part_of: keeper_charges, formula: tips.usual}}\n"
            f"  tips:\n    values: {{usual: $1,000,000}}\n    section: 9\n    status: assumed\n    text: Words.\n",
            "7:21: A comma cuts `$1,000,000` short.",
            None,
            1_000_550,
        ),
        (
            "amend: {feed: {text: Hay, straw, and oats}}\n",
            "4:22: A comma cuts `Hay, straw, and oats` short.",
            None,
            550,
        ),
        (
            "amend:\n  appetite:\n    status: assumed\n    values:\n      green: 1\n      red: 2,5\n",
            "9:12: `2,5` is not expected here.",
            None,
            670,
        ),
        (TIP + "\tformula: $1\n", "10:1: This line is indented with a tab", ("\t", "    "), 551),
        (TIP + "    formula: |\n      $1\n\t+ $2\n", "12:1: This line is indented with a tab", ("\t", " " * 6), 553),
        (TIP + "    formula: $1\n\xa0 \xa0 title: Tip\n", "11:1: This line has a non-breaking", ("\xa0", " "), 551),
        (TIP + "    formula:\xa0$1\n    title: Tip\n", "10:13: This line has a non-breaking", ("\xa0", " "), 551),
        (TIP + "    formula:\xa0$1\n", "10:13: This line has a non-breaking", ("\xa0", " "), 551),
        (
            TIP + "    formula: $1 # the base\n      + $2\n",
            "10:17: This `#` starts a comment",
            ("formula: ", "formula: |\n      "),
            553,
        ),
        (TIP + "    formula: $1\x0b\n", "10:16: The file holds a character that YAML forbids.", ("\x0b", ""), 551),
    ],
)
def test_a_fault_is_named_by_its_cause(amended, text, found, cure, as_meant):
    fault, *others = rulebook.check(rules=amended(text)).problems
    assert place_and_message(fault).startswith(found)
    assert others == []
    assert bill(amended(text.replace(*cure) if cure else with_first_cure(text, fault))) == as_meant


@pytest.mark.parametrize(
    ("text", "hint"),
    [
        (TIP + "  formula: $1\n", "If `formula` belongs to the rule above, indent it"),
        (TIP + "formula: $1\n", "If it belongs to a rule, indent it"),
        (TIP + "    formula: $1\n    toll: {value: $1}\n", "If it is a rule, indent it one step under `add`"),
        (TIP + "    formula: $1\n    repeal: fireproofing\n", "If it belongs to the filing"),
        (TIP + "    formula: $1\n    let:\n      public: true\n", "If `public` belongs to the rule, indent it"),
        ("amend: {feed: {status:stated}}", "Put a space after the colon."),
        ("amend: {appetite: {values: {Green: 2}}}", "as in `green`"),
        ("amend:\n  feed:\n    text: #9055 says so.", "Put quotes round text that starts with it."),
        (f'add: {{hue: {{{CITED}, value: "red"}}}}', "For text, write `'\"red\"'`"),
        ("---\nfiling: another", "a file of its own"),
    ],
)
def test_the_hint_fits_the_slip(amended, text, hint):
    assert hint in rulebook.check(rules=amended(text)).problems[0]
