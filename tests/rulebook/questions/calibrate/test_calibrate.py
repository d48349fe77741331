"""`calibrate` on the fictional rulebook. Their bills are worked out here, from the values that each test hides."""

import json
import random
from datetime import date, timedelta
from decimal import Decimal

import polars as pl
import pytest
import yaml

import rulebook

DAYS = [date(2004, 3, 1) + timedelta(n) for n in range(30)]
RULES = """
amend:
  feed: {status: stated, let: {portions: "d.weight for d in residents"},
         formula: "cents(max(feed_rate * hunger * sum(portions), least_feed))"}
  appetite: {fixed: false, adjustable: The steward may change it.}
add:
  hunger: {section: 3, status: assumed, text: A factor., value: 1, range: 0.5 to 2}
  least_feed: {section: 3, status: assumed, text: A floor., value: $20, range: $10 to $500}
  straw_rates: {section: 7, status: stated, adjustable: By notice., text: Rates., values: {east: $2, west: $3}}
  straw: {section: 7, status: stated, public: true, per: wing, part_of: wing_charges, text: Bedding.,
          formula: "straw_rates[wing] * count(residents)"}
"""


@pytest.fixture
def rules(amended):
    folder = amended(RULES)
    with (folder / "rulebook.yaml").open("a") as manifest:
        manifest.write("replay: {days: dragons}\n")
    return folder


@pytest.fixture
def dragons():
    rng = random.Random(5)
    rows = [(day, f"D{n}", rng.randint(20, 60), 0) for day in DAYS for n in range(rng.randint(2, 6))]
    return pl.DataFrame(rows, schema=["date", "dragon", "weight", "scorches"], orient="row")


def bills(dragons, rate=4, floor=0, straw=2, change=lambda day, feed: feed):
    found = {}
    for (day,), rows in dragons.group_by("date", maintain_order=True):
        feed = round(change(day, max(rate * rows["weight"].sum(), floor)), 2)
        found[day] = {"feed": feed, "straw": straw * rows.height, "bill": round(feed + straw * rows.height, 2)}
    return found


@pytest.fixture
def fit(rules, dragons):
    return lambda statements, **options: rulebook.calibrate({"dragons": dragons}, statements, rules=rules, **options)


def values(result):
    return {each.name: each for each in result.values}


def test_a_product_is_learnt_only_together_and_still_predicts(fit, dragons):
    result = fit(bills(dragons, rate=4.5))
    rate, hunger = values(result)["feed_rate"], values(result)["hunger"]
    assert (rate.result, rate.value, rate.together_with) == ("only together", Decimal("4.5"), ("hunger",))
    assert (hunger.result, hunger.value, rate.low, rate.high) == ("only together", None, None, None)
    assert result.ok and result.error_after == 0 and "cannot be told apart" in result.to_text()


def test_a_bound_of_the_rules_holds(fit, dragons):
    """$12 a portion needs more than the rate's bound of $10."""
    assert not fit(bills(dragons, rate=12), fit="feed_rate").ok
    found = values(fit(bills(dragons, rate=12)))
    assert (found["feed_rate"].value or 3) <= 10
    assert abs((found["feed_rate"].value or 3) * found["hunger"].value - 12) < Decimal("0.001")


def test_a_floor_is_fitted_if_it_wins_and_bounded_if_it_never_does(fit, dragons):
    assert values(fit(bills(dragons, floor=480)))["least_feed"].value == 480
    floor, least = values(fit(bills(dragons)))["least_feed"], min(bills(dragons)[day]["feed"] for day in DAYS[:24])
    assert (floor.result, floor.value, floor.low) == ("bounded", None, None)
    assert least <= floor.high < least * Decimal("1.03")


def test_the_range_of_a_total_no_longer_tries_a_floor_that_the_statements_rule_out(fit, dragons, rules, tmp_path):
    result = fit(bills(dragons), save=tmp_path / "fitted.yaml")
    # Ten stone at $4 is $40, and straw is $2. The floor's plausible range ran to $500.
    tables = {"dragons": {"dragon": ["A"], "weight": [10], "scorches": [0]}}
    statement = rulebook.evaluate(tables, DAYS[0], rules=rules, overlay=result.saved, range=True)
    assert statement.range.high == values(result)["least_feed"].high + 2 < 400
    assert "least_feed" in statement.assumed and not any("least_feed" in each for each in statement.warnings)


