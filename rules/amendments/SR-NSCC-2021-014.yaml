# yaml-language-server: $schema=../../rulebook/rule-file.schema.json
format: 1
filing: SR-NSCC-2021-014
title: The rule text says that backtesting leaves out backtesting charges already collected
note: It took effect on filing, and changes no figure.
filed: 2021-11-23
approved: 2021-11-23
release: 34-93678
effective: {date: 2021-11-23, status: assumed}

amend:
  backtest_deficiencies:
    text: >
      Each amount by which a simulated loss went beyond the deposit, not counting any backtesting charge that had
      already been collected.
