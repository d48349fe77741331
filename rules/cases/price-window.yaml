format: 1
title: The window of closing prices
inputs:
  positions: {security: AAA, market_cap: 50000000000, quantity: 10000, price: 100}
cases:
  - name: 253 dates are too few
    date: 2024-01-02
    working: 253 returns take 254 closes.
    inputs:
      prices: |
        date, AAA, repeat
        2015-01-05, 100, 253
    evaluate: [var_charge]
    error: "254"

  - name: 254 dates are enough, and the first return counts
    date: 2024-01-02
    working: The oldest day gains 25% of $1,000,000, so 2.33 x sqrt(3) x $250,000 / sqrt(253).
    inputs:
      prices: |
        date, AAA, repeat
        2015-01-02, 80, 1
        2015-01-05, 100, 253
    expect:
      even_var: $63,430.23

  - name: The 255th date back is ignored
    date: 2024-01-02
    working: The close of $80 falls outside the window, and the 254 inside it are flat.
    inputs:
      prices: |
        date, AAA, repeat
        2015-01-02, 80, 1
        2015-01-05, 100, 254
    expect:
      even_var: $0

  - name: The close of the as-of date is not in the window
    date: 2024-01-02
    working: Of the 254 dates given, only 253 come before 2 January 2024.
    inputs:
      prices: |
        date, AAA, repeat
        2015-01-05, 100, 253
        2024-01-02, 100, 1
    evaluate: [var_charge]
    error: "254"

  - name: 24 missing closes leave a VaR position
    date: 2024-01-02
    working: No more than 25 are missing, so the margin floor is 6% of $1,000,000 and there is no haircut.
    inputs:
      prices: |
        date, AAA, BBB, repeat
        2015-01-05, 100, 50, 230
        2016-01-04, , 50, 24
    expect:
      haircut_charge: $0
      margin_floor: $60,000
    never_warns: [AAA]

  - name: 25 missing closes leave a VaR position
    date: 2024-01-02
    working: No more than 25 are missing, so the margin floor is 6% of $1,000,000 and there is no haircut.
    inputs:
      prices: |
        date, AAA, BBB, repeat
        2015-01-05, 100, 50, 229
        2016-01-04, , 50, 25
    expect:
      haircut_charge: $0
      margin_floor: $60,000
    never_warns: [AAA]

  - name: 26 missing closes bring a haircut
    date: 2024-01-02
    working: More than 25 are missing, so 10% of $1,000,000, and nothing is left for the margin floor.
    inputs:
      prices: |
        date, AAA, BBB, repeat
        2015-01-05, 100, 50, 228
        2016-01-04, , 50, 26
    expect:
      haircut_charge: $100,000
      margin_floor: $0
    warns: [AAA]

  - name: A security with no closes at all takes a haircut
    date: 2024-01-02
    working: All 254 closes are missing, so 10% of $1,000,000.
    inputs:
      prices: |
        date, BBB, repeat
        2015-01-05, 50, 254
    expect:
      haircut_charge: $100,000
    warns: [AAA]

  - name: A thin price history has the 10% haircut floor
    date: 2024-01-02
    working: AAA has no closes, and its own haircut of 9.99% is under the floor.
    inputs:
      positions: {security: AAA, haircut: 0.0999, quantity: 10000, price: 100}
      prices: |
        date, BBB, repeat
        2015-01-05, 50, 254
    evaluate: [haircut_charge]
    error: haircut

  - name: A missing close repeats the one before it
    date: 2024-01-02
    working: The move from $100 to $110 is one return of 10% after the gap, so 2.33 x sqrt(3) x $100,000 / sqrt(253).
    inputs:
      prices: |
        date, AAA, BBB, repeat
        2015-01-05, 100, 50, 248
        2016-01-04, , 50, 5
        2016-01-11, 110, 50, 1
    expect:
      even_var: $25,372.09

  - name: Returns are zero until the first close in the window
    date: 2024-01-02
    working: The close of $80 is outside the window and is not carried into it, so every return is zero.
    inputs:
      prices: |
        date, AAA, BBB, repeat
        2014-12-01, 80, 50, 1
        2014-12-02, , 50, 4
        2015-01-05, 100, 50, 250
    expect:
      even_var: $0

  - name: The volatility charge cannot be skipped
    date: 2017-01-03
    working: AAA needs a price history and there is none.
    evaluate: [required_fund_deposit]
    error: prices

  - name: A volatility charge that the user sets needs no prices
    date: 2017-01-03
    working: The $75,000 that is set is the only line assessed.
    set: {"volatility_charge[cns]": "$75,000"}
    expect:
      volatility_charge: $75,000
      required_fund_deposit: $75,000
