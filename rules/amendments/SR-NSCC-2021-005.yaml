# yaml-language-server: $schema=../../rulebook/rule-file.schema.json
format: 1
filing: SR-NSCC-2021-005
title: The minimum deposit rises
filed: 2021-04-26
approved: 2021-08-11
release: 34-92640
citation: 86 FR 46043
url: https://www.federalregister.gov/citation/86-FR-46043
url_leads_to: the SEC's approving order
effective:
  date: 2021-09-09
  earliest: 2021-08-11
  status: assumed
  note: The filing's deadline, which we have only at second hand.

amend:
  minimum_deposit:
    status: stated
    basis: We do not hold this filing. A later one gives the amount.
    sources:
      - {in: SR-NSCC-2022-009, at: 'Item 3(a)(ii), "Thresholds in Applying the Charge"'}
    value: $250,000
