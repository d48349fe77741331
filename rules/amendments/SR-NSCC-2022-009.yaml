# yaml-language-server: $schema=../../rulebook/rule-file.schema.json
format: 1
filing: SR-NSCC-2022-009
title: An intraday volatility charge is added; intraday backtesting ends
note: We have the release number of its approving order only at second hand.
filed: 2022-07-07
approved: 2023-03-13
release: 34-97129
citation: 88 FR 16681
url: https://www.federalregister.gov/citation/88-FR-16681
url_leads_to: the SEC's approving order
effective:
  date: 2023-03-27
  earliest: 2023-03-13
  status: assumed
  note: The filing's deadline, ten business days after approval.

provisions:
  - text: An intraday volatility charge applies when the charge has more than doubled and the amount is over a minimum.
    rules: [intraday_volatility_charge, intraday_volatility_threshold, intraday_volatility_minimum]
  - text: Its amount is the rise, less the volatility portion of the morning's MRD.
    rules: [intraday_volatility_amount, intraday_volatility_rise]
  - text: Settled shares and long family-issued positions are left out, and the morning's parameters are used.
    rules: intraday_volatility
  - text: It is not collected where later trades offset, or where a correctable error caused it.
    rules: [intraday_discretion, relief_allowed]
  - text: NSCC may lower the percentage, for all Members alike.
    rules: [lowering_is_valid, lowering_reach_allowed, standing_threshold, intraday_volatility_trigger]
  - text: A call is due within the hour, and no special charge is levied for the same risk.
    rules: [intraday_volatility_call, intraday_call_due, intraday_volatility_charge]
  - text: The charge applies to SFT positions too.
    rules: [sft_general_provisions, tests]
  - text: The intraday backtesting charge ends, and the remaining one drops the word "Regular".
    rules:
      - intraday_backtesting_charge
      - intraday_backtest_coverage
      - intraday_backtest_observations
      - intraday_backtest_rank
      - intraday_backtesting_review
      - backtesting_charge
      - backtesting_collected

repeal:
  - intraday_backtesting_charge
  - intraday_backtest_coverage
  - intraday_backtest_observations
  - intraday_backtest_rank
  - intraday_backtesting_review

amend:
  lowering_is_valid:
    sources:
      - {in: SR-NSCC-2022-009, at: "Exhibit 5, Procedure XV, section I.(B)(5)"}
      - {in: SR-NSCC-2022-009, at: 'Item 3(a)(ii), "Thresholds in Applying the Charge"'}
      - {in: SR-NSCC-2022-009, at: "Exhibit 5, Procedure XV, section I.(B)(6)"}
    text: >
      The rule text lets NSCC lower the mark-to-market threshold in volatile markets, and the volatility threshold in
      those or, for example, when volumes surge. The purpose must be to collect sooner from Members whose portfolios
      may carry more risk overnight. Neither can be raised.

  lowering_reach_allowed:
    basis: The filing says so of the volatility threshold, and likens it to the other.
    sources:
      - {in: SR-NSCC-2022-009, at: 'Item 3(a)(ii), "Thresholds in Applying the Charge"'}
    text: A lowered threshold holds for all Members alike.

  backtesting_charge:
    title: Backtesting charge

  sft_general_provisions:
    text: >
      The Watch List deposit, the excess capital premium, the backtesting and bank holiday charges, and the rules on
      deposits and collateral apply to SFT Members as to any other. So do both intraday charges.

  intraday_discretion:
    section: I.(B)(5), (6)
    basis: SR-NSCC-2022-009 says "all Members" only of the volatility threshold, and likens it to the other.
    sources:
      - {in: SR-NSCC-2022-009, at: "Exhibit 5, Procedure XV, section I.(B)(5)"}
      - {in: SR-NSCC-2022-009, at: "Exhibit 5, Procedure XV, section I.(B)(6)"}
      - {in: SR-NSCC-2022-009, at: 'Item 3(a)(ii), "Thresholds in Applying the Charge"'}
    text: >
      NSCC may collect an intraday charge and is not bound to. It may lower either percentage for all Members, as in
      volatile markets. It does not collect the volatility charge where later trades offset the rise, or where an
      erroneous trade that can be corrected caused it.

  standing_threshold:
    working: true
    formula: if charge == "mark_to_market" then intraday_mtm_threshold else intraday_volatility_threshold

  relief_allowed:
    status: stated
    basis: >
      The narrative of SR-NSCC-2022-009 has an approver decide each non-collection, on documents. Its rule text does
      not, so none is required here.
    sources:
      - {in: SR-NSCC-2022-009, at: "Exhibit 5, Procedure XV, section I.(B)(6)"}
      - {in: SR-NSCC-2022-009, at: 'Item 3(a)(ii), "Exceptions to Collecting an Intraday Volatility Charge"'}
    text: >
      The volatility charge is ruled out altogether by later trades that would have kept it under the thresholds had
      they come earlier, or by an erroneous trade that can be corrected. The rule text names no other ground, but NSCC
      is never bound to collect.
    let:
      ruled_out: charge == "volatility" and ground in ["offsetting_trades", "erroneous_trade"]
    formula: |
      not (ruled_out and amount_collected > $0)
      or refuse("On this ground the volatility charge is not collected at all. Record `not_collect`.")
    warn:
      - when: action != "lower_threshold" and (action == "waive" or not ruled_out)
        say: The day's rules do not name this decision. It is accepted because NSCC is never bound to collect

