format: 1
title: Intraday calls when the marks move during the day
# The morning's volatility charge is 2% of $15,000,000 = $300,000, so an exposure of $240,000 is charged.
inputs:
  securities: |
    security, asset_class
    BOND, corporate_bond
    NOTE, corporate_bond
  positions: {security: BOND, quantity: 150000, price: 100, contract_price: 100}
  history: {date: 2025-12-12, volatility_charge: 300000, mark_to_market: 0}
cases:
  - name: A loss that a new mark has taken in is not deducted again
    date: 2025-12-15
    working: 150,000 x $3 is called and marked. The next $2 is a new loss, and the last $2.50 includes it.
    inputs:
      intraday: |
        time, security, quantity, marked_price, price
        10:00, BOND, 150000, 100, 97
        11:00, BOND, 150000, 97, 95
        12:00, BOND, 150000, 97, 94.5
    expect:
      intraday_mark_to_market_call[10:00]: $450,000
      intraday_mark_to_market_call[11:00]: $300,000
      intraday_mark_to_market_call[12:00]: $75,000

  - name: The morning's marks give the same calls
    date: 2025-12-15
    working: The charges are $450,000, $750,000 and $825,000.
    inputs:
      intraday: |
        time, security, quantity, marked_price, price
        10:00, BOND, 150000, 100, 97
        11:00, BOND, 150000, 100, 95
        12:00, BOND, 150000, 100, 94.5
    expect:
      intraday_mark_to_market_call[10:00]: $450,000
      intraday_mark_to_market_call[11:00]: $300,000
      intraday_mark_to_market_call[12:00]: $75,000

  - name: A mark that takes in part of the loss leaves the rest to deduct
    date: 2025-12-15
    working: >-
      Of the $450,000 called, the mark of $98 takes in $300,000. The charge of $450,000 is less the other $150,000.
    inputs:
      intraday: |
        time, security, quantity, marked_price, price
        10:00, BOND, 150000, 100, 97
        11:00, BOND, 150000, 98, 95
    expect:
      intraday_mark_to_market_call[11:00]: $300,000
    never_warns: [both changed]

  - name: Only one of two securities is marked again
    date: 2025-12-15
    working: >-
      $300,000 + $150,000 is called. Then BOND loses $300,000 from its new mark, and the short in NOTE still shows the
      $150,000 that was called.
    inputs:
      intraday: |
        time, security, quantity, marked_price, price
        10:00, BOND, 150000, 100, 98
        10:00, NOTE, -50000, 100, 103
        11:00, BOND, 150000, 98, 96
        11:00, NOTE, -50000, 100, 103
    expect:
      intraday_mark_to_market_call[10:00]: $450,000
      intraday_mark_to_market_call[11:00]: $300,000

  - name: A new trade's price is no new mark
    date: 2025-12-15
    working: The charge is 150,000 x $5 + 50,000 x $2, and the $450,000 already called is all still in it.
    inputs:
      intraday: |
        time, security, quantity, marked_price, price
        10:00, BOND, 150000, 100, 97
        11:00, BOND, 150000, 100, 95
        11:00, BOND, 50000, 97, 95
    expect:
      intraday_mark_to_market_call[11:00]: $400,000

  - name: A new mark and a new trade together
    date: 2025-12-15
    working: The old shares lose 150,000 x $2 from their new mark, and the new ones 50,000 x $1.
    inputs:
      intraday: |
        time, security, quantity, marked_price, price
        10:00, BOND, 150000, 100, 97
        11:00, BOND, 150000, 97, 95
        11:00, BOND, 50000, 96, 95
    expect:
      intraday_mark_to_market_call[11:00]: $350,000
    never_warns: [both changed]

  - name: A call is never more than the charge
    date: 2025-12-15
    working: The first $150,000 is under the threshold, and is marked without a call. The charge at 11:00 is $300,000.
    inputs:
      intraday: |
        time, security, quantity, marked_price, price
        10:00, BOND, 150000, 100, 99
        11:00, BOND, 150000, 99, 97
    expect:
      intraday_mark_to_market_call[10:00]: $0
      intraday_mark_to_market_call[11:00]: $300,000

  - name: A mark that moves back does not call the same loss twice
    date: 2025-12-15
    working: The price falls to $97, recovers and falls there again. The $450,000 was never paid back.
    inputs:
      intraday: |
        time, security, quantity, marked_price, price
        10:00, BOND, 150000, 100, 97
        11:00, BOND, 150000, 97, 100
        12:00, BOND, 150000, 100, 97
    expect:
      intraday_mark_to_market_charge[12:00]: $450,000
      intraday_mark_to_market_call[12:00]: $0

  - name: A mark that may be an average earns a warning
    date: 2025-12-15
    working: >-
      Read as a new mark, $99 takes in $150,000 of the $450,000 called. The charge of $900,000 is less the rest.
    inputs:
      intraday: |
        time, security, quantity, marked_price, price
        10:00, BOND, 150000, 100, 97
        11:00, BOND, 225000, 99, 95
    expect:
      intraday_mark_to_market_call[11:00]: $600,000
    warns: [both changed]

  - name: So does an old mark that only some shares keep
    date: 2025-12-15
    working: Read as trading, the charge of 140,000 x $2 + 10,000 x $5 is all under the $450,000 called.
    inputs:
      intraday: |
        time, security, quantity, marked_price, price
        10:00, BOND, 150000, 100, 97
        11:00, BOND, 140000, 97, 95
        11:00, BOND, 10000, 100, 95
    expect:
      intraday_mark_to_market_call[11:00]: $0
    warns: [read as trading]

  - name: A new mark does not call the volatility charge again
    date: 2025-12-15
    working: >-
      The rise runs from the morning. It is 2% x $40m - $300,000, and then 2% x 500,000 x $97 - $300,000 = $670,000.
    inputs:
      intraday: |
        time, security, quantity, marked_price, price
        10:00, BOND, 400000, 100, 97
        11:00, BOND, 400000, 97, 97
        12:00, BOND, 500000, 97, 97
    expect:
      intraday_volatility_call[10:00]: $500,000
      intraday_volatility_call[11:00]: $0
      intraday_volatility_call[12:00]: $170,000
    warns: [Marks have moved]
