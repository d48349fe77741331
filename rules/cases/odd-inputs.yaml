format: 1
title: Inputs that are incomplete, or that earn a warning
cases:
  - name: A security with too few closes takes a haircut, and is named
    date: 2024-06-03
    working: NEW has no close on any of the 254 dates, so 10% of $100,000.
    inputs:
      positions: {security: NEW, quantity: 1000, price: 100}
      prices: |
        date, AAA, repeat
        2015-01-05, 100, 254
    expect: {haircut_charge: "$10,000"}
    warns: [Too few closes, NEW]

  - name: The premium goes ahead without a fails charge that is not assessed
    date: 2022-01-03
    working: >-
      The fail has no rate without a rating. That leaves 2% of $10,000,000 against capital of $100,000, so ($200,000 -
      $100,000) x 2.
    inputs:
      positions: {security: BOND, asset_class: corporate_bond, quantity: 100000, price: 100, contract_price: 100, fail_age: 1}
      member: {excess_net_capital: 100000}
    expect:
      fails_charge: not assessed
      excess_capital_premium: $200,000
    incomplete: [excess_capital_premium]

  - name: One month of backtests is used, with a warning
    date: 2024-06-03
    working: Three of 20 days are deficient, by $3,000, $2,000 and $1,000. Coverage is 85%, so the third largest is charged.
    inputs:
      backtests: |
        date, deposit, liquidation_loss, repeat
        2024-04-01, 10000, 13000, 1
        2024-04-02, 10000, 12000, 1
        2024-04-03, 10000, 11000, 1
        2024-04-04, 10000, 0, 17
    expect:
      backtesting_charge: $1,000
      backtesting_collected: $1,000
    warns: [only some of the twelve months]

  - name: A simulated loss runs over three days, and a security with no closes adds nothing
    date: 2024-06-04
    working: >-
      From Monday's close to Thursday's, AAA falls 3%, and Friday is too late. The CNS book loses 3% of $100,000, and
      the short in the other book gains 3% of $40,000.
    inputs:
      positions: |
        book, security, quantity, price
        cns, AAA, 1000, 100
        cns, NEW, 1000, 100
        balance_order, AAA, -400, 100
      prices: |
        date, AAA
        2024-06-03, 100
        2024-06-04, 101
        2024-06-05, 99
        2024-06-06, 97
        2024-06-07, 80
    expect:
      book_simulated_loss[cns]: $3,000
      simulated_loss: $1,800
      liquidation_end: 2024-06-06
    warns: [Closes are missing from prices]

  - name: Only an SFT row can be charged as not returned
    date: 2024-06-03
    working: 20% of the SFT row's $100,000, at rating 7. The CNS row's mark has no effect.
    inputs:
      positions: |
        book, security, quantity, price, non_returned
        cns, AAA, 5000, 100, true
        sft, AAA, 1000, 100, true
      member: {credit_rating: 7}
    expect: {non_returned_sft_charge: "$20,000"}
    warns: [outside the SFT book]

  - name: An unreliable basket earns a warning until the rules have a fallback
    date: 2024-01-09
    working: >-
      The ETF stays whole. Impact is 1% x $30bn x sqrt($30bn / $10bn) = $300m x sqrt(3), and the one-day charge is $200m
      x sqrt(3), so ($300m - $80m) x sqrt(3).
    set: {"var_charge[cns]": "$600,000,000"}
    inputs:
      positions: {security: ETFA, asset_class: etp, diversified_etf: true, quantity: 300000000, price: 100}
      baskets: {etf: ETFA, security: AAA, weight: 1, unreliable: true}
      prices: |
        date, ETFA, repeat
        2015-01-05, 100, 254
    expect: {mla_charge: "$381,051,177.67"}
    warns: [no such fallback]

  - name: A trade outside Addendum K has no guaranty under the first rules
    date: 2017-12-28
    working: The guaranty covers CNS and Balance Order trades, and this is neither.
    inputs:
      trades: |
        trade, kind, trade_date, settlement_date, validated_date, validated_time, reported_date, security, counterparty, quantity, price
        T, not_guaranteed, 2017-12-27, 2017-12-29, 2017-12-27, 10:05, 2017-12-27, AAA, B, 1, 1
    expect:
      guaranty_date[T]: not assessed
      guaranty_time[T]: not assessed

  - name: Nor does validation give it one
    date: 2017-12-29
    working: SR-NSCC-2016-005 moves the time of the guaranty, and extends it to no other trade.
    inputs:
      trades: |
        trade, kind, trade_date, settlement_date, validated_date, validated_time, security, counterparty, quantity, price
        T, not_guaranteed, 2017-12-27, 2017-12-29, 2017-12-27, 10:05, AAA, B, 1, 1
    expect:
      guaranty_date[T]: not assessed
      guaranty_time[T]: not assessed

  - name: A trade made after the as-of date is judged, with a warning
    date: 2024-06-03
    working: It is guaranteed when it is validated, on 4 June.
    inputs:
      trades: |
        trade, trade_date, settlement_date, validated_date, security, counterparty, quantity, price
        T, 2024-06-04, 2024-06-05, 2024-06-04, AAA, B, 1, 1
    expect:
      guaranty_date[T]: 2024-06-04
    warns: [Made after the as-of date]

  - name: With no market price, a trade is not cleared of being off the market
    date: 2024-06-03
    working: The proceeds of $1,200,000 are over the minimum, so the answer turns on the missing price.
    inputs:
      member: {off_market_percentage: 10%}
      trades: |
        trade, security, counterparty, quantity, price, trade_date, validated_date, settlement_date
        T, AAA, B, 10000, 120, 2024-06-03, 2024-06-03, 2024-06-04
    expect:
      off_the_market[T]: not assessed

  - name: The hours of the day
    date: 2025-12-15
    working: The morning's deposit is due by 10:00, and monitoring runs from 10:00 to 16:30 (SR-NSCC-2025-005).
    expect:
      morning_deposit_due: "10:00"
      monitoring_hours[start]: "10:00"
      monitoring_hours[end]: "16:30"
