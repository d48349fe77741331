# yaml-language-server: $schema=../../rulebook/rule-file.schema.json
format: 1
filing: SR-NSCC-2025-005
title: The intraday charges are merged, with Member thresholds, reductions and waivers
filed: 2025-04-15
approved: 2025-06-05
release: 34-103199
effective:
  date: 2025-12-15
  earliest: 2025-06-05
  status: assumed
  note: The filing's deadline.

provisions:
  - text: The procedure is retitled.
    rules: procedure_title
  - text: The footnote on frequency moves to an introduction, which lets NSCC extend its times.
    rules: calculation_frequency
  - text: The MLA may use the first run alone when basket data is missing or unreliable.
    rules: redeemable
  - text: Both intraday charges come under I.(B)(5), and Rule 56 follows.
    rules: [intraday_mark_to_market_charge, intraday_volatility_charge, sft_general_provisions]
  - text: NSCC monitors exposures throughout the day, and publishes when.
    rules: [intraday_monitoring, monitoring_hours]
  - text: The two thresholds get names, and examples of the markets in which they may be lowered.
    rules: [intraday_mtm_threshold, intraday_volatility_threshold]
  - text: A threshold may be lowered for one Member or a group.
    rules: lowering_reach_allowed
  - text: Either charge may be reduced or not collected. The two fixed exceptions become examples.
    rules: [intraday_discretion, relief_allowed]
  - text: The volatility charge may be waived in exigent circumstances, on one of two findings.
    rules: relief_allowed
  - text: Each reduction, non-collection and waiver is approved, documented and reviewed.
    rules: [relief_allowed, relief_review]

amend:
  lowering_is_valid:
    text: NSCC may lower either of the two named thresholds. Neither can be raised.

  procedure_title:
    title: "Procedure XV: Clearing Fund Formula and Methodology"
    text: The procedure is titled "Clearing Fund Formula and Methodology".

  calculation_frequency:
    section: Procedure XV, introduction
    basis: Read in Exhibit 5.
    text: >
      NSCC works out every charge once a day, and more often when it sees fit. It may extend any time limit, for a
      delay or to use its rights, and the times set for NSCC itself are targets and not deadlines.

  redeemable:
    status: stated
    basis: >
      The fallback is read in Exhibit 5. The rule speaks of equity ETFs, and we break up any security that is given a
      basket.
    text: >
      Whether the position is broken into its basket. Where the basket data is missing or unreliable, NSCC may use
      the ETF as it is, so it stays whole in both runs.
    warn: []

  intraday_mark_to_market_charge:
    section: I.(B)(5)(a)

  intraday_volatility_charge:
    section: I.(B)(5)(b)
    basis: The filing's narrative says "meets or exceeds" of the percentage. Its rule text says "exceeds", and governs.

  sft_general_provisions:
    text: >
      The Watch List deposit, the excess capital premium, the backtesting and bank holiday charges, and the rules on
      deposits apply to SFT Members as to any other. So do both intraday charges, with the procedures of I.(B)(5).

  intraday_monitoring:
    section: I.(B)(5)
    basis: Read in Exhibit 5. The interval is in the filing's narrative.
    text: >
      NSCC recalculates exposures throughout the day, at present every 15 minutes, and posts the times on its
      website. It may call for margin when a threshold is breached or markets are unusually volatile.
    title: Intraday Margin Charges

  intraday_mtm_threshold:
    title: Intraday Mark-to-Market Threshold
    text: >
      The exposure that earns a charge, as a share of the morning's volatility charge. It may only be lowered, as
      after a large move in a major equity index.

  intraday_volatility_threshold:
    title: Intraday Volatility Threshold
    text: >
      The rise that must be exceeded, as a share of the morning's volatility charge. It may only be lowered, as when
      ETF indexes are rebalanced or after a large move in a major equity index.

  intraday_discretion:
    section: I.(B)(5)
    text: >
      NSCC may reduce an intraday charge, or not collect it, where the breach does not reflect its real risk: one that
      does not persist, offsetting later trades, an erroneous trade or erroneous data, among others. It may lower
      either percentage for all Members or for some.

  lowering_reach_allowed:
    status: stated
    basis: The rule text says "a Member". The narrative adds groups.
    text: >
      A threshold may also be lowered for one Member or a group, where NSCC finds that necessary to protect itself and
      its Members, given the market or that Member's finances or operations.
    formula: true

  relief_allowed:
    status: stated
    text: >
      Every decision to collect less needs an approver. The volatility charge can be waived only in exigent
      circumstances, and on a finding: that this protects NSCC, its participants, investors and the public, or that
      NSCC can meet the risk without the charge.
    let: {}
    formula: |
      if not given(approver)
      then refuse("A reduction, a non-collection or a waiver must be approved. Fill in `approver`.")
      else if action == "waive" and charge == "volatility" and not ground in ["public_interest", "risk_addressed"]
      then refuse("A waiver needs the ground `public_interest` or `risk_addressed`. Otherwise record `not_collect`.")
      else true
    warn:
      - when: action == "waive" and charge == "mark_to_market"
        say: The rules name a waiver only for the volatility charge. This one is accepted as a non-collection

  intraday_call_made:
    warn:
      - when: time < monitoring_hours.start or time > monitoring_hours.end
        say: Outside NSCC's usual monitoring hours

add:
  monitoring_hours:
    section_of: intraday_monitoring
    status: stated
    basis: The filing's narrative. NSCC may extend them after a delay.
    text: The usual first and last snapshots of the day, Eastern.
    values: {start: "10:00", end: "16:30"}

  relief_review:
    section_of: intraday_discretion
    status: stated
    text: NSCC documents each reduction, non-collection and waiver, and reviews them regularly.