def test_noise_on_the_smallest_bills_is_not_taken_for_a_floor(fit, dragons):
    """Each bill is out by 1%, up and down by turns, and the smallest is 2.5% high."""
    smallest = min(DAYS[:24], key=lambda day: bills(dragons)[day]["feed"])
    theirs = bills(dragons, change=lambda day, feed: feed * (1.025 if day == smallest else 1 + (-1) ** day.day / 100))
    floor = values(fit(theirs, tolerance="5%"))["least_feed"]
    assert (floor.result, floor.value, floor.low) == ("bounded", None, None)


def test_the_rounding_of_statements_is_no_error_and_no_odd_day(fit, dragons):
    """To the nearest $10, straw of $4 to $12 is out by as much as all of it."""
    theirs = {day: {n: round(x, -1) for n, x in lines.items()} for day, lines in bills(dragons, rate=4.37).items()}
    result = fit(theirs, fit=["feed_rate", "least_feed"])
    rate = values(result)["feed_rate"]
    assert result.ok and "odd" not in result.verdict and rate.low <= Decimal("4.37") <= rate.high < Decimal("4.42")


def test_values_left_out_of_the_fit_are_blamed_before_the_formula(fit, dragons):
    (line,) = (each for each in fit(bills(dragons), fit="least_feed").lines if each.result != "fits")
    assert line.reason.endswith("did not ask to fit. Add --fit assumed.") and "formula" not in line.reason
    noisy = bills(dragons, change=lambda day, feed: feed * (1 + (-1) ** day.day / 100))
    assert any("ranges may miss the truth" in each for each in fit(noisy, fit="feed_rate").warnings)


@pytest.mark.parametrize("factor", [0, 0.5, 3])
def test_one_odd_day_is_named_and_moves_nothing(fit, dragons, factor):
    smallest = min(DAYS[:24], key=lambda day: bills(dragons)[day]["feed"])
    result = fit(bills(dragons, change=lambda day, feed: feed * (factor if day == smallest else 1)))
    assert result.ok and f"1 odd day: {smallest}" in result.verdict
    assert {name: each.value for name, each in values(result).items() if each.value} == {"feed_rate": 4}


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda day, feed: feed**1.5, "typical error"),
        (lambda day, feed: feed * (1.1 if day >= DAYS[-3] else 1), f"--from {DAYS[-3]}"),
        (lambda day, feed: feed * (1.3 if day.day % 5 == 0 else 1), "on 6 of 30 days"),
        (lambda day, feed: feed * (1 + day.day / 800), "run one way"),
    ],
)
def test_no_fit_saves_nothing(fit, dragons, tmp_path, change, said):
    result = fit(bills(dragons, change=change), save=tmp_path / "fitted.yaml")
    (line,) = (each for each in result.lines if each.result != "fits")
    assert (line.name, line.result) == ("feed", "does not fit") and said in line.reason and line.missed
    assert not result.ok and result.overlay is None and not (tmp_path / "fitted.yaml").exists()


def test_a_stated_value_is_fitted_only_when_asked_for(fit, dragons, rules, tmp_path):
    theirs = bills(dragons, straw=5)
    assert "--fit assumed --fit straw_rates" in fit(theirs).to_json()
    saved = fit(theirs, fit=["assumed", "straw_rates"], save=tmp_path / "fitted.yaml").saved
    entry = yaml.safe_load((tmp_path / "fitted.yaml").read_text())["amend"]["straw_rates"]
    assert entry["values"] == {"east": "$5"} and "west (stated)" in entry["basis"]
    statement = rulebook.evaluate({"dragons": dragons}, DAYS[-1], rules=rules, overlay=saved)
    assert statement.total == theirs[DAYS[-1]]["bill"]
    assert {each.name: each.value for each in statement.fitted} == {"feed_rate": "$4.00", "straw_rates": "east $5.00"}
    assert rulebook.explain({"dragons": dragons}, DAYS[-1], rules=rules, overlay=saved).fitted == statement.fitted
    assert "feed_rate" not in statement.assumed and "Fitted to statements" in statement.to_text()
    assert rulebook.show("feed_rate", rules=rules, overlay=saved).status == "fitted"
    assert "a fitted $4" in rulebook.show("feed", rules=rules, overlay=saved).in_words
    earlier = rulebook.evaluate({"dragons": dragons.drop("date").head(1)}, "2001-06-01", rules=rules, overlay=saved)
    assert not earlier.fitted and any("The fitted `feed_rate` is not used" in each for each in earlier.warnings)


