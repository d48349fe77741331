"""The runner fails what is wrong. Ember's bill is 10 x $3, with no count of scorches."""

import pytest

import rulebook

HEAD = "title: Mine\ninputs: {dragons: {dragon: Ember, weight: 10}}\ncases:\n"


@pytest.fixture
def write(tmp_path):
    def write(*cases, day="2003-06-01"):
        path = tmp_path / "mine.yaml"
        path.write_text(HEAD + "".join(f"  - {{name: Mine, date: {day}, {case}}}\n" for case in cases))
        return path

    return write


@pytest.mark.parametrize(
    ("case", "problem"),
    [
        ("expect: {bill: $30.01}", "`bill`: expected $30.01, got $30.00."),
        ("expect: {bill: $30.001}", "got $30.00."),
        ("expect: {'appetite[red]': 1.500001}", "got 1.5."),
        ("expect: {fireproofing: $0}", "got not assessed (it needs `scorches` in `dragons`)."),
        ("expect: {feed: not assessed}", "expected not assessed, got $30.00."),
        ("expect: {feed: not in force}", "expected not in force, got $30.00."),
        ("expect: {damages: $0}", "expected $0, got not in force."),
        ("expect: {fead: not in force}", "There is no rule `fead`."),
        ("expect: {'feed[west]': $0}", "names no row of the input"),
        ("expect: {bill: thirty}", "is not an amount of money"),
        ("expect: {wings: 1}", "is not one figure"),
        ("expect: {bill: $30}, complete: [bill]", "`bill` should be complete."),
        ("expect: {bill: $30}, incomplete: [feed]", "`feed` should be incomplete."),
        ("expect: {bill: $30}, warns: [smoke]", "No warning mentions 'smoke'."),
        ("expect: {bill: $30}, inputs: {keeper: {hat: tall}}, never_warns: [hat]", "A warning mentions 'hat'"),
        ("error: smoke", "Expected an error about 'smoke', and there was none."),
        ("error: decree, filing: decree-11", "There is no filing decree-11"),
        ("error: feed_rate, set: {feed_rat: $9999}", "and got this one: --set feed_rat"),
        ("error: smoke, inputs: {dragons: none}", "Expected an error about 'smoke', and got this one"),
    ],
)
def test_a_wrong_case_fails(stables, write, case, problem):
    [failure] = rulebook.run_cases(write(case), rules=stables).failures
    assert problem in failure.problems[0]


def test_the_command_names_the_failed_case_and_exits_with_1(cli, stables, write):
    result = cli("test", write("expect: {bill: $30}", "expect: {bill: $31}"), "--rules", stables)
    assert result.exit_code == 1
    assert "mine.yaml:5:" in result.stdout
    assert result.stdout.endswith("1 passed, 1 failed\n")
    assert cli("test", "--rules", stables).exit_code == 0


@pytest.mark.parametrize("case", ["working: Nothing", "expect: {}", "expect: {bill: $1}, error: smoke", "expects: 1"])
def test_a_case_that_could_not_fail_is_a_faulty_file(cli, stables, write, case):
    result = cli("test", write(case), "--rules", stables)
    assert result.exit_code == 2
    assert "mine.yaml:4:" in result.stderr


def test_check_finds_a_filing_that_a_case_misspells(stables, write):
    write("expect: {bill: $30}, filing: decree-11").rename(stables / "cases" / "mine.yaml")
    [fault] = rulebook.check(rules=stables).problems
    assert "mine.yaml:4:" in fault and "Did you mean `decree-1`?" in fault


def test_a_folder_with_no_cases_is_no_success(cli, stables):
    assert cli("test", stables / "sample", "--rules", stables).exit_code == 2


def test_repeat_stands_for_successive_weekdays(stables, write):
    # Three weekdays from Friday 30 May are that day, Monday and Tuesday.
    table = r'inputs: {dragons: "date, dragon, weight, repeat\n2003-05-30, Ember, 10, 3"}'
    days = ("2003-05-30", "2003-05-31", "2003-06-02", "2003-06-03", "2003-06-04")
    found = [rulebook.run_cases(write(f"{table}, expect: {{bill: $30}}", day=day), rules=stables).ok for day in days]
    assert found == [True, False, True, True, False]
