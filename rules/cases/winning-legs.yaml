format: 1
title: Each leg of a comparison, where it decides the figure
inputs:
  securities: |
    security, asset_class, market_cap, illiquid
    JUMP, equity, 50000000000, false
    FLAT, equity, 50000000000, false
    ILLQ, equity, 100000000, true
    ILLB, equity, 100000000, true
  # JUMP doubles on the oldest of the 253 days, and then stays still.
  prices: |
    date, JUMP, FLAT, repeat
    2015-01-02, 50, 100, 1
    2015-01-05, 100, 100, 253
  positions: {security: JUMP, quantity: 10000, price: 100}
cases:
  - name: Gap risk is the highest of the three
    date: 2019-01-02
    working: 10% of $1,000,000 is above the floor of 6%. Flat prices leave the estimates at zero.
    inputs:
      positions: {security: FLAT, quantity: 10000, price: 100}
    expect: {var_charge: "$100,000"}

  - name: The bid-ask spread charge is added to the even estimate when that is the larger
    date: 2021-01-04
    working: 2.33 x sqrt(3) x $1,000,000 / sqrt(253) = $253,720.93, plus 5 bp of $1,000,000.
    expect: {core_parametric: "$254,220.93"}

  - name: The estimate replaces gap risk in the CNS book, and is added to it in the SFT book
    date: 2023-01-03
    working: >-
      In each book the estimate is 2.33 x sqrt(3) x $1,000,000 / sqrt(253) + $500 = $254,220.93, gap risk is $100,000
      and the floor is $60,000.
    inputs:
      positions: |
        book, security, quantity, price
        cns, JUMP, 10000, 100
        sft, JUMP, 10000, 100
    expect:
      var_charge[cns]: $254,220.93
      var_charge[sft]: $354,220.93

  - name: Gap risk is added to an estimate that is above the floor
    date: 2023-11-02
    working: 2.33 x sqrt(3) x $1,000,000 / sqrt(253) + $500 = $254,220.93, plus 10% of $1,000,000.
    expect: {var_charge: "$354,220.93"}

  - name: A surplus is no deficiency while four charges count as cover
    date: 2017-12-29
    working: $112,999 - $100,000 - $10,000 - $2,000 - $1,000 is -$1, which counts as zero.
    inputs:
      history: |
        date, volatility_charge, mark_to_market, mrd, illiquid_charge, market_maker_domination, liquidation_loss
        2017-12-27, 100000, 0, 10000, 2000, 1000, 112999
    expect: {coverage_component: $0}

  - name: A surplus is no deficiency while three charges count as cover
    date: 2018-02-26
    working: $111,999 - $100,000 - $10,000 - $2,000 is -$1, which counts as zero.
    inputs:
      history: |
        date, volatility_charge, mark_to_market, mrd, illiquid_charge, liquidation_loss
        2018-02-22, 100000, 0, 10000, 2000, 111999
    expect: {coverage_component: $0}

  - name: A group that nets in part still pays a higher merged charge, and Balance Orders stay apart
    date: 2023-01-03
    working: >-
      The CNS and SFT books each pay 4% x $160m x sqrt(1.6) - 0.4 x $16m / sqrt(3) = $4,400,389.09. Merged, ILLB cancels
      and $300m pays ($12m - $4m) x sqrt(3) = $13,856,406.46, of which the SFT book bears all but the CNS book's part.
      The Balance Order book pays 4% x $150m x sqrt(1.5) - 0.4 x $15m / sqrt(3).
    inputs:
      positions: |
        book, security, quantity, price
        cns, ILLQ, 1500000, 100
        cns, ILLB, 100000, 100
        sft, ILLQ, 1500000, 100
        sft, ILLB, -100000, 100
        balance_order, ILLQ, 1500000, 100
    expect:
      mla_charge[cns]: $4,400,389.09
      mla_charge[sft]: $9,456,017.37
      mla_charge[balance_order]: $3,884,367.61

  - name: An SFT book alone has nothing to merge with
    date: 2024-01-09
    working: 4% x $150m x sqrt(1.5) - 0.4 x $15m / sqrt(3), with no adjustment.
    inputs:
      positions: {book: sft, security: ILLQ, quantity: 1500000, price: 100}
    expect:
      mla_charge[sft]: $3,884,367.61

  - name: A VaR position with no value takes no share of the VaR charge
    date: 2021-01-04
    working: FLAT is worth nothing, so only ILLQ pays, ($12m - $4m) x sqrt(3).
    inputs:
      positions: |
        security, quantity, price
        FLAT, 100, 0
        ILLQ, 3000000, 100
    expect: {mla_charge: "$13,856,406.46"}
    warns: [A price of zero]

  - name: A default that the deposit covers leaves no loss to allocate
    date: 2024-06-03
    working: >-
      B gained $200,000 on a trade 20% over the market, but the loss of $999,999 is within the deposit of $1,000,000
      (SR-NSCC-2016-005, footnote 26).
    inputs:
      member: {off_market_percentage: 10%, default_loss: 999999, deposit_collected: 1000000}
      trades: |
        trade, security, counterparty, quantity, price, market_price, trade_date, validated_date, settlement_date
        T, AAA, B, 10000, 120, 100, 2024-06-03, 2024-06-03, 2024-06-04
    expect:
      uncovered_default_loss: $0
      loss_allocation[B]: $0

  - name: The minimums top up a small deposit
    date: 2024-06-03
    working: Each book owes 10% of $100,000, and each minimum is $250,000.
    inputs:
      positions: |
        book, security, quantity, price
        cns, ILLQ, 1000, 100
        sft, ILLQ, 1000, 100
    expect:
      minimum_deposit_top_up: $240,000
      sft_minimum_top_up: $240,000

  - name: The minimums add nothing to a large deposit
    date: 2024-06-03
    working: >-
      Each book owes 10% of $3,000,000. Even merged, impact is 4% x $6m x sqrt(0.06), which is under 0.4 x $600,000 /
      sqrt(3), so there is no MLA.
    inputs:
      positions: |
        book, security, quantity, price
        cns, ILLQ, 30000, 100
        sft, ILLQ, 30000, 100
    expect:
      minimum_deposit_top_up: $0
      sft_minimum_top_up: $0
      required_fund_deposit: $600,000
