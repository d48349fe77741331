format: 1
title: MLA for ETFs that can be created or redeemed in kind
inputs:
  securities: |
    security, asset_class, market_cap, diversified_etf, family_issued
    ETFA, etp, , true, false
    ETFB, etp, , true, false
    ETFK, etp, , true, true
    AAA, equity, 50000000000, false, false
    BBB, equity, 50000000000, false, false
    TINY, equity, 100000000, false, false
  prices: |
    date, ETFA, ETFB, ETFK, AAA, BBB, TINY, repeat
    2015-01-05, 100, 100, 100, 100, 100, 100, 254
  positions: {security: ETFA, quantity: 300000000, price: 100}
  baskets: |
    etf, security, weight
    ETFA, AAA, 0.5
    ETFA, BBB, 0.5
cases:
  - name: SR-NSCC-2023-011, on its eve, the ETF stays whole
    date: 2024-01-08
    working: >-
      Impact is 1% x $30bn x sqrt($30bn / $10bn) = $300m x sqrt(3). The one-day charge is $200m x sqrt(3), so ($300m -
      $80m) x sqrt(3).
    set: {"var_charge[cns]": "$600,000,000"}
    expect:
      mla_charge: $381,051,177.67
    never_warns: [ETFA]

  - name: SR-NSCC-2023-011, on its day, the basket is cheaper to sell
    date: 2024-01-09
    working: >-
      As two large equities, impact is 1% x $30bn x sqrt($30bn / $30bn) x 0.5 = $150m. That is the smaller impact, so
      $150m - $80m x sqrt(3).
    set: {"var_charge[cns]": "$600,000,000"}
    expect:
      mla_charge: $11,435,935.39
    never_warns: [ETFA]

  - name: A basket that is dearer to sell is not used
    date: 2024-01-09
    working: >-
      As one micro equity, impact would be 2.2% x $30bn x 10 = $6.6bn. The ETF stays whole. Its VaR charge is the floor
      of $1.8bn, so ($300m - 0.4 x $600m) x sqrt(3).
    inputs:
      baskets: {etf: ETFA, security: TINY, weight: 1}
    expect:
      mla_charge: $103,923,048.45

  - name: Constituents are netted with the book
    date: 2024-01-09
    working: >-
      The basket's $15bn of AAA cancels the short. BBB is left with the whole VaR charge, so 1% x $15bn x sqrt(0.5) -
      0.4 x $100m x sqrt(3).
    set: {"var_charge[cns]": "$300,000,000"}
    inputs:
      positions: |
        security, quantity, price
        ETFA, 300000000, 100
        AAA, -150000000, 100
    expect:
      mla_charge: $36,783,984.88

  - name: A long family-issued ETF is not replaced by its basket
    date: 2024-01-09
    working: >-
      ETFK's basket would cancel the short in ETFA, but ETFK is in no group. ETFA pays ($300m - 0.4 x $600m) x sqrt(3).
    inputs:
      positions: |
        security, quantity, price
        ETFK, 300000000, 100
        ETFA, -300000000, 100
      baskets: {etf: ETFK, security: ETFA, weight: 1}
    expect:
      mla_charge: $103,923,048.45

  - name: SR-NSCC-2025-005, on its eve, an unreliable basket earns a warning
    date: 2025-12-14
    working: ETFA stays whole, although the rule does not yet provide for that, so ($300m - 0.4 x $600m) x sqrt(3).
    inputs:
      baskets: {etf: ETFA, security: AAA, weight: 1, unreliable: true}
    expect:
      mla_charge: $103,923,048.45
    warns: [ETFA]

  - name: SR-NSCC-2025-005, on its day, an unreliable basket has a fallback
    date: 2025-12-15
    working: ETFA stays whole, as the rule now allows, so ($300m - 0.4 x $600m) x sqrt(3).
    inputs:
      baskets: {etf: ETFA, security: AAA, weight: 1, unreliable: true}
    expect:
      mla_charge: $103,923,048.45
    never_warns: [ETFA]

  - name: SR-NSCC-2025-005, on its eve, a missing basket earns a warning
    date: 2025-12-14
    working: ETFA stays whole, although the rule does not yet provide for that, so ($300m - 0.4 x $600m) x sqrt(3).
    inputs:
      baskets: {etf: ETFB, security: AAA, weight: 1}
    expect:
      mla_charge: $103,923,048.45
    warns: [ETFA]

  - name: SR-NSCC-2025-005, on its day, a missing basket has a fallback
    date: 2025-12-15
    working: ETFA stays whole, as the rule now allows, so ($300m - 0.4 x $600m) x sqrt(3).
    inputs:
      baskets: {etf: ETFB, security: AAA, weight: 1}
    expect:
      mla_charge: $103,923,048.45
    never_warns: [ETFA]

  - name: With no baskets at all, the charge is still assessed
    date: 2025-12-15
    working: ETFA stays whole, so ($300m - 0.4 x $600m) x sqrt(3).
    inputs:
      baskets: none
    expect:
      mla_charge: $103,923,048.45
