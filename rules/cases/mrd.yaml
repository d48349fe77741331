format: 1
title: Margin requirement differential
inputs:
  securities: {security: BOND, asset_class: corporate_bond}
  positions: {security: BOND, quantity: 50000, price: 100, contract_price: 100.1}
  history: {date: 2017-01-03, volatility_charge: 90000, mark_to_market: 3000}
cases:
  - name: SR-NSCC-2016-005, on its eve, there is no MRD
    date: 2017-12-28
    working: The filing has not yet added the charge.
    expect:
      mrd: not in force

  - name: SR-NSCC-2016-005, on its day, both rises are charged
    date: 2017-12-29
    working: >-
      Today's volatility charge is 2% of $5,000,000 = $100,000, a rise of $10,000. Today's mark is 50,000 x $0.10 =
      $5,000, a rise of $2,000.
    expect:
      mrd_volatility: $10,000
      mrd: $12,000

  - name: The multiplier applies to both rises
    date: 2024-01-02
    working: 1.5 x $10,000, and 1.5 x ($10,000 + $2,000).
    set: {mrd_multiplier: 1.5}
    expect:
      mrd_volatility: $15,000
      mrd: $18,000

  - name: A fall counts as zero, and rows are taken in date order
    date: 2024-01-02
    working: The charge falls from $200,000 to $80,300 and rises $19,700 today. ($19,700 + 0.97 x $0) / 1.97 = $10,000.
    inputs:
      history: |
        date, volatility_charge, mark_to_market
        2023-12-29, 80300, 5000
        2023-12-28, 200000, 5000
    expect:
      mrd: $10,000

  - name: History from the as-of date on is ignored
    date: 2024-01-02
    working: Only the row of 29 December counts, so the rise is $100,000 - $90,000.
    inputs:
      history: |
        date, volatility_charge, mark_to_market
        2023-12-29, 90000, 5000
        2024-01-02, 1000, 0
        2024-01-03, 900000, 0
    expect:
      mrd: $10,000

  - name: The 99th rise back counts
    date: 2024-01-02
    working: The one rise of $100,000 is the oldest of 99, so $100,000 x 0.97^98 x 0.03 / (1 - 0.97^99).
    inputs:
      history: |
        date, volatility_charge, mark_to_market, repeat
        2023-06-02, 0, 5000, 1
        2023-06-05, 100000, 5000, 98
    expect:
      mrd: $159.43

  - name: The 100th rise back counts
    date: 2024-01-02
    working: The one rise of $100,000 is the oldest of 100, so $100,000 x 0.97^99 x 0.03 / (1 - 0.97^100).
    inputs:
      history: |
        date, volatility_charge, mark_to_market, repeat
        2023-06-02, 0, 5000, 1
        2023-06-05, 100000, 5000, 99
    expect:
      mrd: $154.41

  - name: The 101st rise back is dropped
    date: 2024-01-02
    working: The one rise is followed by 100 days without any.
    inputs:
      history: |
        date, volatility_charge, mark_to_market, repeat
        2023-06-02, 0, 5000, 1
        2023-06-05, 100000, 5000, 100
    expect:
      mrd: $0

  - name: A book with history and no positions still owes MRD
    date: 2024-01-02
    working: The Balance Order charge rose $19,700 and then fell to nothing, so ($0 + 0.97 x $19,700) / 1.97 = $9,700.
    inputs:
      history: |
        date, book, volatility_charge, mark_to_market
        2023-12-29, cns, 100000, 5000
        2023-12-28, balance_order, 0, 0
        2023-12-29, balance_order, 19700, 0
    expect:
      mrd[cns]: $0
      mrd[balance_order]: $9,700
      mrd: $9,700

  - name: SR-NSCC-2021-011, on its eve, the ID Net mark is part of today's mark
    date: 2021-09-23
    working: $10,000 + ($5,000 + $700 - $3,000) = $12,700.
    inputs:
      member: {id_net_mark_to_market: 700}
    expect:
      mrd: $12,700

  - name: SR-NSCC-2021-011, on its day, the ID Net mark is left out of MRD
    date: 2021-09-24
    working: $10,000 + ($5,000 - $3,000) = $12,000.
    inputs:
      member: {id_net_mark_to_market: 700}
    expect:
      mrd: $12,000
