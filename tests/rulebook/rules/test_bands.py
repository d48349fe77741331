from decimal import Decimal

import pytest

import rulebook
from tests.rulebook.helpers import STABLES, copy_of_rules, overlay

TOLLS = """
add:
  tolls:
    section: 7
    status: assumed
    text: The toll on a dragon, by its weight and its colour.
    bands:
      heavy:  {above: 100,            green: $30, red: $60}
      light:  {below: 40,             green: $10, red: $20}
      middle: {from: 40, up_to: 100,  green: $15, red: $25}
    range: {middle_red: $20 to $40}
  toll:
    section: 7
    status: assumed
    public: true
    part_of: keeper_charges
    text: Each dragon pays a toll.
    formula: sum(band(tolls, d.weight)[d.colour] for d in dragons)
  gate_fee:
    section: 7
    status: assumed
    public: true
    part_of: keeper_charges
    text: The heaviest dragon pays again, as if it were red.
    formula: band(tolls, max(d.weight for d in dragons)).red
"""
WEIGHTS = {"39.99": "green", "40": "red", "100": "green", "100.01": "red"}
DRAGONS = {"dragons": {"dragon": list("abcd"), "weight": list(WEIGHTS), "colour": list(WEIGHTS.values())}}
DAY = "2005-06-01"


def options(folder, change="", tolls=TOLLS):
    files = [overlay(folder, tolls, "2004-01-01", "tolls")]
    files += [overlay(folder, f"amend:\n  tolls: {{status: assumed, {change}}}", "2005-01-01")] if change else []
    return {"rules": STABLES, "overlay": files}


def toll(folder, change="", **more):
    return rulebook.evaluate(DRAGONS, DAY, **options(folder, change), **more).values["toll"]


def test_each_edge_is_on_the_side_that_it_says(tmp_path):
    assert toll(tmp_path) == 10 + 25 + 15 + 60
    assert rulebook.check(**options(tmp_path), strict=True).ok


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ("bands: {middle: {red: $26}}", 10 + 26 + 15 + 60),
        ("values: {middle_red: $26}", 10 + 26 + 15 + 60),
        ("bands: {light: {up_to: 40}, middle: {above: 40}}", 10 + 20 + 15 + 60),
        ("bands: {middle: repealed, heavy: {from: 40}}", 10 + 60 + 30 + 60),
        ("bands: {heavy: repealed, middle: {up_to: none}}", 10 + 25 + 15 + 25),
        ("bands: {tiny: {below: 39.995, green: $1, red: $2}, light: {from: 39.995}}", 1 + 25 + 15 + 60),
    ],
)
def test_an_amendment_gives_only_what_changes(tmp_path, change, expected):
    assert toll(tmp_path, change) == expected
    assert rulebook.check(**options(tmp_path, change), strict=True).ok
    difference = rulebook.diff("proposal", **options(tmp_path, change))
    [found] = difference.changes
    assert difference.direction != "same" and found.example.before != found.example.after
    assert (found.name, found.kind, found.verdict) == ("tolls", "value", "different")
    assert "toll" in found.reaches and found.words_before != found.words_after


def test_a_cell_changed_as_a_value_outlasts_a_later_change_of_bands(tmp_path):
    given = options(tmp_path, "values: {middle_red: $26}")
    later = "amend: {tolls: {status: assumed, bands: {light: {green: $11}}}}"
    given["overlay"].append(overlay(tmp_path, later, "2005-02-01", "later"))
    assert rulebook.evaluate(DRAGONS, DAY, **given).values["toll"] == 11 + 26 + 15 + 60


def test_a_cell_can_be_set_and_the_edges_cannot(tmp_path):
    assert toll(tmp_path, set={"tolls[heavy_red]": "$61.50"}) == Decimal("111.50")
    with pytest.raises(rulebook.UsageError, match="They are heavy_green, heavy_red, light_green"):
        toll(tmp_path, set={"tolls[bands]": 1})


