# yaml-language-server: $schema=../../rulebook/rule-file.schema.json
format: 1
filing: SR-NSCC-2025-013
title: The fails charge goes by age, on short positions only
filed: 2025-09-05
approved: 2025-11-25
release: 34-104270
citation: 90 FR 55198
url: https://www.federalregister.gov/citation/90-FR-55198
url_leads_to: the SEC's approving order
effective: {date: 2025-12-15, order: 2, status: secondary}

repeal: fail_rates

amend:
  fails:
    status: secondary
    sources:
      - {in: SR-NSCC-2025-013, at: author and place not recorded}
    text: The short CNS rows that are past their settlement date.
    formula: r for r in book_rows if book == "cns" and r.fail_age > 0 and r.quantity < 0

  fail_rate:
    status: secondary
    sources:
      - {in: SR-NSCC-2025-013, at: author and place not recorded}
    text: The rate for a fail, by its age in business days.
    formula: |
      if fail_age <= 4 then fail_age_rates.days_1_to_4
      else if fail_age <= 10 then fail_age_rates.days_5_to_10
      else if fail_age <= 20 then fail_age_rates.days_11_to_20
      else fail_age_rates.older

add:
  fail_age_rates:
    title: Fail rates by age
    section_of: fails_charge
    status: secondary
    sources:
      - {in: SR-NSCC-2025-013, at: author and place not recorded}
    text: The rates of the fails charge.
    values: {days_1_to_4: 5%, days_5_to_10: 15%, days_11_to_20: 20%, older: 100%}
