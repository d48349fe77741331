format: 1
title: VaR estimates and the margin floor
inputs:
  securities: |
    security, asset_class, market_cap, index_etf, diversified_etf
    AAA, equity, 50000000000, false, false
    BBB, equity, 50000000000, false, false
    OLD, etp, , true, true
    FLAT, etp, , true, true
    CALM, etp, , true, true
  prices: |
    date, AAA, BBB, OLD, FLAT, CALM, repeat
    2015-01-02, 100, 100, 50, 100, 100, 1
    2015-01-05, 100, 100, 100, 100, 100, 252
    2016-01-04, 110, 110, 100, 100, 100, 1
  positions: {security: AAA, quantity: 10000, price: 100}
cases:
  - name: The two estimates of one recent move
    date: 2019-01-02
    working: >-
      The newest day gains $100,000. EWMA gives it the weight 0.03 / (1 - 0.97^253) and the even estimate 1 / 253. Each
      estimate is 2.33 x sqrt(3) x $100,000 x sqrt(weight), and the larger counts.
    expect:
      ewma_var: $69,915.73
      even_var: $25,372.09
      core_parametric: $69,915.73

  - name: The bid-ask spread charge is added to the larger estimate
    date: 2021-01-04
    working: 2.33 x sqrt(3) x $100,000 x sqrt(0.03 / (1 - 0.97^253)) = $69,915.73, plus 5 bp of $1,000,000.
    expect:
      core_parametric: $70,415.73

  - name: A long and a short that move together offset each other
    date: 2019-01-02
    working: The gain of $100,000 on AAA meets a loss of $100,000 on BBB.
    inputs:
      positions: |
        security, quantity, price
        AAA, 10000, 100
        BBB, -10000, 100
    expect:
      ewma_var: $0
      even_var: $0

  - name: SR-NSCC-2017-020, on its eve, an old move has faded
    date: 2018-02-25
    working: The oldest day gains $1,000,000, so 2.33 x sqrt(3) x $1,000,000 x sqrt(0.03 x 0.97^252 / (1 - 0.97^253)).
    inputs:
      positions: {security: OLD, quantity: 10000, price: 100}
    expect:
      var_charge: $15,059.60
      even_var: not in force
      margin_floor: not in force
      gap_risk: not in force

  - name: SR-NSCC-2017-020, on its day, the even estimate keeps the old move
    date: 2018-02-26
    working: 2.33 x sqrt(3) x $1,000,000 / sqrt(253) is above the floor of 6% of $1,000,000.
    inputs:
      positions: {security: OLD, quantity: 10000, price: 100}
    expect:
      var_charge: $253,720.93
      margin_floor: $60,000
      gap_risk: $0

  - name: The margin floor has a directional part and a balanced part
    date: 2019-01-02
    working: 6% of ($1,000,000 - $400,000) + 1.5% of $400,000 = $42,000. Flat prices leave the estimates at zero.
    inputs:
      positions: |
        security, quantity, price
        FLAT, 4000, 100
        CALM, -10000, 100
    expect:
      margin_floor: $42,000
      var_charge: $42,000

  - name: The quantile may be set as low as 2
    date: 2019-01-02
    working: 2 x sqrt(3) x $100,000 / sqrt(253).
    set: {var_quantile: 2}
    expect:
      even_var: $21,778.62

  - name: The quantile may not be set below 2
    date: 2019-01-02
    working: 1.99 is under the bound.
    set: {var_quantile: 1.99}
    evaluate: [var_charge]
    error: var_quantile

  - name: The decay must stay under 1
    date: 2019-01-02
    working: A decay of 1 would weight every day alike.
    set: {var_decay: 1}
    evaluate: [var_charge]
    error: var_decay
