format: 1
title: MLA on SFT and other positions together
inputs:
  securities: |
    security, asset_class, market_cap, illiquid, diversified_etf
    ILLQ, equity, 100000000, true, false
    UNIT, uit, , false, false
    TINY, equity, 100000000, false, false
    ETFA, etp, , false, true
    AAA, equity, 50000000000, false, false
  prices: |
    date, TINY, ETFA, AAA, repeat
    2015-01-05, 100, 100, 100, 254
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

  - name: The excess by group is taken before scaling
    date: 2024-01-08
    working: >-
      The SFT book's $300m pays $8m x sqrt(3). Before scaling, the CNS book's $900m pays $108m - $12m x sqrt(3), and the
      merged $1,200m pays $80m x sqrt(3) at a ratio of 2.4. The excess is sqrt(2 / 2.4) x ($84m x sqrt(3) - $108m).
    inputs:
      positions: |
        book, security, quantity, price
        cns, ILLQ, 9000000, 100
        sft, ILLQ, 3000000, 100
    expect:
      mla_charge[sft]: $48,082,007.84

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
