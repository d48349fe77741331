# yaml-language-server: $schema=../../rulebook/rule-file.schema.json
format: 1
filing: a9055
title: NSCC lowers the concentration threshold again
release: Important Notice a9055 of 2021-09-27
effective: {date: 2021-09-27, status: assumed, note: The date of the notice.}

amend:
  concentration_threshold:
    status: stated
    basis: SR-NSCC-2022-015, footnote 14.
    value: 5%
