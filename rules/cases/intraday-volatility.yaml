format: 1
title: Intraday volatility charge
inputs:
  securities: |
    security, asset_class, market_cap, family_issued
    BOND, corporate_bond, , false
    NOTE, corporate_bond, , true
    AAA, equity, 50000000000, false
  positions: {security: BOND, quantity: 150000, price: 100, contract_price: 100}
  history: {date: 2023-01-03, volatility_charge: 300000, mark_to_market: 0}
  intraday: {time: "10:15", security: BOND, quantity: 400000, marked_price: 100, price: 100}
cases:
  - name: SR-NSCC-2022-009, on its eve, there is no intraday volatility charge
    date: 2023-03-26
    working: The filing has not yet added the charge.
    expect:
      intraday_volatility_charge[10:15]: not in force

  - name: SR-NSCC-2022-009, on its day, the rise is charged
    date: 2023-03-27
    working: >-
      The volatility charge rises from 2% of $15,000,000 to 2% of $40,000,000. The $500,000 is more than 100% of
      $300,000 and more than $250,000.
    expect:
      intraday_volatility_charge[10:15]: $500,000
    complete: ["intraday_volatility_charge[10:15]"]

  - name: SR-NSCC-2025-005, on its eve, a rise of exactly 100% is not charged
    date: 2025-12-14
    working: The rises on $300,000 are $299,999.99, $300,000 and $300,000.01. Only the last exceeds 100%.
    inputs:
      intraday: |
        time, security, quantity, marked_price, price
        10:00, BOND, 1, 29999999.50, 29999999.50
        10:15, BOND, 1, 30000000, 30000000
        10:30, BOND, 1, 30000000.50, 30000000.50
    expect:
      intraday_volatility_charge[10:00]: $0
      intraday_volatility_charge[10:15]: $0
      intraday_volatility_charge[10:30]: $300,000.01

  - name: SR-NSCC-2025-005, on its day, a rise of exactly 100% is not charged
    date: 2025-12-15
    working: >-
      We follow Exhibit 5, where the rise must exceed 100%, over the narrative's "meets or exceeds".
    inputs:
      intraday: |
        time, security, quantity, marked_price, price
        10:00, BOND, 1, 29999999.50, 29999999.50
        10:15, BOND, 1, 30000000, 30000000
        10:30, BOND, 1, 30000000.50, 30000000.50
    expect:
      intraday_volatility_charge[10:00]: $0
      intraday_volatility_charge[10:15]: $0
      intraday_volatility_charge[10:30]: $300,000.01

  - name: An amount of exactly $250,000 is not charged
    date: 2024-01-02
    working: The morning's charge is $100,000. The rises are $249,999.99, $250,000 and $250,000.01.
    inputs:
      positions: {security: BOND, quantity: 50000, price: 100}
      intraday: |
        time, security, quantity, marked_price, price
        10:00, BOND, 1, 17499999.50, 17499999.50
        10:15, BOND, 1, 17500000, 17500000
        10:30, BOND, 1, 17500000.50, 17500000.50
    expect:
      intraday_volatility_charge[10:00]: $0
      intraday_volatility_charge[10:15]: $0
      intraday_volatility_charge[10:30]: $250,000.01

  - name: MRD already collected comes off before the $250,000 test, but not before the 100% test
    date: 2024-01-02
    working: >-
      The volatility part of MRD is $100,000. A rise of $350,000 leaves exactly $250,000. A rise of $360,000 exceeds
      100% of $300,000 and leaves $260,000.
    inputs:
      history: {date: 2023-12-29, volatility_charge: 200000, mark_to_market: 0}
      intraday: |
        time, security, quantity, marked_price, price
        10:00, BOND, 325000, 100, 100
        10:15, BOND, 330000, 100, 100
    expect:
      mrd_volatility: $100,000
      intraday_volatility_charge[10:00]: $0
      intraday_volatility_charge[10:15]: $260,000

  - name: Without history the amount goes ahead and is incomplete
    date: 2024-01-02
    working: $800,000 - $300,000, with no MRD to take off.
    inputs:
      history: none
    expect:
      intraday_volatility_charge[10:15]: $500,000
    incomplete: ["intraday_volatility_charge[10:15]"]

  - name: Settled shares are left out
    date: 2024-01-02
    working: 2% of (400,000 - 50,000) x $100, less $300,000.
    inputs:
      intraday: |
        time, security, quantity, settled_quantity, marked_price, price
        10:15, BOND, -400000, -50000, 100, 100
    expect:
      intraday_volatility_charge[10:15]: $400,000

  - name: A long family-issued position is left out, and a short one is not
    date: 2024-01-02
    working: The long in NOTE adds nothing at 10:00. The short adds 2% of $20,000,000 at 10:15.
    inputs:
      intraday: |
        time, security, quantity, marked_price, price
        10:00, BOND, 150000, 100, 100
        10:00, NOTE, 200000, 100, 100
        10:15, BOND, 150000, 100, 100
        10:15, NOTE, -200000, 100, 100
    expect:
      intraday_volatility_charge[10:00]: $0
      intraday_volatility_charge[10:15]: $400,000

  - name: Each row is valued at its own mark, not at the latest price
    date: 2024-01-02
    working: 2% of (150,000 x $100 + 200,000 x $105), less $300,000.
    inputs:
      intraday: |
        time, security, quantity, marked_price, price
        10:15, BOND, 150000, 100, 110
        10:15, BOND, 200000, 105, 110
    expect:
      intraday_volatility_charge[10:15]: $420,000

  - name: A new equity position brings its floor and gap risk
    date: 2024-01-02
    working: The bond is unchanged. $5,000,000 of AAA adds a floor of 6% and, as a quarter of the book, gap risk of 10%.
    inputs:
      prices: |
        date, AAA, repeat
        2015-01-05, 100, 254
      intraday: |
        time, security, quantity, marked_price, price
        10:15, BOND, 150000, 100, 100
        10:15, AAA, 50000, 100, 100
    expect:
      intraday_volatility_charge[10:15]: $800,000

  - name: A Balance Order book that opens during the day is tested with CNS
    date: 2024-01-02
    working: Its $280,000 is less than 100% of the $300,000 that the two books began with.
    inputs:
      intraday: |
        time, book, security, quantity, marked_price, price
        10:15, cns, BOND, 150000, 100, 100
        10:15, balance_order, BOND, -140000, 100, 100
    expect:
      intraday_volatility_charge[10:15]: $0

  - name: An SFT book that opens during the day is tested alone
    date: 2024-01-02
    working: It began with nothing, so its $280,000 passes both tests.
    inputs:
      intraday: |
        time, book, security, quantity, marked_price, price
        10:15, cns, BOND, 150000, 100, 100
        10:15, sft, BOND, -140000, 100, 100
    expect:
      intraday_volatility_charge[10:15]: $280,000

  - name: A call is the charge less earlier calls for the same charge
    date: 2024-01-02
    working: >-
      The charges are $500,000, $400,000 and $700,000. The mark-to-market call of $400,000 at 10:00 is kept apart.
    inputs:
      intraday: |
        time, security, quantity, marked_price, price
        10:00, BOND, 400000, 100, 99
        11:00, BOND, 350000, 100, 100
        12:00, BOND, 500000, 100, 100
    expect:
      intraday_mark_to_market_call[10:00]: $400,000
      intraday_volatility_call[10:00]: $500,000
      intraday_volatility_call[11:00]: $0
      intraday_volatility_call[12:00]: $200,000

  - name: A special charge beside this one earns a warning
    date: 2024-01-02
    working: The charge is $800,000 - $300,000. NSCC does not levy a special charge for the same risk.
    inputs:
      member: {special_charge: 1000}
    expect:
      intraday_volatility_charge[10:15]: $500,000
    warns: [special_charge]

  - name: The threshold may be lowered
    date: 2024-01-02
    working: The rise of $280,000 exceeds 90% of $300,000.
    set: {intraday_volatility_threshold: 90%}
    inputs:
      intraday: {time: "10:15", security: BOND, quantity: 290000, marked_price: 100, price: 100}
    expect:
      intraday_volatility_charge[10:15]: $280,000

  - name: The threshold may not be raised
    date: 2024-01-02
    working: 100.01% is more than the rule allows.
    set: {intraday_volatility_threshold: 100.01%}
    evaluate: ["intraday_volatility_charge[10:15]"]
    error: intraday_volatility_threshold

  - name: An MRD that is set below its volatility portion earns a warning
    date: 2024-01-02
    working: The charge rose $100,000 overnight, and that is still deducted from the rise of $500,000.
    set: {"mrd[cns]": $0}
    inputs:
      history: {date: 2023-12-29, volatility_charge: 200000, mark_to_market: 0}
    expect:
      intraday_volatility_charge[10:15]: $400,000
    warns: [only what was collected]
