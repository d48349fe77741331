# An amendment gives only what changes. `rulebook diff notice-1 --rules .` shows it.
format: 1
filing: notice-1
title: Berths cost more, and shore power is charged
approved: 2024-11-15
effective: {date: 2025-01-01, status: stated}

amend:
  berth_rate:
    # A new value does not inherit the old one's status or sources.
    status: stated
    sources: [{in: notice-1, at: paragraph 1}]
    value: $2.50

add:
  power_charge:
    section: "3"
    status: stated
    sources: [{in: notice-1, at: paragraph 2}]
    public: true
    part_of: charges
    # If a boat has no `kwh`, this line is "not assessed" and the bill is marked incomplete.
    optional: true
    text: Shore power is paid for by the kilowatt-hour.
    formula: cents(power_rate * sum(b.kwh for b in boats))

  power_rate:
    section_of: power_charge
    status: stated
    sources: [{in: notice-1, at: paragraph 2}]
    text: The price of one kilowatt-hour.
    value: $0.30
