format: 1
title: Intraday backtesting charge
inputs:
  positions: {security: BOND, asset_class: corporate_bond, quantity: 1000, price: 100}
  backtests: |
    date, slice, deposit, liquidation_loss, repeat
    2017-06-01, intraday, 1000, 1400, 5
    2022-06-01, intraday, 1000, 1700, 5
cases:
  - name: SR-NSCC-2016-005, on its eve, there is no intraday backtesting
    date: 2017-12-28
    working: The filing has not yet added the charge.
    expect:
      intraday_backtesting_charge: not in force

  - name: SR-NSCC-2016-005, on its day, the fifth largest deficiency is charged
    date: 2017-12-29
    working: The five rows of June 2017 are each deficient by $400.
    expect:
      intraday_backtesting_charge: $400

  - name: SR-NSCC-2022-009, on its eve, intraday backtesting is still charged
    date: 2023-03-26
    working: The five rows of June 2022 are each deficient by $700.
    expect:
      intraday_backtesting_charge: $700

  - name: SR-NSCC-2022-009, on its day, intraday backtesting is repealed
    date: 2023-03-27
    working: The intraday volatility charge takes its place.
    expect:
      intraday_backtesting_charge: not in force

  - name: Six deficiencies in 500 observations
    date: 2023-01-03
    working: >-
      Footnote 21 of SR-NSCC-2016-005. 494 / 500 = 98.8%, and the fifth largest of $600, $500, $400, $300, $200 and $100
      is charged.
    inputs:
      backtests: |
        date, slice, deposit, liquidation_loss, repeat
        2022-01-03, intraday, 1000, 0, 247
        2022-01-03, intraday, 1000, 0, 247
        2022-12-19, intraday, 1000, 1600, 1
        2022-12-19, intraday, 1000, 1500, 1
        2022-12-20, intraday, 1000, 1400, 1
        2022-12-20, intraday, 1000, 1300, 1
        2022-12-21, intraday, 1000, 1200, 1
        2022-12-21, intraday, 1000, 1100, 1
    expect:
      intraday_backtest_coverage: 98.8%
      intraday_backtesting_charge: $200

  - name: The same 500 observations with the charge added to the deposit
    date: 2023-01-03
    working: >-
      With $200 more on deposit, four rows stay deficient. 496 / 500 is the 99.2% of footnote 21 of SR-NSCC-2016-005.
    inputs:
      backtests: |
        date, slice, deposit, liquidation_loss, repeat
        2022-01-03, intraday, 1200, 0, 247
        2022-01-03, intraday, 1200, 0, 247
        2022-12-19, intraday, 1200, 1600, 1
        2022-12-19, intraday, 1200, 1500, 1
        2022-12-20, intraday, 1200, 1400, 1
        2022-12-20, intraday, 1200, 1300, 1
        2022-12-21, intraday, 1200, 1200, 1
        2022-12-21, intraday, 1200, 1100, 1
    expect:
      intraday_backtest_coverage: 99.2%
      intraday_backtesting_charge: $0

  - name: Coverage one row short of 99%
    date: 2023-01-03
    working: 494 / 499 = 98.998%, so the fifth deficiency of $300 is charged.
    inputs:
      backtests: |
        date, slice, deposit, liquidation_loss, repeat
        2022-01-03, intraday, 1000, 0, 249
        2022-01-03, intraday, 1000, 0, 245
        2022-12-12, intraday, 1000, 1300, 5
    expect:
      intraday_backtesting_charge: $300

  - name: Coverage of exactly 99%
    date: 2023-01-03
    working: 495 / 500 is not below the target.
    inputs:
      backtests: |
        date, slice, deposit, liquidation_loss, repeat
        2022-01-03, intraday, 1000, 0, 250
        2022-01-03, intraday, 1000, 0, 245
        2022-12-12, intraday, 1000, 1300, 5
    expect:
      intraday_backtesting_charge: $0
      intraday_backtest_coverage: 99%

  - name: Coverage one row above 99%
    date: 2023-01-03
    working: 496 / 501 = 99.002%.
    inputs:
      backtests: |
        date, slice, deposit, liquidation_loss, repeat
        2022-01-03, intraday, 1000, 0, 251
        2022-01-03, intraday, 1000, 0, 245
        2022-12-12, intraday, 1000, 1300, 5
    expect:
      intraday_backtesting_charge: $0

  - name: Each slice is tested on its own
    date: 2023-01-03
    working: Three start-of-day deficiencies give a third largest of $200. Four intraday deficiencies have no fifth.
    inputs:
      backtests: |
        date, slice, deposit, liquidation_loss, repeat
        2022-06-01, start_of_day, 1000, 1200, 3
        2022-06-01, intraday, 1000, 1700, 4
    expect:
      backtesting_charge: $200
      intraday_backtesting_charge: $0

  - name: A slice with no rows is not assessed
    date: 2023-01-03
    working: Every row is an intraday row.
    expect:
      backtesting_charge: not assessed
      intraday_backtesting_charge: $700
