format: 1
title: Backtesting charge
inputs:
  positions: {security: BOND, asset_class: corporate_bond, quantity: 1000, price: 100}
cases:
  - name: Two deficiencies in 250 observations
    date: 2023-01-03
    working: SR-NSCC-2022-009 puts a Member below the target at more than two deficiency days. 248 / 250 = 99.2%.
    inputs:
      backtests: |
        date, deposit, liquidation_loss, repeat
        2022-01-03, 1000, 0, 248
        2022-12-19, 1000, 1900, 1
        2022-12-20, 1000, 1500, 1
    expect:
      backtest_coverage: 99.2%
      backtesting_charge: $0

  - name: Three deficiencies in 250 observations
    date: 2023-01-03
    working: 247 / 250 = 98.8%. The deficiencies are $900, $200 and $500, and the third largest is charged.
    inputs:
      backtests: |
        date, deposit, liquidation_loss, repeat
        2022-01-03, 1000, 0, 247
        2022-12-19, 1000, 1900, 1
        2022-12-20, 1000, 1200, 1
        2022-12-21, 1000, 1500, 1
    expect:
      backtest_coverage: 98.8%
      backtesting_charge: $200

  - name: Below the target with fewer than three deficiencies
    date: 2023-01-03
    working: 98 / 100 = 98%, but there is no third deficiency to charge.
    inputs:
      backtests: |
        date, deposit, liquidation_loss, repeat
        2022-01-03, 1000, 0, 98
        2022-12-19, 1000, 1900, 2
    expect:
      backtest_coverage: 98%
      backtesting_charge: $0

  - name: A loss one cent under the deposit is covered
    date: 2023-01-03
    working: Two rows of four are deficient.
    inputs:
      backtests: |
        date, deposit, liquidation_loss, repeat
        2022-12-01, 1000, 0, 1
        2022-12-02, 1000, 999.99, 1
        2022-12-05, 1000, 1900, 2
    expect:
      backtest_coverage: 50%
      backtesting_charge: $0

  - name: A loss equal to the deposit is covered
    date: 2023-01-03
    working: Two rows of four are deficient.
    inputs:
      backtests: |
        date, deposit, liquidation_loss, repeat
        2022-12-01, 1000, 0, 1
        2022-12-02, 1000, 1000, 1
        2022-12-05, 1000, 1900, 2
    expect:
      backtest_coverage: 50%
      backtesting_charge: $0

  - name: A loss one cent over the deposit is deficient
    date: 2023-01-03
    working: Three rows of four are deficient, the smallest by one cent.
    inputs:
      backtests: |
        date, deposit, liquidation_loss, repeat
        2022-12-01, 1000, 0, 1
        2022-12-02, 1000, 1000.01, 1
        2022-12-05, 1000, 1900, 2
    expect:
      backtest_coverage: 25%
      backtesting_charge: $0.01

  - name: The day before the twelve months is left out
    date: 2023-03-15
    working: The window is March 2022 to February 2023. It holds only the two deficiencies of June.
    inputs:
      backtests: |
        date, deposit, liquidation_loss, repeat
        2022-06-01, 1000, 1900, 2
        2022-02-28, 1000, 1200, 1
    expect:
      backtesting_charge: $0

  - name: The first day of the twelve months counts
    date: 2023-03-15
    working: The window is March 2022 to February 2023. It holds three deficiencies, of which the smallest is $200.
    inputs:
      backtests: |
        date, deposit, liquidation_loss, repeat
        2022-06-01, 1000, 1900, 2
        2022-03-01, 1000, 1200, 1
    expect:
      backtesting_charge: $200

  - name: The last day of the twelve months counts
    date: 2023-03-15
    working: The window is March 2022 to February 2023. It holds three deficiencies, of which the smallest is $200.
    inputs:
      backtests: |
        date, deposit, liquidation_loss, repeat
        2022-06-01, 1000, 1900, 2
        2023-02-28, 1000, 1200, 1
    expect:
      backtesting_charge: $200

  - name: The first day of the as-of month is left out
    date: 2023-03-15
    working: The window is March 2022 to February 2023. It holds only the two deficiencies of June.
    inputs:
      backtests: |
        date, deposit, liquidation_loss, repeat
        2022-06-01, 1000, 1900, 2
        2023-03-01, 1000, 1200, 1
    expect:
      backtesting_charge: $0

  - name: SR-NSCC-2021-014, on its eve
    date: 2021-11-22
    working: The $300 already collected is no cover, so each of three rows is deficient by $900 - ($1,000 - $300).
    inputs:
      backtests: |
        date, deposit, backtesting_charge, liquidation_loss, repeat
        2021-06-01, 1000, 300, 900, 3
    expect:
      backtesting_charge: $200

  - name: SR-NSCC-2021-014, on its day
    date: 2021-11-23
    working: The filing changes only the wording, so the charge is still $900 - ($1,000 - $300).
    inputs:
      backtests: |
        date, deposit, backtesting_charge, liquidation_loss, repeat
        2021-06-01, 1000, 300, 900, 3
    expect:
      backtesting_charge: $200
