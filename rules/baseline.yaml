# yaml-language-server: $schema=../rulebook/rule-file.schema.json
format: 1
filing: baseline
title: The procedure just before the 2016 filing took effect
note: We hold no rule text of this date. A term that is read in a later filing is taken to have been the same then.
approved: 2016-10-26
release: 34-79167
citation: 81 FR 75883
url: https://www.federalregister.gov/citation/81-FR-75883
url_leads_to: the SEC's order approving SR-NSCC-2016-004
effective: {date: 2016-10-26, status: assumed}

inputs:
  history:
    columns:
      liquidation_loss_known_after:
        type: date
        text: The last close that the loss rests on. Up to and including that day, the loss counts as not yet known.
  backtests:
    columns:
      liquidation_loss_known_after:
        type: date
        text: The last close that the loss rests on. Up to and including that day, the row is left out.

add:
  procedure_title:
    title: "Procedure XV: Clearing Fund Formula and Other Matters"
    section: Procedure XV
    status: stated
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(ii)}
    text: The procedure is titled "Clearing Fund Formula and Other Matters".

  calculation_frequency:
    section: Procedure XV, title footnote
    status: stated
    basis: Read in a filing of 2022, and taken to have been the same before.
    sources:
      - {in: SR-NSCC-2022-009, at: "Exhibit 5, Procedure XV, footnote 1 to the title"}
    text: NSCC works out every charge once a day, and more often when it sees fit.

  # ---- The total

  required_fund_deposit:
    title: Required Fund Deposit
    section: I.(A)
    status: stated
    basis: Read in filings of 2020 and 2022, and taken to have been the same before. Only the second mentions the minimum.
    sources:
      - {in: SR-NSCC-2020-016, at: Item II(A)1(i)}
      - {in: SR-NSCC-2022-009, at: "Exhibit 5, Rule 56, section 12(c)"}
    public: true
    text: What the Member must have on deposit this morning. It is the calculated deposit, or the minimum if higher.
    formula: max(minimum_deposit, calculated_deposit)

  calculated_deposit:
    section_of: required_fund_deposit
    status: stated
    basis: Read in a filing of 2025, and taken to have been the same before.
    sources:
      - {in: SR-NSCC-2025-005, at: "Exhibit 5, Procedure XV, sections I.(A) and I.(B)"}
      - {in: SR-NSCC-2025-005, at: 'Item 3(a), "Background"'}
    text: The charges on the CNS and Balance Order books, with those on the Member as a whole.
    formula: sum(b.book_charges for b in books if b.book != "sft") + member_charges

  book_charges:
    phrase: the book's charges
    section_of: required_fund_deposit
    working: true
    per: book
    text: All the charges that are worked out for a book on its own.
    sum_of_parts: true

  member_charges:
    title: Charges on the Member as a whole
    section: I.(A), I.(B)
    working: true
    text: All the charges that fall on the Member as a whole.
    sum_of_parts: true

  minimum_deposit:
    section: II.(A)
    status: assumed
    basis: The filings that we hold name a minimum, and do not give its amount before 2021.
    public: true
    text: The least that any Member must deposit.
    value: $10,000
    range: $5,000 to $50,000

  minimum_deposit_top_up:
    title: Top-up to the minimum deposit
    section_of: minimum_deposit
    working: true
    text: What the minimum adds to the calculated deposit.
    formula: max($0, minimum_deposit - calculated_deposit)

  minimum_cash:
    title: Minimum held in cash
    section: II.(A)
    status: secondary
    sources:
      - {in: second-hand, at: author and place not recorded}
    public: true
    text: A share of the deposit, leaving out any SFT part, must be cash, and never less than the minimum deposit.
    formula: cents(max(minimum_deposit, minimum_cash_share * calculated_deposit))

  minimum_cash_share:
    section_of: minimum_cash
    status: secondary
    sources:
      - {in: second-hand, at: author and place not recorded}
    text: The share of the deposit that must be cash.
    value: 40%
    require: minimum_cash_share <= 100%

  morning_deposit_due:
    title: When the deposit is due
    section: II.(B)
    status: stated
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(ii)A}
      - {in: SR-NSCC-2022-009, at: Item 3(a)(i)}
    text: The time, Eastern, by which the morning's deposit is normally due.
    value: "10:00"

  # ---- Books and positions

  cleared_books:
    title: Books and positions
    section: I.(A)(1), (2)
    status: stated
    sources:
      - {in: SR-NSCC-2016-005, at: footnote 17}
    text: The services whose positions NSCC margins.
    value: '["cns", "balance_order"]'

  holdings:
    section_of: cleared_books
    working: true
    text: >
      The position rows that the volatility charge is worked out on. Rules that apply that charge to other
      positions replace this table.
    formula: |
      {book: r.book, security: r.security, quantity: r.quantity, price: r.price} for r in positions
    require:
      - that: r.book in cleared_books for r in positions
        say: An `sft` position cannot be margined under rules from before SR-NSCC-2022-003. Use later rules, or remove it.
    warn:
      - when: count(positions) == 0
        say: The positions table has no rows, so the Member is taken to hold nothing.
      - when: r.price == $0 and r.quantity != 0 for r in positions
        say: A price of zero gives a position no value

  past_books:
    section_of: cleared_books
    working: true
    text: The books that have history. One of them may owe a charge today without holding anything.
    formula: group (history otherwise []) by book
    require:
      - that: h.book in cleared_books for h in (history otherwise [])
        say: An `sft` row of history cannot be used under rules from before SR-NSCC-2022-003. Use later rules, or remove it.

  books:
    section_of: cleared_books
    working: true
    each: book
    key: book
    text: Each book with positions or history is margined on its own.
    formula: |
      group concat({book: h.book} for h in holdings, past_books) by book

  netted_holdings:
    phrase: the book's holdings netted by security
    section_of: cleared_books
    working: true
    per: book
    text: The book's rows, netted by security. A security whose quantities cancel drops out.
    let:
      by_security: group (h for h in holdings if h.book == book) by security into lots
    formula: |
      {security: s.security, value: sum(h.quantity * h.price for h in s.lots), lots: s.lots}
      for s in by_security if sum(h.quantity for h in s.lots) != 0

  net_positions:
    section_of: cleared_books
    status: stated
    basis: Read in a filing of 2020, and taken to have been the same before.
    sources:
      - {in: SR-NSCC-2020-016, at: footnote 6}
    per: book
    each: position
    key: security
    text: The book's net unsettled positions.
    formula: netted_holdings

  gross:
    title: Gross value
    phrase: the position's gross value
    section_of: cleared_books
    working: true
    per: position
    text: A position's market value, without its sign.
    formula: abs(value)

  listing:
    phrase: the security
    section_of: cleared_books
    working: true
    per: position
    text: What the securities table says about the position's security.
    formula: securities[security]

  treatment:
    title: How a position is margined
    phrase: the treatment
    section_of: volatility_charge
    status: assumed
    basis: The rule text names what stays out of the VaR model. Which description wins where several fit is our reading.
    sources:
      - {in: SR-NSCC-2022-009, at: Item 3(a)(i)}
    per: position
    text: >
      How a position is margined. The first description that fits decides: a family-issued position that is charged
      as one, an illiquid security, a bond or unit investment trust, a security with too little price history, and
      otherwise the VaR model.
    formula: |
      if family_issued_applies then "family_issued"
      else if listing.illiquid then "illiquid"
      else if listing.asset_class in ["corporate_bond", "municipal_bond", "uit"] then "bond_or_uit"
      else if assessed(thin_history, false) then "thin_history"
      else "var"
    warn:
      - when: treatment == "thin_history"
        say: Too few closes in prices, so a haircut replaces the VaR

  thin_history:
    title: Too little price history
    phrase: it is short of price history
    section_of: general_haircut_floor
    status: assumed
    basis: NSCC does not publish how much history its model needs.
    per: position
    text: Whether a security lacks a close on too many dates of the VaR window for the model to be trusted.
    formula: blanks(price_window, security) > missing_closes_allowed

  missing_closes_allowed:
    phrase: the number of missing closes allowed
    section_of: thin_history
    status: assumed
    text: How many dates of the window a VaR position may be without a close.
    value: 25
    range: 5 to 100

  # ---- The volatility charge

  volatility_charge:
    section: I.(A)(1)(a), (2)(a)
    status: stated
    basis: Read in a filing of 2022, and taken to have been the same before.
    sources:
      - {in: SR-NSCC-2022-009, at: Item 3(a)(i)}
    public: true
    per: book
    part_of: book_charges
    text: The cover for price moves while NSCC closes out a defaulter. It is the VaR charge plus the haircuts.
    sum_of_parts: true

  var_charge:
    title: VaR charge
    section: I.(A)(1)(a)(i), (2)(a)(i)
    status: assumed
    basis: >
      The filings that we hold describe the charge only as it stood after 2018. We take it to have been the model alone
      before.
    sources:
      - {in: SR-NSCC-2020-016, at: Item II(A)1(i)}
    public: true
    per: book
    part_of: volatility_charge
    text: The value at risk of the positions that the model can handle.
    formula: cents(core_parametric)

  var_positions:
    title: VaR positions
    section_of: var_charge
    working: true
    per: book
    text: The positions that go into the VaR model.
    formula: p for p in net_positions if p.treatment == "var"

  core_parametric:
    title: Core parametric estimate
    section_of: var_charge
    status: assumed
    basis: >
      The filings that we hold describe the two estimates in use after 2018. We take it that only this one came before.
    sources:
      - {in: SR-NSCC-2022-015, at: Item II(A)1(i)}
    public: true
    per: book
    text: The model's estimate of the loss.
    formula: ewma_var

  ewma_var:
    title: Exponentially weighted VaR
    section_of: core_parametric
    status: assumed
    basis: The filings that we hold speak of a parametric model, and do not spell out the estimator.
    public: true
    per: book
    text: A multiple of the book's daily volatility, with recent days weighing most, scaled to the days of risk.
    formula: |
      if count(var_positions) == 0 then $0
      else var_multiplier * root_mean_square(daily_pnl, var_decay)

  var_multiplier:
    title: VaR multiplier
    section_of: core_parametric
    status: assumed
    basis: Square-root-of-time scaling, as SR-NSCC-2020-016 uses for the one-day charge.
    sources:
      - {in: SR-NSCC-2020-016, at: footnote 21}
    text: Turns one day's standard deviation into a loss at the confidence level over the days of risk.
    formula: var_quantile * sqrt(days_of_risk)

  daily_pnl:
    title: Daily profit and loss
    section_of: core_parametric
    status: assumed
    basis: Simple returns and the handling of missing closes are our reading.
    per: book
    text: >
      What today's VaR positions would have gained or lost on each day of the window. On a day with no close a
      security is taken not to have moved, and so too before its first close in the window.
    formula: weighted_returns(price_window, var_position_values)

  var_position_values:
    title: Values of the VaR positions
    phrase: the VaR positions at today's values
    section_of: core_parametric
    working: true
    per: book
    text: The market value of each VaR position, by security.
    formula: |
      {key: p.security, weight: p.value} for p in var_positions

  price_window:
    phrase: the look-back window
    section_of: core_parametric
    working: true
    text: The latest closes before the as-of date. There is one more date than there are returns.
    formula: window(prices, as_of, var_look_back + 1)
    warn:
      - when: last_date(price_window) < add_days(as_of, -7)
        say: The newest date in prices is over a week before the as-of date, so the VaR rests on stale history.

  var_look_back:
    title: VaR look-back
    section_of: core_parametric
    status: assumed
    basis: >
      We take 253 days to be the least that the rule allows, and use that. The filings that we hold do not give it.
    text: How many daily returns the model uses.
    value: 253
    require: var_look_back >= 253
    range: 253 to 506

  days_of_risk:
    section_of: core_parametric
    status: stated
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(ii)A}
      - {in: SR-NSCC-2020-016, at: footnote 21}
    text: How many business days NSCC allows for closing out a portfolio.
    value: 3
    require: days_of_risk > 0

  var_quantile:
    title: VaR quantile
    section_of: core_parametric
    status: assumed
    basis: >
      The normal distribution's 99th percentile. The filings that we hold give the 99 percent, and not the floor of 2.
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(ii)A}
    public: true
    text: How many standard deviations the VaR covers.
    value: 2.33
    require: var_quantile >= 2
    range: 2.2 to 3.2

  var_decay:
    title: VaR decay
    section_of: core_parametric
    status: assumed
    basis: The filings that we hold do not give it.
    public: true
    text: The weight of each day's return against that of the day after it.
    value: 0.97
    require: 0 < var_decay < 1
    range: 0.94 to 0.99

  haircut_charge:
    section: I.(A)(1)(a)(ii), (iii), (2)(a)(ii), (iii)
    status: stated
    basis: Read in a filing of 2022, and taken to have been the same before.
    sources:
      - {in: SR-NSCC-2022-009, at: Item 3(a)(i)}
    public: true
    per: book
    part_of: volatility_charge
    text: A percentage of each position that is neither in the VaR model nor charged as family-issued.
    formula: cents(sum(p.position_haircut for p in net_positions if p.takes_haircut))

  takes_haircut:
    phrase: it is margined by a haircut
    section_of: haircut_charge
    working: true
    per: position
    text: Whether a position is margined by a haircut.
    formula: treatment in ["illiquid", "bond_or_uit", "thin_history"]

  position_haircut:
    phrase: the position's haircut
    section_of: haircut_charge
    working: true
    per: position
    text: One position's haircut.
    formula: haircut_base * haircut_rate

  haircut_base:
    title: Value that takes the haircut
    section_of: haircut_charge
    working: true
    per: position
    text: The value that the haircut is taken on.
    formula: gross

  haircut_rate:
    section_of: haircut_charge
    working: true
    per: position
    text: The security's own rate where one is given, and otherwise the default for its kind.
    let:
      is_bond: treatment == "bond_or_uit"
      floor: if is_bond then bond_haircut_floor else general_haircut_floor
    formula: listing.haircut otherwise (if is_bond then bond_haircut else general_haircut)
    require:
      - that: haircut_rate >= floor
        say: The `haircut` given for this security is below the stated floor. Raise it, or leave it blank.

  general_haircut_floor:
    section: I.(A)(1)(a)(ii), (2)(a)(ii)
    status: stated
    basis: Read in a filing of 2022, and taken to have been the same before.
    sources:
      - {in: SR-NSCC-2022-009, at: Item 3(a)(i)}
    fixed: true
    text: The least haircut for a security that does not lend itself to statistical analysis.
    value: 10%

  general_haircut:
    section_of: general_haircut_floor
    status: assumed
    basis: NSCC's rates are not published, so the floor stands in.
    text: The haircut for an illiquid or thinly priced security that has no rate of its own.
    value: general_haircut_floor
    require: general_haircut >= general_haircut_floor
    range: 10% to 50%

  bond_haircut_floor:
    section: I.(A)(1)(a)(ii), (2)(a)(ii)
    status: stated
    basis: >
      Read in a filing of 2022, and taken to have been the same before. Applying it to bonds and unit investment trusts
      is our reading.
    sources:
      - {in: SR-NSCC-2022-009, at: Item 3(a)(i)}
    fixed: true
    text: The least haircut for a security that only a complex model could handle.
    value: 2%

  bond_haircut:
    section_of: bond_haircut_floor
    status: assumed
    basis: NSCC's rates are not published, so the floor stands in.
    text: The haircut for a bond or a unit investment trust that has no rate of its own.
    value: bond_haircut_floor
    require: bond_haircut >= bond_haircut_floor
    range: 2% to 10%

  # ---- Family-issued securities

  family_issued_charge:
    title: Family-issued securities
    phrase: the family-issued charge
    section: I.(A)(1)(a)(iv), (2)(a)(iv)
    status: stated
    basis: >
      Read in a filing of 2022, and taken to have been the same before. It does not define these securities or give the
      rates, so the description is partly ours.
    sources:
      - {in: SR-NSCC-2022-009, at: Item 3(a)(i)}
      - {in: SR-NSCC-2022-009, at: 'Item 3(a)(ii), "Intraday Volatility Charge Calculation"'}
    public: true
    per: book
    part_of: book_charges
    text: >
      A heavy haircut on long positions in the securities of the Member or its affiliates, which would fall just
      when it defaults. It is no part of the volatility charge.
    formula: cents(sum(p.gross * p.family_issued_rate for p in net_positions if p.family_issued_applies))

  long_family_issued:
    title: Long family-issued position
    phrase: it is a long family-issued holding
    section_of: family_issued_charge
    status: stated
    basis: Read in a filing of 2022, and taken to have been the same before.
    sources:
      - {in: SR-NSCC-2022-009, at: Item 3(a)(i)}
    per: position
    text: Whether a position is long in a family-issued security.
    formula: listing.family_issued and value > $0

  family_issued_applies:
    title: Who pays the family-issued charge
    phrase: it is charged as family-issued
    section_of: family_issued_charge
    status: assumed
    per: position
    text: Only Members with weaker ratings pay the charge. For the rest, the position is treated like any other.
    formula: long_family_issued and member.credit_rating >= 5

  family_issued_kind:
    title: Debt or equity
    phrase: the kind of security
    section_of: family_issued_charge
    status: assumed
    per: position
    text: Corporate and municipal bonds are debt. Everything else, funds and trusts included, counts as equity.
    formula: if listing.asset_class in ["corporate_bond", "municipal_bond"] then "debt" else "equity"

  family_issued_rate:
    title: Family-issued rate
    section_of: family_issued_charge
    status: assumed
    per: position
    text: The rate for a position, by its kind and the Member's rating.
    formula: |
      if member.credit_rating >= 6 then family_issued_rates[family_issued_kind]
      else family_issued_lower_rates[family_issued_kind]

  family_issued_rates:
    title: Family-issued rates
    phrase: the full family-issued rate
    section_of: family_issued_charge
    status: assumed
    text: The rates for Members rated 6 or 7.
    values: {debt: 80%, equity: 100%}
    range: {debt: 60% to 100%, equity: 80% to 100%}

  family_issued_lower_rates:
    title: Lower family-issued rates
    phrase: the lower family-issued rate
    section_of: family_issued_charge
    status: assumed
    text: The rates for better rated Members that pay the charge.
    values: {debt: 40%, equity: 50%}
    range: {debt: 30% to 80%, equity: 40% to 100%}

  # ---- Mark-to-market and fails

  book_rows:
    phrase: the book's positions before netting
    section_of: cleared_books
    working: true
    per: book
    text: The book's position rows as they were given, before netting.
    formula: r for r in positions if r.book == book

  mark_to_market:
    title: Mark-to-market
    section: I.(A)(1)(b), (2)(b)
    status: stated
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(ii)F}
      - {in: SR-NSCC-2016-005, at: Item II(A)1(v)}
    public: true
    optional: true
    per: book
    part_of: book_charges
    text: >
      The book's loss between contract prices and market prices. A gain counts as zero. The rule text says so only
      of ID Net subscribers, but NSCC treats every Member that way.
    formula: cents(max($0, sum(r.quantity * (r.contract_price - r.price) for r in book_rows)))

  fails_charge:
    section: I.(A)(1)
    status: assumed
    basis: The filings that we hold name the charge, and give neither its formula nor its letter.
    sources:
      - {in: SR-NSCC-2025-005, at: 'Item 3(a), "Background"'}
    public: true
    optional: true
    per: book
    part_of: book_charges
    text: A percentage of the market value of CNS positions that failed to settle.
    formula: cents(sum(abs(f.quantity * f.price) * f.fail_rate for f in fails))

  fails:
    section_of: fails_charge
    status: assumed
    basis: The filings that we hold do not say which fails are charged.
    per: book
    each: fail
    key: security
    text: The CNS rows that are past their settlement date, long or short.
    formula: r for r in book_rows if book == "cns" and r.fail_age > 0

  fail_rate:
    section_of: fails_charge
    status: assumed
    per: fail
    text: The rate for a fail, by the Member's rating.
    formula: if member.credit_rating <= 4 then fail_rates.rated_1_to_4 else fail_rates.rated_5_or_worse

  fail_rates:
    section_of: fails_charge
    status: assumed
    text: The rates of the fails charge.
    values: {rated_1_to_4: 5%, rated_5_or_worse: 10%}
    range: {rated_1_to_4: 3% to 10%, rated_5_or_worse: 5% to 20%}

  # ---- Excess capital premium

  excess_capital_premium:
    section: I.(B)(2)
    status: secondary
    basis: SR-NSCC-2016-005 says when the premium applies. Its amount is known only at second hand.
    sources:
      - {in: second-hand, at: author and place not recorded}
      - {in: SR-NSCC-2016-005, at: footnote 24}
    public: true
    optional: true
    part_of: member_charges
    text: >
      A surcharge on a Member whose margin is larger than its capital: the excess, times the ratio of the two. NSCC
      may waive or reduce it; record that by setting the figure.
    formula: |
      if premium_base > premium_capital then cents((premium_base - premium_capital) * premium_ratio) else $0

  premium_ratio:
    section_of: excess_capital_premium
    status: secondary
    sources:
      - {in: second-hand, at: author and place not recorded}
    text: The margin as a multiple of the capital.
    formula: premium_base / premium_capital

  premium_base:
    title: Margin that counts for the premium
    section_of: excess_capital_premium
    status: assumed
    basis: The filings name only some of what is left out. None that we hold names the special charge.
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(ii)G}
    text: The margin that is compared with capital, over all books. The special charge is left out.
    formula: |
      premium_supplied_amounts + sum(
        b.volatility_charge + b.family_issued_charge + assessed(b.mark_to_market) + assessed(b.fails_charge)
        for b in books)

  premium_supplied_amounts:
    title: Supplied amounts that count for the premium
    section_of: excess_capital_premium
    working: true
    status: assumed
    text: The supplied amounts that count towards the premium.
    sum_of_parts: true

  premium_capital:
    title: Capital that counts for the premium
    phrase: the Member's capital
    section_of: excess_capital_premium
    status: stated
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(ii)G}
    text: The capital that the margin is compared with.
    formula: member.excess_net_capital
    require:
      - that: premium_capital > $0
        say: The premium needs `excess_net_capital` above zero. Correct it in the member table, or set the premium.

  # ---- Backtesting

  backtesting_charge:
    section: I.(B)(3)
    status: stated
    basis: Read in a filing of 2022, and taken to have been the same before.
    sources:
      - {in: SR-NSCC-2022-009, at: "Exhibit 5, Procedure XV, section I.(B)(3)"}
    public: true
    optional: true
    part_of: [member_charges, backtesting_collected]
    text: >
      When the deposit has covered too few of the past year's simulated losses, the Member pays one of its largest
      shortfalls. NSCC may adjust the amount; record that by setting the figure.
    formula: |
      if backtest_coverage < coverage_target then cents(largest(backtest_deficiencies, backtest_rank, $0)) else $0

  backtest_coverage:
    section_of: backtesting_charge
    status: stated
    basis: Read from the 2022 filing. Footnote 21 of 2016 shows the same arithmetic, for intraday backtests only.
    sources:
      - {in: SR-NSCC-2022-009, at: Item 3(a)(i)}
      - {in: SR-NSCC-2016-005, at: footnote 21}
    text: The share of observations on which the deposit was enough.
    formula: |
      if count(backtest_observations) == 0 then missing("backtests of that slice in the twelve months before this month")
      else 100% - count(backtest_deficiencies) / count(backtest_observations)

  backtest_deficiencies:
    section_of: backtesting_charge
    status: stated
    basis: >
      Read in a filing of 2022. The words that leave out charges already collected date from 2021. Footnote 31 calls
      them a clarification, so we apply them before then too.
    sources:
      - {in: SR-NSCC-2022-009, at: Item 3(a)(i)}
      - {in: SR-NSCC-2022-009, at: "Exhibit 5, Procedure XV, section I.(B)(3)"}
    text: Each amount by which a simulated loss went beyond the deposit.
    let:
      shortfalls: r.liquidation_loss - (r.deposit - r.backtesting_charge) for r in backtest_observations
    formula: s for s in shortfalls if s > $0

  backtest_observations:
    phrase: the start-of-day observations
    section_of: backtesting_charge
    status: stated
    basis: Read in a filing of 2022, and taken to have been the same before.
    sources:
      - {in: SR-NSCC-2022-009, at: "Exhibit 5, Procedure XV, section I.(B)(3)"}
    text: The observations of the start-of-day portfolio.
    formula: r for r in backtest_year if r.slice == "start_of_day"

  backtest_year:
    title: Year of backtests
    phrase: the past year's backtests
    section_of: backtesting_charge
    status: assumed
    basis: The rule gives twelve months and the charge is set monthly; where the months start is our reading.
    sources:
      - {in: SR-NSCC-2022-009, at: "Exhibit 5, Procedure XV, section I.(B)(3)"}
      - {in: SR-NSCC-2022-009, at: Item 3(a)(i)}
    text: The observations of a year that ends with the last full month before the as-of date.
    let:
      this_month: month_start(as_of)
      first_month: add_months(this_month, -12)
    formula: r for r in backtests if first_month <= r.date < this_month
    warn:
      - when: |
          0 < count(group ({month: month_start(r.date)} for r in backtest_year) by month) < 12
        say: The backtests cover only some of the twelve months, so coverage is measured on fewer days than NSCC's.

  coverage_target:
    section_of: backtesting_charge
    status: stated
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(ii)A}
      - {in: SR-NSCC-2022-009, at: "Exhibit 5, Procedure XV, section I.(B)(3)"}
    text: The share of simulated losses that the deposit should cover.
    value: 99%

  backtest_rank:
    title: Rank of the deficiency charged
    section_of: backtesting_charge
    status: stated
    basis: Read in a filing of 2022, and taken to have been the same before.
    sources:
      - {in: SR-NSCC-2022-009, at: "Exhibit 5, Procedure XV, section I.(B)(3)"}
    text: Which deficiency is charged, counting from the largest.
    value: 3

  # ---- What a day leaves to later days' history and backtests, in a replay

  simulated_loss:
    title: Simulated liquidation loss
    section_of: backtesting_charge
    status: assumed
    basis: NSCC does not publish how it simulates a liquidation. We add up the books, so a gain in one offsets a loss.
    text: What closing out all the Member's positions would have lost. No figure of the same day rests on it.
    formula: sum(b.book_simulated_loss for b in books)

  book_simulated_loss:
    title: Simulated liquidation loss of a book
    phrase: the book's simulated loss
    section_of: backtesting_charge
    status: assumed
    basis: >
      NSCC does not publish how it simulates a liquidation. We hold the morning's positions unchanged, and count no
      cost of trading. A missing close repeats the last one known, so a security with none neither gains nor loses.
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(ii)D}
    per: book
    text: The book's loss from the last close before the day to the end of the days of risk. A gain is negative.
    formula: cents(-weighted_change(liquidation_window, net_position_values))
    warn:
      - when: blanks(liquidation_window, p.security) > 0 for p in net_positions
        say: Closes are missing from prices, so the simulated liquidation loss may miss the move in a security

  net_position_values:
    title: Values of the net positions
    phrase: the net positions at today's values
    section_of: backtesting_charge
    working: true
    per: book
    text: The market value of each net position, by security.
    formula: |
      {key: p.security, weight: p.value} for p in net_positions

  liquidation_window:
    phrase: the days of risk ahead
    section_of: backtesting_charge
    working: true
    status: assumed
    basis: The deposit is fixed before the market opens, so we count the day's own close as the first of the three.
    text: The last close before the as-of date, and then one close for each day of risk.
    formula: window_ahead(prices, as_of, days_of_risk)

  liquidation_end:
    section_of: backtesting_charge
    working: true
    text: The date of the last close that the simulated loss rests on. The loss is known from the next morning.
    formula: last_date(liquidation_window)

  backtesting_collected:
    title: Backtesting charges collected
    section_of: backtesting_charge
    status: stated
    basis: >
      Since 2021 the rule text leaves out what was collected as a Backtesting Charge, a term that covered both kinds. We
      read it in a filing of 2022, and take the practice to have been the same before.
    sources:
      - {in: SR-NSCC-2022-009, at: "Exhibit 5, Procedure XV, section I.(B)(3)"}
    text: The backtesting charges within the day's deposit, which a backtest of that day leaves out.
    sum_of_parts: true

  mark_to_market_today:
    title: Today's mark-to-market, for MRD
    phrase: today's mark-to-market
    section_of: mark_to_market
    working: true
    status: assumed
    basis: Counting a charge that is not assessed as no rise is our reading.
    per: book
    text: >
      Today's entry in the book's series of mark-to-market charges. For CNS it takes in the ID Net amount. If today's
      charge is not assessed, whatever uses the series goes ahead as if it had not risen.
    formula: assessed(mark_to_market) + (if book == "cns" then id_net_mark_to_market else $0)

  book_market_maker_domination:
    title: Market maker domination, by book
    section_of: market_maker_domination
    working: true
    status: assumed
    basis: The amount is supplied for the Member as a whole, and history is kept by book.
    per: book
    text: The charge counts towards the CNS book's history.
    formula: if book == "cns" then market_maker_domination else $0

  book_illiquid_charge:
    title: Illiquid charge, by book
    section_of: illiquid_charge
    working: true
    status: assumed
    basis: The amount is supplied for the Member as a whole, and history is kept by book.
    per: book
    text: The charge counts towards the CNS book's history.
    formula: if book == "cns" then illiquid_charge else $0

  # ---- Amounts with no public formula

  specified_activity_charge:
    title: Specified Activity charge
    section: I.(A)
    status: stated
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(ii)E}
    public: true
    part_of: [member_charges, premium_supplied_amounts]
    text: Covers trades on a shortened cycle, which may be guaranteed before any margin on them is collected.
    supplied: member.specified_activity_charge

  market_maker_domination:
    section: I.(A)
    status: stated
    basis: The filing only names the charge. The description is ours.
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(ii)C}
    public: true
    part_of: [member_charges, premium_supplied_amounts]
    text: Covers a market maker's dominant position in a security.
    supplied: member.market_maker_domination

  illiquid_charge:
    section: I.(A)
    status: stated
    basis: The filing only names the charge. The description is ours.
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(ii)C}
    public: true
    part_of: [member_charges, premium_supplied_amounts]
    text: An extra charge on large positions in illiquid securities.
    supplied: member.illiquid_charge

  id_net_mark_to_market:
    title: ID Net mark-to-market
    section: I.(A)(1)(c)
    status: stated
    basis: The filing only names the charge. The description is ours.
    sources:
      - {in: SR-NSCC-2016-005, at: footnote 18}
    public: true
    part_of: [member_charges, premium_supplied_amounts]
    text: The mark-to-market on institutional trades in the ID Net service.
    supplied: member.id_net_mark_to_market

  special_charge:
    section: I.(A)
    status: stated
    basis: Read in a filing of 2022, and taken to have been the same before.
    sources:
      - {in: SR-NSCC-2022-009, at: 'Item 3(a)(ii), "Proposed Intraday Volatility Charge and other Margin Charges"'}
    public: true
    part_of: member_charges
    text: What NSCC adds, at its discretion, when a security is volatile or hard to sell.
    supplied: member.special_charge

  watch_list_deposit:
    title: Watch List deposit
    section: I.(B)(1)
    status: stated
    basis: Rule 56, of 2022, only names the deposit. The description, and that it applied before, are ours.
    sources:
      - {in: SR-NSCC-2022-009, at: "Exhibit 5, Rule 56, section 12(c)"}
    public: true
    part_of: member_charges
    text: The extra deposit that NSCC may require of a Member on its Watch List.
    supplied: member.watch_list_deposit

  bank_holiday_charge:
    section: I.(B)(4)
    status: stated
    basis: Rule 56, of 2022, only names the charge. The description, and that it applied before, are ours.
    sources:
      - {in: SR-NSCC-2022-009, at: "Exhibit 5, Rule 56, section 12(c)"}
    public: true
    part_of: member_charges
    text: Covers a day when the markets are open and the banks are not, so that no margin can be collected.
    supplied: member.bank_holiday_charge

  # ---- Intraday mark-to-market

  intraday_mark_to_market_charge:
    title: Intraday mark-to-market charge
    section: NSCC practice, not in the rule text
    status: stated
    basis: SR-NSCC-2016-005 describes the practice that it goes on to change. The amount is read from the 2022 text.
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(ii)F}
      - {in: SR-NSCC-2022-009, at: "Exhibit 5, Procedure XV, section I.(B)(5)"}
    public: true
    per: test
    text: The whole exposure is charged once it is a loss and has reached the threshold.
    formula: |
      if intraday_exposure > $0 and intraday_exposure >= intraday_mtm_trigger then cents(intraday_exposure) else $0

  intraday_exposure:
    section_of: intraday_mark_to_market_charge
    status: stated
    basis: Read in a filing of 2022, and taken to have been the same before.
    sources:
      - {in: SR-NSCC-2022-009, at: "Exhibit 5, Procedure XV, section I.(B)(5)"}
    public: true
    per: test
    text: The loss between the last marks and the latest prices, on all positions, fails among them.
    formula: sum(r.quantity * (r.marked_price - r.price) for r in test_rows)

  intraday_mtm_threshold:
    title: Intraday mark-to-market threshold
    section_of: intraday_mark_to_market_charge
    status: stated
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(ii)F}
    public: true
    text: The exposure that earns a charge, as a share of the morning's volatility charge. It may only be lowered.
    value: 100%
    require: 0% < intraday_mtm_threshold <= 100%

  intraday_mtm_trigger:
    title: Mark-to-market threshold in dollars
    section_of: intraday_mark_to_market_charge
    working: true
    per: test
    text: The threshold in dollars, after any decision to lower it.
    let:
      lowered: d.threshold for d in lowered_thresholds if d.charge == "mark_to_market"
    formula: min(concat([intraday_mtm_threshold], lowered)) * start_of_day_volatility

  intraday_mtm_headroom:
    title: Distance to the mark-to-market threshold
    section_of: intraday_mark_to_market_charge
    working: true
    per: test
    text: How much more exposure would reach the threshold. It is negative once the threshold is passed.
    formula: intraday_mtm_trigger - intraday_exposure

  intraday_monitoring:
    section_of: intraday_mark_to_market_charge
    status: stated
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(ii)F}
    text: NSCC watches exposures during the day, and may call for margin on them.

  snapshots:
    section_of: intraday_monitoring
    working: true
    each: snapshot
    key: time
    text: The Member's positions at each time of day.
    formula: group intraday by time into snapshot_rows
    require:
      - that: r.book in cleared_books for r in intraday
        say: An `sft` position cannot be margined under rules from before SR-NSCC-2022-003. Use later rules, or remove it.
      - that: min(0, r.quantity) <= r.settled_quantity <= max(0, r.quantity) for r in intraday
        say: A `settled_quantity` has the sign of its quantity, and is no larger. Correct it.

  tests:
    section_of: intraday_monitoring
    working: true
    status: assumed
    basis: Rule 56 applies the intraday charges to SFT positions. That they are tested apart from the rest is our reading.
    per: snapshot
    each: test
    key: tested_books
    text: The CNS and Balance Order books are tested together, and any SFT book by itself.
    let:
      labelled: |
        {tested_books: if r.book == "sft" then "sft" else "cns_and_balance_order", row: r} for r in snapshot_rows
    formula: |
      {tested_books: g.tested_books, test_rows: x.row for x in g.members}
      for g in (group labelled by tested_books into members)

  books_under_test:
    section_of: intraday_monitoring
    working: true
    status: assumed
    basis: The rule text does not speak of a book that opens during the day. We start it from zero.
    per: test
    text: The start-of-day books that a test covers. A book that opened during the day has no entry.
    formula: b for b in books if (b.book == "sft") == (tested_books == "sft")

  start_of_day_volatility:
    title: Start-of-day volatility charge
    section_of: intraday_monitoring
    status: stated
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(ii)F}
      - {in: SR-NSCC-2025-005, at: 'Item 3(a), "Overview of Intraday Monitoring and Margin Collection"'}
    per: test
    text: The morning's volatility charge on the books under test.
    formula: sum(b.volatility_charge for b in books_under_test)

  # ---- Intraday calls

  intraday_mark_to_market_collected:
    title: Intraday mark-to-market collected
    phrase: the mark-to-market charge collected
    section_of: intraday_discretion
    working: true
    public: true
    per: test
    text: The calculated charge, or what NSCC decided to collect in its place.
    let:
      decided: d.amount_collected for d in reliefs if d.charge == "mark_to_market"
    formula: min(concat([intraday_mark_to_market_charge], decided))
    require:
      - that: d.amount_collected <= intraday_mark_to_market_charge for d in reliefs if d.charge == "mark_to_market"
        say: A reduction cannot be to more than the calculated charge. Correct its `amount`.

  intraday_mark_to_market_call:
    title: Intraday mark-to-market call
    section_of: intraday_call_minutes
    status: assumed
    basis: The filings allow several calls a day, and do not say how they net.
    public: true
    per: test
    text: >
      What is collected now, less what this test has already called today on the same loss. The exposure runs from the
      most recent mark, so a loss that a later mark has taken in is not deducted again. Nothing is paid back.
    formula: cents(max($0, intraday_mark_to_market_collected - loss_already_called))

  loss_already_called:
    phrase: the amount already called today on the same loss
    section_of: intraday_call_minutes
    working: true
    per: test
    text: The most that was collected earlier today, less any part of it that a later mark has taken in.
    let:
      still_in_exposure: |
        t.intraday_mark_to_market_collected - (loss_marked_today - t.loss_marked_today)
        for t in earlier_tests if t.intraday_mark_to_market_collected > $0
    formula: max(concat([$0], still_in_exposure))

  earlier_tests:
    section_of: intraday_call_minutes
    working: true
    per: test
    text: The same books' tests earlier in the day.
    formula: t for s in snapshots if s.time < time for t in s.tests if t.tested_books == tested_books

  loss_marked_today:
    section_of: intraday_call_minutes
    working: true
    per: test
    text: The loss that new marks have taken out of the exposure since the first snapshot.
    formula: |
      sum(m.loss_marked for m in marked_securities) + sum(m.loss_marked for t in earlier_tests for m in t.marked_securities)

  marked_securities:
    section_of: intraday_call_minutes
    working: true
    per: test
    each: marked_security
    key: [book, security]
    text: Each security's rows in this snapshot and in the one before it.
    let:
      both: |
        concat({earlier: true, rows: t.test_rows} for t in last(earlier_tests, 1), [{earlier: false, rows: test_rows}])
      marked: |
        {book: r.book, security: r.security, quantity: r.quantity, mark: r.marked_price, price: r.price, earlier: s.earlier}
        for s in both for r in s.rows
    formula: group marked by book and security into mark_rows

  loss_marked:
    section_of: intraday_call_minutes
    working: true
    status: assumed
    basis: A snapshot does not say which of its rows were marked again, so we tell that from the marks.
    per: marked_security
    text: >
      The loss that a new mark has taken in since the snapshot before. A row whose mark is gone has moved to the new
      mark nearest its last price, or to the lower of two. Any other new mark is that of a new trade.
    let:
      last_price: largest((x.price for x in mark_rows if x.earlier), 1, $0)
      marks: group mark_rows by mark into lots
      gone: x for m in marks if all(y.earlier for y in m.lots) for x in m.lots
      candidates: |
        m.mark for m in marks
        if any(not x.earlier for x in m.lots) and (m.mark == last_price or not any(x.earlier for x in m.lots))
      new_mark: first((mark for mark in candidates sorted by abs(mark - last_price)), 1)
    formula: sum(x.quantity * (x.mark - mark) for mark in new_mark for x in gone)
    warn:
      - when: |
          count(gone) > 0 and any(mark != last_price for mark in new_mark)
          and sum((if x.earlier then -x.quantity else x.quantity) for x in mark_rows) != 0
        say: >
          The mark and the quantity both changed, which is read as a new mark. If it is an average with new trades,
          the call may be off: give those trades rows of their own
      - when: |
          any(m.mark == last_price and not any(x.earlier for x in m.lots) for m in marks)
          and any(0 < abs(sum(x.quantity for x in m.lots if not x.earlier)) < abs(sum(x.quantity for x in m.lots if x.earlier))
                  for m in marks)
        say: >
          Fewer shares have the old mark, and some now have the last price, which is read as trading. If they were
          marked again, the call may be off: keep the morning's marks all day

  intraday_call:
    section_of: intraday_call_minutes
    working: true
    per: snapshot
    text: All that the Member is called for at this snapshot.
    sum_of_parts: true

  intraday_mark_to_market_calls:
    title: Intraday mark-to-market calls
    section_of: intraday_call_minutes
    working: true
    per: snapshot
    part_of: intraday_call
    text: The mark-to-market calls of the snapshot's tests, added.
    formula: sum(t.intraday_mark_to_market_call for t in tests)

  intraday_call_made:
    section_of: intraday_call_minutes
    working: true
    per: snapshot
    text: Whether there is anything to pay.
    formula: intraday_call > $0

  intraday_call_due:
    title: When a call is due
    phrase: the time when the call is due
    section_of: intraday_call_minutes
    status: assumed
    basis: The hour runs from NSCC's demand, which we take to be made at the time of the snapshot.
    per: snapshot
    text: When the call must be paid.
    formula: add_minutes(time, intraday_call_minutes)

  intraday_call_minutes:
    title: Minutes to meet a call
    phrase: the time allowed to meet a call
    section: II.(B)
    status: stated
    basis: Read in a filing of 2022, and taken to have been the same before.
    sources:
      - {in: SR-NSCC-2022-009, at: "Item 3(a)(i), footnote 9"}
    text: The minutes that a Member has to meet a demand, unless NSCC decides otherwise.
    value: 60

  # ---- NSCC's discretion

  intraday_discretion:
    title: NSCC's discretion over intraday charges
    section_of: intraday_mark_to_market_charge
    status: stated
    basis: The 2016 filing gives only the lowering. The choice not to collect, and one threshold for all, are read from 2022.
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(ii)F}
      - {in: SR-NSCC-2022-009, at: "Exhibit 5, Procedure XV, section I.(B)(5)"}
    text: >
      NSCC may collect an intraday charge and is not bound to. In volatile markets it may lower the threshold for
      all Members.

  recorded_decisions:
    section_of: intraday_discretion
    working: true
    each: decision
    key: [action, charge]
    text: What NSCC decided today, as the Member recorded it.
    formula: decisions otherwise []

  decision_time:
    section_of: intraday_discretion
    working: true
    per: decision
    text: The time that the decision names, or the start of the day.
    formula: time otherwise 00:00

  decision_approver:
    section_of: intraday_discretion
    working: true
    per: decision
    text: Who approved the decision, if that was recorded.
    formula: approver otherwise "none recorded"

  decision_stands:
    phrase: it is accepted
    section_of: intraday_discretion
    working: true
    per: decision
    text: Whether the day's rules allow the decision. One that they do not allow is refused.
    formula: |
      given(standing_threshold)
      and (if action == "lower_threshold" then lowering_is_valid and lowering_reach_allowed
           else relief_is_valid and relief_allowed)
    warn:
      - when: if action == "lower_threshold" then given(amount) else given(threshold)
        say: Only a lowering has a `threshold`, and only a reduction an `amount`. The other is not used

  standing_threshold:
    phrase: the threshold in the rules
    section_of: intraday_discretion
    working: true
    per: decision
    text: The percentage in the rules for the charge that a decision concerns.
    formula: |
      if charge == "mark_to_market" then intraday_mtm_threshold
      else refuse("There is no intraday volatility charge before SR-NSCC-2022-009. Remove the decision.")

  lowering_is_valid:
    title: Limits on lowering a threshold
    phrase: the lowering is within its limits
    section_of: intraday_discretion
    status: stated
    basis: The filing speaks only of lowering. That it cannot be raised is our inference.
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(ii)F}
    per: decision
    text: A threshold may be lowered and never raised.
    formula: |
      if not (given(threshold) and given(applies_to))
      then refuse("A lowered threshold needs `threshold` and `applies_to`. Fill them in.")
      else if threshold > standing_threshold
      then refuse("NSCC may lower a threshold and cannot raise it. Correct `threshold`.")
      else true
    warn:
      - when: |
          action == "lower_threshold" and charge == "mark_to_market" and applies_to == "all_members"
          and ground != "volatile_market"
        say: The rules name only volatile markets as a ground for lowering this threshold for all Members
      - when: |
          action == "lower_threshold"
          and (not ground in ["volatile_market", "member_condition", "other"]
               or ground == "member_condition" and applies_to == "all_members")
        say: A threshold is lowered for a risk in the market or in the Members concerned, and this `ground` is neither

  lowering_reach_allowed:
    title: Whom a lowered threshold may apply to
    phrase: the lowering is for Members whom the rules allow
    section_of: intraday_discretion
    status: stated
    basis: SR-NSCC-2025-005 calls the power to lower it for one Member new.
    sources:
      - {in: SR-NSCC-2025-005, at: 'Item 3(a), "Intraday Mark-to-Market Charges"'}
    per: decision
    text: A lowered threshold holds for all Members alike.
    formula: |
      applies_to == "all_members"
      or refuse("A threshold cannot be lowered for one Member or a group before SR-NSCC-2025-005. Correct `applies_to`.")

  relief_is_valid:
    phrase: the record of collecting less is valid
    section_of: intraday_discretion
    working: true
    per: decision
    text: A decision to collect less must point at a snapshot that there is, and a reduction at one charge.
    let:
      matching: |
        t for s in snapshots if s.time == time
        for t in s.tests if t.tested_books == (test otherwise t.tested_books)
    formula: |
      if given(time) and count(matching) == 0
      then refuse("No snapshot has this decision's `time` and `test`. Correct them.")
      else if action != "reduce"
      then not given(amount) or refuse("Only a reduction has an `amount`. Clear it, or record `reduce`.")
      else if not (given(time) and given(amount))
      then refuse("A reduction needs the `time` of its snapshot and the `amount` collected. Fill them in.")
      else if count(matching) > 1
      then refuse("This snapshot has two tests. Say in `test` which one was reduced.")
      else true

  relief_allowed:
    title: Grounds for collecting less
    phrase: collecting less is allowed
    section_of: intraday_discretion
    status: stated
    basis: Read in a filing of 2022, and taken to have been the same before.
    sources:
      - {in: SR-NSCC-2022-009, at: "Exhibit 5, Procedure XV, section I.(B)(5)"}
      - {in: SR-NSCC-2022-009, at: 'Item 3(a)(ii), "Exceptions to Collecting an Intraday Volatility Charge"'}
    per: decision
    text: The rule text names no ground for collecting less, but NSCC is never bound to collect.
    formula: true
    warn:
      - when: action != "lower_threshold"
        say: The day's rules do not name this decision. It is accepted because NSCC is never bound to collect

  amount_collected:
    section_of: intraday_discretion
    working: true
    per: decision
    text: What NSCC collects under a decision to collect less.
    formula: if action == "reduce" then amount else $0

  test_decisions:
    section_of: intraday_discretion
    working: true
    per: test
    text: The decisions that concern a test's books.
    formula: d for d in recorded_decisions if d.decision_stands and (d.test otherwise tested_books) == tested_books

  lowered_thresholds:
    section_of: intraday_discretion
    working: true
    per: test
    text: The lowered thresholds that hold by the time of the test.
    formula: d for d in test_decisions if d.action == "lower_threshold" and d.decision_time <= time
    require:
      - that: |
          all(e.threshold == d.threshold for e in lowered_thresholds
              if e.charge == d.charge and e.applies_to == d.applies_to and e.decision_time == d.decision_time)
          for d in lowered_thresholds
        say: These decisions lower one threshold to different percentages. Keep one, or give each its own `time`.
    warn:
      - when: |
          any(e.threshold < d.threshold for e in lowered_thresholds
              if e.charge == d.charge and e.applies_to == d.applies_to and e.decision_time < d.decision_time)
          for d in lowered_thresholds
        say: An earlier decision set this threshold lower. The rules name no way to raise it again, so the lower one holds

  reliefs:
    section_of: intraday_discretion
    working: true
    per: test
    text: The decisions to collect less that concern this snapshot or the whole day.
    formula: d for d in test_decisions if d.action != "lower_threshold" and (d.time otherwise time) == time
    require:
      - that: all(e.amount_collected == d.amount_collected for e in reliefs if e.charge == d.charge) for d in reliefs
        say: These decisions give different amounts to collect of one charge. Keep one, or give each its own `time`.

  # ---- The trade guaranty

  guaranty_date:
    title: When the guaranty attaches
    phrase: the date of the guaranty
    section: Addendum K
    status: stated
    basis: SR-NSCC-2016-005 describes the timing that it goes on to change.
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(i)}
      - {in: SR-NSCC-2016-005, at: footnote 7}
    public: true
    per: trade
    text: >
      A trade is guaranteed from the end of the settlement day after it was made, or from the end of the day on which
      it was reported if that is later. One on a shortened cycle is guaranteed as soon as it is validated.
    formula: |
      if not guaranty_applies then missing("a trade of a kind that Addendum K covers")
      else if shortened_cycle then validated_date else max(next_business_day, reported_date)

  guaranty_time:
    section_of: guaranty_date
    status: stated
    basis: The filing says only midnight. Eastern time, and the midnight that ends the day, are our reading.
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(i)}
      - {in: SR-NSCC-2016-005, at: footnote 7}
    public: true
    per: trade
    text: The time of day, Eastern, at which the guaranty attaches. 24:00 is the midnight that ends the day.
    formula: |
      if not guaranty_applies then missing("a trade of a kind that Addendum K covers")
      else if shortened_cycle then validated_time else 24:00

  shortened_cycle:
    phrase: it is on a shortened cycle
    section_of: guaranty_date
    status: assumed
    basis: >
      SR-NSCC-2016-005 gives same-day and next-day trades as examples, and elsewhere adds cash trades and sellers'
      options. We count only what settles by the next day.
    sources:
      - {in: SR-NSCC-2016-005, at: footnote 7}
      - {in: SR-NSCC-2016-005, at: footnote 23}
    per: trade
    text: Whether the trade settles on the day it was made or on the next settlement day.
    formula: settlement_date <= next_business_day

  next_business_day:
    title: Next settlement day
    section_of: guaranty_date
    working: true
    status: assumed
    basis: The New York Stock Exchange's calendar, less the two days on which only the banks shut, stands in for NSCC's own.
    per: trade
    text: >
      T+1, the first settlement day after the trade date. Nothing settles on Columbus Day or Veterans Day, although the
      market is open. The banks keep a Sunday's Veterans Day on the Monday, and do not move a Saturday's.
    let:
      day: add_business_days(trade_date, 1, "NYSE")
      columbus_day: month_of(day) == 10 and weekday_of(day) == 1 and 8 <= day_of(day) <= 14
      veterans_day: month_of(day) == 11 and (day_of(day) == 11 or day_of(day) == 12 and weekday_of(day) == 1)
    formula: if columbus_day or veterans_day then add_business_days(day, 1, "NYSE") else day

  guaranty_applies:
    title: Trades that the guaranty covers
    phrase: it is of a guaranteed kind
    section_of: guaranty_date
    status: stated
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(i)}
    per: trade
    text: The guaranty covers CNS and Balance Order trades.
    formula: kind in ["cns", "balance_order"]

  outside_guaranty:
    section_of: guaranty_date
    working: true
    per: trade
    text: Whether the trade is of a kind that Addendum K does not guarantee.
    formula: not guaranty_applies

  balance_order_guaranty:
    title: Guaranty of a Balance Order trade
    section_of: guaranty_date
    status: stated
    sources:
      - {in: SR-NSCC-2016-005, at: footnote 6}
    text: >
      NSCC guarantees a Balance Order trade without becoming a party to it. That guaranty ends at the close of
      business on the settlement date first scheduled.

  trade_series:
    section_of: guaranty_date
    status: assumed
    basis: The filing does not say what makes trades one series.
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(iv)}
    each: series
    key: [security, counterparty, settlement_date]
    text: The Member's trades, gathered by security, counterparty and settlement date.
    formula: group trades by security and counterparty and settlement_date into series_rows
    require:
      - that: t.settlement_date >= t.trade_date for t in trades
        say: A trade cannot settle before it is made. Correct its dates.
      - that: min(t.validated_date otherwise t.trade_date, t.reported_date otherwise t.trade_date) >= t.trade_date for t in trades
        say: A trade cannot be validated or reported before it is made. Correct its dates.
    warn:
      - when: t.trade_date > as_of for t in trades
        say: Made after the as-of date, and judged under that date's rules all the same

  series_trades:
    section_of: guaranty_date
    working: true
    per: series
    each: trade
    key: trade
    text: The trades of one series.
    formula: series_rows

  index_receipt_delay:
    title: Delay of next-day index receipts
    section: Procedure II
    status: stated
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(iii)}
    text: >
      NSCC may hold back the processing and reporting of index receipts that settle the next day, until the Member
      has paid the margin on them.
