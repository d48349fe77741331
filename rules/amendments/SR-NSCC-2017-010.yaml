# yaml-language-server: $schema=../../rulebook/rule-file.schema.json
format: 1
filing: SR-NSCC-2017-010
title: The family-issued charge reaches all Members
approved: 2017-09-07
release: 34-81550
citation: 82 FR 43061
url: https://www.federalregister.gov/citation/82-FR-43061
url_leads_to: the SEC's approving order
effective: {date: 2017-09-07, latest: open, status: assumed}

amend:
  family_issued_applies:
    status: stated
    basis: We do not hold this filing. A later one describes the charge with no limit by rating.
    sources:
      - {in: SR-NSCC-2022-009, at: Item 3(a)(i)}
    text: Every Member pays the charge on its long family-issued positions.
    formula: long_family_issued