def test_calibrate_fits_a_cell_and_saves_an_overlay_that_keeps_the_bands(tmp_path):
    rules = copy_of_rules(
        tmp_path / "rules", ("rulebook.yaml", "format: 1", "format: 1\nreplay: {days: dragons}"), source=STABLES
    )
    given, days = options(tmp_path) | {"rules": rules}, {f"2005-06-{n + 10}": 1 + n % 3 for n in range(15)}
    dragons = [
        {"date": day, "dragon": f"D{n}", "weight": 50, "colour": "red"} for day in days for n in range(days[day])
    ]
    statements = {day: {"toll": 33 * count} for day, count in days.items()}
    rulebook.calibrate({"dragons": dragons}, statements, save=tmp_path / "fit.yaml", **given)
    given["overlay"].append(tmp_path / "fit.yaml")
    assert rulebook.evaluate(DRAGONS, "2005-06-30", **given).values["toll"] == 10 + 33 + 15 + 60


def test_a_value_in_no_band_is_an_error(tmp_path):
    for change in ("bands: {light: {from: 39.995}}", "bands: {light: {up_to: 39}}"):
        with pytest.raises(rulebook.LookupMissError, match=r"No band of `tolls` holds 39\.99"):
            toll(tmp_path, change)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("bands: {light: {below: 39}}", "`light` (below 39) and `middle` (at least 40 and at most 100) leave a gap"),
        ("bands: {middle: {above: 40}}", "leave a gap"),
        ("bands: {light: {up_to: 38}}", "leave a gap"),
        ("bands: {light: {up_to: 40}}", "overlap"),
        ("bands: {heavy: {above: 99}}", "overlap"),
        ("bands: {middle: {up_to: none}}", "Give `middle` an upper edge"),
        ("bands: {middle: {from: 100, up_to: 40}}", "`middle` holds nothing"),
        ("bands: {middle: {from: 40, above: 40}}", "has both `from` and `above`"),
        ("bands: {middle: {from: $40}}", "`$40` cannot be an edge"),
        ("bands: {middle: {from: feed_rate}}", "`feed_rate` cannot be an edge"),
        ("bands: {middle: {gren: $1}}", "Did you mean `green`?"),
        ("bands: {middle: {upto: 90}}", "Did you mean `up_to`?"),
        ("bands: {midle: {red: $1}}", "Did you mean `middle`?"),
        ("bands: {midle: repealed}", "There is no band `midle` to repeal"),
        ("bands: {middle: $5}", "Write a band as"),
        ("bands: {middle: {red: 5%}}", "no `red`"),
        ("bands: {middle: {red: $1,000}}", "$1,000"),
        ("values: {middle_rd: $1}", "Did you mean `middle_red`?"),
    ],
)
def test_check_refuses_a_faulty_table_in_the_file_that_made_it_so(tmp_path, change, message):
    first = rulebook.check(**options(tmp_path, change)).problems[0]
    assert message in " ".join(first.split())
    assert first.startswith(str(tmp_path / "proposal.yaml"))


def test_explain_names_the_band_and_its_cells_as_they_were_used(tmp_path):
    sheet = rulebook.explain(DRAGONS, DAY, rule="gate_fee", set={"tolls[heavy_red]": 61}, **options(tmp_path))
    words = " ".join(sheet.to_text().split())
    assert "The entry in the tolls for “red” in the band that holds" in words
    assert "100.01 is in the band “heavy”, above 100: green $30.00, red $61.00." in words
    assert rulebook.show("tolls", DAY, **options(tmp_path)).in_words == (
        "“light”, below 40: green $10, red $20; “middle”, at least 40 and at most 100: green $15, red $25; "
        "“heavy”, above 100: green $30, red $60."
    )


def test_show_and_the_site_lay_it_out_as_a_table(tmp_path):
    given = options(tmp_path, "bands: {middle: {red: $26}}")
    assert "middle at least 40 and at most 100 $15 $26" in " ".join(rulebook.show("tolls", **given).to_text().split())
    rulebook.docs(tmp_path / "site", **given)
    row = '<td>at least 40 and at most 100</td><td class="figure">$15</td><td class="figure">$26</td>'
    assert any(row in page.read_text() for page in (tmp_path / "site").rglob("*.html"))


def test_a_cell_that_has_lost_its_unit_earns_a_warning(tmp_path):
    tolls = TOLLS.replace("$60}", "$6 million}")
    [warning] = rulebook.check(**options(tmp_path, "bands: {heavy: {red: $7}}", tolls)).warnings
    assert "Did you mean `$7 million`?" in warning
