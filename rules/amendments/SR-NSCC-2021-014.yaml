# yaml-language-server: $schema=../../rulebook/rule-file.schema.json
format: 1
filing: SR-NSCC-2021-014
title: The rule text says that backtesting leaves out backtesting charges already collected
note: It took effect on filing, and changes no figure.
filed: 2021-11-23
approved: 2021-11-23
release: 34-93678
citation: 86 FR 69109
url: https://www.federalregister.gov/citation/86-FR-69109
url_leads_to: the SEC's notice of the filing
effective: {date: 2021-11-23, status: assumed}

amend:
  backtest_deficiencies:
    sources:
      - {in: SR-NSCC-2022-009, at: Item 3(a)(i)}
      - {in: SR-NSCC-2022-009, at: "Item 3(a)(iii), footnote 31"}
      - {in: SR-NSCC-2022-009, at: "Exhibit 5, Procedure XV, section I.(B)(3)"}
    text: >
      Each amount by which a simulated loss went beyond the deposit, not counting any backtesting charge that had
      already been collected.
