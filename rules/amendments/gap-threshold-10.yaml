# yaml-language-server: $schema=../../rulebook/rule-file.schema.json
format: 1
filing: gap-threshold-10
title: NSCC lowers the concentration threshold to 10 percent
note: Not a filing. Important Notice a9055 shows that this was the threshold before it.
url: https://www.dtcc.com/-/media/Files/pdf/2021/9/27/a9055.pdf
url_leads_to: Important Notice a9055, which ended this threshold
effective:
  date: 2021-09-24
  earliest: 2018-02-26
  status: assumed
  note: The date was not found. This is the last business day before a9055.

amend:
  concentration_threshold:
    status: stated
    sources:
      - {in: SR-NSCC-2022-015, at: footnote 14}
    value: 10%
