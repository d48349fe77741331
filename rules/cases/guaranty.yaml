format: 1
title: When the trade guaranty attaches
cases:
  - name: SR-NSCC-2016-005, on its eve, the guaranty attaches at the end of T+1
    date: 2017-12-28
    working: A Wednesday's trade is guaranteed at the midnight that ends Thursday.
    inputs:
      trades: |
        trade, trade_date, settlement_date, validated_date, validated_time, reported_date, security, counterparty, quantity, price
        T, 2017-12-27, 2017-12-29, 2017-12-27, 10:05, 2017-12-27, AAA, B, 1, 1
    expect:
      guaranty_date[T]: 2017-12-28
      guaranty_time[T]: "24:00"

  - name: SR-NSCC-2016-005, on its day, the guaranty attaches at validation
    date: 2017-12-29
    working: The same trade was validated at 10:05 on Wednesday.
    inputs:
      trades: |
        trade, trade_date, settlement_date, validated_date, validated_time, reported_date, security, counterparty, quantity, price
        T, 2017-12-27, 2017-12-29, 2017-12-27, 10:05, 2017-12-27, AAA, B, 1, 1
    expect:
      guaranty_date[T]: 2017-12-27
      guaranty_time[T]: "10:05"

  - name: A Friday's trade waits until Monday
    date: 2016-11-07
    working: T+1 of Friday 4 November is Monday 7 November.
    inputs:
      trades: |
        trade, trade_date, settlement_date, validated_date, validated_time, reported_date, security, counterparty, quantity, price
        T, 2016-11-04, 2016-11-09, 2016-11-04, 10:05, 2016-11-04, AAA, B, 1, 1
    expect:
      guaranty_date[T]: 2016-11-07
      guaranty_time[T]: "24:00"

  - name: Thanksgiving is not a business day
    date: 2016-11-25
    working: T+1 of Wednesday 23 November is Friday 25 November.
    inputs:
      trades: |
        trade, trade_date, settlement_date, validated_date, validated_time, reported_date, security, counterparty, quantity, price
        T, 2016-11-23, 2016-11-29, 2016-11-23, 10:05, 2016-11-23, AAA, B, 1, 1
    expect:
      guaranty_date[T]: 2016-11-25

  - name: Nor is a holiday that is moved to Monday
    date: 2016-12-27
    working: Christmas fell on Sunday, so T+1 of Friday 23 December is Tuesday 27 December.
    inputs:
      trades: |
        trade, trade_date, settlement_date, validated_date, validated_time, reported_date, security, counterparty, quantity, price
        T, 2016-12-23, 2016-12-29, 2016-12-23, 10:05, 2016-12-23, AAA, B, 1, 1
    expect:
      guaranty_date[T]: 2016-12-27

  - name: Nor is Good Friday
    date: 2017-04-17
    working: T+1 of Thursday 13 April is Monday 17 April.
    inputs:
      trades: |
        trade, trade_date, settlement_date, validated_date, validated_time, reported_date, security, counterparty, quantity, price
        T, 2017-04-13, 2017-04-19, 2017-04-13, 10:05, 2017-04-13, AAA, B, 1, 1
    expect:
      guaranty_date[T]: 2017-04-17

  - name: A trade that is reported late waits for the end of that day
    date: 2016-11-03
    working: Thursday 3 November is later than T+1, Wednesday.
    inputs:
      trades: |
        trade, trade_date, settlement_date, validated_date, validated_time, reported_date, security, counterparty, quantity, price
        T, 2016-11-01, 2016-11-04, 2016-11-03, 10:05, 2016-11-03, AAA, B, 1, 1
    expect:
      guaranty_date[T]: 2016-11-03
      guaranty_time[T]: "24:00"

  - name: A same-day trade was already guaranteed at validation
    date: 2016-11-01
    working: Footnote 7 of the filing.
    inputs:
      trades: |
        trade, trade_date, settlement_date, validated_date, validated_time, reported_date, security, counterparty, quantity, price
        T, 2016-11-01, 2016-11-01, 2016-11-01, 10:05, 2016-11-01, AAA, B, 1, 1
    expect:
      guaranty_date[T]: 2016-11-01
      guaranty_time[T]: "10:05"

  - name: So was a next-day trade, even over a weekend
    date: 2016-11-04
    working: Monday is the business day after Friday.
    inputs:
      trades: |
        trade, trade_date, settlement_date, validated_date, validated_time, reported_date, security, counterparty, quantity, price
        T, 2016-11-04, 2016-11-07, 2016-11-04, 10:05, 2016-11-04, AAA, B, 1, 1
    expect:
      guaranty_date[T]: 2016-11-04
      guaranty_time[T]: "10:05"

  - name: A trade that is compared a day late is guaranteed from then
    date: 2024-06-04
    working: Validation came at 08:30 on Tuesday.
    inputs:
      trades: |
        trade, trade_date, settlement_date, validated_date, validated_time, reported_date, security, counterparty, quantity, price
        T, 2024-06-03, 2024-06-04, 2024-06-04, 08:30, 2024-06-04, AAA, B, 1, 1
    expect:
      guaranty_date[T]: 2024-06-04
      guaranty_time[T]: "08:30"

  - name: With no validation recorded, the guaranty is not assessed
    date: 2024-06-03
    working: Nothing else says when it attached.
    inputs:
      trades: |
        trade, trade_date, settlement_date, validated_date, validated_time, reported_date, security, counterparty, quantity, price
        T, 2024-06-03, 2024-06-04, , , 2024-06-03, AAA, B, 1, 1
    expect:
      guaranty_date[T]: not assessed

  - name: Option exercises are outside Addendum K, and Balance Orders inside
    date: 2024-06-03
    working: The filing leaves options to the arrangement with The Options Clearing Corporation.
    inputs:
      trades: |
        trade, kind, trade_date, settlement_date, security, counterparty, quantity, price
        T, option_exercise, 2024-06-03, 2024-06-04, AAA, B, 1, 1
        U, balance_order, 2024-06-03, 2024-06-04, AAA, B, 1, 1
    expect:
      guaranty_applies[T]: false
      guaranty_applies[U]: true

  - name: A trade cannot settle before it is made
    date: 2024-06-03
    working: The dates are the wrong way round.
    inputs:
      trades: |
        trade, trade_date, settlement_date, validated_date, validated_time, reported_date, security, counterparty, quantity, price
        T, 2024-06-03, 2024-05-31, 2024-06-03, 10:05, 2024-06-03, AAA, B, 1, 1
    evaluate: ["guaranty_date[T]"]
    error: cannot settle before

  - name: Nothing settles on a bank holiday, so a trade that settles the day after one is a next-day trade
    date: 2017-10-31
    working: Veterans Day was Friday 11 November 2016, and Columbus Day Monday 9 October 2017.
    inputs:
      trades: |
        trade, trade_date, settlement_date, validated_date, validated_time, reported_date, security, counterparty, quantity, price
        V, 2016-11-10, 2016-11-14, 2016-11-10, 11:00, 2016-11-10, AAA, B, 1, 1
        C, 2017-10-06, 2017-10-10, 2017-10-06, 11:00, 2017-10-06, AAA, B, 1, 1
    expect:
      guaranty_date[V]: 2016-11-10
      guaranty_time[V]: "11:00"
      guaranty_date[C]: 2017-10-06
      guaranty_time[C]: "11:00"

  - name: T+1 skips a bank holiday too, and only the day on which the banks shut
    date: 2018-11-30
    rules_as_of: 2017-10-31
    working: >-
      The banks shut on Monday 9 October 2017, and not on the Mondays either side. Veterans Day was a Saturday in 2017,
      when they opened on the Friday and the Monday, and a Sunday in 2018, when they shut on Monday 12 November.
    inputs:
      trades: |
        trade, trade_date, settlement_date, reported_date, security, counterparty, quantity, price
        A, 2017-09-29, 2017-10-03, 2017-09-29, AAA, Z, 1, 1
        B, 2017-10-06, 2017-10-11, 2017-10-06, AAA, Z, 1, 1
        C, 2017-10-13, 2017-10-17, 2017-10-13, AAA, Z, 1, 1
        D, 2017-11-09, 2017-11-13, 2017-11-09, AAA, Z, 1, 1
        E, 2017-11-10, 2017-11-14, 2017-11-10, AAA, Z, 1, 1
        F, 2018-11-09, 2018-11-14, 2018-11-09, AAA, Z, 1, 1
    expect:
      guaranty_date[A]: 2017-10-02
      guaranty_date[B]: 2017-10-10
      guaranty_date[C]: 2017-10-16
      guaranty_date[D]: 2017-11-10
      guaranty_date[E]: 2017-11-13
      guaranty_date[F]: 2018-11-13
