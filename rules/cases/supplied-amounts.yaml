format: 1
title: Amounts that the Member supplies
inputs:
  positions: {security: BOND, asset_class: corporate_bond, quantity: 500000, price: 100}
cases:
  - name: SR-NSCC-2016-005, on its eve, specified_activity_charge is added
    date: 2017-12-28
    working: 2% of $50,000,000, plus the $5,000 supplied.
    inputs:
      member: {specified_activity_charge: 5000}
    expect:
      specified_activity_charge: $5,000
      required_fund_deposit: $1,005,000

  - name: SR-NSCC-2016-005, on its day, specified_activity_charge is left out
    date: 2017-12-29
    working: The charge is repealed, which leaves 2% of $50,000,000.
    inputs:
      member: {specified_activity_charge: 5000}
    expect:
      specified_activity_charge: not in force
      required_fund_deposit: $1,000,000
    warns: [specified_activity_charge]

  - name: SR-NSCC-2017-020, on its eve, market_maker_domination is added
    date: 2018-02-25
    working: 2% of $50,000,000, plus the $5,000 supplied.
    inputs:
      member: {market_maker_domination: 5000}
    expect:
      market_maker_domination: $5,000
      required_fund_deposit: $1,005,000

  - name: SR-NSCC-2017-020, on its day, market_maker_domination is left out
    date: 2018-02-26
    working: The charge is repealed, which leaves 2% of $50,000,000.
    inputs:
      member: {market_maker_domination: 5000}
    expect:
      market_maker_domination: not in force
      required_fund_deposit: $1,000,000
    warns: [market_maker_domination]

  - name: SR-NSCC-2020-003, on its eve, illiquid_charge is added
    date: 2021-01-31
    working: 2% of $50,000,000, plus the $5,000 supplied.
    inputs:
      member: {illiquid_charge: 5000}
    expect:
      illiquid_charge: $5,000
      required_fund_deposit: $1,005,000

  - name: SR-NSCC-2020-003, on its day, illiquid_charge is left out
    date: 2021-02-01
    working: The charge is repealed, which leaves 2% of $50,000,000.
    inputs:
      member: {illiquid_charge: 5000}
    expect:
      illiquid_charge: not in force
      required_fund_deposit: $1,000,000
    warns: [illiquid_charge]

  - name: SR-NSCC-2021-011, on its eve, id_net_mark_to_market is added
    date: 2021-09-23
    working: 2% of $50,000,000, plus the $5,000 supplied.
    inputs:
      member: {id_net_mark_to_market: 5000}
    expect:
      id_net_mark_to_market: $5,000
      required_fund_deposit: $1,005,000

  - name: SR-NSCC-2021-011, on its day, id_net_mark_to_market is left out
    date: 2021-09-24
    working: The charge is repealed, which leaves 2% of $50,000,000.
    inputs:
      member: {id_net_mark_to_market: 5000}
    expect:
      id_net_mark_to_market: not in force
      required_fund_deposit: $1,000,000
    warns: [id_net_mark_to_market]

  - name: Three amounts are in force at every date
    date: 2025-12-15
    working: $1,000,000 + $100 + $20 + $3.
    inputs:
      member: {special_charge: 100, watch_list_deposit: 20, bank_holiday_charge: 3}
    expect:
      required_fund_deposit: $1,000,123

  - name: The SFT special charge counts only with an SFT book
    date: 2024-01-02
    working: There is no SFT book, which leaves 2% of $50,000,000.
    inputs:
      member: {sft_special_charge: 5000}
    expect:
      required_sft_deposit: $0
      required_fund_deposit: $1,000,000
