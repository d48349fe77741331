# yaml-language-server: $schema=../../rulebook/rule-file.schema.json
format: 1
filing: SR-NSCC-2022-005
title: The excess capital premium compares the volatility charge with net capital, at a capped ratio
filed: 2022-05-20
approved: 2023-02-01
release: 34-96786
citation: 88 FR 8013
url: https://www.federalregister.gov/citation/88-FR-8013
url_leads_to: the SEC's approving order
effective: {date: 2023-02-01, latest: 2023-04-14, status: assumed}

repeal: premium_supplied_amounts

amend:
  excess_capital_premium:
    basis: We do not hold this filing.
    sources:
      - {in: SR-NSCC-2022-005, at: author and place not recorded}
    text: >
      A surcharge on a Member whose volatility charge is larger than its capital: the excess, times the ratio of the
      two. It takes exigent circumstances for NSCC to collect less; record that by setting the figure.

  premium_ratio:
    status: secondary
    sources:
      - {in: SR-NSCC-2022-005, at: author and place not recorded}
    text: The volatility charge as a multiple of the capital, up to the cap.
    formula: min(premium_base / premium_capital, premium_ratio_cap)

  premium_base:
    status: secondary
    sources:
      - {in: SR-NSCC-2022-005, at: author and place not recorded}
    text: The volatility charge, over all books.
    formula: sum(b.volatility_charge for b in books)

  premium_capital:
    status: secondary
    sources:
      - {in: SR-NSCC-2022-005, at: author and place not recorded}
    formula: member.net_capital
    require:
      - that: premium_capital > $0
        say: The premium needs `net_capital` above zero. Correct it in the member table, or set the premium.

add:
  premium_ratio_cap:
    title: Cap on the premium ratio
    section_of: excess_capital_premium
    status: secondary
    sources:
      - {in: SR-NSCC-2022-005, at: author and place not recorded}
    text: The highest ratio that the premium uses.
    value: 2
