format: 1
title: NSCC's decisions on intraday charges
# The morning's volatility charge is 2% of $15,000,000 = $300,000, and MRD is nil. At 10:00 the exposure is
# 400,000 x $1 = $400,000, and the volatility charge has risen by $500,000. At 11:00 they are $450,000 and $600,000.
# At 12:00 they are $145,000 and $280,000, which is under both thresholds.
inputs:
  securities: {security: BOND, asset_class: corporate_bond}
  positions: {security: BOND, quantity: 150000, price: 100, contract_price: 100}
  history: {date: 2016-10-25, volatility_charge: 300000, mark_to_market: 0}
  intraday: |
    time, security, quantity, marked_price, price
    10:00, BOND, 400000, 100, 99
    11:00, BOND, 450000, 100, 99
    12:00, BOND, 290000, 100, 99.5
cases:
  - name: With no decision, what is calculated is collected, and due in an hour
    date: 2024-06-03
    working: $400,000 + $500,000 at 10:00, then the increases of $50,000 + $100,000.
    expect:
      intraday_mark_to_market_collected[10:00]: $400,000
      intraday_volatility_collected[10:00]: $500,000
      intraday_call[10:00]: $900,000
      intraday_call_due[10:00]: "11:00"
      intraday_call[11:00]: $150,000
      intraday_call_due[11:00]: "12:00"
      intraday_call_made[12:00]: false

  - name: The distance to each threshold
    date: 2024-06-03
    working: 80% of $300,000 less $145,000; $300,000 less the rise of $280,000; $250,000 less that same amount.
    expect:
      intraday_mtm_headroom[12:00]: $95,000
      intraday_volatility_headroom[12:00]: $20,000
      intraday_amount_headroom[12:00]: -$30,000

  - name: The mark-to-market threshold is lowered for all Members, at the baseline
    date: 2016-11-01
    working: 40% of $300,000 is $120,000, which the $145,000 passes.
    inputs:
      decisions: |
        charge, action, ground, applies_to, threshold
        mark_to_market, lower_threshold, volatile_market, all_members, 40%
    expect:
      intraday_mtm_trigger[12:00]: $120,000
      intraday_mark_to_market_charge[12:00]: $145,000
    never_warns: [ground]

  - name: The mark-to-market threshold is lowered for all Members, under SR-NSCC-2016-005
    date: 2019-06-03
    working: 40% of $300,000 is $120,000, which the $145,000 passes.
    inputs:
      decisions: |
        charge, action, ground, applies_to, threshold
        mark_to_market, lower_threshold, volatile_market, all_members, 40%
    expect:
      intraday_mtm_trigger[12:00]: $120,000
      intraday_mark_to_market_charge[12:00]: $145,000
    never_warns: [ground]

  - name: The mark-to-market threshold is lowered for all Members, under SR-NSCC-2025-005
    date: 2025-12-15
    working: 40% of $300,000 is $120,000, which the $145,000 passes.
    inputs:
      decisions: |
        charge, action, ground, applies_to, threshold
        mark_to_market, lower_threshold, volatile_market, all_members, 40%
    expect:
      intraday_mtm_trigger[12:00]: $120,000
      intraday_mark_to_market_charge[12:00]: $145,000
    never_warns: [ground]

  - name: The volatility threshold is lowered for all Members, and the other stays
    date: 2024-06-03
    working: 90% of $300,000 is $270,000, which the rise of $280,000 exceeds.
    inputs:
      decisions: |
        charge, action, ground, applies_to, threshold
        volatility, lower_threshold, volatile_market, all_members, 90%
    expect:
      intraday_volatility_charge[12:00]: $280,000
      intraday_mtm_trigger[12:00]: $240,000

  - name: A lowered threshold holds from its time on
    date: 2024-06-03
    working: 80% of $300,000 until 11:00, and 40% from then.
    inputs:
      decisions: |
        charge, action, ground, applies_to, threshold, time
        mark_to_market, lower_threshold, volatile_market, all_members, 40%, 11:00
    expect:
      intraday_mtm_trigger[10:00]: $240,000
      intraday_mtm_trigger[11:00]: $120,000
      intraday_mtm_trigger[12:00]: $120,000

  - name: Lowering the mark-to-market threshold for all on another ground earns a notice
    date: 2024-06-03
    working: The rule text names volatile markets alone. 40% of $300,000.
    inputs:
      decisions: |
        charge, action, ground, applies_to, threshold
        mark_to_market, lower_threshold, other, all_members, 40%
    expect:
      intraday_mtm_trigger[12:00]: $120,000
    warns: [only volatile markets]

  - name: A threshold for one Member is refused in 2024
    date: 2024-06-03
    working: Under SR-NSCC-2022-009 a lower threshold holds for every Member.
    inputs:
      decisions: |
        charge, action, ground, applies_to, threshold
        volatility, lower_threshold, member_condition, member, 90%
    evaluate: ["intraday_call[10:00]"]
    error: for one Member or a group before SR-NSCC-2025-005

  - name: SR-NSCC-2025-005, on its eve, a threshold for a group is refused
    date: 2025-12-14
    working: The filing has not yet given NSCC that power.
    inputs:
      decisions: |
        charge, action, ground, applies_to, threshold
        mark_to_market, lower_threshold, member_condition, group, 40%
    evaluate: ["intraday_call[10:00]"]
    error: for one Member or a group before SR-NSCC-2025-005

  - name: SR-NSCC-2025-005, on its day, thresholds for a group and for one Member stand
    date: 2025-12-15
    working: $145,000 passes 40% of $300,000, and $280,000 exceeds 90% of it.
    inputs:
      decisions: |
        charge, action, ground, applies_to, threshold
        mark_to_market, lower_threshold, member_condition, group, 40%
        volatility, lower_threshold, member_condition, member, 90%
    expect:
      intraday_mark_to_market_charge[12:00]: $145,000
      intraday_volatility_charge[12:00]: $280,000

  - name: A raised mark-to-market threshold is refused
    date: 2019-06-03
    working: 80.01% is above the 80% of SR-NSCC-2016-005.
    inputs:
      decisions: |
        charge, action, ground, applies_to, threshold
        mark_to_market, lower_threshold, volatile_market, all_members, 80.01%
    evaluate: ["intraday_call[10:00]"]
    error: cannot raise it

  - name: The same percentage was a lowering at the baseline
    date: 2016-11-01
    working: It is under 100%. 80.01% of $300,000.
    inputs:
      decisions: |
        charge, action, ground, applies_to, threshold
        mark_to_market, lower_threshold, volatile_market, all_members, 80.01%
    expect:
      intraday_mtm_trigger[10:00]: $240,030

  - name: A raised volatility threshold is refused, even for one Member
    date: 2025-12-15
    working: 100.01% is above 100%.
    inputs:
      decisions: |
        charge, action, ground, applies_to, threshold
        volatility, lower_threshold, member_condition, member, 100.01%
    evaluate: ["intraday_call[10:00]"]
    error: cannot raise it

  - name: A lowered threshold must say to what
    date: 2024-06-03
    working: The row has no percentage.
    inputs:
      decisions: |
        charge, action, ground, applies_to
        volatility, lower_threshold, volatile_market, all_members
    evaluate: ["intraday_call[10:00]"]
    error: needs `threshold`

  - name: The $250,000 cannot be changed
    date: 2025-12-15
    working: No filing lets NSCC move it.
    set: {intraday_volatility_minimum: $1}
    evaluate: ["intraday_call[10:00]"]
    error: fixed by the rule text

  - name: SR-NSCC-2022-009, on its eve, there is no volatility charge to decide on
    date: 2023-03-26
    working: The filing has not yet added the charge.
    inputs:
      decisions: |
        charge, action, ground, time
        volatility, not_collect, offsetting_trades, 10:00
    evaluate: ["intraday_call[10:00]"]
    error: before SR-NSCC-2022-009

  - name: SR-NSCC-2022-009, on its day, offsetting trades rule out the volatility charge
    date: 2023-03-27
    working: >-
      The $500,000 is calculated and not collected, so only the $400,000 is called. At 11:00 the whole $600,000 is
      called.
    inputs:
      decisions: |
        charge, action, ground, time
        volatility, not_collect, offsetting_trades, 10:00
    expect:
      intraday_volatility_charge[10:00]: $500,000
      intraday_volatility_collected[10:00]: $0
      intraday_call[10:00]: $400,000
      intraday_volatility_call[11:00]: $600,000
    never_warns: [do not name this decision]

  - name: An erroneous trade rules it out, and with no time for the whole day
    date: 2024-06-03
    working: Neither the $500,000 nor the $600,000 is collected.
    inputs:
      decisions: |
        charge, action, ground
        volatility, not_collect, erroneous_trade
    expect:
      intraday_volatility_collected[10:00]: $0
      intraday_volatility_collected[11:00]: $0
    never_warns: [do not name this decision]

  - name: Before SR-NSCC-2025-005 those grounds allow no part collection
    date: 2024-06-03
    working: SR-NSCC-2022-009 leaves nothing to collect.
    inputs:
      decisions: |
        charge, action, ground, time, amount
        volatility, reduce, erroneous_trade, 10:00, 1
    evaluate: ["intraday_call[10:00]"]
    error: not collected at all

  - name: A ground that the rules do not name is accepted with a notice, at the baseline
    date: 2016-11-01
    working: NSCC need not collect the $400,000.
    inputs:
      decisions: |
        charge, action, ground, time
        mark_to_market, not_collect, erroneous_data, 10:00
    expect:
      intraday_mark_to_market_charge[10:00]: $400,000
      intraday_mark_to_market_collected[10:00]: $0
    warns: [do not name this decision]

  - name: A ground that the rules do not name is accepted with a notice, for the mark-to-market charge in 2024
    date: 2024-06-03
    working: NSCC need not collect the $400,000.
    inputs:
      decisions: |
        charge, action, ground, time
        mark_to_market, not_collect, offsetting_trades, 10:00
    expect:
      intraday_mark_to_market_charge[10:00]: $400,000
      intraday_mark_to_market_collected[10:00]: $0
    warns: [do not name this decision]

  - name: A ground that the rules do not name is accepted with a notice, for the volatility charge in 2024
    date: 2024-06-03
    working: NSCC need not collect the $500,000.
    inputs:
      decisions: |
        charge, action, ground, time
        volatility, not_collect, not_persistent, 10:00
    expect:
      intraday_volatility_charge[10:00]: $500,000
      intraday_volatility_collected[10:00]: $0
    warns: [do not name this decision]

  - name: A waiver before SR-NSCC-2025-005 is accepted with a notice
    date: 2024-06-03
    working: NSCC need not collect the $500,000.
    inputs:
      decisions: |
        charge, action, ground, time
        volatility, waive, public_interest, 10:00
    expect:
      intraday_volatility_collected[10:00]: $0
    warns: [do not name this decision]

  - name: SR-NSCC-2025-005, on its eve, a reduction needs no approver
    date: 2025-12-14
    working: $150,000 of the $500,000 is collected.
    inputs:
      decisions: |
        charge, action, ground, time, amount
        volatility, reduce, other, 10:00, 150000
    expect:
      intraday_volatility_collected[10:00]: $150,000
    warns: [do not name this decision]

  - name: SR-NSCC-2025-005, on its day, a reduction with no approver is refused
    date: 2025-12-15
    working: Exhibit 5 has every reduction approved.
    inputs:
      decisions: |
        charge, action, ground, time, amount
        volatility, reduce, other, 10:00, 150000
    evaluate: ["intraday_call[10:00]"]
    error: SR-NSCC-2025-005

  - name: So is a non-collection
    date: 2025-12-15
    working: Exhibit 5 has every non-collection approved.
    inputs:
      decisions: |
        charge, action, ground, time
        mark_to_market, not_collect, erroneous_data, 10:00
    evaluate: ["intraday_call[10:00]"]
    error: must be approved

  - name: So is a waiver
    date: 2025-12-15
    working: Exhibit 5 has every waiver approved.
    inputs:
      decisions: |
        charge, action, ground, time
        volatility, waive, public_interest, 10:00
    evaluate: ["intraday_call[10:00]"]
    error: must be approved

  - name: Either charge may be reduced, and the next call makes up the rest
    date: 2025-12-15
    working: $100,000 + $150,000 is called at 10:00. At 11:00 it is ($450,000 - $100,000) + ($600,000 - $150,000).
    inputs:
      decisions: |
        charge, action, ground, time, approver, amount
        mark_to_market, reduce, offsetting_trades, 10:00, Market Risk, 100000
        volatility, reduce, erroneous_trade, 10:00, Market Risk, 150000
    expect:
      intraday_mark_to_market_charge[10:00]: $400,000
      intraday_mark_to_market_collected[10:00]: $100,000
      intraday_volatility_charge[10:00]: $500,000
      intraday_volatility_collected[10:00]: $150,000
      intraday_call[10:00]: $250,000
      intraday_call[11:00]: $800,000
    never_warns: [do not name this decision]

  - name: Either charge may go uncollected on the other grounds
    date: 2025-12-15
    working: Nothing is called at 10:00, and $450,000 at 11:00.
    inputs:
      decisions: |
        charge, action, ground, time, approver
        mark_to_market, not_collect, not_persistent, 10:00, Market Risk
        volatility, not_collect, erroneous_data, 10:00, Market Risk
        volatility, not_collect, other, 11:00, Market Risk
    expect:
      intraday_call_made[10:00]: false
      intraday_call[11:00]: $450,000
    never_warns: [do not name this decision]

  - name: The volatility charge is waived on either finding
    date: 2025-12-15
    working: Neither the $500,000 nor the $600,000 is collected.
    inputs:
      decisions: |
        charge, action, ground, time, approver
        volatility, waive, public_interest, 10:00, Market Risk
        volatility, waive, risk_addressed, 11:00, Market Risk
    expect:
      intraday_volatility_charge[11:00]: $600,000
      intraday_volatility_collected[10:00]: $0
      intraday_volatility_collected[11:00]: $0
    never_warns: [waiver]

  - name: A waiver on neither finding is refused
    date: 2025-12-15
    working: Exhibit 5 names two findings.
    inputs:
      decisions: |
        charge, action, ground, time, approver
        volatility, waive, volatile_market, 10:00, Market Risk
    evaluate: ["intraday_call[10:00]"]
    error: A waiver needs the ground

  - name: A waiver of the mark-to-market charge counts as a non-collection
    date: 2025-12-15
    working: The $400,000 is not collected.
    inputs:
      decisions: |
        charge, action, ground, time, approver
        mark_to_market, waive, other, 10:00, Market Risk
    expect:
      intraday_mark_to_market_collected[10:00]: $0
    warns: [only for the volatility charge]

  - name: A later decision pays nothing back
    date: 2025-12-15
    working: $400,000 was called at 10:00, and stays.
    inputs:
      decisions: |
        charge, action, ground, time, approver, amount
        mark_to_market, reduce, other, 11:00, Market Risk, 100000
    expect:
      intraday_mark_to_market_call[10:00]: $400,000
      intraday_mark_to_market_call[11:00]: $0

  - name: A reduction to exactly the charge stands
    date: 2025-12-15
    working: $500,000 of $500,000.
    inputs:
      decisions: |
        charge, action, ground, time, approver, amount
        volatility, reduce, other, 10:00, Market Risk, 500000
    expect:
      intraday_volatility_collected[10:00]: $500,000

  - name: A reduction to a cent more is refused
    date: 2025-12-15
    working: $500,000.01 of $500,000.
    inputs:
      decisions: |
        charge, action, ground, time, approver, amount
        volatility, reduce, other, 10:00, Market Risk, 500000.01
    evaluate: ["intraday_call[10:00]"]
    error: more than the calculated charge

  - name: A decision on a snapshot that there is not is refused
    date: 2025-12-15
    working: There is none at 10:15.
    inputs:
      decisions: |
        charge, action, ground, time, approver
        volatility, not_collect, other, 10:15, Market Risk
    evaluate: ["intraday_call[10:00]"]
    error: No snapshot has

  - name: A decision on the SFT test leaves the other
    date: 2025-12-15
    working: The SFT book's $1,000 is not collected, and the $400,000 is.
    inputs:
      intraday: |
        time, book, security, quantity, marked_price, price
        10:00, cns, BOND, 400000, 100, 99
        10:00, sft, BOND, 1000, 100, 99
      decisions: |
        charge, action, ground, time, approver, test
        mark_to_market, not_collect, other, 10:00, Market Risk, sft
    expect:
      intraday_mark_to_market_charge[10:00]: $401,000
      intraday_mark_to_market_collected[10:00]: $400,000

  - name: With two tests, a reduction must name one
    date: 2025-12-15
    working: Either could be meant.
    inputs:
      intraday: |
        time, book, security, quantity, marked_price, price
        10:00, cns, BOND, 400000, 100, 99
        10:00, sft, BOND, 1000, 100, 99
      decisions: |
        charge, action, ground, time, approver, amount
        mark_to_market, reduce, other, 10:00, Market Risk, 500
    evaluate: ["intraday_call[10:00]"]
    error: which one was reduced

  - name: Two reductions of one charge are refused
    date: 2025-12-15
    working: NSCC collected one amount, and the rows give two.
    inputs:
      decisions: |
        charge, action, ground, time, approver, amount
        volatility, reduce, erroneous_trade, 10:00, X, 150000
        volatility, reduce, erroneous_trade, 10:00, Y, 300000
    evaluate: ["intraday_call[12:00]", "intraday_call[10:00]"]
    error: different amounts

  - name: So is a reduction on a day when the charge is not collected at all
    date: 2025-12-15
    working: One row gives $100,000 at 10:00, and the other nothing.
    inputs:
      decisions: |
        charge, action, ground, time, approver, amount
        mark_to_market, reduce, other, 10:00, X, 100000
        mark_to_market, not_collect, other, , X,
    evaluate: ["intraday_call[12:00]", "intraday_call[10:00]"]
    error: different amounts

  - name: Two decisions that agree both stand
    date: 2025-12-15
    working: Neither collects any of the $500,000.
    inputs:
      decisions: |
        charge, action, ground, time, approver, amount
        volatility, waive, risk_addressed, 10:00, X,
        volatility, not_collect, other, , X,
    expect:
      intraday_volatility_collected[10:00]: $0

  - name: Two percentages for one threshold at one time are refused
    date: 2025-12-15
    working: The rows contradict each other.
    inputs:
      decisions: |
        charge, action, ground, applies_to, threshold, time
        mark_to_market, lower_threshold, volatile_market, all_members, 40%,
        mark_to_market, lower_threshold, volatile_market, all_members, 60%,
    evaluate: ["intraday_call[12:00]", "intraday_call[10:00]"]
    error: different percentages

  - name: A Member's own threshold may be under everyone's, and either may be lowered again
    date: 2025-12-15
    working: 50% of $300,000, and then 40%.
    inputs:
      decisions: |
        charge, action, ground, applies_to, threshold, time
        mark_to_market, lower_threshold, volatile_market, all_members, 60%,
        mark_to_market, lower_threshold, member_condition, member, 50%,
        mark_to_market, lower_threshold, volatile_market, all_members, 40%, 11:00
    expect:
      intraday_mtm_trigger[10:00]: $150,000
      intraday_mtm_trigger[11:00]: $120,000
    never_warns: [earlier decision, ground]

  - name: A later, higher percentage earns a warning
    date: 2025-12-15
    working: 40% of $300,000 still holds.
    inputs:
      decisions: |
        charge, action, ground, applies_to, threshold, time
        mark_to_market, lower_threshold, volatile_market, all_members, 40%,
        mark_to_market, lower_threshold, volatile_market, all_members, 60%, 11:00
    expect:
      intraday_mtm_trigger[12:00]: $120,000
    warns: [earlier decision]

  - name: A ground that is no finding about the risk earns a notice
    date: 2025-12-15
    working: Exhibit 5 asks that the breach misstate the risk. The $1 is still what was collected.
    inputs:
      decisions: |
        charge, action, ground, time, approver, amount
        mark_to_market, reduce, member_condition, 10:00, X, 1
    expect:
      intraday_mark_to_market_collected[10:00]: $1
    warns: [does not accurately reflect]

  - name: So does a waiver's ground on a non-collection
    date: 2025-12-15
    working: Exhibit 5 keeps that finding for a waiver.
    inputs:
      decisions: |
        charge, action, ground, time, approver, amount
        volatility, not_collect, public_interest, 10:00, X,
    expect:
      intraday_volatility_collected[10:00]: $0
    warns: [does not accurately reflect]

  - name: One of the filing's own examples earns none
    date: 2025-12-15
    working: Erroneous data is the fourth example in Exhibit 5.
    inputs:
      decisions: |
        charge, action, ground, time, approver, amount
        volatility, not_collect, erroneous_data, 10:00, X,
    expect:
      intraday_volatility_collected[10:00]: $0
    never_warns: [does not accurately reflect]

  - name: A ground for collecting less is no ground for lowering a threshold
    date: 2025-12-15
    working: 90% of $300,000.
    inputs:
      decisions: |
        charge, action, ground, applies_to, threshold, time
        volatility, lower_threshold, erroneous_trade, member, 90%,
    expect:
      intraday_volatility_trigger[10:00]: $270,000
    warns: [is neither]

  - name: An amount beside a lowered threshold is not dropped in silence
    date: 2025-12-15
    working: 90% of $300,000.
    inputs:
      decisions: |
        charge, action, ground, applies_to, threshold, amount
        volatility, lower_threshold, volatile_market, all_members, 90%, 1000
    expect:
      intraday_volatility_trigger[10:00]: $270,000
    warns: [is not used]
