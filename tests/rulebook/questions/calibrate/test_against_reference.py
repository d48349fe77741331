"""Statements made by the reference, under values and a go-live day that `calibrate` is not told."""

from decimal import Decimal

import pytest
import yaml

import rulebook
from tests.reference.statements import historical_var, made_up_firm
from tests.rulebook.questions.calibrate.made_up import calibrated, frames, ranges_hold

pytestmark = pytest.mark.long
TWO_BOOKS = ("cns", "balance_order")
OF_HISTORY = ["volatility_charge", "mark_to_market", "mrd", "coverage_component"]


def by_name(found):
    return {each.name: each for each in found}


def worst_unseen_error(firm, overlay, days):
    """Through `evaluate` and the saved file, on days that the calibration never saw."""
    totals = {
        day: rulebook.evaluate(frames(firm.tables | {"history": firm.history_on(day)}), day, overlay=overlay).total
        for day in list(firm.statements)[-days:]
    }
    return max(abs(total / firm.statements[day]["required_fund_deposit"] - 1) for day, total in totals.items())


@pytest.mark.parametrize(("seed", "options"), [(11, {"size": 10**9}), (12, {"books": TWO_BOOKS})])
def test_the_overlay_predicts_unseen_days(seed, options, tmp_path):
    firm = made_up_firm(seed, days=53, **options)
    result = calibrated(firm, 50, save=tmp_path / "fitted.yaml")
    assert result.ok and result.error_before > Decimal("0.01")
    assert worst_unseen_error(firm, result.saved, 3) < Decimal("0.001")
    assert [(each.earliest, each.latest) for each in result.go_live] == [(firm.go_live, firm.go_live)]
    assert all(ranges_hold(firm, result).values())
    if "size" in options:
        # The impact is the multiple over the root of the share, so neither can be known by itself.
        share = by_name(result.values)["mla_volume_share"]
        assert (share.result, share.value) == ("only together", None) and "mla_impact_multiple" in share.together_with


def test_with_noise_the_ranges_usually_hold_the_true_values():
    held = []
    for seed, more in ((21, OF_HISTORY), (22, [])):
        firm = made_up_firm(seed, noise=0.01)
        result = calibrated(firm, lines=["var_charge", "haircut_charge", *more])
        quantile = by_name(result.values)["var_quantile"]
        assert result.ok and quantile.high - quantile.low < Decimal("0.1")
        held += ranges_hold(firm, result).values()
    # The last one's floor never wins, though one of 8.2% would meet four days that noise has put high.
    assert by_name(result.values)["floor_directional_rate"].result == "bounded"
    assert len(held) > 14 and sum(held) >= 0.8 * len(held)


def test_another_model_does_not_fit_and_none_of_its_values_is_saved():
    result = calibrated(made_up_firm(0, model=historical_var), lines=["var_charge", "haircut_charge"])
    line, saved = by_name(result.lines)["var_charge"], yaml.safe_load(result.overlay)
    assert not result.ok and result.verdict.startswith("This is not a calibration: no fit was found for VaR charge.")
    assert line.result == "does not fit" and "formula" in line.reason and len(line.missed) > 25
    assert "general_haircut" in saved["amend"] and "go_live" not in saved
    assert not [name for name in saved["amend"] if name.startswith(("var_", "floor_"))]


def test_a_waiver_a_floor_that_never_won_and_a_stated_value_changed_by_notice():
    firm = made_up_firm(
        0, waived=9, values={"floor_directional_rate": 0.03, "var_quantile": 3.1, "gap_haircut_first": 0.13}
    )
    result = calibrated(
        firm, start=[*firm.statements][4], fit=["assumed", "gap_haircut_first"], lines=["var_charge", *OF_HISTORY]
    )
    values = by_name(result.values)
    assert result.statements == 46 and values["mrd_decay"].value == Decimal(str(firm.values["mrd_decay"]))
    assert result.ok and [each.date for each in by_name(result.lines)["var_charge"].missed] == [[*firm.statements][9]]
    assert values["var_quantile"].value == Decimal("3.1")
    floor = values["floor_directional_rate"]
    assert (floor.result, floor.value, floor.low) == ("bounded", None, None) and floor.high > Decimal("0.06")
    stated = [each for each in result.values if (each.name, each.filing) == ("gap_haircut_first", "SR-NSCC-2022-015")]
    assert [each.value for each in stated] == [Decimal("0.13")]


def test_a_record_completed_afterwards_gives_place_to_the_statements():
    firm = made_up_firm(3, days=20)
    firm.tables["history"] += firm.record
    result = calibrated(firm, lines=OF_HISTORY, fit="coverage_decay")
    assert by_name(result.values)["coverage_decay"].value == Decimal(str(firm.values["coverage_decay"]))


def test_a_line_of_theirs_makes_up_for_a_table_that_we_lack():
    firm, total = made_up_firm(3, days=14), "required_fund_deposit"
    (line,) = calibrated(firm, lines=[total], fit="mrd_multiplier").lines
    assert line.result == "not assessed" and "a line for `backtesting_charge`" in line.reason
    firm.statements = {day: {total: own[total], "backtesting_charge": 0} for day, own in firm.statements.items()}
    assert by_name(calibrated(firm, fit="mrd_multiplier").lines)[total].result == "does not fit"
