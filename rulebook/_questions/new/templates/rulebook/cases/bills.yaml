# `rulebook test --rules .` runs these. Work each figure out from the text of the rules, and never copy it from a run.
format: 1
title: An owner's bill
# These rows serve every case that gives none of its own.
inputs:
  boats: |
    boat, length, nights, kwh
    Tern, 10, 3, 20
cases:
  - name: notice-1, on its eve
    date: 2024-12-31
    working: 10 metres x 3 nights x $2.
    expect: {bill: $60, power_charge: not in force}

  - name: notice-1, on its day
    date: 2025-01-01
    working: 10 metres x 3 nights x $2.50 = $75, and 20 kWh x $0.30 = $6.
    expect: {bill: $81, berth_charge: $75, power_charge: $6}

  - name: A dinghy pays the minimum, and its power is not assessed
    date: 2025-01-01
    inputs:
      boats: {boat: Dab, length: 4}
    working: 4 metres x 1 night x $2.50 = $10, which is $15 short of the minimum.
    expect: {bill: $25, minimum_top_up: $15, power_charge: not assessed}
    incomplete: [bill]

  - name: The berth rate cannot pass $5
    date: 2025-01-01
    set: {berth_rate: $5.01}
    working: One cent over the bound.
    error: berth_rate <= $5
