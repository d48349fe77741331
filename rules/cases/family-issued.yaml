format: 1
title: Family-issued securities
inputs:
  securities: |
    security, asset_class, market_cap, family_issued, illiquid
    STOCK, equity, 50000000000, true, false
    NOTE, corporate_bond, , true, false
    MUNI, municipal_bond, , true, false
    UNIT, uit, , true, false
    TRACKER, corporate_bond_etp, , true, false
    ILLQ, equity, 50000000, true, true
  prices: |
    date, STOCK, TRACKER, repeat
    2015-01-05, 100, 100, 254
  positions: |
    security, quantity, price
    STOCK, 1000, 100
    NOTE, 100, 100
cases:
  - name: SR-NSCC-2017-010, on its eve, rating 4 has no rate
    date: 2017-09-06
    working: Both are ordinary positions. NOTE takes 2% of $10,000, and STOCK's flat prices give no VaR.
    inputs:
      member: {credit_rating: 4}
    expect:
      family_issued_charge: $0
      volatility_charge: $200

  - name: SR-NSCC-2017-010, on its day, rating 4 is charged
    date: 2017-09-07
    working: 50% of $100,000 in equity + 40% of $10,000 in debt = $54,000.
    inputs:
      member: {credit_rating: 4}
    expect:
      family_issued_charge: $54,000
      volatility_charge: $0

  - name: Rating 5 under the baseline
    date: 2017-01-03
    working: 50% of $100,000 in equity + 40% of $10,000 in debt = $54,000.
    inputs:
      member: {credit_rating: 5}
    expect:
      family_issued_charge: $54,000
      volatility_charge: $0

  - name: Rating 6 under the baseline
    date: 2017-01-03
    working: 100% of $100,000 in equity + 80% of $10,000 in debt = $108,000.
    inputs:
      member: {credit_rating: 6}
    expect:
      family_issued_charge: $108,000
      volatility_charge: $0

  - name: Rating 7 under the baseline
    date: 2017-01-03
    working: 100% of $100,000 in equity + 80% of $10,000 in debt = $108,000.
    inputs:
      member: {credit_rating: 7}
    expect:
      family_issued_charge: $108,000
      volatility_charge: $0

  - name: Rating 6 once every Member is charged
    date: 2019-01-02
    working: 100% of $100,000 in equity + 80% of $10,000 in debt = $108,000.
    inputs:
      member: {credit_rating: 6}
    expect:
      family_issued_charge: $108,000
      volatility_charge: $0

  - name: SR-NSCC-2020-002, on its eve, rating 5 has the lower rates
    date: 2020-03-26
    working: 50% of $100,000 in equity + 40% of $10,000 in debt = $54,000.
    inputs:
      member: {credit_rating: 5}
    expect:
      family_issued_charge: $54,000
      volatility_charge: $0

  - name: SR-NSCC-2020-002, on its day, rating 5 has the higher rates
    date: 2020-03-27
    working: 100% of $100,000 in equity + 80% of $10,000 in debt = $108,000.
    inputs:
      member: {credit_rating: 5}
    expect:
      family_issued_charge: $108,000
      volatility_charge: $0

  - name: Rating 1 once the rating no longer matters
    date: 2024-01-02
    working: 100% of $100,000 in equity + 80% of $10,000 in debt = $108,000.
    inputs:
      member: {credit_rating: 1}
    expect:
      family_issued_charge: $108,000
      volatility_charge: $0

  - name: A rating is required where it decides the treatment
    date: 2017-01-03
    working: Without a rating, STOCK could be either a family-issued position or a VaR position.
    evaluate: [volatility_charge]
    error: credit_rating

  - name: No rating is required once the rates do not depend on it
    date: 2020-03-27
    working: 100% of $100,000 + 80% of $10,000 = $108,000.
    expect:
      family_issued_charge: $108,000

  - name: A position that nets short is treated like any other
    date: 2024-01-02
    working: NOTE nets to a short of $10,000, which takes the 2% haircut.
    inputs:
      positions: |
        security, quantity, price
        NOTE, 100, 100
        NOTE, -200, 100
    expect:
      family_issued_charge: $0
      haircut_charge: $200

  - name: Only bonds are debt, and an illiquid long is charged here rather than by haircut
    date: 2024-01-02
    working: 80% of MUNI's $1,000 + 100% of ($10,000 + $100,000 + $1,000,000) = $1,110,800.
    inputs:
      positions: |
        security, quantity, price
        MUNI, 10, 100
        UNIT, 100, 100
        TRACKER, 1000, 100
        ILLQ, 10000, 100
    expect:
      family_issued_charge: $1,110,800
      haircut_charge: $0
