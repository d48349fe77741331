# yaml-language-server: $schema=../../rulebook/rule-file.schema.json
format: 1
filing: SR-NSCC-2021-005
title: The minimum deposit rises
filed: 2021-04-26
approved: 2021-08-11
release: 34-92640
effective:
  date: 2021-09-09
  earliest: 2021-08-11
  status: assumed
  note: The filing's deadline, which we have only at second hand.

amend:
  minimum_deposit:
    status: stated
    value: $250,000
