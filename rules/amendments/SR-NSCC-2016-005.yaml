# yaml-language-server: $schema=../../rulebook/rule-file.schema.json
format: 1
filing: SR-NSCC-2016-005
title: The guaranty attaches at validation; MRD, the coverage component and intraday backtesting are added
filed: 2016-10-25
approved: 2016-12-19
release: 34-79598
citation: 81 FR 94462
url: https://www.federalregister.gov/citation/81-FR-94462
url_leads_to: the SEC's approving order
effective:
  date: 2017-12-29
  earliest: 2017-01-01
  status: assumed
  note: Only the year is stated, in SR-NSCC-2022-009.

provisions:
  - text: The guaranty attaches when a trade is validated.
    rules: [guaranty_date, guaranty_time, shortened_cycle, next_business_day]
  - text: Option exercises and assignments come under a separate arrangement.
    rules: [option_exercise_guaranty, guaranty_applies]
  - text: The margin requirement differential is added.
    rules: [mrd, mrd_volatility, mrd_mark_to_market, forecast_rise, mrd_look_back, mrd_decay, mrd_multiplier]
  - text: The coverage component is added.
    rules: [coverage_component, coverage_deficiencies, coverage_peak_days, coverage_look_back, coverage_decay]
  - text: An intraday backtesting charge is added, with monthly notice and review.
    rules:
      - intraday_backtesting_charge
      - intraday_backtest_coverage
      - intraday_backtest_observations
      - intraday_backtest_rank
      - intraday_backtesting_review
      - backtesting_collected
  - text: The start-of-day charge is named the Regular Backtesting Charge.
    rules: backtesting_charge
  - text: The Specified Activity charge ends.
    rules: specified_activity_charge
  - text: The intraday mark-to-market charge enters the rule text, at a lower threshold, with regular monitoring.
    rules: [intraday_mark_to_market_charge, intraday_mtm_threshold, intraday_monitoring]
  - text: NSCC may still lower that threshold in volatile markets.
    rules: [intraday_discretion, lowering_is_valid, lowering_reach_allowed]
  - text: MRD and the coverage component stay out of the excess capital premium.
    rules: premium_base
  - text: NSCC may no longer delay next-day index receipts.
    rules: index_receipt_delay
  - text: Off-the-Market Transactions are defined.
    rules: [off_the_market, off_price, off_price_proceeds, off_market_minimum]
  - text: A trade or series on which all the margin has been paid is no longer one.
    rules: [off_the_market, series_margin_paid]
  - text: A loss on those still guaranteed is allocated to the surviving counterparties.
    rules:
      - off_market_loss
      - uncovered_default_loss
      - guaranty_ended
      - counterparty_gain
      - surviving_counterparties
      - exact_allocation
      - loss_allocation
  - text: A mark-to-market gain counts as zero for every Member, as it always had in practice.
    rules: mark_to_market

repeal: [specified_activity_charge, index_receipt_delay, shortened_cycle, next_business_day]

amend:
  lowering_is_valid:
    basis: The purpose is read from the 2022 text. That the threshold cannot be raised is our inference.
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(ii)F}
      - {in: SR-NSCC-2022-009, at: "Exhibit 5, Procedure XV, section I.(B)(5)"}
    text: >
      The rule text lets NSCC lower the threshold in volatile markets, to collect sooner from Members whose portfolios
      may carry more risk overnight. It cannot be raised.

  lowering_reach_allowed:
    sources:
      - {in: SR-NSCC-2022-009, at: "Exhibit 5, Procedure XV, section I.(B)(5)"}
      - {in: SR-NSCC-2025-005, at: 'Item 3(a), "Intraday Mark-to-Market Charges"'}
    text: The rule text provides one threshold, so a lowered one holds for all Members alike.

  guaranty_date:
    status: stated
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(i)}
    text: A trade is guaranteed as soon as NSCC has validated it, having first compared a bilateral submission.
    formula: if guaranty_applies then validated_date else missing("a trade of a kind that Addendum K covers")

  guaranty_time:
    status: stated
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(i)}
    text: The time of day, Eastern, at which the guaranty attaches.
    formula: if guaranty_applies then validated_time else missing("a trade of a kind that Addendum K covers")

  mark_to_market:
    text: The book's loss between contract prices and market prices. A gain counts as zero.

  backtesting_charge:
    title: Regular backtesting charge

  premium_base:
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(ii)G}
    text: >
      The margin that is compared with capital, over all books. MRD, the coverage component and the special charge
      are left out.

  intraday_mark_to_market_charge:
    section: I.(B)(5)
    basis: The section number and the amount are read from the 2022 text.
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(ii)F}
      - {in: SR-NSCC-2022-009, at: "Exhibit 5, Procedure XV, section I.(B)(5)"}

  intraday_mtm_threshold:
    status: stated
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(ii)F}
      - {in: SR-NSCC-2022-009, at: "Exhibit 5, Procedure XV, section I.(B)(5)"}
    value: 80%
    require: 0% < intraday_mtm_threshold <= 80%

  intraday_monitoring:
    basis: The 2016 filing gives no interval. That of 2022 gives 15 minutes, for volatility and as the practice by then.
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(ii)F}
      - {in: SR-NSCC-2022-009, at: Item 3(a)(ii)}
    text: NSCC checks exposures at regular intervals through the day, and may call for margin on them.

