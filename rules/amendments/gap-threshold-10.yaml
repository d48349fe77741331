# yaml-language-server: $schema=../../rulebook/rule-file.schema.json
format: 1
filing: gap-threshold-10
title: NSCC lowers the concentration threshold for the first time
note: Not a filing. Important Notice a9055 shows that this was the threshold before it.
effective:
  date: 2021-09-24
  earliest: 2018-02-26
  status: assumed
  note: The date was not found. This is the last business day before a9055.

amend:
  concentration_threshold:
    status: stated
    basis: SR-NSCC-2022-015, footnote 14.
    value: 10%
