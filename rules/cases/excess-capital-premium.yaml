format: 1
title: Excess capital premium
inputs:
  securities: |
    security, asset_class, family_issued
    BOND, corporate_bond, false
    NOTE, corporate_bond, true
  positions: {security: BOND, quantity: 500000, price: 100, contract_price: 100}
  member: {credit_rating: 3, excess_net_capital: 1000000, net_capital: 1000000}
cases:
  - name: SR-NSCC-2022-005, on its eve, charges are set against excess net capital
    date: 2023-01-31
    working: A $1,000,000 haircut and a $200,000 mark come to $1,200,000, so ($1,200,000 - $400,000) x 3.
    inputs:
      positions: {security: BOND, quantity: 500000, price: 100, contract_price: 100.4}
      member: {excess_net_capital: 400000, net_capital: 800000}
    expect:
      excess_capital_premium: $2,400,000

  - name: SR-NSCC-2022-005, on its day, the volatility charge is set against net capital
    date: 2023-02-01
    working: ($1,000,000 - $800,000) x 1.25.
    inputs:
      positions: {security: BOND, quantity: 500000, price: 100, contract_price: 100.4}
      member: {excess_net_capital: 400000, net_capital: 800000}
    expect:
      excess_capital_premium: $250,000

  - name: A charge one cent under excess net capital
    date: 2022-01-03
    working: The ratio is under 1.
    set: {"volatility_charge[cns]": "$999,999.99"}
    expect:
      excess_capital_premium: $0

  - name: A charge equal to excess net capital
    date: 2022-01-03
    working: The ratio is exactly 1.
    set: {"volatility_charge[cns]": "$1,000,000"}
    expect:
      excess_capital_premium: $0

  - name: A charge one cent over excess net capital
    date: 2022-01-03
    working: $0.01 x 1.00000001.
    set: {"volatility_charge[cns]": "$1,000,000.01"}
    expect:
      excess_capital_premium: $0.01

  - name: A charge one cent under net capital
    date: 2024-01-02
    working: The ratio is under 1.
    set: {"volatility_charge[cns]": "$999,999.99"}
    expect:
      excess_capital_premium: $0

  - name: A charge equal to net capital
    date: 2024-01-02
    working: The ratio is exactly 1.
    set: {"volatility_charge[cns]": "$1,000,000"}
    expect:
      excess_capital_premium: $0

  - name: A charge one cent over net capital
    date: 2024-01-02
    working: $0.01 x 1.00000001.
    set: {"volatility_charge[cns]": "$1,000,000.01"}
    expect:
      excess_capital_premium: $0.01

  - name: A ratio just under the cap of 2
    date: 2024-01-02
    working: $999,999.99 x 1.99999999.
    set: {"volatility_charge[cns]": "$1,999,999.99"}
    expect:
      excess_capital_premium: $1,999,999.97

  - name: A ratio exactly at the cap of 2
    date: 2024-01-02
    working: $1,000,000 x 2.
    set: {"volatility_charge[cns]": "$2,000,000"}
    expect:
      excess_capital_premium: $2,000,000

  - name: A ratio just over the cap of 2
    date: 2024-01-02
    working: $1,000,000.01 x 2. Without the cap it would be one cent more.
    set: {"volatility_charge[cns]": "$2,000,000.01"}
    expect:
      excess_capital_premium: $2,000,000.02

  - name: What the first formula counts
    date: 2018-01-02
    working: >-
      Haircuts of $1,000,000 and $200,000, a family-issued charge of $40,000, a mark of $100,000, a fails charge of
      $500,000 and supplied amounts of $160,000 come to $2,000,000. MRD, the coverage component and the special charge
      stay out. ($2,000,000 - $1,000,000) x 2.
    inputs:
      positions: |
        book, security, quantity, price, contract_price, fail_age
        cns, BOND, 400000, 100, 100, 0
        cns, BOND, 100000, 100, 101, 2
        cns, NOTE, 1000, 100, 100, 0
        balance_order, BOND, 100000, 100, 100, 0
      member:
        credit_rating: 3
        excess_net_capital: 1000000
        market_maker_domination: 100000
        illiquid_charge: 50000
        id_net_mark_to_market: 10000
        special_charge: 777000
      history: {date: 2017-12-27, volatility_charge: 500000, mark_to_market: 0, liquidation_loss: 900000}
    expect:
      excess_capital_premium: $2,000,000

  - name: The SFT book counts and MLA does not
    date: 2023-01-03
    working: >-
      Haircuts of $600,000 in each book come to $1,200,000, so $200,000 x 1.2. Each book's MLA of $160,000 x sqrt(3)
      stays out.
    inputs:
      securities: {security: UNIT, asset_class: uit}
      positions: |
        book, security, quantity, price, contract_price
        cns, UNIT, 300000, 100, 100
        sft, UNIT, -300000, 100, 100
    expect:
      mla_charge[cns]: $277,128.13
      excess_capital_premium: $240,000

  - name: A retail broker on 28 January 2021
    date: 2021-01-28
    working: >-
      Testimony and press reports put the VaR charge near $1.3bn, capital near $486m and the premium near $2.2bn. These
      are rounded accounts, not NSCC's figures. $814m x 1,300 / 486.
    set: {"volatility_charge[cns]": "$1,300,000,000"}
    inputs:
      member: {excess_net_capital: 486000000}
    expect:
      excess_capital_premium: $2,177,366,255.14

  - name: The same broker under SR-NSCC-2022-005
    date: 2021-01-28
    rules_as_of: 2023-02-01
    working: The ratio of 2.67 is capped, so $814m x 2.
    set: {"volatility_charge[cns]": "$1,300,000,000"}
    inputs:
      member: {net_capital: 486000000}
    expect:
      excess_capital_premium: $1,628,000,000

  - name: A waiver is an override
    date: 2024-01-02
    working: The formula gives $500,000 x 2, but with that waived only the $1,000,000 haircut is owed.
    set: {excess_capital_premium: $0}
    inputs:
      member: {net_capital: 500000}
    expect:
      required_fund_deposit: $1,000,000

  - name: Capital of one cent is allowed
    date: 2024-01-02
    working: ($1,000,000 - $0.01) x 2.
    inputs:
      member: {net_capital: 0.01}
    expect:
      excess_capital_premium: $1,999,999.98

  - name: Net capital of zero is an error
    date: 2024-01-02
    working: The ratio has no meaning unless capital is above zero.
    inputs:
      member: {net_capital: 0}
    evaluate: [excess_capital_premium]
    error: net_capital

  - name: Negative net capital is an error
    date: 2024-01-02
    working: The ratio has no meaning unless capital is above zero.
    inputs:
      member: {net_capital: -0.01}
    evaluate: [excess_capital_premium]
    error: net_capital

  - name: Excess net capital of zero is an error
    date: 2022-01-03
    working: The ratio has no meaning unless capital is above zero.
    inputs:
      member: {excess_net_capital: 0}
    evaluate: [excess_capital_premium]
    error: excess_net_capital