add:
  # ---- Margin requirement differential

  mrd:
    title: Margin requirement differential
    section: I.(A)(1), (2)
    status: stated
    basis: The filing does not give this item's letter.
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(ii)B}
    public: true
    optional: true
    per: book
    part_of: book_charges
    text: >
      Covers trades that are guaranteed before margin on them is collected, by forecasting how much the book's
      margin may rise overnight.
    formula: cents(mrd_volatility + mrd_mark_to_market)

  mrd_volatility:
    title: MRD, volatility portion
    phrase: the volatility portion of the MRD
    section_of: mrd
    status: stated
    basis: The filing applies the multiplier to the sum of the two portions. We apply it within each.
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(ii)B}
    public: true
    optional: true
    per: book
    text: The forecast rise in the volatility charge.
    formula: forecast_rise

  mrd_mark_to_market:
    title: MRD, mark-to-market portion
    phrase: the mark-to-market portion of the MRD
    section_of: mrd
    status: stated
    basis: The filing applies the multiplier to the sum of the two portions. We apply it within each.
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(ii)B}
    per: book
    text: The forecast rise in the mark-to-market charge.
    let:
      marks: concat(h.mark_to_market for h in book_history, [mark_to_market_today])
    formula: forecast_rise with daily_charges = marks

  daily_charges:
    phrase: the daily volatility charges
    section_of: mrd
    working: true
    per: book
    text: The book's volatility charge on each earlier day, and today.
    formula: concat(h.volatility_charge for h in book_history, [volatility_charge])

  forecast_rise:
    phrase: the forecast rise in the daily volatility charges
    section_of: mrd
    status: assumed
    basis: The filing names an exponentially weighted average. Its form, and a fall counting as zero, are our reading.
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(ii)B}
    per: book
    text: A multiple of the weighted average of a charge's recent day-to-day rises.
    let:
      rises: max($0, change) for change in changes(daily_charges)
    formula: mrd_multiplier * ewma(last(rises, mrd_look_back), mrd_decay)

  book_history:
    phrase: the book's earlier days
    section_of: mrd
    working: true
    per: book
    text: The book's earlier days, oldest first.
    let:
      days: h for h in history if h.book == book sorted by h.date
    formula: if count(days) > 0 then days else missing("rows in `history` for the book")
    warn:
      - when: max(h.date for h in book_history) < add_days(as_of, -7)
        say: The newest row of history is over a week old, so MRD takes all the change since then as one night's

  mrd_look_back:
    title: MRD look-back
    section_of: mrd
    status: stated
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(ii)B}
    text: How many daily changes are averaged.
    value: 100

  mrd_decay:
    title: MRD decay
    section_of: mrd
    status: secondary
    sources:
      - {in: second-hand, at: author and place not recorded}
    public: true
    text: The weight of each day's rise against that of the day after it.
    value: 0.97
    require: 0 < mrd_decay <= 1
    range: 0.94 to 0.99

  mrd_multiplier:
    title: MRD multiplier
    section_of: mrd
    status: assumed
    basis: NSCC calibrates it by backtesting, and does not publish it.
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(ii)B}
    public: true
    text: What the average rise is multiplied by.
    value: 1
    range: 0.5 to 2.5

  # ---- Coverage component

  coverage_component:
    section: I.(A)(1), (2)
    status: stated
    basis: The filings that we hold do not give this item's letter.
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(ii)C}
    public: true
    optional: true
    per: book
    part_of: book_charges
    text: >
      Raises the deposit ahead of time for a book whose simulated losses have lately gone beyond its market risk
      charges. It is the weighted average of the recent peaks of those deficiencies.
    let:
      peaks: rolling_max(coverage_deficiencies, coverage_peak_days)
    formula: |
      if count(peaks) == 0 then missing("a `liquidation_loss` in the book's history")
      else cents(ewma(last(peaks, coverage_look_back), coverage_decay))

  coverage_days:
    phrase: the earlier days with a known loss
    section_of: coverage_component
    working: true
    status: assumed
    basis: Days with no known loss are skipped, so a run of rows may span more business days than it has rows.
    per: book
    text: The earlier days whose simulated loss is known.
    formula: h for h in book_history if given(h.liquidation_loss)

  coverage_deficiencies:
    section_of: coverage_component
    status: stated
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(ii)C}
    per: book
    text: For each such day, the loss beyond that day's market risk charges.
    formula: |
      max($0, h.liquidation_loss - (h.volatility_charge + h.mrd + h.illiquid_charge + h.market_maker_domination))
      for h in coverage_days

  coverage_peak_days:
    title: Days in each peak
    section_of: coverage_component
    status: stated
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(ii)C}
    text: The run of days over which each peak is taken.
    value: 10

  coverage_look_back:
    title: Coverage look-back
    section_of: coverage_component
    status: stated
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(ii)C}
    text: How many peaks are averaged.
    value: 100

  coverage_decay:
    section_of: coverage_component
    status: assumed
    public: true
    text: The weight of each day's peak against that of the day after it.
    value: 0.97
    require: 0 < coverage_decay <= 1
    range: 0.94 to 0.99

  # ---- Intraday backtesting

  intraday_backtesting_charge:
    section_of: backtesting_charge
    status: stated
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(ii)D.1}
    public: true
    optional: true
    part_of: [member_charges, backtesting_collected]
    text: The backtesting charge, worked out on the intraday observations and with their own rank.
    formula: |
      backtesting_charge
      with backtest_observations = intraday_backtest_observations and backtest_rank = intraday_backtest_rank

  intraday_backtest_coverage:
    section_of: backtesting_charge
    status: stated
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(ii)D.1}
      - {in: SR-NSCC-2016-005, at: footnote 21}
    text: The share of intraday observations on which the deposit was enough.
    formula: backtest_coverage with backtest_observations = intraday_backtest_observations

  intraday_backtest_observations:
    phrase: the intraday observations
    section_of: backtesting_charge
    status: stated
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(ii)D}
      - {in: SR-NSCC-2016-005, at: footnote 21}
    text: The observations of intraday portfolios, of which there are two a day.
    formula: r for r in backtest_year if r.slice == "intraday"

  intraday_backtest_rank:
    title: Rank of the intraday deficiency charged
    section_of: backtesting_charge
    status: stated
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(ii)D.1}
    text: Which intraday deficiency is charged, counting from the largest.
    value: 5

  intraday_backtesting_review:
    section_of: backtesting_charge
    status: stated
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(ii)D.1}
      - {in: SR-NSCC-2016-005, at: Item II(A)1(ii)D.2}
    text: >
      The intraday charge is set for a month at a time. NSCC tells the Member of a new or higher one by about the
      25th of the month before, may adjust it to the Member's circumstances, and lifts it once coverage is back
      above the target without it.

  # ---- The guaranty and Off-the-Market Transactions

  option_exercise_guaranty:
    title: Guaranty of option exercises
    section: Addendum K
    status: stated
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(i)}
    text: >
      What is owed on the exercise or assignment of options is guaranteed under NSCC's arrangement with The Options
      Clearing Corporation (Procedure III), and not under Addendum K.

  off_the_market:
    title: Off-the-Market Transaction
    phrase: it is an Off-the-Market Transaction
    section: Rule 1
    status: stated
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(iv)}
      - {in: SR-NSCC-2016-005, at: footnote 27}
    public: true
    per: trade
    text: >
      A trade priced far from the market, if by itself or with the like trades of its series it is large enough. It
      stops being one when the Member has paid all the mark-to-market margin on it.
    formula: guaranty_applies and not series_margin_paid and off_price and off_price_proceeds > off_market_minimum

  series_margin_paid:
    title: Margin paid on the series
    phrase: the margin on the series is paid
    section_of: off_the_market
    status: assumed
    basis: >
      The filing counts a series as one Off-the-Market Transaction, and spares it once all the margin on it is paid. We
      take it that paying for part of a series spares no part.
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(iv)}
    per: series
    text: Whether the margin has been paid on every trade of the series that is priced far from the market.
    formula: not any(t.guaranty_applies and not t.margin_paid and t.off_price for t in series_trades)

  off_market_tested:
    section_of: off_the_market
    working: true
    per: trade
    text: Every trade that the guaranty covers is tested.
    formula: guaranty_applies

  price_deviation:
    section_of: off_the_market
    working: true
    per: trade
    text: How far the trade's price is above or below the last market price.
    formula: abs(price - market_price) / market_price

  off_price:
    title: Priced off the market
    phrase: it is priced off the market
    section_of: off_the_market
    status: assumed
    basis: The filing does not say whether a price exactly at the percentage counts. We count it.
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(iv)}
    per: trade
    text: >
      Whether the price is off the market by at least NSCC's percentage, which depends on the security and on
      market conditions. It is not published, so it must be supplied.
    let:
      percentage: |
        off_market_percentage otherwise member.off_market_percentage otherwise
        refuse("NSCC does not publish `off_market_percentage`. Give it in trades or in member, or set it.")
    formula: if given(market_price) then price_deviation >= percentage else missing("`market_price` in trades")

  off_price_proceeds:
    title: Proceeds priced off the market
    phrase: the total of the proceeds priced off the market
    section_of: off_the_market
    status: assumed
    basis: >
      The filing speaks of a series settled in one cycle. We give it one security and one counterparty, and pool its
      trades above the market with those below.
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(iv)}
    per: series
    text: The gross proceeds of the trades in a series that are priced far from the market.
    formula: |
      sum(abs(t.quantity * t.price) for t in series_trades if t.guaranty_applies and t.off_price)

  off_market_minimum:
    title: Off-the-Market minimum
    section_of: off_the_market
    status: stated
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(iv)}
    fixed: true
    text: Gross proceeds must be above this.
    value: $1,000,000

  off_market_loss:
    title: Loss on Off-the-Market Transactions
    section: Rule 4
    status: assumed
    basis: The filing does not say how a loss is attributed. We attribute at most what the counterparties gained.
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(iv)}
      - {in: SR-NSCC-2016-005, at: footnote 26}
    text: The part of NSCC's net loss on a default that is put down to Off-the-Market Transactions.
    formula: min(uncovered_default_loss, off_market_gains)

  uncovered_default_loss:
    title: Loss beyond the deposit
    section_of: off_market_loss
    status: stated
    sources:
      - {in: SR-NSCC-2016-005, at: footnote 26}
    text: What NSCC lost in liquidating the defaulter's portfolio, beyond the deposit that it had collected.
    formula: cents(max($0, member.default_loss - member.deposit_collected))

  guaranty_ended:
    title: End of a Balance Order's guaranty
    phrase: the trade's guaranty is over
    section_of: guaranty_date
    status: stated
    sources:
      - {in: SR-NSCC-2016-005, at: footnote 6}
    per: trade
    text: A Balance Order trade is guaranteed only until the close of business on its scheduled settlement date.
    formula: kind == "balance_order" and settlement_date < as_of

  counterparty_gain:
    section_of: off_market_loss
    status: assumed
    basis: The filing does not define the gain. We measure it against the market price when the trade was made.
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(iv)}
    per: trade
    text: What the other side gained from an Off-the-Market price, if the trade is still open and still guaranteed.
    formula: |
      if open and not guaranty_ended and off_the_market and guaranty_date <= as_of
      then quantity * (price - market_price) else $0
    warn:
      - when: open and guaranty_ended and off_the_market
        say: The guaranty of a Balance Order ended on its settlement date, so no loss is allocated on it

  surviving_counterparties:
    section_of: off_market_loss
    status: assumed
    basis: >
      The filing's body puts the loss on the survivor that submitted the trade, unless the defaulter paid the margin.
      Footnote 26 names only the submitter, and looks to that Member's payment; we go by the body. We also net each
      counterparty's losses against its gains.
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(iv)}
      - {in: SR-NSCC-2016-005, at: footnote 26}
    each: surviving_counterparty
    key: counterparty
    text: The counterparties that gained from the defaulter's Off-the-Market Transactions, with their net gains.
    let:
      by_counterparty: group (t for s in trade_series for t in s.series_trades) by counterparty into its_trades
      gains: |
        {counterparty: g.counterparty, off_market_gain: cents(sum(t.counterparty_gain for t in g.its_trades))}
        for g in by_counterparty
    formula: g for g in gains if g.off_market_gain > $0

  off_market_gains:
    title: Off-the-Market gains
    phrase: the total gain of the surviving counterparties
    section_of: off_market_loss
    working: true
    text: The gains of all the surviving counterparties.
    formula: sum(c.off_market_gain for c in surviving_counterparties)

  exact_allocation:
    title: Share of the loss before rounding
    section_of: off_market_loss
    status: stated
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(iv)}
    per: surviving_counterparty
    text: A counterparty's share of the loss, in proportion to its gain.
    formula: off_market_loss * (off_market_gain / off_market_gains)

  allocation_remainder:
    section_of: off_market_loss
    working: true
    per: surviving_counterparty
    text: The fraction of a cent in that share.
    formula: exact_allocation - whole_cents(exact_allocation)

  loss_allocation:
    section_of: off_market_loss
    status: assumed
    basis: The filing does not say how to round.
    public: true
    per: surviving_counterparty
    text: >
      The share in whole cents. The cents left over go one each to the largest fractions, and among equals to the
      first by name, so that the parts add up to the loss exactly.
    let:
      spare: off_market_loss - sum(whole_cents(c.exact_allocation) for c in surviving_counterparties)
      queue: c.counterparty for c in surviving_counterparties sorted by -c.allocation_remainder
    formula: whole_cents(exact_allocation) + (if counterparty in first(queue, spare / $0.01) then $0.01 else $0)

