format: 1
title: Off-the-Market Transactions and their loss
inputs:
  member: {off_market_percentage: 10%, default_loss: 1090000, deposit_collected: 1000000}
cases:
  - name: SR-NSCC-2016-005, on its eve, there are no Off-the-Market Transactions
    date: 2017-12-28
    working: The filing has not yet defined them.
    inputs:
      trades: |
        trade, security, counterparty, quantity, price, market_price, trade_date, validated_date, settlement_date
        T, AAA, B, 10000, 120, 100, 2017-12-27, 2017-12-27, 2017-12-29
    expect:
      off_the_market[T]: not in force
      loss_allocation[B]: not in force

  - name: SR-NSCC-2016-005, on its day, the counterparty bears the loss
    date: 2017-12-29
    working: $1,200,000 at 20% over the market. B gained $200,000, and NSCC lost $90,000 beyond the deposit.
    inputs:
      trades: |
        trade, security, counterparty, quantity, price, market_price, trade_date, validated_date, settlement_date
        T, AAA, B, 10000, 120, 100, 2017-12-27, 2017-12-27, 2017-12-29
    expect:
      off_the_market[T]: true
      loss_allocation[B]: $90,000

  - name: Proceeds of exactly $1 million are not enough
    date: 2024-06-03
    working: The proceeds are $999,999.99, $1,000,000 and $1,000,000.01, each on a market price of $500,000.
    inputs:
      trades: |
        trade, security, counterparty, quantity, price, market_price, trade_date, validated_date, settlement_date
        T, AAA, B, 1, 999999.99, 500000, 2024-06-03, 2024-06-03, 2024-06-04
        U, BBB, B, 1, 1000000, 500000, 2024-06-03, 2024-06-03, 2024-06-04
        V, CCC, B, 1, 1000000.01, 500000, 2024-06-03, 2024-06-03, 2024-06-04
    expect:
      off_the_market[T]: false
      off_the_market[U]: false
      off_the_market[V]: true

  - name: A price exactly 10% above the market counts
    date: 2024-06-03
    working: The prices are $109.99, $110 and $110.01 against $100. Counting the second is our reading.
    inputs:
      trades: |
        trade, security, counterparty, quantity, price, market_price, trade_date, validated_date, settlement_date
        T, AAA, B, 20000, 109.99, 100, 2024-06-03, 2024-06-03, 2024-06-04
        U, BBB, B, 20000, 110, 100, 2024-06-03, 2024-06-03, 2024-06-04
        V, CCC, B, 20000, 110.01, 100, 2024-06-03, 2024-06-03, 2024-06-04
    expect:
      off_the_market[T]: false
      off_the_market[U]: true
      off_the_market[V]: true

  - name: So does one exactly 10% below
    date: 2024-06-03
    working: The prices are $90.01, $90 and $89.99 against $100.
    inputs:
      trades: |
        trade, security, counterparty, quantity, price, market_price, trade_date, validated_date, settlement_date
        T, AAA, B, -20000, 90.01, 100, 2024-06-03, 2024-06-03, 2024-06-04
        U, BBB, B, -20000, 90, 100, 2024-06-03, 2024-06-03, 2024-06-04
        V, CCC, B, -20000, 89.99, 100, 2024-06-03, 2024-06-03, 2024-06-04
    expect:
      off_the_market[T]: false
      off_the_market[U]: true
      off_the_market[V]: true

  - name: Small trades count as a series, but only those off the market in one cycle
    date: 2024-06-03
    working: T and U make $1,200,000. V is at the market. W settles a day later, and is $600,000 alone.
    inputs:
      trades: |
        trade, security, counterparty, quantity, price, market_price, trade_date, validated_date, settlement_date
        T, AAA, B, 5000, 120, 100, 2024-06-03, 2024-06-03, 2024-06-04
        U, AAA, B, 5000, 120, 100, 2024-06-03, 2024-06-03, 2024-06-04
        V, AAA, B, 50000, 100, 100, 2024-06-03, 2024-06-03, 2024-06-04
        W, AAA, B, 5000, 120, 100, 2024-06-03, 2024-06-03, 2024-06-05
    expect:
      off_the_market[T]: true
      off_the_market[U]: true
      off_the_market[V]: false
      off_the_market[W]: false

  - name: A trade's own percentage comes before the Member's
    date: 2024-06-03
    working: 20% is under the 25% given for this security.
    inputs:
      trades: |
        trade, security, counterparty, quantity, price, market_price, off_market_percentage, trade_date, validated_date, settlement_date
        T, AAA, B, 10000, 120, 100, 25%, 2024-06-03, 2024-06-03, 2024-06-04
    expect:
      off_the_market[T]: false

  - name: The percentage is not published, so it must be given
    date: 2024-06-03
    working: Neither table has one.
    inputs:
      trades: |
        trade, security, counterparty, quantity, price, market_price, trade_date, validated_date, settlement_date
        T, AAA, B, 10000, 120, 100, 2024-06-03, 2024-06-03, 2024-06-04
      member: none
    evaluate: ["off_the_market[T]"]
    error: does not publish `off_market_percentage`

  - name: The loss is shared in proportion to gains
    date: 2024-06-03
    working: B sold $200,000 too dear and C bought $400,000 too cheap. They bear a third and two thirds of $90,000.
    inputs:
      trades: |
        trade, security, counterparty, quantity, price, market_price, trade_date, validated_date, settlement_date
        T, AAA, B, 10000, 120, 100, 2024-06-03, 2024-06-03, 2024-06-04
        U, BBB, C, -20000, 80, 100, 2024-06-03, 2024-06-03, 2024-06-04
    expect:
      off_market_gains: $600,000
      loss_allocation[B]: $30,000
      loss_allocation[C]: $60,000

  - name: Nobody bears more than it gained
    date: 2024-06-03
    working: NSCC lost $4,000,000 beyond the deposit, and the gains are $600,000.
    inputs:
      trades: |
        trade, security, counterparty, quantity, price, market_price, trade_date, validated_date, settlement_date
        T, AAA, B, 10000, 120, 100, 2024-06-03, 2024-06-03, 2024-06-04
        U, BBB, C, -20000, 80, 100, 2024-06-03, 2024-06-03, 2024-06-04
      member: {off_market_percentage: 10%, default_loss: 5000000, deposit_collected: 1000000}
    expect:
      loss_allocation[B]: $200,000
      loss_allocation[C]: $400,000

  - name: A loss of exactly the deposit leaves nothing to allocate
    date: 2024-06-03
    working: $1,000,000 - $1,000,000.
    inputs:
      trades: |
        trade, security, counterparty, quantity, price, market_price, trade_date, validated_date, settlement_date
        T, AAA, B, 10000, 120, 100, 2024-06-03, 2024-06-03, 2024-06-04
        U, BBB, C, -20000, 80, 100, 2024-06-03, 2024-06-03, 2024-06-04
      member: {off_market_percentage: 10%, default_loss: 1000000, deposit_collected: 1000000}
    expect:
      loss_allocation[B]: $0
      loss_allocation[C]: $0

  - name: One cent beyond it goes to the larger fraction
    date: 2024-06-03
    working: A third and two thirds of a cent.
    inputs:
      trades: |
        trade, security, counterparty, quantity, price, market_price, trade_date, validated_date, settlement_date
        T, AAA, B, 10000, 120, 100, 2024-06-03, 2024-06-03, 2024-06-04
        U, BBB, C, -20000, 80, 100, 2024-06-03, 2024-06-03, 2024-06-04
      member: {off_market_percentage: 10%, default_loss: 1000000.01, deposit_collected: 1000000}
    expect:
      loss_allocation[B]: $0
      loss_allocation[C]: $0.01

  - name: Among equals, the spare cent goes to the first by name
    date: 2024-06-03
    working: Three equal gains share $100.
    inputs:
      trades: |
        trade, security, counterparty, quantity, price, market_price, trade_date, validated_date, settlement_date
        T, AAA, D, 10000, 120, 100, 2024-06-03, 2024-06-03, 2024-06-04
        U, AAA, B, 10000, 120, 100, 2024-06-03, 2024-06-03, 2024-06-04
        V, AAA, C, 10000, 120, 100, 2024-06-03, 2024-06-03, 2024-06-04
      member: {off_market_percentage: 10%, default_loss: 1000100, deposit_collected: 1000000}
    expect:
      loss_allocation[B]: $33.34
      loss_allocation[C]: $33.33
      loss_allocation[D]: $33.33

  - name: Nothing is allocated on a trade that has settled or whose margin was paid
    date: 2024-06-03
    working: Only the $200,000 that B gained counts, so B bears all $90,000.
    inputs:
      trades: |
        trade, security, counterparty, quantity, price, market_price, open, margin_paid, trade_date, validated_date, settlement_date
        T, AAA, B, 10000, 120, 100, true, false, 2024-06-03, 2024-06-03, 2024-06-04
        U, AAA, C, 10000, 120, 100, false, false, 2024-06-03, 2024-06-03, 2024-06-04
        V, AAA, D, 10000, 120, 100, true, true, 2024-06-03, 2024-06-03, 2024-06-04
    expect:
      off_market_gains: $200,000
      loss_allocation[B]: $90,000

  - name: Nor on one that was not yet guaranteed, or on which the counterparty lost
    date: 2024-06-03
    working: U is validated the day after the default. On V the defaulter bought cheaply. B's $200,000 is left.
    inputs:
      trades: |
        trade, security, counterparty, quantity, price, market_price, trade_date, validated_date, settlement_date
        T, AAA, B, 10000, 120, 100, 2024-06-03, 2024-06-03, 2024-06-04
        U, AAA, C, 10000, 120, 100, 2024-06-03, 2024-06-04, 2024-06-04
        V, AAA, D, 20000, 80, 100, 2024-06-03, 2024-06-03, 2024-06-04
    expect:
      off_market_gains: $200,000
      loss_allocation[B]: $90,000

  - name: Without NSCC's loss, the allocation is not assessed
    date: 2024-06-03
    working: The test needs no default, and the allocation does.
    inputs:
      trades: |
        trade, security, counterparty, quantity, price, market_price, trade_date, validated_date, settlement_date
        T, AAA, B, 10000, 120, 100, 2024-06-03, 2024-06-03, 2024-06-04
      member: {off_market_percentage: 10%}
    expect:
      off_the_market[T]: true
      loss_allocation[B]: not assessed

  - name: A Balance Order bears the loss through its settlement date and no later, and a CNS fail still does
    date: 2025-12-15
    working: Footnote 6 ends B's guaranty on Friday. C and D each gained $200,000, and share the $90,000.
    inputs:
      trades: |
        trade, kind, security, counterparty, quantity, price, market_price, trade_date, validated_date, settlement_date
        T, balance_order, AAA, B, 10000, 120, 100, 2025-12-11, 2025-12-11, 2025-12-12
        U, balance_order, AAA, C, 10000, 120, 100, 2025-12-12, 2025-12-12, 2025-12-15
        V, cns, AAA, D, 10000, 120, 100, 2025-12-11, 2025-12-11, 2025-12-12
    expect:
      counterparty_gain[T]: $0
      loss_allocation[C]: $45,000
      loss_allocation[D]: $45,000
    warns: [ended on its settlement date]

  - name: Paying the margin on part of a series spares none of it
    date: 2024-06-03
    working: >-
      The filing asks for all the margin. Each series has proceeds of 2 x $600,000. B's is half paid, and B gained 2 x
      $100,000. C's is paid in full but for a trade at the market, which is no part of it.
    inputs:
      trades: |
        trade, security, counterparty, quantity, price, market_price, margin_paid, trade_date, validated_date, settlement_date
        T, AAA, B, 5000, 120, 100, true, 2024-06-03, 2024-06-03, 2024-06-04
        U, AAA, B, 5000, 120, 100, false, 2024-06-03, 2024-06-03, 2024-06-04
        V, AAA, C, 5000, 120, 100, true, 2024-06-03, 2024-06-03, 2024-06-04
        W, AAA, C, 5000, 120, 100, true, 2024-06-03, 2024-06-03, 2024-06-04
        X, AAA, C, 5000, 100, 100, false, 2024-06-03, 2024-06-03, 2024-06-04
    expect:
      off_the_market[T]: true
      off_the_market[U]: true
      off_the_market[V]: false
      off_market_gains: $200,000
      loss_allocation[B]: $90,000
