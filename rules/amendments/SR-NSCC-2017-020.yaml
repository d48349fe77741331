# yaml-language-server: $schema=../../rulebook/rule-file.schema.json
format: 1
filing: SR-NSCC-2017-020
title: An evenly weighted VaR, gap risk and a margin floor are added; market maker domination ends
filed: 2017-12-28
approved: 2018-02-26
release: 34-82781
citation: 83 FR 9042
url: https://www.federalregister.gov/citation/83-FR-9042
url_leads_to: the SEC's approving order
effective: {date: 2018-02-26, latest: open, status: assumed}

repeal: [market_maker_domination, book_market_maker_domination]

amend:
  var_charge:
    status: stated
    basis: Read from a filing of December 2022, and taken to have been the same in 2018.
    sources:
      - {in: SR-NSCC-2022-015, at: Item II(A)1(i)}
    text: The highest of the model's estimate, the gap risk measure and the margin floor.
    formula: cents(max(core_parametric, gap_risk, margin_floor))

  core_parametric:
    section: I.(A)(1)(a)(i)I, (2)(a)(i)I
    status: stated
    basis: Read from a filing of December 2022, and taken to have been the same in 2018.
    sources:
      - {in: SR-NSCC-2022-015, at: Item II(A)1(i)}
    text: The higher of the model's two estimates of the loss.
    formula: max(ewma_var, even_var)

  coverage_deficiencies:
    status: assumed
    basis: SR-NSCC-2016-005 lists four market risk charges. We take it that one drops out when it is repealed.
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(ii)C}
    formula: max($0, h.liquidation_loss - (h.volatility_charge + h.mrd + h.illiquid_charge)) for h in coverage_days

add:
  even_var:
    title: Evenly weighted VaR
    section_of: core_parametric
    status: assumed
    basis: The filings that we hold speak of a parametric model, and do not spell out the estimator.
    public: true
    per: book
    text: The same estimate with every day weighing alike, so that a calm spell does not wash out a stormy one.
    formula: if count(var_positions) == 0 then $0 else var_multiplier * root_mean_square(daily_pnl)

  gap_risk:
    section: I.(A)(1)(a)(i)II, (2)(a)(i)II
    status: stated
    basis: Read from a filing of December 2022, and taken to have been the same in 2018.
    sources:
      - {in: SR-NSCC-2022-015, at: Item II(A)1(ii)}
    public: true
    per: book
    text: A haircut on the largest non-index position, for a book where it passes the concentration threshold.
    let:
      first: largest_gap_exposure
    formula: if first > concentration_threshold * book_gross then first * gap_haircut_first else $0

  largest_gap_exposure:
    title: Largest position exposed to gap risk
    phrase: the largest exposed position
    section_of: gap_risk
    working: true
    per: book
    text: The gross value of the largest position that is exposed to gap risk.
    formula: largest(gap_exposures, 1, $0)

  gap_exposures:
    title: Positions exposed to gap risk
    section_of: gap_risk
    status: assumed
    basis: The exclusion is stated. That only VaR positions count is our reading.
    sources:
      - {in: SR-NSCC-2022-015, at: Item II(A)1(ii)}
    per: book
    text: The gross values of the VaR positions, leaving out ETFs that NSCC counts as following a diversified index.
    formula: p.gross for p in var_positions if not p.listing.index_etf

  book_gross:
    title: Gross value of the book
    phrase: the book's gross value
    section_of: gap_risk
    status: stated
    basis: Read from the 2022 filing, which adds "gross market" as a clarification. Taking each book as a portfolio is ours.
    sources:
      - {in: SR-NSCC-2022-015, at: Item II(A)1(ii)}
      - {in: SR-NSCC-2022-015, at: 'Item II(A)1(iii), "Proposed Changes to Improve Transparency"'}
    per: book
    text: The gross value of every position in the book.
    formula: sum(p.gross for p in net_positions)

  concentration_threshold:
    section_of: gap_risk
    status: stated
    sources:
      - {in: SR-NSCC-2022-015, at: Item II(A)1(ii)}
    public: true
    text: The share of the book above which gap risk applies. The rule text gives 30 percent, and NSCC may lower it.
    value: 30%
    require: concentration_threshold <= 30%
    adjustable: NSCC determines it from time to time (SR-NSCC-2022-015, Item II(A)1(iii)).

  gap_haircut_first:
    title: Gap risk haircut, largest position
    phrase: the haircut on the largest position
    section_of: gap_risk
    status: assumed
    basis: Only the floor is stated.
    sources:
      - {in: SR-NSCC-2022-015, at: Item II(A)1(ii)}
    public: true
    text: >
      The haircut on the largest position. NSCC takes it from the extremes of three-day returns over at least ten
      years, with a year of stress among them, and rounds up to a whole percent.
    value: 10%
    require: gap_haircut_first >= 10%
    range: 10% to 25%

  margin_floor:
    section: I.(A)(1)(a)(i)III, (2)(a)(i)III
    status: assumed
    basis: >
      The filings that we hold say only that it rests on the long and short positions. Its form, and measuring it on the
      VaR positions, are our reading.
    sources:
      - {in: SR-NSCC-2022-015, at: Item II(A)1(i)}
    public: true
    per: book
    text: One rate on the amount by which longs and shorts differ, and a lower one on the amount that they offset.
    let:
      long: sum(p.gross for p in var_positions if p.value > $0)
      short: sum(p.gross for p in var_positions if p.value < $0)
    formula: floor_directional_rate * abs(long - short) + floor_balanced_rate * min(long, short)

  floor_directional_rate:
    title: Margin floor rate on the net direction
    section_of: margin_floor
    status: assumed
    public: true
    text: The floor's rate on the net direction of the book.
    value: 6%
    range: 3% to 10%

  floor_balanced_rate:
    title: Margin floor rate on offsetting positions
    section_of: margin_floor
    status: assumed
    public: true
    text: The floor's rate on the part of the book where longs and shorts offset.
    value: 1.5%
    range: 0.5% to 3%
