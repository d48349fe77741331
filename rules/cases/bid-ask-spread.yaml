format: 1
title: Bid-ask spread charge and size classes
inputs:
  prices: |
    date, AAA, BBB, CCC, DDD, repeat
    2015-01-05, 100, 100, 100, 100, 254
  positions: {security: AAA, market_cap: 50000000000, quantity: 10000, price: 100}
cases:
  - name: SR-NSCC-2020-016, on its eve, there is no spread charge
    date: 2020-10-27
    working: Flat prices give estimates of zero, and nothing is added.
    expect:
      bid_ask_charge: not in force
      core_parametric: $0

  - name: SR-NSCC-2020-016, on its day, the spread charge joins the estimate
    date: 2020-10-28
    working: 5 bp of $1,000,000 = $500.
    expect:
      bid_ask_charge: $500
      core_parametric: $500

  - name: A market cap one cent under $300 million is micro
    date: 2024-01-02
    working: 23.1 bp of $1,000,000 = $2,310.
    inputs:
      positions: {security: AAA, market_cap: 299999999.99, quantity: 10000, price: 100}
    expect:
      bid_ask_charge: $2,310

  - name: A market cap of exactly $300 million is small
    date: 2024-01-02
    working: 12.3 bp of $1,000,000 = $1,230.
    inputs:
      positions: {security: AAA, market_cap: 300000000, quantity: 10000, price: 100}
    expect:
      bid_ask_charge: $1,230

  - name: A market cap one cent over $300 million is small
    date: 2024-01-02
    working: 12.3 bp of $1,000,000 = $1,230.
    inputs:
      positions: {security: AAA, market_cap: 300000000.01, quantity: 10000, price: 100}
    expect:
      bid_ask_charge: $1,230

  - name: A market cap one cent under $2 billion is small
    date: 2024-01-02
    working: 12.3 bp of $1,000,000 = $1,230.
    inputs:
      positions: {security: AAA, market_cap: 1999999999.99, quantity: 10000, price: 100}
    expect:
      bid_ask_charge: $1,230

  - name: A market cap of exactly $2 billion is medium
    date: 2024-01-02
    working: 5 bp of $1,000,000 = $500.
    inputs:
      positions: {security: AAA, market_cap: 2000000000, quantity: 10000, price: 100}
    expect:
      bid_ask_charge: $500

  - name: A market cap one cent over $2 billion is medium
    date: 2024-01-02
    working: 5 bp of $1,000,000 = $500.
    inputs:
      positions: {security: AAA, market_cap: 2000000000.01, quantity: 10000, price: 100}
    expect:
      bid_ask_charge: $500

  - name: An equity of unknown size takes the micro rate
    date: 2024-01-02
    working: 23.1 bp of $1,000,000 = $2,310.
    inputs:
      positions: {security: AAA, quantity: 10000, price: 100}
    expect:
      bid_ask_charge: $2,310
    warns: [market_cap]

  - name: Every kind of ETP pays 1.5 bp, and a haircut position pays nothing
    date: 2024-01-02
    working: 1.5 bp of four ETP positions of $1,000,000 each = $600.
    inputs:
      positions: |
        security, asset_class, quantity, price
        AAA, etp, 10000, 100
        BBB, treasury_etp, -10000, 100
        CCC, corporate_bond_etp, 10000, 100
        DDD, municipal_bond_etp, -10000, 100
        BOND, corporate_bond, 10000, 100
    expect:
      bid_ask_charge: $600
