format: 1
title: Coverage component
inputs:
  positions: {security: BOND, asset_class: corporate_bond, quantity: 50000, price: 100, contract_price: 100}
  history: |
    date, volatility_charge, mark_to_market, mrd, illiquid_charge, market_maker_domination, liquidation_loss
    2017-01-03, 100000, 7000, 10000, 2000, 1000, 150000
cases:
  - name: SR-NSCC-2016-005, on its eve, there is no coverage component
    date: 2017-12-28
    working: The filing has not yet added the charge.
    expect:
      coverage_component: not in force

  - name: SR-NSCC-2016-005, on its day, the deficiency is charged
    date: 2017-12-29
    working: $150,000 - $100,000 - $10,000 - $2,000 - $1,000. The mark-to-market is no cover.
    expect:
      coverage_component: $37,000

  - name: SR-NSCC-2017-020, on its eve, market maker domination counts as cover
    date: 2018-02-25
    working: $150,000 - $100,000 - $10,000 - $2,000 - $1,000.
    expect:
      coverage_component: $37,000

  - name: SR-NSCC-2017-020, on its day, market maker domination no longer counts
    date: 2018-02-26
    working: $150,000 - $100,000 - $10,000 - $2,000.
    expect:
      coverage_component: $38,000

  - name: SR-NSCC-2020-003, on its eve, the illiquid charge counts as cover
    date: 2021-01-31
    working: $150,000 - $100,000 - $10,000 - $2,000.
    expect:
      coverage_component: $38,000

  - name: SR-NSCC-2020-003, on its day, the illiquid charge no longer counts
    date: 2021-02-01
    working: $150,000 - $100,000 - $10,000.
    expect:
      coverage_component: $40,000

  - name: A loss one cent under the margin
    date: 2024-01-02
    working: A surplus counts as zero.
    inputs:
      history: {date: 2023-12-27, volatility_charge: 100000, mark_to_market: 0, liquidation_loss: 99999.99}
    expect:
      coverage_component: $0

  - name: A loss equal to the margin
    date: 2024-01-02
    working: $100,000 - $100,000.
    inputs:
      history: {date: 2023-12-27, volatility_charge: 100000, mark_to_market: 0, liquidation_loss: 100000}
    expect:
      coverage_component: $0

  - name: A loss one cent over the margin
    date: 2024-01-02
    working: $100,000.01 - $100,000.
    inputs:
      history: {date: 2023-12-27, volatility_charge: 100000, mark_to_market: 0, liquidation_loss: 100000.01}
    expect:
      coverage_component: $0.01

  - name: A deficiency is the peak eight rows later
    date: 2024-01-02
    working: All nine peaks are $50,000.
    inputs:
      history: |
        date, volatility_charge, mark_to_market, liquidation_loss, repeat
        2023-06-02, 100000, 0, 150000, 1
        2023-06-05, 100000, 0, 0, 8
    expect:
      coverage_component: $50,000

  - name: A deficiency is the peak nine rows later
    date: 2024-01-02
    working: All ten peaks are $50,000.
    inputs:
      history: |
        date, volatility_charge, mark_to_market, liquidation_loss, repeat
        2023-06-02, 100000, 0, 150000, 1
        2023-06-05, 100000, 0, 0, 9
    expect:
      coverage_component: $50,000

  - name: A deficiency is no longer the peak ten rows later
    date: 2024-01-02
    working: The newest of eleven peaks is zero, so $50,000 x (1 - 0.03 / (1 - 0.97^11)).
    inputs:
      history: |
        date, volatility_charge, mark_to_market, liquidation_loss, repeat
        2023-06-02, 100000, 0, 150000, 1
        2023-06-05, 100000, 0, 0, 10
    expect:
      coverage_component: $44,731.27

  - name: The last two peaks of a deficiency are among the last 100
    date: 2024-01-02
    working: They are the oldest two kept, so $50,000 x (0.97^98 + 0.97^99) x 0.03 / (1 - 0.97^100).
    inputs:
      history: |
        date, volatility_charge, mark_to_market, liquidation_loss, repeat
        2023-06-02, 100000, 0, 150000, 1
        2023-06-05, 100000, 0, 0, 107
    expect:
      coverage_component: $156.80

  - name: The 100th peak back counts
    date: 2024-01-02
    working: The deficiency is 109 rows back and its last peak 100, so $50,000 x 0.97^99 x 0.03 / (1 - 0.97^100).
    inputs:
      history: |
        date, volatility_charge, mark_to_market, liquidation_loss, repeat
        2023-06-02, 100000, 0, 150000, 1
        2023-06-05, 100000, 0, 0, 108
    expect:
      coverage_component: $77.21

  - name: The 101st peak back is dropped
    date: 2024-01-02
    working: The deficiency is 110 rows back, so the last 100 peaks are all zero.
    inputs:
      history: |
        date, volatility_charge, mark_to_market, liquidation_loss, repeat
        2023-06-02, 100000, 0, 150000, 1
        2023-06-05, 100000, 0, 0, 109
    expect:
      coverage_component: $0

  - name: Rows whose loss is not yet known are skipped
    date: 2024-01-02
    working: The twelve later rows neither age the deficiency of $50,000 nor dilute it.
    inputs:
      history: |
        date, volatility_charge, mark_to_market, liquidation_loss, repeat
        2023-12-01, 100000, 0, 150000, 1
        2023-12-04, 100000, 0, , 12
    expect:
      coverage_component: $50,000

  - name: A book with history and no positions still owes the component
    date: 2024-01-02
    working: The Balance Order book fell short by $30,000 - $20,000.
    inputs:
      history: |
        date, book, volatility_charge, mark_to_market, liquidation_loss
        2023-12-27, balance_order, 20000, 0, 30000
    expect:
      coverage_component[balance_order]: $10,000
