format: 1
title: Values that are refused
inputs:
  positions: {security: BOND, asset_class: corporate_bond, quantity: 1000, price: 100}
cases:
  - name: The cash share cannot pass 100%
    date: 2024-06-03
    working: A share of 100.01% is more than the whole.
    set: {minimum_cash_share: 100.01%}
    error: minimum_cash_share <= 100%

  - name: The look-back cannot be under 253 days
    date: 2024-06-03
    working: 252 is one day short.
    set: {var_look_back: 252}
    error: var_look_back >= 253

  - name: There must be some days of risk
    date: 2024-06-03
    working: With none, the one-day charge would divide by zero.
    set: {days_of_risk: 0}
    error: days_of_risk > 0

  - name: The general haircut cannot be under 10%
    date: 2024-06-03
    working: 9.99% is under the floor.
    set: {general_haircut: 9.99%}
    error: general_haircut >= general_haircut_floor

  - name: The bond haircut cannot be under 2%
    date: 2024-06-03
    working: 1.99% is under the floor.
    set: {bond_haircut: 1.99%}
    error: bond_haircut >= bond_haircut_floor

  - name: The first intraday threshold cannot be raised
    date: 2017-12-28
    working: It is 100% before SR-NSCC-2016-005, and may only be lowered.
    set: {intraday_mtm_threshold: 100.01%}
    error: intraday_mtm_threshold <= 100%

  - name: The MRD decay cannot pass 1
    date: 2024-06-03
    working: At 1.01, an older day would weigh more than a newer.
    set: {mrd_decay: 1.01}
    error: mrd_decay <= 1

  - name: The coverage decay cannot pass 1
    date: 2024-06-03
    working: At 1.01, an older peak would weigh more than a newer.
    set: {coverage_decay: 1.01}
    error: coverage_decay <= 1

  - name: The size classes must stay in order
    date: 2024-06-03
    working: $2,000,000,001 is above the limit of the small class.
    set: {"size_limits[micro]": "$2,000,000,001"}
    error: size_limits.micro <= size_limits.small

  - name: The share of volume cannot be zero
    date: 2024-06-03
    working: The impact cost divides by it.
    set: {mla_volume_share: 0%}
    error: 0% < mla_volume_share

  - name: A trade cannot be validated before it is made
    date: 2024-06-03
    working: It is made on Monday 3 June, and validated on the Friday before.
    inputs:
      trades: |
        trade, trade_date, settlement_date, validated_date, security, counterparty, quantity, price
        T, 2024-06-03, 2024-06-04, 2024-05-31, AAA, B, 1, 1
    evaluate: ["guaranty_date[T]"]
    error: cannot be validated or reported before it is made
