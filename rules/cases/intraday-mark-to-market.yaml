format: 1
title: Intraday mark-to-market charge
inputs:
  securities: {security: BOND, asset_class: corporate_bond}
  positions: {security: BOND, quantity: 1, price: 5000000}
  intraday: {time: "10:15", security: BOND, quantity: 1, marked_price: 5000000, price: 4910000}
cases:
  - name: SR-NSCC-2016-005, on its eve, the threshold is 100%
    date: 2017-12-28
    working: The exposure of $90,000 is 90% of the morning's volatility charge of $100,000.
    expect:
      intraday_exposure[10:15]: $90,000
      intraday_mark_to_market_charge[10:15]: $0

  - name: SR-NSCC-2016-005, on its day, the threshold is 80%
    date: 2017-12-29
    working: The exposure of $90,000 is above 80% of $100,000, and is charged in full.
    expect:
      intraday_mark_to_market_charge[10:15]: $90,000

  - name: An exposure of exactly 100% is charged, and one cent less is not
    date: 2017-01-03
    working: The morning's volatility charge is $100,000. The exposures are $99,999.99, $100,000 and $100,000.01.
    inputs:
      intraday: |
        time, security, quantity, marked_price, price
        10:00, BOND, 1, 5000000, 4900000.01
        10:15, BOND, 1, 5000000, 4900000
        10:30, BOND, 1, 5000000, 4899999.99
    expect:
      intraday_mark_to_market_charge[10:00]: $0
      intraday_mark_to_market_charge[10:15]: $100,000
      intraday_mark_to_market_charge[10:30]: $100,000.01

  - name: An exposure of exactly 80% is charged, and one cent less is not
    date: 2024-01-02
    working: The morning's volatility charge is $100,000. The exposures are $79,999.99, $80,000 and $80,000.01.
    inputs:
      intraday: |
        time, security, quantity, marked_price, price
        10:00, BOND, 1, 5000000, 4920000.01
        10:15, BOND, 1, 5000000, 4920000
        10:30, BOND, 1, 5000000, 4919999.99
    expect:
      intraday_mark_to_market_charge[10:00]: $0
      intraday_mark_to_market_charge[10:15]: $80,000
      intraday_mark_to_market_charge[10:30]: $80,000.01

  - name: Exactly 80% in figures that binary fractions cannot hold
    date: 2024-01-02
    working: >-
      The volatility charge is 2% of 1,000 x $100.10 = $2,002. The exposure is 1,000 x $1.6016 = $1,601.60, which is 80%
      of it.
    inputs:
      positions: {security: BOND, quantity: 1000, price: 100.10}
      intraday: {time: "10:15", security: BOND, quantity: 1000, marked_price: 100.10, price: 98.4984}
    expect:
      intraday_mark_to_market_charge[10:15]: $1,601.60

  - name: SR-NSCC-2025-005, on its eve, the mark-to-market charge
    date: 2025-12-14
    working: The exposure of $90,000 is above 80% of $100,000.
    expect:
      intraday_mark_to_market_charge[10:15]: $90,000

  - name: SR-NSCC-2025-005, on its day, the mark-to-market charge
    date: 2025-12-15
    working: The filing moves the charge to I.(B)(5)(a) and leaves the figure alone.
    expect:
      intraday_mark_to_market_charge[10:15]: $90,000

  - name: A call is the charge less earlier calls, and is never a refund
    date: 2024-01-02
    working: The charges are $90,000, $120,000, $100,000 and $125,000. By the last of them $120,000 has been called.
    inputs:
      intraday: |
        time, security, quantity, marked_price, price
        10:00, BOND, 1, 5000000, 4910000
        11:00, BOND, 1, 5000000, 4880000
        12:00, BOND, 1, 5000000, 4900000
        13:00, BOND, 1, 5000000, 4875000
    expect:
      intraday_mark_to_market_call[10:00]: $90,000
      intraday_mark_to_market_call[11:00]: $30,000
      intraday_mark_to_market_call[12:00]: $0
      intraday_mark_to_market_call[13:00]: $5,000

  - name: CNS and Balance Orders are tested together
    date: 2024-01-02
    working: A loss of $90,000 and a gain of $18,000 leave $72,000, under 80% of ($100,000 + $20,000).
    inputs:
      positions: |
        book, security, quantity, price
        cns, BOND, 50000, 100
        balance_order, BOND, -10000, 100
      intraday: |
        time, book, security, quantity, marked_price, price
        10:15, cns, BOND, 50000, 100, 98.2
        10:15, balance_order, BOND, -10000, 100, 98.2
    expect:
      intraday_mark_to_market_charge[10:15]: $0

  - name: The SFT book is tested apart
    date: 2024-01-02
    working: The CNS loss of $90,000 is above 80% of $100,000. The SFT book's gain does not reduce it.
    inputs:
      positions: |
        book, security, quantity, price
        cns, BOND, 50000, 100
        sft, BOND, -10000, 100
      intraday: |
        time, book, security, quantity, marked_price, price
        10:15, cns, BOND, 50000, 100, 98.2
        10:15, sft, BOND, -10000, 100, 98.2
    expect:
      intraday_mark_to_market_charge[10:15]: $90,000

  - name: Each test keeps its own record of calls
    date: 2024-01-02
    working: CNS is called for $90,000 at 10:00. At 11:00 the SFT book has lost $85,000, which is called in full.
    inputs:
      positions: |
        book, security, quantity, price
        cns, BOND, 50000, 100
        sft, BOND, -50000, 100
      intraday: |
        time, book, security, quantity, marked_price, price
        10:00, cns, BOND, 50000, 100, 98.2
        10:00, sft, BOND, -50000, 100, 98.2
        11:00, cns, BOND, 50000, 100, 101.7
        11:00, sft, BOND, -50000, 100, 101.7
    expect:
      intraday_mark_to_market_call[10:00]: $90,000
      intraday_mark_to_market_call[11:00]: $85,000

  - name: A book that opens during the day is charged from the first cent
    date: 2024-01-02
    working: The SFT book had no volatility charge this morning. It gains a cent, is level, then loses a cent.
    inputs:
      intraday: |
        time, book, security, quantity, marked_price, price
        10:00, sft, BOND, 1, 100, 100.01
        10:15, sft, BOND, 1, 100, 100
        10:30, sft, BOND, 1, 100, 99.99
    expect:
      intraday_mark_to_market_charge[10:00]: $0
      intraday_mark_to_market_charge[10:15]: $0
      intraday_mark_to_market_charge[10:30]: $0.01

  - name: The threshold may be lowered
    date: 2024-01-02
    working: The exposure of $50,000 meets 50% of $100,000.
    set: {intraday_mtm_threshold: 50%}
    inputs:
      intraday: {time: "10:15", security: BOND, quantity: 1, marked_price: 5000000, price: 4950000}
    expect:
      intraday_mark_to_market_charge[10:15]: $50,000

  - name: The threshold may not be raised
    date: 2024-01-02
    working: 80.01% is more than the rule allows.
    set: {intraday_mtm_threshold: 80.01%}
    evaluate: ["intraday_mark_to_market_charge[10:15]"]
    error: intraday_mtm_threshold
