format: 1
title: "Cases for <ID>"
# Work each figure out from the filing's words, and never copy it from a run. Add a case on each side of every date
# and threshold. `rulebook test --coverage` lists the branches that have none.
cases:
  - name: "<ID>, on its day"
    date: <DAY>
    # This applies the filing although it is only proposed.
    filing: "<ID>"
    # Give the rows that the formulas read under `inputs`, as `TABLE: {COLUMN: VALUE}` or as CSV text.
    working: 2% of $1,000.
    expect:
      <NAME>_charge: $20
