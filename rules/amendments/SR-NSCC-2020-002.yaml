# yaml-language-server: $schema=../../rulebook/rule-file.schema.json
format: 1
filing: SR-NSCC-2020-002
title: Family-issued rates no longer depend on the Member's rating
approved: 2020-03-27
release: 34-88494
citation: 85 FR 18615
url: https://www.federalregister.gov/citation/85-FR-18615
url_leads_to: the SEC's approving order
effective: {date: 2020-03-27, latest: open, status: assumed}

repeal: family_issued_lower_rates

amend:
  family_issued_rate:
    status: secondary
    sources:
      - {in: SR-NSCC-2020-002, at: author and place not recorded}
    text: The rate for a position, by its kind.
    formula: family_issued_rates[family_issued_kind]

  family_issued_rates:
    status: secondary
    sources:
      - {in: SR-NSCC-2020-002, at: author and place not recorded}
    text: The rates for all Members.
