format: 1
filing: decree-1
title: Feed is dearer, and scorches are charged
approved: 2001-12-01
effective: {date: 2002-01-01, earliest: 2001-12-01}
amend:
  feed_rate: {status: assumed, value: $3}
add:
  fireproofing:
    section: 6
    status: stated
    sources: [{in: decree-1, at: clause 2}]
    public: true
    optional: true
    per: wing
    part_of: wing_charges
    text: Each scorch mark is painted over.
    formula: $5 * sum(d.scorches for d in residents)
