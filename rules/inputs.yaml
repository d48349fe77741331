# yaml-language-server: $schema=../rulebook/rule-file.schema.json
format: 1
inputs:
  positions:
    text: The unsettled positions that feed the morning's deposit. A security may be spread over several rows.
    dates: same_day
    same: {price: security}
    synonyms: [position, holdings]
    sign:
      column: side
      text: Long or short, where quantities have no sign.
      synonyms: [long/short, l/s, long or short, long short indicator, direction]
      of: quantity
      positive: [long, l, buy, b]
      negative: [short, s, sell, sell short]
    total:
      column: market_value
      text: Quantity times price, in place of the price. It may be unsigned.
      synonyms: [mkt value, mkt val, market val, mv]
      of: price
      times: quantity
    warn_repeats: {}
    calendar:
      market: NYSE
      closed:
        "2016": 01-01 01-18 02-15 03-25 05-30 07-04 09-05 11-24 12-26
        "2017": 01-02 01-16 02-20 04-14 05-29 07-04 09-04 11-23 12-25
        "2018": 01-01 01-15 02-19 03-30 05-28 07-04 09-03 11-22 12-05 12-25
        "2019": 01-01 01-21 02-18 04-19 05-27 07-04 09-02 11-28 12-25
        "2020": 01-01 01-20 02-17 04-10 05-25 07-03 09-07 11-26 12-25
        "2021": 01-01 01-18 02-15 04-02 05-31 07-05 09-06 11-25 12-24
        "2022": 01-17 02-21 04-15 05-30 06-20 07-04 09-05 11-24 12-26
        "2023": 01-02 01-16 02-20 04-07 05-29 06-19 07-04 09-04 11-23 12-25
        "2024": 01-01 01-15 02-19 03-29 05-27 06-19 07-04 09-02 11-28 12-25
        "2025": 01-01 01-09 01-20 02-17 04-18 05-26 06-19 07-04 09-01 11-27 12-25
        "2026": 01-01 01-19 02-16 04-03 05-25 06-19 07-03 09-07 11-26 12-25
        "2027": 01-01 01-18 02-15 03-26 05-31 06-18 07-05 09-06 11-25 12-24
        "2028": 01-17 02-21 04-14 05-29 06-19 07-04 09-04 11-23 12-25
    starter: |
      security,quantity,price,contract_price
      EXAMPLE-A,50000,40.00,40.25
      EXAMPLE-B,-12000,125.00,124.50
      EXAMPLE-C,80000,8.00,8.00
    columns:
      security:
        type: text
        required: true
        text: Any identifier, spelt the same way in every table.
        identifier: true
        synonyms: [ticker, symbol, ticker symbol, holding ticker, cusip, isin, identifier, security id, security identifier]
      quantity:
        type: number
        required: true
        text: Positive when long, negative when short.
        synonyms: [shares, qty, shares held, shares/par value, share quantity, net quantity, units, quantity (fails)]
      price:
        type: money
        required: true
        at_least: 0
        text: The market price of one unit of quantity.
        synonyms: [market price, last price, closing price, close, unit price, px]
      book: {type: choice, options: [cns, balance_order, sft], default: cns, text: The service that clears it.}
      contract_price:
        type: money
        at_least: 0
        text: The price at which it is to settle. Mark-to-market needs it.
        synonyms: [trade price, settlement price]
      fail_age:
        type: whole
        default: 0
        at_least: 0
        text: Business days since it should have settled.
        synonyms: [days failing, fail days]
      non_returned: {type: boolean, default: false, text: An SFT whose securities were not returned when due.}

  securities:
    text: What each security is. One that is not listed takes the defaults.
    shape: keyed
    key: security
    unlisted: defaults
    may_stand_in: positions
    synonyms: [security master]
    starter: |
      security,asset_class,market_cap
      EXAMPLE-A,equity,25000000000
      EXAMPLE-B,etp,
      EXAMPLE-C,equity,900000000
    columns:
      security:
        type: text
        required: true
        text: The identifier used in positions.
        identifier: true
        synonyms: [ticker, symbol, ticker symbol, holding ticker, cusip, isin, identifier, security id, security identifier]
      asset_class:
        type: choice
        options: [equity, etp, treasury_etp, corporate_bond_etp, municipal_bond_etp, corporate_bond, municipal_bond, uit]
        default: equity
        spellings:
          equity: [equities, stock, common stock]
          etp: [etf]
          corporate_bond: [corporate bonds]
          municipal_bond: [municipal bonds, muni]
        text: ETP is exchange-traded product, and UIT is unit investment trust.
      market_cap:
        type: money
        at_least: 0
        text: An equity's market capitalization in dollars.
        synonyms: [market capitalization, market capitalisation, mkt cap]
      illiquid: {type: boolean, default: false, text: An Illiquid Security under NSCC's Rule 1.}
      family_issued: {type: boolean, default: false, text: Issued by the Member or an affiliate.}
      index_etf: {type: boolean, default: false, text: Left out of gap risk until SR-NSCC-2022-015.}
      diversified_etf: {type: boolean, default: false, text: Left out of gap risk from SR-NSCC-2022-015.}
      haircut: {type: rate, at_most: 100%, text: "NSCC's rate for this security, if it takes a haircut."}

  prices:
    text: Adjusted closes, for the VaR. Give these three columns, or `date` and then a column for each security.
    shape: panel
    synonyms: [price history, closes]
    warn_series: {held_in: [positions, intraday], last_dates: 254, jump: 1.9, stale_dates: 10, gap_days: 7}
    starter: |
      EXAMPLE-A,EXAMPLE-B,EXAMPLE-C
      40.00,125.00,8.00
      40.60,125.90,7.80
      39.80,124.70,8.10
      39.30,124.10,8.25
      40.20,125.40,7.95
    columns:
      date:
        type: date
        required: true
        text: The trading day.
        synonyms: [trade date, price date, as of date, timestamp]
      security:
        type: text
        required: true
        text: The identifier used in positions.
        identifier: true
        synonyms: [ticker, symbol, ticker symbol, holding ticker, cusip, isin, identifier, security id, security identifier]
      close:
        type: number
        required: true
        above: 0
        text: Adjusted for splits and dividends. Blank where there is none.
        preferred: [Adj Close, adjusted close, adjusted]
        synonyms: [price, closing price, close price, close/last, last, px last]

  member:
    text: The Member's standing, and the amounts that have no public formula.
    shape: row
    dates: latest
    synonyms: [members]
    starter: |
      member,credit_rating,excess_net_capital,net_capital
      EXAMPLE,3,20000000,25000000
    columns:
      credit_rating:
        type: whole
        at_least: 1
        at_most: 7
        text: NSCC's rating, from 1 (strongest) to 7.
        synonyms: [rating, crrm rating]
      excess_net_capital: {type: money, text: For the excess capital premium until SR-NSCC-2022-005.}
      net_capital: {type: money, text: For the premium from SR-NSCC-2022-005. A bank gives its equity capital.}
      specified_activity_charge: {type: money, at_least: 0, text: As charged by NSCC.}
      market_maker_domination: {type: money, at_least: 0, text: As charged by NSCC.}
      illiquid_charge: {type: money, at_least: 0, text: As charged by NSCC.}
      id_net_mark_to_market: {type: money, at_least: 0, text: As charged by NSCC.}
      special_charge: {type: money, at_least: 0, text: As charged by NSCC.}
      watch_list_deposit: {type: money, at_least: 0, text: As charged by NSCC.}
      bank_holiday_charge: {type: money, at_least: 0, text: As charged by NSCC.}
      sft_special_charge: {type: money, at_least: 0, text: As charged by NSCC on SFT positions.}
      off_market_percentage: {type: rate, above: 0, at_most: 100%, text: For trades that give none of their own.}
      default_loss: {type: money, text: NSCC's loss in liquidating the whole portfolio of a defaulted Member.}
      deposit_collected: {type: money, at_least: 0, text: The deposit that NSCC held when the Member defaulted.}

  history:
    text: Each book's figures on earlier days, for MRD and the coverage component. They are used as given.
    dates: earlier
    key: [date, book]
    columns:
      date: {type: date, required: true, text: The business day., synonyms: [business date, as of date]}
      book: {type: choice, options: [cns, balance_order, sft], default: cns, text: The book.}
      volatility_charge: {type: money, required: true, at_least: 0, text: That morning's charge.}
      mark_to_market: {type: money, required: true, at_least: 0, text: "That morning's charge, with ID Net's if any."}
      mrd: {type: money, default: 0, at_least: 0, text: That morning's charge.}
      illiquid_charge: {type: money, default: 0, at_least: 0, text: That morning's charge.}
      market_maker_domination: {type: money, default: 0, at_least: 0, text: That morning's charge.}
      liquidation_loss: {type: money, text: "The simulated loss on that day's book: a gain is negative. Blank until known."}

  backtests:
    text: The Member's backtesting observations.
    dates: earlier
    synonyms: [backtest, backtesting]
    warn_repeats: {of: date, where: {slice: start_of_day}}
    columns:
      date: {type: date, required: true, text: The business day., synonyms: [business date, as of date]}
      slice: {type: choice, options: [start_of_day, intraday], default: start_of_day, text: Which portfolio was tested.}
      deposit: {type: money, required: true, at_least: 0, text: The deposit required at that point.}
      backtesting_charge: {type: money, default: 0, at_least: 0, text: The part of it that was a backtesting charge.}
      liquidation_loss: {type: money, required: true, text: "The simulated loss: a gain is negative."}

  intraday:
    text: Snapshots through the day. Each holds all the positions at its time, fails included, not only what changed.
    dates: same_day
    sign:
      column: side
      text: Long or short, where quantities have no sign.
      synonyms: [long/short, l/s, long or short, long short indicator, direction]
      of: [quantity, settled_quantity]
      positive: [long, l, buy, b]
      negative: [short, s, sell, sell short]
    warn_repeats: {}
    columns:
      time: {type: time, required: true, text: Eastern time., synonyms: [snapshot time]}
      book: {type: choice, options: [cns, balance_order, sft], default: cns, text: The book.}
      security:
        type: text
        required: true
        text: The identifier used in positions.
        identifier: true
        synonyms: [ticker, symbol, ticker symbol, holding ticker, cusip, isin, identifier, security id, security identifier]
      quantity:
        type: number
        required: true
        text: Positive when long, negative when short.
        synonyms: [shares, qty, units]
      price:
        type: money
        required: true
        at_least: 0
        text: The latest market price.
        warn_zero: true
        synonyms: [market price, last price, latest price]
      marked_price:
        type: money
        required: true
        at_least: 0
        text: NSCC's most recent mark, or the price of a trade made since.
        warn_zero: true
        synonyms: [last mark]
      settled_quantity: {type: number, default: 0, text: "Already delivered or received today, signed like the quantity."}

  baskets:
    text: What each ETF with an in-kind basket is made of, for the MLA's create/redeem run.
    shape: keyed
    key: [etf, security]
    columns:
      etf:
        type: text
        required: true
        text: The identifier used in positions.
        identifier: true
        synonyms: [fund, fund ticker]
      security:
        type: text
        required: true
        text: A constituent.
        identifier: true
        synonyms: [ticker, symbol, ticker symbol, holding ticker, cusip, isin, identifier, security id, security identifier]
      weight: {type: rate, required: true, text: Its share of the ETF's value., at_most: 100%}
      unreliable: {type: boolean, default: false, text: One row marked so keeps the ETF whole.}

  decisions:
    text: What NSCC decided about the day's intraday charges.
    dates: same_day
    blank_subject: all
    reach: {column: applies_to, all: all_members}
    columns:
      charge: {type: choice, options: [mark_to_market, volatility], required: true, text: Which intraday charge.}
      action: {type: choice, options: [lower_threshold, not_collect, reduce, waive], required: true, text: The decision.}
      ground:
        type: choice
        options:
          [volatile_market, member_condition, offsetting_trades, erroneous_trade, not_persistent, erroneous_data,
           public_interest, risk_addressed, other]
        required: true
        text: Why. The two findings for a waiver are `public_interest` and `risk_addressed`.
      approver: {type: text, text: Who at NSCC approved it.}
      time:
        type: time
        text: The snapshot concerned; a lowered threshold holds from then on. Blank means the whole day.
      test: {type: choice, options: [cns_and_balance_order, sft], text: The test concerned. Blank means both.}
      applies_to:
        type: choice
        options: [all_members, group, member]
        text: For whom a threshold was lowered. Where there are several Members, leave `member` blank only for `all_members`.
      threshold: {type: rate, above: 0, text: The lowered percentage.}
      amount: {type: money, at_least: 0, text: "For a reduction, what NSCC collects in place of the calculated charge."}
      note: {type: text, text: "Free text, for the record."}

  trades:
    text: The Member's trades, for the guaranty and, should it default, the allocation of Off-the-Market losses.
    key: trade
    sign:
      column: side
      text: Buy or sell, where quantities have no sign.
      synonyms: [buy/sell, b/s, direction]
      of: quantity
      positive: [buy, b, bought]
      negative: [sell, s, sold, sell short]
    columns:
      trade: {type: text, required: true, text: An identifier for the trade., synonyms: [trade id]}
      trade_date: {type: date, required: true, text: The day it was made.}
      settlement_date: {type: date, required: true, text: The day it was first due to settle., synonyms: [settle date]}
      security:
        type: text
        required: true
        text: What was traded.
        identifier: true
        synonyms: [ticker, symbol, ticker symbol, holding ticker, cusip, isin, identifier, security id, security identifier]
      counterparty: {type: text, required: true, text: The Member on the other side.}
      quantity:
        type: number
        required: true
        text: Positive when this Member buys, negative when it sells.
        synonyms: [shares, qty, units]
      price:
        type: money
        required: true
        at_least: 0
        text: The trade price.
        warn_zero: true
        synonyms: [trade price]
      kind:
        type: choice
        options: [cns, balance_order, option_exercise, not_guaranteed]
        default: cns
        text: Only the first two come under Addendum K.
      validated_date: {type: date, text: "When NSCC validated it, having first compared a bilateral submission."}
      validated_time: {type: time, text: "The time of that validation, Eastern."}
      reported_date: {type: date, text: When NSCC reported it to the Members. Needed before SR-NSCC-2016-005.}
      market_price: {type: money, above: 0, text: The last market price seen when it was made.}
      off_market_percentage:
        type: rate
        above: 0
        at_most: 100%
        text: How far from the market its price must be to count. NSCC does not publish this.
      open: {type: boolean, default: true, text: Whether it was still unsettled at the default.}
      margin_paid: {type: boolean, default: false, text: Whether the Member paid all mark-to-market margin called on it.}
