# yaml-language-server: $schema=../../rulebook/rule-file.schema.json
format: 1
filing: a9055
title: NSCC lowers the concentration threshold again
release: Important Notice a9055 of 2021-09-27
citation: NSCC Important Notice a9055
url: https://www.dtcc.com/-/media/Files/pdf/2021/9/27/a9055.pdf
url_leads_to: the notice
effective: {date: 2021-09-27, status: assumed, note: The date of the notice.}

amend:
  concentration_threshold:
    status: stated
    sources:
      - {in: SR-NSCC-2022-015, at: footnote 14}
    value: 5%
