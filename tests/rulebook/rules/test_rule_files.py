import json
import subprocess
import sys

import jsonschema
import pytest
import yaml

import rulebook
from rulebook._rules.files import bundled
from tests.shared_data import REPOSITORY


def test_nothing_is_coerced(amended):
    rules = amended("""
        inputs:
          keeper:
            columns:
              badge: {type: choice, options: [ON, no, null, 001055102, 1e3, 12:30], default: 001055102}
        add:
          badge: {formula: keeper.badge, title: NO, section: 1.10}
          tiny: {value: 0.100000000000000001}
    """)
    shown = rulebook.show("badge", rules=rules)
    assert (shown.title, shown.section) == ("NO", "1.10")
    assert "One of ON, no, null, 001055102, 1e3, 12:30." in rulebook.show("keeper", rules=rules).columns[-1]["text"]
    values = rulebook.evaluate("sample", "2004-01-01", rules=rules, rule=["badge", "tiny"]).to_dict()["values"]
    assert values == {"badge": "001055102", "tiny": "0.100000000000000001"}


@pytest.mark.parametrize(
    ("text", "place", "message"),
    [
        ("add:\n  x: {value: 1}\n  x: {value: 2}", "6:3", "`x` is given twice."),
        ("title: Another", "4:1", "`title` is given twice."),
        ("ammend: {}", "4:1", "Unknown key `ammend`."),
        ("amend:\n  feed_rate:\n    vlaue: $4", "6:5", "Unknown key `vlaue`."),
        ("note: &a Hello\nrelease: *a", "4:7", "Anchors and aliases are not allowed."),
        ("note: !!str Hello", "4:7", "Tags are not allowed."),
        ("note: !!python/name:builtins.len x", "4:7", "Tags are not allowed."),
        ("amend: {feed_rate: {status: sure}}", "4:29", "`sure` is not an option here."),
        ("add: {Big: {value: 1}}", "4:7", "`Big` cannot be a name."),
        ("add:\n  x:\n    value: [1, 2]", "6:5", "This takes one value."),
        ("approved: 1 May 2003", "4:11", "`1 May 2003` cannot be used here."),
        ("note: a: b", "4:8", "This is not valid YAML"),
        ("add:\n  x:\n    per: |\n      wing\n", "7:7", "`wing\n` cannot be used here."),
        ("add: {x: {status: [stated]}}", "4:11", "This takes one value."),
        ("add: {x: {values: {007: 1}}}", "4:20", "`007` cannot be a name."),
        ("provisions: [{}]", "4:14", "`text` is missing."),
        ("format: 2", "4:9", "The file is in format 2."),
        ("---\nnote: Hello", "5:1", "A file holds one document."),
    ],
)
def test_a_faulty_file_is_refused_at_its_line_and_column(amended, text, place, message):
    with pytest.raises(rulebook.RuleFileError) as caught:
        rulebook.timeline(rules=amended(text))
    assert f"new.yaml:{place}: {message}" in caught.value.problems[0]


class EditorLoader(getattr(yaml, "CSafeLoader", yaml.SafeLoader)):
    """Editors read YAML 1.2, which has numbers and booleans but no dates."""


EditorLoader.add_constructor("tag:yaml.org,2002:timestamp", lambda loader, node: node.value)


def test_the_shipped_schema_accepts_the_bundled_files_as_an_editor_reads_them(cli):
    validator = jsonschema.Draft202012Validator(json.loads(cli("schema").stdout))
    files = {path.name: yaml.load(path.read_bytes(), EditorLoader) for path in (REPOSITORY / "rules").rglob("*.yaml")}
    files = json.loads(json.dumps(files))  # to an editor, every key is text
    assert [(name, error.message) for name, tree in files.items() for error in validator.iter_errors(tree)] == []
    for name in ("rulebook.yaml", "inputs.yaml", "baseline.yaml", "timeline.yaml"):
        assert not validator.is_valid(files[name] | {"stray": 1})


def test_a_run_on_the_bundled_rules_does_without_the_validator():
    assert rulebook.check().ok
    script = "import sys, rulebook; rulebook.timeline(); sys.exit('jsonschema' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], cwd=REPOSITORY, check=False).returncode == 0


@pytest.mark.parametrize("is_wheel", [False, True])
def test_an_edit_to_the_bundled_rules_is_caught_by_the_check_and_in_a_checkout_by_any_run(
    amended, tmp_path, monkeypatch, is_wheel
):
    rules = amended("amend: {feed_rate: {status: stated, value: $4}}")
    for name, value in {"BUNDLED": rules, "_IS_WHEEL": is_wheel, "_PASSED": tmp_path / "passed"}.items():
        monkeypatch.setattr(bundled, name, value)
    rulebook.timeline(rules=rules)
    amended("amend: {feed_rate: {status: stated, vlaue: $4}}")
    assert "Unknown key `vlaue`." in rulebook.check(rules=rules).problems[0]
    if not is_wheel:
        with pytest.raises(rulebook.RuleFileError, match="Unknown key `vlaue`"):
            rulebook.timeline(rules=rules)
