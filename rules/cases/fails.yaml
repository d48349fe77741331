format: 1
title: Fails charge
inputs:
  member: {credit_rating: 3}
  securities: {security: BOND, asset_class: corporate_bond}
  positions: {security: BOND, quantity: -1000, price: 100, fail_age: 1}
cases:
  - name: Rating 4
    date: 2024-01-02
    working: 5% of $100,000.
    inputs:
      member: {credit_rating: 4}
    expect:
      fails_charge: $5,000

  - name: Rating 5
    date: 2024-01-02
    working: 10% of $100,000.
    inputs:
      member: {credit_rating: 5}
    expect:
      fails_charge: $10,000

  - name: Rating 6
    date: 2024-01-02
    working: 10% of $100,000.
    inputs:
      member: {credit_rating: 6}
    expect:
      fails_charge: $10,000

  - name: Rating 4 under the baseline
    date: 2017-01-03
    working: 5% of $100,000.
    inputs:
      member: {credit_rating: 4}
    expect:
      fails_charge: $5,000

  - name: Rating 5 under the baseline
    date: 2017-01-03
    working: 10% of $100,000.
    inputs:
      member: {credit_rating: 5}
    expect:
      fails_charge: $10,000

  - name: SR-NSCC-2017-015, on its eve, rating 7
    date: 2017-09-28
    working: 10% of $100,000.
    inputs:
      member: {credit_rating: 7}
    expect:
      fails_charge: $10,000

  - name: SR-NSCC-2017-015, on its day, rating 7
    date: 2017-09-29
    working: 20% of $100,000.
    inputs:
      member: {credit_rating: 7}
    expect:
      fails_charge: $20,000

  - name: SR-NSCC-2025-013, on its eve, longs and shorts are charged by rating
    date: 2025-12-14
    working: 5% of ($100,000 + $40,000), on the rows before netting.
    inputs:
      positions: |
        security, quantity, price, fail_age
        BOND, -1000, 100, 12
        BOND, 400, 100, 12
    expect:
      fails_charge: $7,000

  - name: SR-NSCC-2025-013, on its day, shorts alone are charged by age
    date: 2025-12-15
    working: 20% of the $100,000 short, which is 12 days old.
    inputs:
      positions: |
        security, quantity, price, fail_age
        BOND, -1000, 100, 12
        BOND, 400, 100, 12
    expect:
      fails_charge: $20,000

  - name: A fail age of 0
    date: 2025-12-15
    working: The position has not failed.
    inputs:
      positions: {security: BOND, quantity: -1000, price: 100, fail_age: 0}
    expect:
      fails_charge: $0

  - name: A fail age of 1
    date: 2025-12-15
    working: 5% of $100,000, the rate for 1 to 4 days.
    inputs:
      positions: {security: BOND, quantity: -1000, price: 100, fail_age: 1}
    expect:
      fails_charge: $5,000

  - name: A fail age of 4
    date: 2025-12-15
    working: 5% of $100,000, the rate for 1 to 4 days.
    inputs:
      positions: {security: BOND, quantity: -1000, price: 100, fail_age: 4}
    expect:
      fails_charge: $5,000

  - name: A fail age of 5
    date: 2025-12-15
    working: 15% of $100,000, the rate for 5 to 10 days.
    inputs:
      positions: {security: BOND, quantity: -1000, price: 100, fail_age: 5}
    expect:
      fails_charge: $15,000

  - name: A fail age of 10
    date: 2025-12-15
    working: 15% of $100,000, the rate for 5 to 10 days.
    inputs:
      positions: {security: BOND, quantity: -1000, price: 100, fail_age: 10}
    expect:
      fails_charge: $15,000

  - name: A fail age of 11
    date: 2025-12-15
    working: 20% of $100,000, the rate for 11 to 20 days.
    inputs:
      positions: {security: BOND, quantity: -1000, price: 100, fail_age: 11}
    expect:
      fails_charge: $20,000

  - name: A fail age of 20
    date: 2025-12-15
    working: 20% of $100,000, the rate for 11 to 20 days.
    inputs:
      positions: {security: BOND, quantity: -1000, price: 100, fail_age: 20}
    expect:
      fails_charge: $20,000

  - name: A fail age of 21
    date: 2025-12-15
    working: 100% of $100,000, the rate for more than 20 days.
    inputs:
      positions: {security: BOND, quantity: -1000, price: 100, fail_age: 21}
    expect:
      fails_charge: $100,000

  - name: Only failing CNS rows are charged
    date: 2024-01-02
    working: 5% of the $10,000 that has failed in CNS.
    inputs:
      positions: |
        book, security, quantity, price, fail_age
        cns, BOND, -100, 100, 1
        cns, BOND, -1000, 100, 0
        balance_order, BOND, -1000, 100, 3
    expect:
      fails_charge: $500

  - name: A fail cannot be assessed without a rating
    date: 2024-01-02
    working: The rate depends on the rating, and none is given.
    inputs:
      member: none
    expect:
      fails_charge: not assessed

  - name: With nothing failing, no rating is needed
    date: 2024-01-02
    working: There is no row to apply a rate to.
    inputs:
      member: none
      positions: {security: BOND, quantity: -1000, price: 100, fail_age: 0}
    expect:
      fails_charge: $0

  - name: The charge by age needs no rating
    date: 2025-12-15
    working: 5% of $100,000.
    inputs:
      member: none
    expect:
      fails_charge: $5,000
