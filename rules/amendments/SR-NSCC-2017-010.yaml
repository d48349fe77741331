# yaml-language-server: $schema=../../rulebook/rule-file.schema.json
format: 1
filing: SR-NSCC-2017-010
title: The family-issued charge reaches all Members
approved: 2017-09-07
release: 34-81550
effective: {date: 2017-09-07, latest: open, status: assumed}

amend:
  family_issued_applies:
    status: stated
    text: Every Member pays the charge on its long family-issued positions.
    formula: long_family_issued
