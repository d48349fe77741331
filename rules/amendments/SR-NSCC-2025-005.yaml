# yaml-language-server: $schema=../../rulebook/rule-file.schema.json
format: 1
filing: SR-NSCC-2025-005
title: The intraday charges are merged, with Member thresholds, reductions and waivers
filed: 2025-04-15
approved: 2025-06-05
release: 34-103199
citation: 90 FR 24675
url: https://www.federalregister.gov/citation/90-FR-24675
url_leads_to: the SEC's approving order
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
  - text: Lowering either threshold is no longer limited to risk overnight.
    rules: lowering_is_valid
  - text: A threshold may be lowered for one Member or a group.
    rules: lowering_reach_allowed
  - text: Either charge may be reduced or not collected where it misstates the risk. The two fixed exceptions become examples.
    rules: [intraday_discretion, relief_allowed]
  - text: The volatility charge may be waived in exigent circumstances, on one of two findings.
    rules: relief_allowed
  - text: The rule text now has each reduction, non-collection and waiver approved, documented and reviewed.
    rules: [relief_allowed, relief_review]

amend:
  lowering_is_valid:
    basis: The filing strikes the limit to overnight risk from both thresholds.
    sources:
      - {in: SR-NSCC-2025-005, at: "Exhibit 5, Procedure XV, section I.(B)(5)(a)"}
      - {in: SR-NSCC-2025-005, at: "Exhibit 5, Procedure XV, section I.(B)(5)(b)"}
    text: NSCC may lower either of the two named thresholds, against risk during the day or overnight. Neither can be raised.

  procedure_title:
    title: "Procedure XV: Clearing Fund Formula and Methodology"
    sources:
      - {in: SR-NSCC-2025-005, at: "Exhibit 5, Procedure XV, title"}
    text: The procedure is titled "Clearing Fund Formula and Methodology".

  calculation_frequency:
    section: Procedure XV, introduction
    sources:
      - {in: SR-NSCC-2025-005, at: "Exhibit 5, Procedure XV, introduction"}
    text: >
      NSCC works out every charge once a day, and more often when it sees fit. It may extend any time limit, for a
      delay or to use its rights, and the times set for NSCC itself are targets and not deadlines.

  redeemable:
    status: assumed
    basis: >
      Exhibit 5 of SR-NSCC-2025-005 says that NSCC may fall back, and we take it that it always does. The filing speaks
      of equity ETFs, and we break up any security that is given a basket.
    sources:
      - {in: SR-NSCC-2025-005, at: "Exhibit 5, Procedure XV, sections I.(A)(1)(g) and (2)(f)"}
    text: >
      Whether the position is broken into its basket. Where NSCC's basket data is missing or unreliable, it may use
      the ETF as it is, so it stays whole in both runs.
    warn: []

  intraday_mark_to_market_charge:
    section: I.(B)(5)(a)
    basis: SR-NSCC-2025-005 renumbers and rewords the charge, and leaves its calculation as it was.
    sources:
      - {in: SR-NSCC-2025-005, at: "Exhibit 5, Procedure XV, section I.(B)(5)(a)"}

  intraday_volatility_charge:
    section: I.(B)(5)(b)
    basis: >
      The narrative of SR-NSCC-2025-005 says "meets or exceeds" of the percentage. The rule text says "exceeds", there
      as in SR-NSCC-2022-009, and governs.
    sources:
      - {in: SR-NSCC-2025-005, at: "Exhibit 5, Procedure XV, section I.(B)(5)(b)"}
      - {in: SR-NSCC-2025-005, at: 'Item 3(a), "Overview of Intraday Monitoring and Margin Collection"'}

  sft_general_provisions:
    basis: >
      Exhibit 5 of SR-NSCC-2022-009 names section III, on collateral. That of SR-NSCC-2025-005 names II.(A) to (D) and
      not III, and marks no change there, so a filing that we do not hold came between. We keep collateral from 2022.
    sources:
      - {in: SR-NSCC-2025-005, at: "Exhibit 5, Rule 56, section 12(c)"}
      - {in: SR-NSCC-2022-009, at: "Exhibit 5, Rule 56, section 12(c)"}
    text: >
      The Watch List deposit, the excess capital premium, the backtesting and bank holiday charges, and the rules on
      minimum and additional deposits apply to SFT Members as to any other. So do both intraday charges, with the
      procedures of I.(B)(5). We take the rules on collateral to apply still, since this filing does not strike them.

  intraday_monitoring:
    section: I.(B)(5)
    sources:
      - {in: SR-NSCC-2025-005, at: "Exhibit 5, Procedure XV, section I.(B)(5)"}
      - {in: SR-NSCC-2025-005, at: 'Item 3(a), "Overview of Intraday Monitoring and Margin Collection"'}
    text: >
      NSCC recalculates exposures throughout the day, at present every 15 minutes, and posts the times on its
      website. It may call for margin when a threshold is breached or markets are unusually volatile.
    title: Intraday Margin Charges

  intraday_mtm_threshold:
    title: Intraday Mark-to-Market Threshold
    sources:
      - {in: SR-NSCC-2025-005, at: "Exhibit 5, Procedure XV, section I.(B)(5)(a)"}
    text: >
      The exposure that earns a charge, as a share of the morning's volatility charge. It may only be lowered, as
      after a large move in a major equity index.

  intraday_volatility_threshold:
    title: Intraday Volatility Threshold
    sources:
      - {in: SR-NSCC-2025-005, at: "Exhibit 5, Procedure XV, section I.(B)(5)(b)"}
    text: >
      The rise that must be exceeded, as a share of the morning's volatility charge. It may only be lowered, as when
      ETF indexes are rebalanced or after a large move in a major equity index.

  intraday_discretion:
    section: I.(B)(5)
    sources:
      - {in: SR-NSCC-2025-005, at: "Exhibit 5, Procedure XV, section I.(B)(5)"}
    text: >
      NSCC may reduce an intraday charge, or not collect it, where the breach does not reflect its real risk: one that
      does not persist, offsetting later trades, an erroneous trade or erroneous data, among others. It may lower
      either percentage for all Members or for some.

  lowering_reach_allowed:
    status: stated
    basis: The rule text says "a Member". The narrative adds groups.
    sources:
      - {in: SR-NSCC-2025-005, at: "Exhibit 5, Procedure XV, section I.(B)(5)(a)"}
      - {in: SR-NSCC-2025-005, at: "Exhibit 5, Procedure XV, section I.(B)(5)(b)"}
      - {in: SR-NSCC-2025-005, at: 'Item 3(a), "Intraday Mark-to-Market Charges" and "Intraday Volatility Charges"'}
    text: >
      A threshold may also be lowered for one Member or a group, where NSCC finds that necessary to protect itself and
      its Members, given the market or that Member's finances or operations.
    formula: true

  relief_allowed:
    status: stated
    sources:
      - {in: SR-NSCC-2025-005, at: "Exhibit 5, Procedure XV, section I.(B)(5)"}
      - {in: SR-NSCC-2025-005, at: "Exhibit 5, Procedure XV, section I.(B)(5)(b)"}
    text: >
      Every decision to collect less needs an approver. A reduction or a non-collection rests on a finding that the
      exposure or the breach misstates NSCC's risk. The volatility charge can be waived only in exigent circumstances,
      and on a finding: that protecting NSCC, its participants, investors and the public interest requires it, or that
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
      - when: |
          action in ["not_collect", "reduce"]
          and ground in ["volatile_market", "member_condition", "public_interest", "risk_addressed"]
        say: >
          To collect less, NSCC must find that the charge does not accurately reflect its risk, and this `ground` is
          no such finding. The decision is accepted as recorded

  intraday_call_made:
    warn:
      - when: time < monitoring_hours.start or time > monitoring_hours.end
        say: Outside NSCC's usual monitoring hours

add:
  monitoring_hours:
    section_of: intraday_monitoring
    status: stated
    basis: The filing's narrative. NSCC may extend them after a delay.
    sources:
      - {in: SR-NSCC-2025-005, at: 'Item 3(a), "Overview of Intraday Monitoring and Margin Collection"'}
    text: The usual first and last snapshots of the day, Eastern.
    values: {start: "10:00", end: "16:30"}

  relief_review:
    title: Review of decisions to collect less
    section_of: intraday_discretion
    status: stated
    sources:
      - {in: SR-NSCC-2025-005, at: "Exhibit 5, Procedure XV, section I.(B)(5)"}
    text: NSCC documents each reduction, non-collection and waiver, and reviews them regularly.
