# yaml-language-server: $schema=../../rulebook/rule-file.schema.json
format: 1
filing: SR-NSCC-2017-015
title: A higher fails charge for Members rated 7
filed: 2017-08-11
approved: 2017-09-29
release: 34-81774
citation: 82 FR 46558
url: https://www.federalregister.gov/citation/82-FR-46558
url_leads_to: the SEC's approving order
effective: {date: 2017-09-29, latest: open, status: assumed}

amend:
  fail_rate:
    status: assumed
    formula: |
      if member.credit_rating <= 4 then fail_rates.rated_1_to_4
      else if member.credit_rating <= 6 then fail_rates.rated_5_or_worse
      else fail_rates.rated_7

  fail_rates:
    status: assumed
    values: {rated_7: 20%}
    range: {rated_7: 10% to 40%}
