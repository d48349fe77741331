# yaml-language-server: $schema=../rulebook/rule-file.schema.json
format: 1
title: NSCC Procedure XV
version: 0.3.0
provenance: >
  These rules were written by language models, from public filings and other people's accounts of them. They have had no
  legal review.
sample_note: This is the sample. The firm, its positions and its prices are made up.
heading: procedure_title
subject: member
researched_through: 2025-12-15
open_window_days: 90
caveat: >
  An estimate. NSCC keeps most of its calibration and its go-live notices private, so its own figure will differ.
words:
  authority: NSCC
  document: procedure
  total: deposit
  impact_note: >
    History is held as given, so a filing that raises the volatility charge also lifts that day's MRD, which would not
    last once the history caught up.
  set_note: >
    is set for the start of the day only. Your morning figure is compared with our own intraday estimate, so a call may
    come from a difference in calibration alone.

documents:
  SR-NSCC-2016-005:
    title: SEC notice of SR-NSCC-2016-005
    url: https://federalregister.gov/d/2016-27154
  SR-NSCC-2020-016: {title: SEC notice of SR-NSCC-2020-016, citation: Release 34-89558}
  SR-NSCC-2022-009:
    title: Form 19b-4 of SR-NSCC-2022-009
    url: https://www.dtcc.com/legal/sec-rule-filings
    url_leads_to: NSCC's list of its filings, with their exhibits
  SR-NSCC-2022-015: {title: SEC notice of SR-NSCC-2022-015}
  SR-NSCC-2025-005:
    title: Form 19b-4 of SR-NSCC-2025-005
    url: https://www.dtcc.com/legal/sec-rule-filings
    url_leads_to: NSCC's list of its filings, with their exhibits
  SR-NSCC-2020-002: {title: A second-hand account of SR-NSCC-2020-002}
  SR-NSCC-2022-005: {title: A second-hand account of SR-NSCC-2022-005}
  SR-NSCC-2025-013: {title: A second-hand account of SR-NSCC-2025-013}
  trade-press-2026: {title: A second-hand account in the trade press of May 2026}
  second-hand: {title: A second-hand account of Procedure XV}

# For searches, and for reading a firm's statements. They are names in common use, and no claim about NSCC's own layout.
also_called:
  required_fund_deposit:
    [RFD, clearing fund, clearing fund requirement, margin, Total Required Deposit, Required Deposit, Total Requirement,
     Total Required Fund Deposit, Total Clearing Fund Requirement, Grand Total]
  excess_capital_premium: [ECP, Excess Net Capital Premium]
  family_issued_charge: [FIS, wrong-way risk]
  family_issued_rate: [CRRM, Credit Risk Rating Matrix]
  watch_list_deposit: [CRRM, Credit Risk Rating Matrix, Watch List charge]
  mark_to_market: [MTM]
  mla_charge: [MLA, margin liquidity adjustment]
  required_sft_deposit: [SFT, securities financing, stock loan]
  var_charge: [value at risk]
  volatility_charge: [Volatility Component]
  fails_charge: [CNS Fails Charge, CNS Fail Charge, Fail Charge]
  mrd: [MRD Component]
  coverage_component: [Coverage Charge]
  backtesting_charge: [Back Testing Charge, Backtest Charge]
  bank_holiday_charge: [Holiday Charge]
  gap_risk: [Gap Risk Measure]
  margin_floor: [Portfolio Margin Floor]

statement:
  total: required_fund_deposit
  per: book
  lines: [book_charges, member_charges, minimum_deposit_top_up, sft_extras]
  also: [required_sft_deposit, minimum_cash, sft_minimum_cash, sft_minimum_cash_or_treasuries]
  winners: [var_charge, core_parametric]

portfolio:
  table: positions
  key: security
  quantity: quantity
  price: price
  traded_at: contract_price
  part: book
  accounts: {sft: client}
  market: prices
  risk: volatility_charge
  # The last minute of the day comes after any real snapshot, and after any decision to lower a threshold.
  snapshot: {table: intraday, earlier_price: marked_price, cells: {time: "23:59"}}

steps:
  excess_capital_premium: {by: all}
  gap_risk:
    by: one
    note: >
      Until SR-NSCC-2022-015 it was one leg of a highest-of outside the SFT book, and could add nothing to the deposit.
      Where SFT rows name clients, each client's own gap risk counts, and not that of the netted book shown here.
  mla_charge: {test: group_charge, by: all}
  backtesting_charge:
    by: adding
    to: backtests.liquidation_loss
    note: It is set from the twelve months before this one, so a deficiency this month counts from next month.
  intraday_mark_to_market_charge:
    by: prices
    on_a_snapshot: true
    note: A hedged book can lose far more when its longs and shorts move apart than when all prices move together.
  intraday_volatility_charge:
    by: all
    on_a_snapshot: true
    note: Positions are valued at their marks, so a price move counts only once they are marked again.

