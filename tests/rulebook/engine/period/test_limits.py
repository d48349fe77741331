"""A replay's figures at 20 digits."""

from decimal import Decimal

import rulebook

FILES = {
    "rulebook.yaml": "format: 1\ntitle: Savings\nsubject: saver\nstatement: {total: best, per: jar, lines: [best]}\n"
    "replay: {days: payments}\n",
    "inputs.yaml": "format: 1\ninputs:\n  payments:\n    text: Paid in.\n    dates: same_day\n"
    "    columns: {jar: {type: text}, amount: {type: money}}\n",
    "baseline.yaml": """
filing: baseline
title: Jars
effective: 2000-01-01
add:
  best: {public: true, formula: max(j.saved for j in jars)}
  jars: {each: jar, key: jar, formula: group payments by jar into paid}
  saved: {public: true, per: jar, formula: max(p.amount for p in paid)}
""",
}
DAY = "2020-01-06"


def replayed(folder, *amounts):
    for name, text in FILES.items():
        (folder / name).write_text(text)
    payments = [{"date": DAY, "jar": f"jar {number}", "amount": amount} for number, amount in enumerate(amounts)]
    return rulebook.replay({"payments": payments}, DAY, DAY, rules=folder)


def test_an_amount_may_round_up_to_one_more_digit(tmp_path):
    assert replayed(tmp_path, "9" * 20 + ".995").members[0].highest == Decimal(10**20)


def test_a_total_over_rows_never_wraps_round(tmp_path):
    [failure] = replayed(tmp_path, *["9" + "0" * 19] * 4).failed
    assert "`saved` overflows" in failure.error
