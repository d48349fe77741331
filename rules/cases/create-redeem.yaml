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
    NEW, equity, 50000000000, false, false
    OWN, equity, 50000000000, false, true
    ETFN, etp, , true, false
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
    working: ETFA stays whole, so ($300m - 0.4 x $600m) x sqrt(3).
    inputs:
      baskets: {etf: ETFB, security: AAA, weight: 1}
    expect:
      mla_charge: $103,923,048.45
    warns: [ETFA]

  - name: The fallback is for NSCC's data, so a basket that the user left out still earns a warning
    date: 2025-12-15
    working: ETFA stays whole, so ($300m - 0.4 x $600m) x sqrt(3).
    inputs:
      baskets: {etf: ETFB, security: AAA, weight: 1}
    expect:
      mla_charge: $103,923,048.45
    warns: [may be lower, ETFA]

  - name: With no baskets at all, the charge is still assessed
    date: 2025-12-15
    working: ETFA stays whole, so ($300m - 0.4 x $600m) x sqrt(3).
    inputs:
      baskets: none
    expect:
      mla_charge: $103,923,048.45
    warns: [may be lower, ETFA]

  - name: With no MLA to lower, a missing basket earns no warning
    date: 2025-12-15
    working: The impact of $1m is 1% x $1m x sqrt($1m / $10bn) = $100, far under 0.4 x $60,000 / sqrt(3).
    inputs:
      positions: {security: ETFA, quantity: 10000, price: 100}
      baskets: none
    expect:
      mla_charge: $0
    never_warns: [ETFA]

  - name: A constituent needs no prices, and is credited no haircut
    date: 2025-12-15
    working: >-
      NEW has no closes. The concentration is 0.7^2 + 0.3^2 = 0.58 and the VaR charge is the floor of $12bn, so 1% x
      $200bn x sqrt(200 / 30) x 0.58 - 0.4 x $12bn / sqrt(3).
    inputs:
      positions: {security: ETFA, quantity: 2000000000, price: 100}
      baskets: |
        etf, security, weight
        ETFA, NEW, 0.7
        ETFA, BBB, 0.3
    expect:
      mla_charge: $223,825,828.96
    never_warns: [NEW]

  - name: A family-issued constituent counts in its group, and the Member's own long position in it does not
    date: 2025-12-15
    working: As with any two large equities, 1% x $30bn x sqrt($30bn / $30bn) x 0.5 - 0.4 x $600m / sqrt(3).
    set: {"var_charge[cns]": "$600,000,000"}
    inputs:
      positions: |
        security, quantity, price
        ETFA, 300000000, 100
        OWN, 50000000, 100
      baskets: |
        etf, security, weight
        ETFA, OWN, 0.5
        ETFA, BBB, 0.5
    expect:
      mla_charge: $11,435,935.39

  - name: The haircut of an ETF with no prices passes to its constituents
    date: 2025-12-15
    working: >-
      ETFN pays a haircut of 10% of $600bn. Its basket's impact is 1% x $600bn x sqrt(20) x 0.58 = $15,563,033,123.40,
      less 0.4 x $60bn / sqrt(3).
    inputs:
      positions: {security: ETFN, quantity: 6000000000, price: 100}
      baskets: |
        etf, security, weight
        ETFN, AAA, 0.7
        ETFN, BBB, 0.3
    expect:
      mla_charge: $1,706,626,662.85

  - name: The Member's own position keeps the haircut that it paid, whatever is netted into it
    date: 2025-12-15
    working: >-
      The $1bn of NEW pays $100m, and no more when the basket makes it $30bn. BBB takes the VaR charge. So 1% x $60bn x
      sqrt(2) x 0.5 - 0.4 x ($100m + $600m) / sqrt(3).
    set: {"var_charge[cns]": "$600,000,000"}
    inputs:
      positions: |
        security, quantity, price
        ETFA, 580000000, 100
        NEW, 10000000, 100
        BBB, 10000000, 100
      baskets: |
        etf, security, weight
        ETFA, NEW, 0.5
        ETFA, BBB, 0.5
    expect:
      mla_charge: $262,605,993.34
