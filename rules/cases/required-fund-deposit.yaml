format: 1
title: The total and its minimums
inputs:
  securities: |
    security, asset_class, family_issued
    BOND, corporate_bond, false
    NOTE, corporate_bond, true
    UNIT, uit, false
  positions: {security: BOND, quantity: 1000, price: 100}
cases:
  - name: SR-NSCC-2021-005, on its eve
    date: 2021-09-08
    working: A haircut of $2,000 is raised to the $10,000 minimum, all of it in cash.
    expect:
      minimum_deposit: $10,000
      required_fund_deposit: $10,000
      minimum_cash: $10,000

  - name: SR-NSCC-2021-005, on its day
    date: 2021-09-09
    working: A haircut of $2,000 is raised to the $250,000 minimum, all of it in cash.
    expect:
      minimum_deposit: $250,000
      required_fund_deposit: $250,000
      minimum_cash: $250,000

  - name: Charges one cent under the $10,000 minimum
    date: 2019-01-02
    working: 2% of $499,999.50 = $9,999.99.
    inputs:
      positions: {security: BOND, quantity: 1, price: 499999.50}
    expect:
      required_fund_deposit: $10,000.00

  - name: Charges exactly at the $10,000 minimum
    date: 2019-01-02
    working: 2% of $500,000.00 = $10,000.00.
    inputs:
      positions: {security: BOND, quantity: 1, price: 500000.00}
    expect:
      required_fund_deposit: $10,000.00

  - name: Charges one cent over the $10,000 minimum
    date: 2019-01-02
    working: 2% of $500,000.50 = $10,000.01.
    inputs:
      positions: {security: BOND, quantity: 1, price: 500000.50}
    expect:
      required_fund_deposit: $10,000.01

  - name: Charges one cent under the $250,000 minimum
    date: 2024-01-02
    working: 2% of $12,499,999.50 = $249,999.99.
    inputs:
      positions: {security: BOND, quantity: 1, price: 12499999.50}
    expect:
      required_fund_deposit: $250,000.00

  - name: Charges exactly at the $250,000 minimum
    date: 2024-01-02
    working: 2% of $12,500,000.00 = $250,000.00.
    inputs:
      positions: {security: BOND, quantity: 1, price: 12500000.00}
    expect:
      required_fund_deposit: $250,000.00

  - name: Charges one cent over the $250,000 minimum
    date: 2024-01-02
    working: 2% of $12,500,000.50 = $250,000.01.
    inputs:
      positions: {security: BOND, quantity: 1, price: 12500000.50}
    expect:
      required_fund_deposit: $250,000.01

  - name: 40% in cash is one cent under the minimum deposit
    date: 2024-01-02
    working: The deposit is 2% of $31,249,999 = $624,999.98, and 40% of that is $249,999.992.
    inputs:
      positions: {security: BOND, quantity: 1, price: 31249999}
    expect:
      minimum_cash: $250,000

  - name: 40% in cash is exactly at the minimum deposit
    date: 2024-01-02
    working: The deposit is 2% of $31,250,000 = $625,000, and 40% of that is $250,000.
    inputs:
      positions: {security: BOND, quantity: 1, price: 31250000}
    expect:
      minimum_cash: $250,000

  - name: 40% in cash is one cent over the minimum deposit
    date: 2024-01-02
    working: The deposit is 2% of $31,250,001 = $625,000.02, and 40% of that is $250,000.008.
    inputs:
      positions: {security: BOND, quantity: 1, price: 31250001}
    expect:
      minimum_cash: $250,000.01

  - name: The SFT deposit is left out of the 40%
    date: 2024-01-02
    working: The CNS book owes $1,000,000 and the SFT book $2,000,000. 40% of $1,000,000 = $400,000.
    inputs:
      positions: |
        book, security, quantity, price
        cns, BOND, 500000, 100
        sft, BOND, 1000000, 100
    expect:
      required_fund_deposit: $3,000,000
      minimum_cash: $400,000

  - name: Every line of a statement
    date: 2023-03-01
    working: >-
      Haircuts $1,000,000 + $600,000, family-issued $80,000, mark $50,000, fails $5,000, MRD $100,000, coverage $30,000,
      premium $600,000 x 1.6, backtesting $200 + $700 and special charge $9 come to $2,825,909. UNIT adds MLA of
      $160,000 x sqrt(3).
    inputs:
      member: {credit_rating: 2, net_capital: 1000000, special_charge: 9}
      positions: |
        book, security, quantity, price, contract_price, fail_age
        cns, BOND, 500000, 100, 100.1, 0
        cns, NOTE, 1000, 100, 100, 3
        balance_order, UNIT, -300000, 100, 100, 0
      history: |
        date, book, volatility_charge, mark_to_market, liquidation_loss
        2023-02-23, cns, 900000, 50000, 930000
        2023-02-23, balance_order, 600000, 0, 0
      backtests: |
        date, slice, deposit, liquidation_loss, repeat
        2022-06-01, start_of_day, 1000, 1200, 3
        2022-06-01, intraday, 1000, 1700, 5
    expect:
      volatility_charge: $1,600,000
      family_issued_charge: $80,000
      mark_to_market: $50,000
      fails_charge: $5,000
      mrd: $100,000
      coverage_component: $30,000
      mla_charge: $277,128.13
      excess_capital_premium: $960,000
      backtesting_charge: $200
      intraday_backtesting_charge: $700
      required_fund_deposit: $3,103,037.13
    complete: [required_fund_deposit]
