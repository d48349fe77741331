format: 1
title: The ends of the timeline, and the two dates of a run
inputs:
  positions: {security: BOND, asset_class: corporate_bond, quantity: 1000, price: 100}
cases:
  - name: The baseline, on its eve
    date: 2016-10-25
    working: The rulebook starts on 26 October 2016, and refuses an earlier date.
    evaluate: [haircut_charge]
    error: 2016-10-26

  - name: The baseline, on its day
    date: 2016-10-26
    working: 2% of $100,000 = $2,000, raised to the $10,000 minimum.
    expect:
      haircut_charge: $2,000
      required_fund_deposit: $10,000

  - name: A date after the last filing still evaluates
    date: 2026-06-01
    working: 2% of $100,000 = $2,000, raised to the $250,000 minimum.
    expect:
      required_fund_deposit: $250,000

  - name: The rules date decides what is in force, and the as-of date picks the rows
    date: 2024-01-02
    rules_as_of: 2017-01-03
    working: The 2024 position gives 2% of $200,000. The rules of January 2017 have a $10,000 minimum and no MLA.
    inputs:
      positions: |
        date, security, asset_class, quantity, price
        2017-01-03, BOND, corporate_bond, 1000, 100
        2024-01-02, BOND, corporate_bond, 2000, 100
    expect:
      haircut_charge: $4,000
      minimum_deposit: $10,000
      mla_charge: not in force
