format: 1
title: MLA on SFT and other positions together
inputs:
  securities: |
    security, asset_class, market_cap, illiquid, diversified_etf
    ILLQ, equity, 100000000, true, false
    UNIT, uit, , false, false
    TINY, equity, 100000000, false, false
    WEE, equity, 100000000, false, false
    ETFA, etp, , false, true
    AAA, equity, 50000000000, false, false
  prices: |
    date, TINY, WEE, ETFA, AAA, repeat
    2015-01-05, 100, 100, 100, 100, 254
cases:
  - name: The excess of the merged book goes to the SFT book
    date: 2023-01-03
    working: >-
      Each book alone pays 4% x $150m x sqrt(1.5) - 0.4 x $15m / sqrt(3) = $3,884,367.61. Merged, $300m pays ($12m -
      $4m) x sqrt(3) = $13,856,406.46. The SFT book makes up the difference.
    inputs:
      positions: |
        book, security, quantity, price
        cns, ILLQ, 1500000, 100
        sft, ILLQ, 1500000, 100
    expect:
      mla_charge[cns]: $3,884,367.61
      mla_charge[sft]: $9,972,038.85

  - name: Books that cancel earn no rebate when compared group by group
    date: 2023-01-03
    working: The merged book is empty. Each book keeps its own ($12m - $4m) x sqrt(3).
    inputs:
      positions: |
        book, security, quantity, price
        cns, ILLQ, 3000000, 100
        sft, ILLQ, -3000000, 100
    expect:
      mla_charge[cns]: $13,856,406.46
      mla_charge[sft]: $13,856,406.46

  - name: Books that cancel earn no rebate when compared on the total
    date: 2024-01-09
    working: The merged book is empty. Each book keeps its own ($12m - $4m) x sqrt(3).
    inputs:
      positions: |
        book, security, quantity, price
        cns, ILLQ, 3000000, 100
        sft, ILLQ, -3000000, 100
    expect:
      mla_charge[cns]: $13,856,406.46
      mla_charge[sft]: $13,856,406.46

  - name: SR-NSCC-2023-011, on its eve, Balance Orders are not merged
    date: 2024-01-08
    working: There is no CNS row, so the SFT book pays its own 4% x $150m x sqrt(1.5) - 0.4 x $15m / sqrt(3).
    inputs:
      positions: |
        book, security, quantity, price
        balance_order, ILLQ, 1500000, 100
        sft, ILLQ, 1500000, 100
    expect:
      mla_charge[sft]: $3,884,367.61

  - name: SR-NSCC-2023-011, on its day, Balance Orders are merged
    date: 2024-01-09
    working: The merged book pays $8m x sqrt(3) = $13,856,406.46, of which the Balance Order book bears $3,884,367.61.
    inputs:
      positions: |
        book, security, quantity, price
        balance_order, ILLQ, 1500000, 100
        sft, ILLQ, 1500000, 100
    expect:
      mla_charge[sft]: $9,972,038.85

  - name: SR-NSCC-2023-011, on its eve, the comparison is group by group
    date: 2024-01-08
    working: >-
      Each book pays $3,884,367.61 on ILLQ and $160,000 x sqrt(3) on UNIT. Merged, ILLQ pays $8m x sqrt(3) and UNIT
      nothing. The SFT book adds the excess on ILLQ, $8m x sqrt(3) - 2 x $3,884,367.61, to its own charges.
    inputs:
      positions: |
        book, security, quantity, price
        cns, ILLQ, 1500000, 100
        sft, ILLQ, 1500000, 100
        cns, UNIT, 300000, 100
        sft, UNIT, -300000, 100
    expect:
      mla_charge[sft]: $10,249,166.98

  - name: SR-NSCC-2023-011, on its day, the comparison is on the total
    date: 2024-01-09
    working: >-
      The saving on UNIT now counts. The SFT book pays the merged $8m x sqrt(3), less the CNS book's $3,884,367.61 and
      $160,000 x sqrt(3).
    inputs:
      positions: |
        book, security, quantity, price
        cns, ILLQ, 1500000, 100
        sft, ILLQ, 1500000, 100
        cns, UNIT, 300000, 100
        sft, UNIT, -300000, 100
    expect:
      mla_charge[sft]: $9,694,910.72

  - name: Each group's charge is compared at its own book's scale
    date: 2024-01-08
    working: >-
      The merged $1,200m pays sqrt(2 / 2.4) x $80m x sqrt(3). The SFT book bears all of that but the CNS book's sqrt(2 x
      30 x sqrt(3) / 108) x ($108m - $12m x sqrt(3)).
    inputs:
      positions: |
        book, security, quantity, price
        cns, ILLQ, 9000000, 100
        sft, ILLQ, 3000000, 100
    expect:
      mla_charge[sft]: $40,937,722.92

  - name: Where nothing nets, the merged charge governs although it is lower
    date: 2023-06-01
    working: >-
      Rule 56, footnote 3. Merged, the impact is 2.2% x $18bn x sqrt(60) x 0.5 and the VaR charge is the floor of
      $1,080m. The ratio is 2.4597, so sqrt(2 / 2.4597) x ($1,533.70m - 0.4 x $1,080m / sqrt(3)).
    inputs:
      positions: |
        book, security, quantity, price
        cns, TINY, 90000000, 100
        sft, WEE, 90000000, 100
    expect:
      mla_charge: $1,158,078,323.01

  - name: Where one share nets, the group pays the greater
    date: 2023-06-01
    working: >-
      The books' own charges are the greater. Each impact is 2.2% x $9bn x sqrt(30), and with VaR charges of $900m and
      $1,440m they pay $858.2m and $751.9m, against $1,158.1m merged.
    inputs:
      positions: |
        book, security, quantity, price
        cns, TINY, 90000000, 100
        sft, WEE, 90000000, 100
        sft, TINY, -1, 100
    expect:
      merged_mla_excess: $0

  - name: A lower merged charge takes the SFT book to zero and no further
    date: 2023-06-01
    working: >-
      Merged with $1bn of another name, the impact is 2.2% x $10bn x sqrt(100 / 3) x 0.82 = $1,041.5m against the CNS
      book's own $1,084.5m, on the same VaR charge of $900m. So the merged charge is under the CNS book's alone.
    inputs:
      positions: |
        book, security, quantity, price
        cns, TINY, 90000000, 100
        sft, WEE, 10000000, 100
    expect:
      mla_charge[sft]: $0

  - name: The excess on the total is taken after scaling
    date: 2024-01-09
    working: >-
      The merged book pays sqrt(2 / 2.4) x $80m x sqrt(3). The SFT book bears all of that but the CNS book's sqrt(2 x 30
      x sqrt(3) / 108) x ($108m - $12m x sqrt(3)).
    inputs:
      positions: |
        book, security, quantity, price
        cns, ILLQ, 9000000, 100
        sft, ILLQ, 3000000, 100
    expect:
      mla_charge[sft]: $40,937,722.92

  - name: The merged book has the VaR charge of a CNS book
    date: 2023-01-03
    working: >-
      Merged, the VaR charge is gap risk of $90m with no floor added, so it pays ($19.8m - $12m) x sqrt(3). The CNS book
      pays $9.9m x sqrt(1.5) - $6m x sqrt(3). The SFT book, with a VaR charge of $72m, pays only the difference.
    inputs:
      positions: |
        book, security, quantity, price
        cns, TINY, 4500000, 100
        sft, TINY, 4500000, 100
    expect:
      mla_charge[cns]: $1,732,669.38
      mla_charge[sft]: $11,777,326.92

  - name: An ETF that is charged only when the books are merged
    date: 2025-12-15
    working: >-
      Alone, each impact is 1% x sqrt(1.5) of gross, under 0.4 x 6% / sqrt(3). Merged, $30bn pays ($300m - 0.4 x $600m)
      x sqrt(3).
    inputs:
      positions: |
        book, security, quantity, price
        cns, ETFA, 150000000, 100
        sft, ETFA, 150000000, 100
    expect:
      mla_charge[cns]: $0
      mla_charge[sft]: $103,923,048.45

  - name: The merged book may redeem its ETFs too
    date: 2025-12-15
    working: As $30bn of a large equity, the merged impact is $300m, under 0.4 x $600m x sqrt(3).
    inputs:
      positions: |
        book, security, quantity, price
        cns, ETFA, 150000000, 100
        sft, ETFA, 150000000, 100
      baskets: {etf: ETFA, security: AAA, weight: 1}
    expect:
      mla_charge: $0
