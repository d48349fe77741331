format: 1
title: Netting and dated rows
inputs:
  securities: |
    security, asset_class
    BOND, corporate_bond
    MUNI, municipal_bond
cases:
  - name: Rows of one book and security are netted
    date: 2024-01-02
    working: 2% of (10,000 - 4,000) x $100 = $12,000.
    inputs:
      positions: |
        security, quantity, price
        BOND, 10000, 100
        BOND, -4000, 100
    expect:
      haircut_charge: $12,000

  - name: A net quantity of zero drops out
    date: 2024-01-02
    working: BOND nets to nothing, which leaves 2% of the $100,000 short in MUNI.
    inputs:
      positions: |
        security, quantity, price
        BOND, 10000, 100
        BOND, -10000, 100
        MUNI, -1000, 100
    expect:
      haircut_charge: $2,000

  - name: Books are not netted with each other
    date: 2024-01-02
    working: 2% of $1,000,000 in one book and 2% of $400,000 in the other.
    inputs:
      positions: |
        book, security, quantity, price
        cns, BOND, 10000, 100
        balance_order, BOND, -4000, 100
    expect:
      haircut_charge[cns]: $20,000
      haircut_charge[balance_order]: $8,000
      haircut_charge: $28,000

  - name: One security cannot have two prices on one day
    date: 2024-01-02
    working: BOND is given at $100.00 and at $100.01.
    inputs:
      positions: |
        security, quantity, price
        BOND, 10000, 100
        BOND, 4000, 100.01
    evaluate: [haircut_charge]
    error: BOND

  - name: Only the positions of the as-of date count
    date: 2024-01-03
    working: 2% of 2,000 x $101 = $4,040. The rows of the day before and the day after are left out.
    inputs:
      positions: |
        date, security, quantity, price
        2024-01-02, BOND, 1000, 100
        2024-01-03, BOND, 2000, 101
        2024-01-04, BOND, 3000, 102
    expect:
      haircut_charge: $4,040

  - name: The latest member row on or before the as-of date counts
    date: 2024-01-03
    working: The row of 3 January gives rating 5, so the $100,000 fail is charged 10%.
    inputs:
      positions: {security: BOND, quantity: -1000, price: 100, fail_age: 1}
      member: |
        date, credit_rating
        2024-01-02, 1
        2024-01-03, 5
        2024-01-04, 7
    expect:
      fails_charge: $10,000
