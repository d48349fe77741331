format: 1
title: Rounding to the cent
inputs:
  securities: |
    security, asset_class
    BOND, corporate_bond
    MUNI, municipal_bond
cases:
  - name: Just under half a cent rounds down
    date: 2024-01-02
    working: 2% of $100.24 = $2.0048.
    inputs:
      positions: {security: BOND, quantity: 1, price: 100.24}
    expect:
      haircut_charge: $2.00

  - name: Half a cent rounds up, even after an even digit
    date: 2024-01-02
    working: 2% of $100.25 = $2.005.
    inputs:
      positions: {security: BOND, quantity: 1, price: 100.25}
    expect:
      haircut_charge: $2.01

  - name: Just over half a cent rounds up
    date: 2024-01-02
    working: 2% of $100.26 = $2.0052.
    inputs:
      positions: {security: BOND, quantity: 1, price: 100.26}
    expect:
      haircut_charge: $2.01

  - name: Positions are not rounded one by one
    date: 2024-01-02
    working: $2.005 + $2.005 = $4.01 in one book.
    inputs:
      positions: |
        security, quantity, price
        BOND, 1, 100.25
        MUNI, 1, 100.25
    expect:
      haircut_charge: $4.01

  - name: Each book is rounded before the books are added
    date: 2024-01-02
    working: The haircut is $2.005 in each book, so $2.01 + $2.01. The mark is $0.005 in each, so $0.01 + $0.01.
    inputs:
      positions: |
        book, security, quantity, price, contract_price
        cns, BOND, 1, 100.25, 100.255
        balance_order, MUNI, 1, 100.25, 100.255
    expect:
      haircut_charge[cns]: $2.01
      haircut_charge: $4.02
      mark_to_market: $0.02