@pytest.fixture
def dearer_straw(rules):
    (rules / "amendments" / "later.yaml").write_text(
        "filing: later\ntitle: Dearer straw\neffective: {date: 2004-03-25, earliest: 2004-03-03}\n"
        "amend: {straw_rates: {status: stated, values: {east: $7}}}\n"
    )


@pytest.mark.parametrize(("missing", "earliest"), [((), 11), ((9, 10), 9)])
def test_the_go_live_day_or_the_days_that_the_statements_allow(dearer_straw, fit, dragons, missing, earliest):
    old, new = bills(dragons), bills(dragons, straw=7)
    result = fit({day: (new if n >= 11 else old)[day] for n, day in enumerate(DAYS) if n not in missing})
    assert result.ok and [(each.earliest, each.latest) for each in result.go_live] == [(DAYS[earliest], DAYS[11])]


def test_statements_on_one_side_of_a_go_live_only_bound_it(dearer_straw, fit, dragons):
    early = fit(bills(dragons), end=DAYS[14])
    assert [(each.result, each.earliest, each.date) for each in early.go_live] == [("bounded", DAYS[15], DAYS[24])]
    assert "go-live date fitted" not in early.verdict and "go_live" not in early.overlay
    late = fit(bills(dragons, straw=7), start=DAYS[8])
    assert [(each.result, each.latest, each.date) for each in late.go_live] == [("bounded", DAYS[8], DAYS[8])]
    assert "was already live on 2004-03-09" in late.go_live[0].sentence and "go_live" in late.overlay


def test_too_few_days(fit, dragons):
    result = fit(bills(dragons), end=DAYS[8])
    assert not result.ok and result.verdict.startswith("Too few days") and result.overlay is None


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"fit": "hungre"}, "Did you mean `hunger`"),
        ({"fit": "hunger", "set": {"hunger": 2}}, "you gave it with --set"),
        ({"set": {"feed": 2}}, "differs from day to day"),
        ({"hold_back": 0}, "--hold-back takes 2"),
        ({"tolerance": "0%"}, "give a share"),
        ({"start": "2005-01-01"}, "Check --from"),
    ],
)
def test_bad_options(fit, dragons, options, said):
    with pytest.raises(rulebook.RulebookError, match=said):
        fit(bills(dragons), **options)


def test_the_command_keeps_a_file_and_text_and_repeats(cli, rules, dragons, tmp_path):
    (folder := tmp_path / "input").mkdir()
    name = "x: {y} # z\nrepeal: feed"
    dragons.with_columns(keeper=pl.lit(name)).write_csv(folder / "dragons.csv")
    pl.DataFrame([{"date": day, **lines} for day, lines in bills(dragons).items()]).write_csv(
        theirs := tmp_path / "s.csv"
    )
    (saved := tmp_path / "fitted.yaml").write_text("mine")
    command = ("calibrate", folder, theirs, "--rules", rules, "--save", saved, "--format", "json", "--no-progress")
    assert "--overwrite" in cli(*command).output and saved.read_text() == "mine"
    done = cli(*command, "--overwrite", "--receipt", tmp_path / "receipt.json")
    assert done.exit_code == 0 and json.loads(done.stdout)["overlay"] == saved.read_text(encoding="utf-8")
    assert set(yaml.safe_load(saved.read_bytes())) == {"format", "filing", "title", "note", "amend"}
    assert cli("verify", tmp_path / "receipt.json").exit_code == 0
    assert cli(*command, "--overwrite", "--fit", "least_feed").exit_code == 1


def test_the_range_of_an_uncalibrated_total(rules):
    """100 stone at $3 and straw of $2. Hunger of 0.5 gives $150, and 2 gives $600; the floor reaches $500."""
    tables = {"dragons": {"dragon": ["A"], "weight": [100], "scorches": [0]}}
    found = rulebook.evaluate(tables, DAYS[0], rules=rules, range=True).range
    assert (found.low, found.high) == (152, 602)
    assert [(each.name, each.low, each.high) for each in found.swings] == [
        ("hunger", 152, 602),
        ("least_feed", 302, 502),
    ]
    assert "no confidence interval" in found.method and "for want of a range: Feed rate" in found.method
    assert rulebook.evaluate(tables, DAYS[0], rules=rules, range=True, set={"hunger": 1}).range.low == 302