add:
  intraday_volatility_charge:
    section: I.(B)(6)
    status: stated
    sources:
      - {in: SR-NSCC-2022-009, at: "Exhibit 5, Procedure XV, section I.(B)(6)"}
    public: true
    per: test
    text: >
      Charged when trading has raised the volatility charge by more than the threshold, and the amount is above the
      minimum. Exactly at either, there is no charge.
    formula: |
      if intraday_volatility_rise > intraday_volatility_trigger
         and intraday_volatility_amount > intraday_volatility_minimum
      then cents(intraday_volatility_amount) else $0
    warn:
      - when: |
          intraday_volatility_charge > $0
          and (if tested_books == "sft" then sft_special_charge else special_charge) > $0
        say: A `special_charge` appears beside this charge. Check that it is for another risk, as NSCC charges each only once

  intraday_volatility_tested:
    section_of: intraday_volatility_charge
    working: true
    per: test
    text: Every snapshot is tested for volatility.
    formula: true

  intraday_volatility:
    title: Recalculated volatility charge
    section_of: intraday_volatility_charge
    status: assumed
    basis: The formula and the exclusions are stated. Valuing the positions at their marked prices is our reading.
    sources:
      - {in: SR-NSCC-2022-009, at: "Exhibit 5, Procedure XV, section I.(B)(6)"}
      - {in: SR-NSCC-2022-009, at: 'Item 3(a)(ii), "Adjusted Intraday Net Unsettled Positions"'}
    per: test
    text: >
      The start-of-day volatility formula, applied to what is still unsettled in the snapshot, at its marked prices
      and with the morning's returns and parameters. Long family-issued positions stay out, as they do in the morning.
    let:
      unsettled: unsettled_holdings
    formula: total_volatility_charge with holdings = unsettled and sft_client_holdings = unsettled_client_holdings
    warn:
      - when: |
          tested_books == "sft" and count(sft_client_holdings) > 0
          and names_sft_clients != any(given(r.client) for r in test_rows)
        say: >
          Only one of `positions` and `intraday` names SFT clients, so a netted charge is compared with one that is
          not. Give `client` in both
      - when: loss_marked_today != $0 and intraday_volatility > start_of_day_volatility
        say: >
          Marks have moved during the day, and the volatility charge is worked out at the new ones. NSCC uses the
          morning's inputs, so its rise may differ

  unsettled_holdings:
    title: Unsettled holdings
    phrase: the snapshot's unsettled shares at their marked prices
    section_of: intraday_volatility_charge
    working: true
    per: test
    text: The snapshot's positions less their settled shares, at their marked prices.
    formula: |
      {book: r.book, security: r.security, quantity: r.quantity - r.settled_quantity, price: r.marked_price}
      for r in test_rows

  unsettled_client_holdings:
    title: Unsettled SFT holdings by client
    phrase: the snapshot's unsettled SFT shares by client
    section_of: intraday_volatility_charge
    working: true
    per: test
    text: The snapshot's SFT positions less their settled shares, at their marked prices and with their clients.
    formula: |
      {client: r.client, security: r.security, quantity: r.quantity - r.settled_quantity, price: r.marked_price}
      for r in test_rows if r.book == "sft"

  total_volatility_charge:
    title: Volatility charge over all books
    section_of: intraday_volatility_charge
    working: true
    text: The volatility charge over all books.
    formula: sum(b.volatility_charge for b in books)

  intraday_volatility_rise:
    title: Rise in the volatility charge
    section_of: intraday_volatility_charge
    status: stated
    sources:
      - {in: SR-NSCC-2022-009, at: "Exhibit 5, Procedure XV, section I.(B)(6)"}
    per: test
    text: How much the volatility charge has risen since the morning.
    formula: intraday_volatility - start_of_day_volatility

  intraday_volatility_amount:
    title: Rise net of the MRD
    section_of: intraday_volatility_charge
    status: stated
    sources:
      - {in: SR-NSCC-2022-009, at: "Exhibit 5, Procedure XV, section I.(B)(6)"}
    per: test
    text: The rise, less what the morning's MRD already collected against such a rise.
    formula: intraday_volatility_rise - sum(assessed(b.mrd_volatility) for b in books_under_test)
    warn:
      - when: cents(b.mrd_volatility) > b.mrd for b in books_under_test
        say: The MRD is below its own volatility portion. Set `mrd_volatility` too, as only what was collected is deducted

  intraday_volatility_threshold:
    section_of: intraday_volatility_charge
    status: stated
    sources:
      - {in: SR-NSCC-2022-009, at: "Exhibit 5, Procedure XV, section I.(B)(6)"}
      - {in: SR-NSCC-2022-009, at: 'Item 3(a)(ii), "Thresholds in Applying the Charge"'}
    public: true
    text: The rise that must be exceeded, as a share of the morning's volatility charge. It may only be lowered.
    value: 100%
    require: 0% < intraday_volatility_threshold <= 100%

  intraday_volatility_minimum:
    phrase: the minimum amount
    section_of: intraday_volatility_charge
    status: stated
    sources:
      - {in: SR-NSCC-2022-009, at: "Exhibit 5, Procedure XV, section I.(B)(6)"}
    fixed: true
    text: The amount that must be exceeded.
    value: $250,000

  intraday_volatility_trigger:
    title: Volatility threshold in dollars
    section_of: intraday_volatility_charge
    working: true
    per: test
    text: The threshold in dollars, after any decision to lower it.
    let:
      lowered: d.threshold for d in lowered_thresholds if d.charge == "volatility"
    formula: min(concat([intraday_volatility_threshold], lowered)) * start_of_day_volatility

  intraday_volatility_headroom:
    title: Distance to the volatility threshold
    section_of: intraday_volatility_charge
    working: true
    per: test
    text: How much further the charge may rise without passing the threshold. It is negative once that is passed.
    formula: intraday_volatility_trigger - intraday_volatility_rise

  intraday_amount_headroom:
    title: Distance to the minimum amount
    section_of: intraday_volatility_charge
    working: true
    per: test
    text: How much larger the amount may be without passing the minimum. It is negative once that is passed.
    formula: intraday_volatility_minimum - intraday_volatility_amount

  intraday_volatility_collected:
    phrase: the volatility charge collected
    section_of: intraday_discretion
    working: true
    public: true
    per: test
    text: The calculated charge, or what NSCC decided to collect in its place.
    let:
      decided: d.amount_collected for d in reliefs if d.charge == "volatility"
    formula: min(concat([intraday_volatility_charge], decided))
    require:
      - that: d.amount_collected <= intraday_volatility_charge for d in reliefs if d.charge == "volatility"
        say: A reduction cannot be to more than the calculated charge. Correct its `amount`.

  intraday_volatility_call:
    section_of: intraday_call_minutes
    status: assumed
    basis: The filings allow several calls a day, and do not say how they net.
    sources:
      - {in: SR-NSCC-2022-009, at: 'Item 3(a)(ii), "Intraday Volatility Charge Calculation"'}
    public: true
    per: test
    text: >
      What is collected now, less all that this test has already called today, since the rise is measured from the
      morning whatever the marks do. Nothing is paid back.
    formula: max($0, intraday_volatility_collected - rise_already_called)

  rise_already_called:
    phrase: the amount already called today on the rise
    section_of: intraday_call_minutes
    working: true
    per: test
    text: The most that was collected as an intraday volatility charge earlier today.
    formula: largest(t.intraday_volatility_collected for t in earlier_tests, 1, $0)

  intraday_volatility_calls:
    section_of: intraday_call_minutes
    working: true
    per: snapshot
    part_of: intraday_call
    text: The volatility calls of the snapshot's tests, added.
    formula: sum(t.intraday_volatility_call for t in tests)
