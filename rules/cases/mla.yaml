format: 1
title: Margin liquidity adjustment
inputs:
  prices: |
    date, AAA, BBB, repeat
    2015-01-05, 100, 100, 254
  positions: {security: ILLQ, illiquid: true, quantity: 3000000, price: 100}
cases:
  - name: SR-NSCC-2020-016, on its eve, there is no MLA
    date: 2020-10-27
    working: The filing has not yet added the charge.
    expect:
      mla_charge: not in force

  - name: SR-NSCC-2020-016, on its day, a large illiquid position is charged
    date: 2020-10-28
    working: >-
      Impact is 4% x $300m x sqrt($300m / (10% of $1bn)) = $12m x sqrt(3). The one-day charge is the $30m haircut /
      sqrt(3) = $10m x sqrt(3). The charge is ($12m - 0.4 x $10m) x sqrt(3).
    expect:
      mla_charge: $13,856,406.46

  - name: An impact just under 0.4 of the one-day charge
    date: 2023-01-03
    working: One dollar less than $300m takes about 3.5 cents more off the impact than off the threshold.
    inputs:
      positions: {security: ILLQ, illiquid: true, haircut: 0.3, quantity: 1, price: 299999999}
    expect:
      mla_charge: $0

  - name: An impact exactly at 0.4 of the one-day charge
    date: 2023-01-03
    working: Impact is $12m x sqrt(3), and 0.4 of the one-day charge is 0.4 x $90m / sqrt(3), which is the same.
    inputs:
      positions: {security: ILLQ, illiquid: true, haircut: 0.3, quantity: 1, price: 300000000}
    expect:
      mla_charge: $0

  - name: An impact just over 0.4 of the one-day charge
    date: 2023-01-03
    working: >-
      One dollar more than $300m adds 1.5 x 4% x sqrt(3) to the impact and 4% x sqrt(3) to the threshold, a difference
      of $0.0346.
    inputs:
      positions: {security: ILLQ, illiquid: true, haircut: 0.3, quantity: 1, price: 300000001}
    expect:
      mla_charge: $0.03

  - name: A ratio just under 2 is not scaled
    date: 2023-01-03
    working: Impact is $1,500m x sqrt(3) and the one-day charge $750.25m x sqrt(3), so ($1,500m - $300.1m) x sqrt(3).
    inputs:
      positions: {security: ILLQ, illiquid: true, haircut: 0.3001, quantity: 75000000, price: 100}
    expect:
      mla_charge: $2,078,287,764.00

  - name: A ratio of exactly 2 is not scaled
    date: 2023-01-03
    working: >-
      Impact is 4% x $7.5bn x sqrt(75) = $1,500m x sqrt(3), and the one-day charge $750m x sqrt(3). The charge is
      ($1,500m - $300m) x sqrt(3).
    inputs:
      positions: {security: ILLQ, illiquid: true, haircut: 0.3, quantity: 75000000, price: 100}
    expect:
      mla_charge: $2,078,460,969.08

  - name: A ratio just over 2 is scaled
    date: 2023-01-03
    working: The one-day charge is $749.75m x sqrt(3), so ($1,500m - $299.9m) x sqrt(3) x sqrt(2 x 749.75 / 1,500).
    inputs:
      positions: {security: ILLQ, illiquid: true, haircut: 0.2999, quantity: 75000000, price: 100}
    expect:
      mla_charge: $2,078,287,706.26

  - name: A ratio of 4 is scaled by the root of one half
    date: 2023-01-03
    working: The one-day charge is $375m x sqrt(3), so ($1,500m - $150m) x sqrt(3) x sqrt(2 / 4).
    inputs:
      positions: {security: ILLQ, illiquid: true, haircut: 0.15, quantity: 75000000, price: 100}
    expect:
      mla_charge: $1,653,405,576.38

  - name: A market cap one cent under $10 billion is medium
    date: 2023-01-03
    working: >-
      Impact is 1.3% x $90bn x sqrt($90bn / $6bn) = $1,170m x sqrt(15). The VaR charge is gap risk of $9bn, so 0.4 x
      $3bn x sqrt(3) comes off.
    inputs:
      positions: {security: AAA, market_cap: 9999999999.99, quantity: 900000000, price: 100}
    expect:
      mla_charge: $2,452,929,545.98

  - name: A market cap of exactly $10 billion is large
    date: 2023-01-03
    working: Impact is 1% x $90bn x sqrt($90bn / $30bn) = $900m x sqrt(3), less than 0.4 x $3bn x sqrt(3).
    inputs:
      positions: {security: AAA, market_cap: 10000000000, quantity: 900000000, price: 100}
    expect:
      mla_charge: $0

  - name: A market cap one cent over $10 billion is large
    date: 2023-01-03
    working: Impact is 1% x $90bn x sqrt($90bn / $30bn) = $900m x sqrt(3), less than 0.4 x $3bn x sqrt(3).
    inputs:
      positions: {security: AAA, market_cap: 10000000000.01, quantity: 900000000, price: 100}
    expect:
      mla_charge: $0

  - name: The group of large equities
    date: 2023-01-03
    working: >-
      Impact is 1% x $90,000m x sqrt($90,000m / $30,000m) = $900m x sqrt(3). The VaR charge is set so that the one-day
      charge is the same, which leaves 0.6 of it.
    set: {"var_charge[cns]": "$2,700,000,000"}
    inputs:
      positions: {security: AAA, market_cap: 50000000000, quantity: 900000000, price: 100}
    expect:
      mla_charge: $935,307,436.09

  - name: The group of small equities
    date: 2023-01-03
    working: >-
      Impact is 1.6% x $6,000m x sqrt($6,000m / $2,000m) = $96m x sqrt(3). The VaR charge is set so that the one-day
      charge is the same, which leaves 0.6 of it.
    set: {"var_charge[cns]": "$288,000,000"}
    inputs:
      positions: {security: AAA, market_cap: 1000000000, quantity: 60000000, price: 100}
    expect:
      mla_charge: $99,766,126.52

  - name: The group of micro equities
    date: 2023-01-03
    working: >-
      Impact is 2.2% x $900m x sqrt($900m / $300m) = $19.8m x sqrt(3). The VaR charge is set so that the one-day charge
      is the same, which leaves 0.6 of it.
    set: {"var_charge[cns]": "$59,400,000"}
    inputs:
      positions: {security: AAA, market_cap: 100000000, quantity: 9000000, price: 100}
    expect:
      mla_charge: $20,576,763.59

  - name: The group of Treasury ETPs
    date: 2023-01-03
    working: >-
      Impact is 0.5% x $2,400m x sqrt($2,400m / $800m) = $12m x sqrt(3). The VaR charge is set so that the one-day
      charge is the same, which leaves 0.6 of it.
    set: {"var_charge[cns]": "$36,000,000"}
    inputs:
      positions: {security: AAA, asset_class: treasury_etp, quantity: 24000000, price: 100}
    expect:
      mla_charge: $12,470,765.81

  - name: The group of other ETPs
    date: 2023-01-03
    working: >-
      Impact is 1% x $30,000m x sqrt($30,000m / $10,000m) = $300m x sqrt(3). The VaR charge is set so that the one-day
      charge is the same, which leaves 0.6 of it.
    set: {"var_charge[cns]": "$900,000,000"}
    inputs:
      positions: {security: AAA, asset_class: etp, quantity: 300000000, price: 100}
    expect:
      mla_charge: $311,769,145.36

  - name: The group of municipal bonds, which takes in their ETPs
    date: 2023-01-03
    working: >-
      Impact is 0.3% x $3,000m x sqrt($3,000m / $1,000m) = $9m x sqrt(3). The VaR charge is set so that the one-day
      charge is the same, which leaves 0.6 of it.
    set: {"var_charge[cns]": "$27,000,000"}
    inputs:
      positions: {security: AAA, asset_class: municipal_bond_etp, quantity: 30000000, price: 100}
    expect:
      mla_charge: $9,353,074.36

  - name: The group of corporate bonds, which takes in their ETPs
    date: 2023-01-03
    working: >-
      Impact is 0.4% x $10,500m x sqrt($10,500m / $3,500m) = $42m x sqrt(3). The VaR charge is set so that the one-day
      charge is the same, which leaves 0.6 of it.
    set: {"var_charge[cns]": "$126,000,000"}
    inputs:
      positions: {security: AAA, asset_class: corporate_bond_etp, quantity: 105000000, price: 100}
    expect:
      mla_charge: $43,647,680.35

  - name: The group of unit investment trusts
    date: 2023-01-03
    working: >-
      Impact is 0.8% x $30m x sqrt($30m / $10m) = $240,000 x sqrt(3). The one-day charge is the $600,000 haircut /
      sqrt(3), so ($240,000 - 0.4 x $200,000) x sqrt(3).
    inputs:
      positions: {security: UNIT, asset_class: uit, quantity: 300000, price: 100}
    expect:
      mla_charge: $277,128.13

  - name: A bond and a bond ETP share one group
    date: 2023-01-03
    working: >-
      Together they are $3bn, with an impact of 0.3% x $3bn x sqrt(3) = $9m x sqrt(3). A $30m haircut and a $15m VaR
      charge give a one-day charge of $15m x sqrt(3), so ($9m - $6m) x sqrt(3).
    set: {"var_charge[cns]": "$15,000,000"}
    inputs:
      positions: |
        security, asset_class, quantity, price
        MUNI, municipal_bond, 15000000, 100
        AAA, municipal_bond_etp, -15000000, 100
    expect:
      mla_charge: $5,196,152.42

  - name: Spreading an equity group over two names halves its impact
    date: 2023-01-03
    working: >-
      Concentration is 0.5^2 + 0.5^2, so impact is half of 2.2% x $900m x sqrt(3) = $9.9m x sqrt(3). The VaR charge is
      gap risk of $45m, so ($9.9m - 0.4 x $15m) x sqrt(3).
    inputs:
      positions: |
        security, market_cap, quantity, price
        AAA, 100000000, 4500000, 100
        BBB, 100000000, -4500000, 100
    expect:
      mla_charge: $6,754,998.15

  - name: The VaR charge is shared by gross, and one group's slack does not help another
    date: 2023-01-03
    working: >-
      Micro AAA is a third of the gross, so it takes $30m of the VaR charge and pays ($19.8m - 0.4 x $10m) x sqrt(3).
      Large BBB has an impact of $4.4m, under 0.4 x $60m / sqrt(3), and pays nothing.
    set: {"var_charge[cns]": "$90,000,000"}
    inputs:
      positions: |
        security, market_cap, quantity, price
        AAA, 100000000, 9000000, 100
        BBB, 50000000000, 18000000, 100
    expect:
      mla_charge: $27,366,402.76

  - name: A long family-issued position is in no group
    date: 2023-01-03
    working: With no group there is no charge, however large the position.
    inputs:
      positions: {security: ILLQ, illiquid: true, family_issued: true, quantity: 750000000, price: 100}
    expect:
      mla_charge: $0
