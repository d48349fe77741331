format: 1
title: Securities financing transactions
inputs:
  securities: |
    security, asset_class, market_cap, family_issued
    BOND, corporate_bond, , false
    NOTE, corporate_bond, , true
    AAA, equity, 50000000000, false
  positions: {book: sft, security: BOND, quantity: 500000, price: 100}
cases:
  - name: SR-NSCC-2022-003, on its eve, an SFT row is refused
    date: 2022-05-30
    working: NSCC does not yet clear SFTs.
    evaluate: [required_fund_deposit]
    error: sft

  - name: SR-NSCC-2022-003, on its eve, there is no SFT deposit
    date: 2022-05-30
    working: Rule 56 is not yet in force.
    inputs:
      positions: {security: BOND, quantity: 500000, price: 100}
    expect:
      required_sft_deposit: not in force
      non_returned_sft_charge: not in force

  - name: SR-NSCC-2022-003, on its day, the SFT deposit is added to the minimum deposit
    date: 2022-05-31
    working: 2% of $50,000,000 for the SFT book, and the $250,000 minimum for the rest.
    expect:
      required_sft_deposit: $1,000,000
      required_fund_deposit: $1,250,000
      minimum_cash: $250,000

  - name: With no SFT book there is no SFT minimum
    date: 2024-01-02
    working: The only position is in CNS.
    inputs:
      positions: {security: BOND, quantity: 500000, price: 100}
    expect:
      required_sft_deposit: $0
      non_returned_sft_charge: $0
      sft_minimum_cash: $0
      sft_minimum_cash_or_treasuries: $0

  - name: SFT charges one cent under the $250,000 minimum
    date: 2024-01-02
    working: 2% of $12,499,999.50 = $249,999.99.
    inputs:
      positions: {book: sft, security: BOND, quantity: 1, price: 12499999.50}
    expect:
      required_sft_deposit: $250,000

  - name: SFT charges exactly at the $250,000 minimum
    date: 2024-01-02
    working: 2% of $12,500,000 = $250,000.
    inputs:
      positions: {book: sft, security: BOND, quantity: 1, price: 12500000}
    expect:
      required_sft_deposit: $250,000

  - name: SFT charges one cent over the $250,000 minimum
    date: 2024-01-02
    working: 2% of $12,500,000.50 = $250,000.01.
    inputs:
      positions: {book: sft, security: BOND, quantity: 1, price: 12500000.50}
    expect:
      required_sft_deposit: $250,000.01

  - name: A non-returned SFT at rating 4
    date: 2024-01-02
    working: 5% of the $100,000 not returned, under Rule 56, section 12(c).
    inputs:
      member: {credit_rating: 4}
      positions: |
        book, security, quantity, price, non_returned
        sft, BOND, -1000, 100, true
        sft, BOND, 3000, 100, false
    expect:
      non_returned_sft_charge: $5,000

  - name: A non-returned SFT at rating 5
    date: 2024-01-02
    working: 10% of the $100,000 not returned, under Rule 56, section 12(c).
    inputs:
      member: {credit_rating: 5}
      positions: |
        book, security, quantity, price, non_returned
        sft, BOND, -1000, 100, true
        sft, BOND, 3000, 100, false
    expect:
      non_returned_sft_charge: $10,000

  - name: A non-returned SFT at rating 6
    date: 2024-01-02
    working: 10% of the $100,000 not returned, under Rule 56, section 12(c).
    inputs:
      member: {credit_rating: 6}
      positions: |
        book, security, quantity, price, non_returned
        sft, BOND, -1000, 100, true
        sft, BOND, 3000, 100, false
    expect:
      non_returned_sft_charge: $10,000

  - name: A non-returned SFT at rating 7
    date: 2024-01-02
    working: 20% of the $100,000 not returned, under Rule 56, section 12(c).
    inputs:
      member: {credit_rating: 7}
      positions: |
        book, security, quantity, price, non_returned
        sft, BOND, -1000, 100, true
        sft, BOND, 3000, 100, false
    expect:
      non_returned_sft_charge: $20,000

  - name: Every part of the SFT deposit
    date: 2024-01-02
    working: >-
      Haircut $1,000,000, family-issued $80,000, mark $50,000, MRD $100,000 + $10,000, coverage $30,000, non-returned 5%
      of $100,000 and special charge $700. The position is too small for MLA.
    inputs:
      member: {credit_rating: 2, sft_special_charge: 700}
      positions: |
        book, security, quantity, price, contract_price, non_returned
        sft, BOND, 500000, 100, 100.1, false
        sft, NOTE, 1000, 100, 100, true
      history: |
        date, book, volatility_charge, mark_to_market, liquidation_loss
        2023-12-27, sft, 900000, 40000, 930000
    expect:
      required_sft_deposit: $1,275,700
      required_fund_deposit: $1,525,700

  - name: MLA is part of the SFT deposit
    date: 2024-01-02
    working: A haircut of $600,000, and MLA of (0.8% x $30m - 0.4 x $200,000) x sqrt(3).
    inputs:
      securities: {security: UNIT, asset_class: uit}
      positions: {book: sft, security: UNIT, quantity: 300000, price: 100}
    expect:
      required_sft_deposit: $877,128.13

  - name: The SFT book adds gap risk before the other books do
    date: 2023-01-03
    working: >-
      On $1,000,000, gap risk is $100,000 and the floor $60,000. CNS takes the larger. The SFT book takes the sum, under
      footnote 2 to Rule 56, section 12(c), in Exhibit 5 of SR-NSCC-2022-009.
    inputs:
      positions: |
        book, security, quantity, price
        cns, AAA, 10000, 100
        sft, AAA, 10000, 100
      prices: |
        date, AAA, repeat
        2015-01-05, 100, 254
    expect:
      var_charge[cns]: $100,000
      var_charge[sft]: $160,000

  - name: SFT cash one cent under its $250,000 floor
    date: 2025-12-15
    working: >-
      The SFT deposit is $2,499,999.90. 10% is $249,999.99, which is raised. Cash and Treasuries together must be 40%.
    set: {required_sft_deposit: "$2,499,999.90"}
    expect:
      sft_minimum_cash: $250,000
      sft_minimum_cash_or_treasuries: $999,999.96

  - name: SFT cash exactly at its $250,000 floor
    date: 2025-12-15
    working: The SFT deposit is $2,500,000. 10% is $250,000. Cash and Treasuries together must be 40%.
    set: {required_sft_deposit: "$2,500,000"}
    expect:
      sft_minimum_cash: $250,000
      sft_minimum_cash_or_treasuries: $1,000,000.00

  - name: SFT cash one cent over its $250,000 floor
    date: 2025-12-15
    working: The SFT deposit is $2,500,000.10. 10% is $250,000.01. Cash and Treasuries together must be 40%.
    set: {required_sft_deposit: "$2,500,000.10"}
    expect:
      sft_minimum_cash: $250,000.01
      sft_minimum_cash_or_treasuries: $1,000,000.04

  - name: SFT cash one cent under its $5,000,000 cap
    date: 2025-12-15
    working: The SFT deposit is $49,999,999.90. 10% is $4,999,999.99. Cash and Treasuries together must be 40%.
    set: {required_sft_deposit: "$49,999,999.90"}
    expect:
      sft_minimum_cash: $4,999,999.99
      sft_minimum_cash_or_treasuries: $19,999,999.96

  - name: SFT cash exactly at its $5,000,000 cap
    date: 2025-12-15
    working: The SFT deposit is $50,000,000. 10% is $5,000,000. Cash and Treasuries together must be 40%.
    set: {required_sft_deposit: "$50,000,000"}
    expect:
      sft_minimum_cash: $5,000,000
      sft_minimum_cash_or_treasuries: $20,000,000.00

  - name: SFT cash one cent over its $5,000,000 cap
    date: 2025-12-15
    working: >-
      The SFT deposit is $50,000,000.10. 10% is $5,000,000.01, which is capped. Cash and Treasuries together must be
      40%.
    set: {required_sft_deposit: "$50,000,000.10"}
    expect:
      sft_minimum_cash: $5,000,000
      sft_minimum_cash_or_treasuries: $20,000,000.04
