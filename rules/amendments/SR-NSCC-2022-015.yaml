# yaml-language-server: $schema=../../rulebook/rule-file.schema.json
format: 1
filing: SR-NSCC-2022-015
title: Gap risk is added on top, and covers two positions
filed: 2022-12-02
approved: 2023-08-08
release: 34-98086
citation: 88 FR 55100
url: https://www.federalregister.gov/citation/88-FR-55100
url_leads_to: the SEC's approving order
effective:
  date: 2023-11-02
  earliest: 2023-08-08
  status: assumed
  note: >
    The filing's deadline is 60 business days after the later of approval and no objection to its advance notice. We
    count from approval, having no date for the other, and skip Columbus Day. The true deadline may be later.

provisions:
  - text: Gap risk is added to the VaR charge and no longer competes in it, so SFTs need no rule of their own.
    rules: var_charge
  - text: The ETFs left out are the diversified ones, whether or not they track an index.
    rules: gap_exposures
  - text: The trigger and the amount rest on the two largest positions.
    rules: gap_risk
  - text: The haircuts are calibrated by backtesting and impact analysis, with new floors.
    rules: [gap_haircut_first, gap_haircut_second]
  - text: "Clarifications: the threshold is NSCC's to set and announce, and two sections change places."
    rules: [concentration_threshold, margin_floor]

amend:
  var_charge:
    status: stated
    sources:
      - in: SR-NSCC-2022-015
        at: Item II(A)1(iii), "Proposed Changes to Application and Calculation of the Gap Risk Measure"
    text: The higher of the model's estimate and the margin floor, plus the gap risk measure.
    formula: cents(max(core_parametric, margin_floor) + gap_risk)

  gap_exposures:
    status: assumed
    basis: The exclusion is stated. That only VaR positions count is our reading.
    sources:
      - in: SR-NSCC-2022-015
        at: Item II(A)1(iii), "Proposed Changes to Application and Calculation of the Gap Risk Measure"
    text: >
      The gross values of the VaR positions, leaving out diversified ETFs. NSCC decides which those are, by such marks as
      a broad index, a spread of holdings, no leverage, or assets that seldom gap.
    formula: p.gross for p in var_positions if not p.listing.diversified_etf

  gap_risk:
    section: I.(A)(1)(a)(i)III, (2)(a)(i)III
    status: stated
    sources:
      - in: SR-NSCC-2022-015
        at: Item II(A)1(iii), "Proposed Changes to Application and Calculation of the Gap Risk Measure"
    text: A haircut on the two largest non-diversified positions, for a book where they pass the concentration threshold.
    let:
      first: largest_gap_exposure
      second: second_gap_exposure
    formula: |
      if first + second > concentration_threshold * book_gross
      then first * gap_haircut_first + second * gap_haircut_second else $0

  gap_haircut_first:
    status: stated
    basis: The filing's initial value. NSCC may have changed it since.
    sources:
      - in: SR-NSCC-2022-015
        at: Item II(A)1(iii), "Proposed Changes to Application and Calculation of the Gap Risk Measure"
    text: >
      The haircut on the largest position. NSCC calibrates both haircuts by backtesting and impact analysis, reviews
      them at least yearly, and announces them by Important Notice.
    require: gap_haircut_first >= 5%
    adjustable: NSCC announces a change by Important Notice (SR-NSCC-2022-015, Item II(A)1(iii)).

  concentration_threshold:
    status: stated
    basis: The filing's initial value. NSCC may have changed it since.
    sources:
      - in: SR-NSCC-2022-015
        at: Item II(A)1(iii), "Proposed Changes to Application and Calculation of the Gap Risk Measure"
      - {in: SR-NSCC-2022-015, at: 'Item II(A)1(iii), "Proposed Changes to Improve Transparency"'}
    text: >
      The share of the book above which gap risk applies. NSCC sets it from at least a year of backtesting and impact
      analysis, and announces it by Important Notice.
    value: 10%
    adjustable: NSCC announces a change by Important Notice (SR-NSCC-2022-015, Item II(A)1(iii)).

  margin_floor:
    section: I.(A)(1)(a)(i)II, (2)(a)(i)II
    sources:
      - {in: SR-NSCC-2022-015, at: Item II(A)1(i)}
      - {in: SR-NSCC-2022-015, at: 'Item II(A)1(iii), "Proposed Changes to NSCC Rules"'}

add:
  second_gap_exposure:
    title: Second largest position exposed to gap risk
    phrase: the second largest exposed position
    section_of: gap_risk
    working: true
    per: book
    text: The gross value of the second largest position that is exposed to gap risk.
    formula: largest(gap_exposures, 2, $0)

  gap_haircut_second:
    title: Gap risk haircut, second position
    phrase: the haircut on the second position
    section_of: gap_risk
    status: stated
    basis: The filing's initial value. NSCC may have changed it since.
    sources:
      - in: SR-NSCC-2022-015
        at: Item II(A)1(iii), "Proposed Changes to Application and Calculation of the Gap Risk Measure"
    public: true
    text: The haircut on the second largest position.
    value: 5%
    require: 2.5% <= gap_haircut_second <= gap_haircut_first
    adjustable: NSCC announces a change by Important Notice (SR-NSCC-2022-015, Item II(A)1(iii)).
