format: 1
title: Lines that cannot be assessed, and totals that are incomplete
inputs:
  member: {credit_rating: 3, excess_net_capital: 5000000, net_capital: 5000000}
  securities: {security: BOND, asset_class: corporate_bond}
  positions: {security: BOND, quantity: 500000, price: 100, contract_price: 100.1}
  history: {date: 2021-12-28, volatility_charge: 900000, mark_to_market: 40000, liquidation_loss: 930000}
  backtests: |
    date, deposit, liquidation_loss, repeat
    2023-06-01, 1000, 1200, 3
cases:
  - name: With every input, and no amount supplied, the total is complete
    date: 2024-01-02
    working: Haircut $1,000,000 + mark $50,000 + MRD $110,000 + coverage $30,000 + backtesting $200.
    expect:
      special_charge: $0
      required_fund_deposit: $1,190,200
    complete: [required_fund_deposit, mrd, excess_capital_premium]

  - name: No history
    date: 2024-01-02
    working: Haircut $1,000,000 + mark $50,000 + backtesting $200.
    inputs:
      history: none
    expect:
      mrd: not assessed
      coverage_component: not assessed
      required_fund_deposit: $1,050,200
    incomplete: [required_fund_deposit]

  - name: No liquidation loss is known yet
    date: 2024-01-02
    working: The full total of $1,190,200 lacks the coverage component of $30,000.
    inputs:
      history: {date: 2023-12-29, volatility_charge: 900000, mark_to_market: 40000}
    expect:
      mrd: $110,000
      coverage_component: not assessed
      required_fund_deposit: $1,160,200
    incomplete: [required_fund_deposit]

  - name: No backtests
    date: 2024-01-02
    working: The full total of $1,190,200 lacks the backtesting charge of $200.
    inputs:
      backtests: none
    expect:
      backtesting_charge: not assessed
      required_fund_deposit: $1,190,000
    incomplete: [required_fund_deposit]

  - name: No backtests in the last twelve months
    date: 2025-01-02
    working: The rows of June 2023 are too old.
    expect:
      backtesting_charge: not assessed

  - name: Only the capital figure that the day's rule does not use
    date: 2024-01-02
    working: The premium now needs net capital. The other lines still come to $1,190,200.
    inputs:
      member: {credit_rating: 3, excess_net_capital: 5000000}
    expect:
      excess_capital_premium: not assessed
      required_fund_deposit: $1,190,200
    incomplete: [required_fund_deposit]

  - name: No contract prices
    date: 2024-01-02
    working: >-
      MRD goes ahead on the volatility rise alone. Haircut $1,000,000 + MRD $100,000 + coverage $30,000 + backtesting
      $200.
    inputs:
      positions: {security: BOND, quantity: 500000, price: 100}
    expect:
      mark_to_market: not assessed
      mrd: $100,000
      required_fund_deposit: $1,130,200
    incomplete: [mrd, required_fund_deposit]
    complete: [volatility_charge]

  - name: The first premium formula goes ahead without the mark
    date: 2022-01-03
    working: On the haircut alone, ($1,000,000 - $500,000) x 2.
    inputs:
      member: {credit_rating: 3, excess_net_capital: 500000}
      positions: {security: BOND, quantity: 500000, price: 100}
    expect:
      excess_capital_premium: $1,000,000
    incomplete: [excess_capital_premium]

  - name: One blank contract price leaves its whole book unassessed
    date: 2024-01-02
    working: Only the Balance Order book's 1,000 x $2 is counted.
    inputs:
      positions: |
        book, security, quantity, contract_price, price
        cns, BOND, 1000, 105, 100
        cns, BOND, 1, , 100
        balance_order, BOND, 1000, 102, 100
    expect:
      mark_to_market[cns]: not assessed
      mark_to_market[balance_order]: $2,000
      mark_to_market: $2,000
    incomplete: [mark_to_market]

  - name: One book has no history
    date: 2024-01-02
    working: Only the CNS book's rises of $100,000 and $10,000 are counted.
    inputs:
      positions: |
        book, security, quantity, price, contract_price
        cns, BOND, 500000, 100, 100.1
        balance_order, BOND, 1000, 100, 100
    expect:
      mrd[balance_order]: not assessed
      mrd: $110,000
      coverage_component: $30,000
    incomplete: [mrd, coverage_component, required_fund_deposit]
