format: 1
title: Mark-to-market
inputs:
  securities: |
    security, asset_class
    BOND, corporate_bond
    MUNI, municipal_bond
cases:
  - name: Gains are set against losses within a book
    date: 2024-01-02
    working: The long lost 1,000 x $3 and the short gained 500 x $2, which leaves $2,000.
    inputs:
      positions: |
        security, quantity, price, contract_price
        BOND, 1000, 100, 103
        MUNI, -500, 50, 52
    expect:
      mark_to_market: $2,000

  - name: A loss of one cent is charged
    date: 2024-01-02
    working: 1 x ($100.01 - $100) = $0.01.
    inputs:
      positions: {security: BOND, quantity: 1, price: 100, contract_price: 100.01}
    expect:
      mark_to_market: $0.01

  - name: No gain and no loss
    date: 2024-01-02
    working: The contract price is the market price.
    inputs:
      positions: {security: BOND, quantity: 1, price: 100, contract_price: 100}
    expect:
      mark_to_market: $0

  - name: A credit of one cent is zero
    date: 2024-01-02
    working: 1 x ($99.99 - $100) is below zero.
    inputs:
      positions: {security: BOND, quantity: 1, price: 100, contract_price: 99.99}
    expect:
      mark_to_market: $0

  - name: SR-NSCC-2016-005, on its eve, a credit is zero
    date: 2017-12-28
    working: The $10 gain is not paid out.
    inputs:
      positions: {security: BOND, quantity: 1, price: 100, contract_price: 90}
    expect:
      mark_to_market: $0

  - name: SR-NSCC-2016-005, on its day, a credit is still zero
    date: 2017-12-29
    working: The filing corrects the wording and leaves the figure alone.
    inputs:
      positions: {security: BOND, quantity: 1, price: 100, contract_price: 90}
    expect:
      mark_to_market: $0

  - name: Rows that net to nothing still carry their marks
    date: 2024-01-02
    working: 1,000 bought at $103 and sold at $101 lock in a loss of $2,000.
    inputs:
      positions: |
        security, quantity, price, contract_price
        BOND, 1000, 100, 103
        BOND, -1000, 100, 101
    expect:
      mark_to_market: $2,000
      haircut_charge: $0

  - name: A credit in one book does not reduce a loss in another
    date: 2024-01-02
    working: CNS lost 1,000 x $3. The Balance Order gain of $5,000 counts as zero.
    inputs:
      positions: |
        book, security, quantity, price, contract_price
        cns, BOND, 1000, 100, 103
        balance_order, BOND, 1000, 100, 95
    expect:
      mark_to_market[balance_order]: $0
      mark_to_market: $3,000