replay:
  days: positions
  feeds:
    history:
      per: book
      columns:
        date: as_of
        book: book
        volatility_charge: volatility_charge
        mark_to_market: mark_to_market_today
        mrd: mrd
        illiquid_charge: book_illiquid_charge
        market_maker_domination: book_market_maker_domination
        liquidation_loss: book_simulated_loss
      known_after: {liquidation_loss: liquidation_end}
    backtests:
      columns:
        date: as_of
        deposit: required_fund_deposit
        backtesting_charge: backtesting_collected
        liquidation_loss: simulated_loss
      known_after: {liquidation_loss: liquidation_end}

listings:
  intraday:
    title: Intraday margin
    rows: {snapshots: snapshot, tests: test}
    sections:
      - title: Calls
        per: snapshot
        where: intraday_call_made
        columns:
          time: Time
          intraday_mark_to_market_calls: Mark-to-market
          intraday_volatility_calls: Volatility
          intraday_call: Call
          intraday_call_due: Due by
      - title: Mark-to-market
        per: test
        chart: [intraday_exposure, intraday_mtm_trigger]
        columns:
          time: Time
          tested_books: Books
          intraday_exposure: Exposure
          intraday_mtm_trigger: Threshold
          intraday_mtm_headroom: Distance
          intraday_mark_to_market_charge: Calculated
          intraday_mark_to_market_collected: Collected
      - title: Volatility
        per: test
        where: intraday_volatility_tested
        chart: [intraday_volatility_rise, intraday_volatility_trigger]
        columns:
          time: Time
          tested_books: Books
          intraday_volatility_rise: Rise
          intraday_volatility_trigger: Threshold
          intraday_volatility_headroom: Distance
          intraday_amount_headroom: To minimum
          intraday_volatility_charge: Calculated
          intraday_volatility_collected: Collected
      - title: NSCC's decisions
        per: decision
        columns:
          decision_time: Time
          charge: Charge
          action: Decision
          ground: Ground
          decision_approver: Approver
  trades:
    title: Trade guaranty and Off-the-Market losses
    rows: {trades: trade, allocations: surviving_counterparty}
    sections:
      - title: Trades under the guaranty
        per: trade
        where: guaranty_applies
        optional: true
        columns:
          trade: Trade
          security: Security
          trade_date: Traded
          guaranty_date: Guaranteed on
          guaranty_time: At
      - title: Not under this guaranty
        per: trade
        where: outside_guaranty
        columns:
          trade: Trade
          security: Security
          kind: Kind
      - title: Off-the-Market test
        per: trade
        where: off_market_tested
        optional: true
        columns:
          trade: Trade
          counterparty: Counterparty
          price_deviation: Off market by
          off_price_proceeds: Series proceeds
          off_the_market: Off-the-Market
          counterparty_gain: Gain
      - title: NSCC's loss
        optional: true
        columns:
          uncovered_default_loss: Beyond the deposit
          off_market_gains: Off-the-Market gains
          off_market_loss: To allocate
      - title: Allocation
        per: surviving_counterparty
        optional: true
        columns:
          counterparty: Counterparty
          off_market_gain: Gain
          loss_allocation: Allocated

not_encoded:
  - {id: SR-NSCC-2017-001, text: The formula of the illiquid charge. Supply the amount instead.}
  - {id: SR-NSCC-2017-002, text: How Members are rated and put on the Watch List. Supply the rating and the deposit.}
  - {id: SR-NSCC-2017-009, text: It puts the haircut on bonds into the rule text. We have not read it.}
  - {id: SR-NSCC-2019-004, text: Haircuts for municipal bonds. Supply each security's own haircut.}
  - {id: SR-NSCC-2020-003, text: Its haircuts by price group for illiquid securities. Supply each security's own.}
  - {id: SR-NSCC-2021-016, text: Later changes to ratings and the Watch List.}
  - {id: SR-NSCC-2023-009, text: "The value of collateral, with the rest of section III."}
  - {id: SR-NSCC-2023-011, text: All but the create/redeem run and the SFT comparison.}
  - {id: SR-NSCC-2024-002, text: The move to settlement on T+1.}
  - {id: SR-NSCC-2025-012, text: The Other Transactions Charge.}
  - {id: SR-NSCC-2026-002, later: true, text: "Corrections, effective on filing on 2026-02-09."}
  - {id: SR-NSCC-2026-006, later: true, text: "Clearing 24 hours a day. We have it at second hand that it went live on 2026-06-28."}
  - id: SR-NSCC-2026-008
    later: true
    text: A method for exchange-traded products, filed on 2026-05-26. Its outcome is not known.
