format: 1
title: Haircuts
cases:
  - name: Bonds and unit investment trusts take the 2% floor
    date: 2024-01-02
    working: 2% of ($100,000 + $200,000 + $400,000) = $14,000, long or short.
    inputs:
      positions: |
        security, asset_class, quantity, price
        BOND, corporate_bond, 1000, 100
        MUNI, municipal_bond, -2000, 100
        UNIT, uit, 4000, 100
    expect:
      haircut_charge: $14,000
      var_charge: $0
      volatility_charge: $14,000

  - name: An illiquid bond takes the illiquid floor
    date: 2024-01-02
    working: Illiquidity is tested before asset class, so 10% of $100,000.
    inputs:
      positions: {security: BOND, asset_class: corporate_bond, illiquid: true, quantity: 1000, price: 100}
    expect:
      haircut_charge: $10,000

  - name: A bond's own haircut just below the 2% floor
    date: 2024-01-02
    working: 1.99% is less than the rule allows.
    inputs:
      positions: {security: BOND, asset_class: corporate_bond, haircut: 0.0199, quantity: 10000, price: 100}
    evaluate: [haircut_charge]
    error: haircut

  - name: A bond's own haircut at the 2% floor
    date: 2024-01-02
    working: 2.00% of $1,000,000 = $20,000.
    inputs:
      positions: {security: BOND, asset_class: corporate_bond, haircut: 0.02, quantity: 10000, price: 100}
    expect:
      haircut_charge: $20,000

  - name: A bond's own haircut just above the 2% floor
    date: 2024-01-02
    working: 2.01% of $1,000,000 = $20,100.
    inputs:
      positions: {security: BOND, asset_class: corporate_bond, haircut: 0.0201, quantity: 10000, price: 100}
    expect:
      haircut_charge: $20,100

  - name: An illiquid security's own haircut just below the 10% floor
    date: 2024-01-02
    working: 9.99% is less than the rule allows.
    inputs:
      positions: {security: ILLQ, illiquid: true, haircut: 0.0999, quantity: 10000, price: 100}
    evaluate: [haircut_charge]
    error: haircut

  - name: An illiquid security's own haircut at the 10% floor
    date: 2024-01-02
    working: 10.00% of $1,000,000 = $100,000.
    inputs:
      positions: {security: ILLQ, illiquid: true, haircut: 0.10, quantity: 10000, price: 100}
    expect:
      haircut_charge: $100,000

  - name: An illiquid security's own haircut just above the 10% floor
    date: 2024-01-02
    working: 10.01% of $1,000,000 = $100,100.
    inputs:
      positions: {security: ILLQ, illiquid: true, haircut: 0.1001, quantity: 10000, price: 100}
    expect:
      haircut_charge: $100,100

  - name: A haircut has no effect on a VaR position
    date: 2024-01-02
    working: AAA has a full price history, so its 1% haircut is neither charged nor held against a floor.
    inputs:
      positions: {security: AAA, haircut: 0.01, quantity: 10000, price: 100}
      prices: |
        date, AAA, repeat
        2015-01-05, 100, 254
    expect:
      haircut_charge: $0

  - name: SR-NSCC-2020-003, on its eve, a price under one cent counts as it is
    date: 2021-01-31
    working: 10% of 1,000,000 x $0.004 = $400.
    inputs:
      positions: {security: ILLQ, illiquid: true, quantity: -1000000, price: 0.004}
    expect:
      haircut_charge: $400

  - name: SR-NSCC-2020-003, on its day, a price under one cent counts as one cent
    date: 2021-02-01
    working: 10% of 1,000,000 x $0.01 = $1,000.
    inputs:
      positions: {security: ILLQ, illiquid: true, quantity: -1000000, price: 0.004}
    expect:
      haircut_charge: $1,000

  - name: A price just under one cent
    date: 2024-01-02
    working: The price is raised, so 10% of 1,000,000 x $0.01 = $1,000.
    inputs:
      positions: {security: ILLQ, illiquid: true, quantity: -1000000, price: 0.0099}
    expect:
      haircut_charge: $1,000

  - name: A price of exactly one cent
    date: 2024-01-02
    working: 10% of 1,000,000 x $0.01 = $1,000.
    inputs:
      positions: {security: ILLQ, illiquid: true, quantity: -1000000, price: 0.01}
    expect:
      haircut_charge: $1,000

  - name: A price just over one cent
    date: 2024-01-02
    working: 10% of 1,000,000 x $0.0101 = $1,010.
    inputs:
      positions: {security: ILLQ, illiquid: true, quantity: -1000000, price: 0.0101}
    expect:
      haircut_charge: $1,010

  - name: The one-cent floor acts in the haircut and nowhere else
    date: 2024-01-02
    working: The fail is 5% of 1,000,000 x $0.004 = $200, and the mark is 1,000,000 x ($0.004 - $0.003) = $1,000.
    inputs:
      member: {credit_rating: 1}
      positions: {security: ILLQ, illiquid: true, quantity: -1000000, price: 0.004, contract_price: 0.003, fail_age: 1}
    expect:
      haircut_charge: $1,000
      fails_charge: $200
      mark_to_market: $1,000

  - name: The one-cent floor is for illiquid securities alone
    date: 2024-01-02
    working: 2% of 1,000,000 x $0.004 = $80.
    inputs:
      positions: {security: BOND, asset_class: corporate_bond, quantity: 1000000, price: 0.004}
    expect:
      haircut_charge: $80
