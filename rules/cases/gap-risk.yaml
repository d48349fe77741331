format: 1
title: Gap risk
inputs:
  securities: |
    security, asset_class, market_cap, index_etf, diversified_etf, family_issued
    AAA, equity, 50000000000, false, false, false
    BBB, equity, 50000000000, false, false, false
    CCC, equity, 50000000000, false, false, false
    KIN, equity, 50000000000, false, false, true
    SECTOR, etp, , true, false, false
    BROAD, etp, , true, true, false
    BOND, corporate_bond, , false, false, false
  prices: |
    date, AAA, BBB, CCC, KIN, SECTOR, BROAD, repeat
    2015-01-05, 100, 100, 100, 100, 100, 100, 254
  positions: |
    security, quantity, price
    AAA, 6000, 100
    BBB, -4000, 100
cases:
  - name: SR-NSCC-2022-015, on its eve, gap risk competes with the floor
    date: 2023-11-01
    working: Gap risk is 10% of $600,000. The floor is 6% of $200,000 + 1.5% of $400,000 = $18,000. The larger counts.
    expect:
      gap_risk: $60,000
      margin_floor: $18,000
      var_charge: $60,000

  - name: SR-NSCC-2022-015, on its day, gap risk on two positions is added to the floor
    date: 2023-11-02
    working: >-
      The filing takes 10% of the largest position and 5% of the second, so $60,000 + $20,000. The floor of $18,000 is
      added.
    expect:
      gap_risk: $80,000
      var_charge: $98,000

  - name: gap-threshold-10, on its eve
    date: 2021-09-23
    working: AAA is 20% of a $1,000,000 book, within the 30% threshold.
    inputs:
      positions: |
        security, quantity, price
        AAA, 2000, 100
        BOND, 8000, 100
    expect:
      concentration_threshold: 30%
      gap_risk: $0

  - name: gap-threshold-10, on its day
    date: 2021-09-24
    working: AAA is 20% of a $1,000,000 book, above the 10% threshold, so 10% of $200,000.
    inputs:
      positions: |
        security, quantity, price
        AAA, 2000, 100
        BOND, 8000, 100
    expect:
      concentration_threshold: 10%
      gap_risk: $20,000

  - name: a9055, on its eve
    date: 2021-09-26
    working: AAA is 8% of a $1,000,000 book, within the 10% threshold.
    inputs:
      positions: |
        security, quantity, price
        AAA, 800, 100
        BOND, 9200, 100
    expect:
      concentration_threshold: 10%
      gap_risk: $0

  - name: a9055, on its day
    date: 2021-09-27
    working: AAA is 8% of a $1,000,000 book, above the 5% threshold, so 10% of $80,000.
    inputs:
      positions: |
        security, quantity, price
        AAA, 800, 100
        BOND, 9200, 100
    expect:
      concentration_threshold: 5%
      gap_risk: $8,000

  - name: SR-NSCC-2022-015, on its eve, the threshold is 5%
    date: 2023-11-01
    working: AAA is 8% of a $1,000,000 book, above the 5% threshold, so 10% of $80,000.
    inputs:
      positions: |
        security, quantity, price
        AAA, 800, 100
        BOND, 9200, 100
    expect:
      concentration_threshold: 5%
      gap_risk: $8,000

  - name: SR-NSCC-2022-015, on its day, the threshold is 10%
    date: 2023-11-02
    working: AAA is 8% of a $1,000,000 book, within the 10% threshold.
    inputs:
      positions: |
        security, quantity, price
        AAA, 800, 100
        BOND, 9200, 100
    expect:
      concentration_threshold: 10%
      gap_risk: $0

  - name: One position one cent under the 30% threshold
    date: 2019-01-02
    working: AAA is $299,999.99 and 30% of the book is $299,999.997, so the threshold is not passed.
    inputs:
      positions: |
        security, quantity, price
        AAA, 1, 299999.99
        BOND, 7000, 100
    expect:
      gap_risk: $0

  - name: One position exactly at the 30% threshold
    date: 2019-01-02
    working: AAA is $300,000.00 and 30% of the book is $300,000, so the threshold is not passed.
    inputs:
      positions: |
        security, quantity, price
        AAA, 1, 300000.00
        BOND, 7000, 100
    expect:
      gap_risk: $0

  - name: One position one cent over the 30% threshold
    date: 2019-01-02
    working: AAA is $300,000.01 and 30% of the book is $300,000.003, so 10% of AAA is charged.
    inputs:
      positions: |
        security, quantity, price
        AAA, 1, 300000.01
        BOND, 7000, 100
    expect:
      gap_risk: $30,000

  - name: One position one cent under the 10% threshold
    date: 2021-09-24
    working: AAA is $99,999.99 and 10% of the book is $99,999.999, so the threshold is not passed.
    inputs:
      positions: |
        security, quantity, price
        AAA, 1, 99999.99
        BOND, 9000, 100
    expect:
      gap_risk: $0

  - name: One position exactly at the 10% threshold
    date: 2021-09-24
    working: AAA is $100,000.00 and 10% of the book is $100,000, so the threshold is not passed.
    inputs:
      positions: |
        security, quantity, price
        AAA, 1, 100000.00
        BOND, 9000, 100
    expect:
      gap_risk: $0

  - name: One position one cent over the 10% threshold
    date: 2021-09-24
    working: AAA is $100,000.01 and 10% of the book is $100,000.001, so 10% of AAA is charged.
    inputs:
      positions: |
        security, quantity, price
        AAA, 1, 100000.01
        BOND, 9000, 100
    expect:
      gap_risk: $10,000

  - name: One position one cent under the 5% threshold
    date: 2022-01-03
    working: AAA is $49,999.99 and 5% of the book is $49,999.9995, so the threshold is not passed.
    inputs:
      positions: |
        security, quantity, price
        AAA, 1, 49999.99
        BOND, 9500, 100
    expect:
      gap_risk: $0

  - name: One position exactly at the 5% threshold
    date: 2022-01-03
    working: AAA is $50,000.00 and 5% of the book is $50,000, so the threshold is not passed.
    inputs:
      positions: |
        security, quantity, price
        AAA, 1, 50000.00
        BOND, 9500, 100
    expect:
      gap_risk: $0

  - name: One position one cent over the 5% threshold
    date: 2022-01-03
    working: AAA is $50,000.01 and 5% of the book is $50,000.0005, so 10% of AAA is charged.
    inputs:
      positions: |
        security, quantity, price
        AAA, 1, 50000.01
        BOND, 9500, 100
    expect:
      gap_risk: $5,000

  - name: Two positions one cent under the 10% threshold
    date: 2024-01-02
    working: AAA and BBB come to $99,999.99 and 10% of the book is $99,999.999, so the threshold is not passed.
    inputs:
      positions: |
        security, quantity, price
        AAA, 600, 100
        BBB, -1, 39999.99
        BOND, 9000, 100
    expect:
      gap_risk: $0

  - name: Two positions exactly at the 10% threshold
    date: 2024-01-02
    working: AAA and BBB come to $100,000.00 and 10% of the book is $100,000, so the threshold is not passed.
    inputs:
      positions: |
        security, quantity, price
        AAA, 600, 100
        BBB, -1, 40000.00
        BOND, 9000, 100
    expect:
      gap_risk: $0

  - name: Two positions one cent over the 10% threshold
    date: 2024-01-02
    working: AAA and BBB come to $100,000.01 and 10% of the book is $100,000.001, so 10% of $60,000 + 5% of $40,000.01.
    inputs:
      positions: |
        security, quantity, price
        AAA, 600, 100
        BBB, -1, 40000.01
        BOND, 9000, 100
    expect:
      gap_risk: $8,000

  - name: Two equal positions are the first and the second, and a third is not charged
    date: 2024-01-02
    working: 10% of $500,000 + 5% of $500,000 = $75,000.
    inputs:
      positions: |
        security, quantity, price
        AAA, 5000, 100
        BBB, -5000, 100
        CCC, 4000, 100
    expect:
      gap_risk: $75,000

  - name: SR-NSCC-2022-015, on its eve, every index ETF is left out
    date: 2023-11-01
    working: AAA is the only position that counts, so 10% of $200,000.
    inputs:
      positions: |
        security, quantity, price
        BROAD, 5000, 100
        SECTOR, 3000, 100
        AAA, 2000, 100
    expect:
      gap_risk: $20,000

  - name: SR-NSCC-2022-015, on its day, only a diversified ETF is left out
    date: 2023-11-02
    working: 10% of SECTOR's $300,000 + 5% of AAA's $200,000 = $40,000.
    inputs:
      positions: |
        security, quantity, price
        BROAD, 5000, 100
        SECTOR, 3000, 100
        AAA, 2000, 100
    expect:
      gap_risk: $40,000

  - name: A long family-issued position counts in the book but is not a gap
    date: 2024-01-02
    working: With KIN the book is $1,000,000, of which AAA is exactly 10%.
    inputs:
      positions: |
        security, quantity, price
        KIN, 9000, 100
        AAA, 1000, 100
    expect:
      gap_risk: $0

  - name: The threshold may be set as high as 30%
    date: 2024-01-02
    working: The two positions are the whole book, so 10% of $600,000 + 5% of $400,000.
    set: {concentration_threshold: 30%}
    expect:
      gap_risk: $80,000

  - name: The haircuts may be set as low as 5% and 2.5%
    date: 2024-01-02
    working: 5% of $600,000 + 2.5% of $400,000 = $40,000.
    set: {gap_haircut_first: 5%, gap_haircut_second: 2.5%}
    expect:
      gap_risk: $40,000

  - name: The second haircut may equal the first
    date: 2024-01-02
    working: 10% of $600,000 + 10% of $400,000 = $100,000.
    set: {gap_haircut_second: 10%}
    expect:
      gap_risk: $100,000

  - name: The threshold may not be set above 30%
    date: 2024-01-02
    working: 30.01% is over the bound.
    set: {concentration_threshold: 30.01%}
    evaluate: [gap_risk]
    error: concentration_threshold

  - name: The haircut may not be set below 10% at first
    date: 2023-11-01
    working: Until SR-NSCC-2022-015 the rule requires at least 10%.
    set: {gap_haircut_first: 9.99%}
    evaluate: [gap_risk]
    error: gap_haircut_first

  - name: The first haircut may not be set below 5%
    date: 2024-01-02
    working: SR-NSCC-2022-015 requires at least 5%.
    set: {gap_haircut_first: 4.99%, gap_haircut_second: 2.5%}
    evaluate: [gap_risk]
    error: gap_haircut_first

  - name: The second haircut may not be set below 2.5%
    date: 2024-01-02
    working: SR-NSCC-2022-015 requires at least 2.5%.
    set: {gap_haircut_second: 2.49%}
    evaluate: [gap_risk]
    error: gap_haircut_second

  - name: The second haircut may not be set above the first
    date: 2024-01-02
    working: 10.01% is more than the first haircut of 10%.
    set: {gap_haircut_second: 10.01%}
    evaluate: [gap_risk]
    error: gap_haircut_second
