# yaml-language-server: $schema=../rulebook/rule-file.schema.json
format: 1
inputs:
  positions:
    text: The unsettled positions that feed the morning's deposit. A security may be spread over several rows.
    dates: same_day
    same: {price: security}
    columns:
      security: {type: text, required: true, text: "Any identifier, spelt the same way in every table."}
      quantity: {type: number, required: true, text: "Positive when long, negative when short."}
      price: {type: money, required: true, at_least: 0, text: The market price of one unit of quantity.}
      book: {type: choice, options: [cns, balance_order, sft], default: cns, text: The service that clears it.}
      contract_price: {type: money, at_least: 0, text: The price at which it is to settle. Mark-to-market needs it.}
      fail_age: {type: whole, default: 0, at_least: 0, text: Business days since it should have settled.}
      non_returned: {type: boolean, default: false, text: An SFT whose securities were not returned when due.}

  securities:
    text: What each security is. One that is not listed takes the defaults.
    shape: keyed
    key: security
    unlisted: defaults
    may_stand_in: positions
    columns:
      security: {type: text, required: true, text: The identifier used in positions.}
      asset_class:
        type: choice
        options: [equity, etp, treasury_etp, corporate_bond_etp, municipal_bond_etp, corporate_bond, municipal_bond, uit]
        default: equity
        text: ETP is exchange-traded product, and UIT is unit investment trust.
      market_cap: {type: money, at_least: 0, text: An equity's market capitalization in dollars.}
      illiquid: {type: boolean, default: false, text: An Illiquid Security under NSCC's Rule 1.}
      family_issued: {type: boolean, default: false, text: Issued by the Member or an affiliate.}
      index_etf: {type: boolean, default: false, text: Left out of gap risk until SR-NSCC-2022-015.}
      diversified_etf: {type: boolean, default: false, text: Left out of gap risk from SR-NSCC-2022-015.}
      haircut: {type: rate, at_most: 100%, text: "NSCC's rate for this security, if it takes a haircut."}

  prices:
    text: Adjusted closes, for the VaR. Give these three columns, or `date` and then a column for each security.
    shape: panel
    columns:
      date: {type: date, required: true, text: The trading day.}
      security: {type: text, required: true, text: The identifier used in positions.}
      close: {type: number, required: true, above: 0, text: Adjusted for splits and dividends. Blank where there is none.}

  member:
    text: The Member's standing, and the amounts that have no public formula.
    shape: row
    dates: latest
    columns:
      credit_rating: {type: whole, at_least: 1, at_most: 7, text: "NSCC's rating, from 1 (strongest) to 7."}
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
      date: {type: date, required: true, text: The business day.}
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
    columns:
      date: {type: date, required: true, text: The business day.}
      slice: {type: choice, options: [start_of_day, intraday], default: start_of_day, text: Which portfolio was tested.}
      deposit: {type: money, required: true, at_least: 0, text: The deposit required at that point.}
      backtesting_charge: {type: money, default: 0, at_least: 0, text: The part of it that was a backtesting charge.}
      liquidation_loss: {type: money, required: true, text: "The simulated loss: a gain is negative."}

  intraday:
    text: Snapshots through the day. Each holds all the positions at its time, not only what changed.
    dates: same_day
    columns:
      time: {type: time, required: true, text: Eastern time.}
      book: {type: choice, options: [cns, balance_order, sft], default: cns, text: The book.}
      security: {type: text, required: true, text: The identifier used in positions.}
      quantity: {type: number, required: true, text: "Positive when long, negative when short."}
      price: {type: money, required: true, at_least: 0, text: The latest market price.}
      marked_price: {type: money, required: true, at_least: 0, text: "The last mark, or the price of a trade made today."}
      settled_quantity: {type: number, default: 0, text: "Already delivered or received today, signed like the quantity."}

  baskets:
    text: What each ETF with an in-kind basket is made of, for the MLA's create/redeem run.
    shape: keyed
    key: [etf, security]
    columns:
      etf: {type: text, required: true, text: The identifier used in positions.}
      security: {type: text, required: true, text: A constituent.}
      weight: {type: rate, required: true, text: Its share of the ETF's value.}
      unreliable: {type: boolean, default: false, text: One row marked so keeps the ETF whole.}

  decisions:
    text: What NSCC decided about the day's intraday charges.
    dates: same_day
    blank_subject: all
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
      applies_to: {type: choice, options: [all_members, group, member], text: For whom a threshold was lowered.}
      threshold: {type: rate, above: 0, text: The lowered percentage.}
      amount: {type: money, at_least: 0, text: "For a reduction, what NSCC collects in place of the calculated charge."}
      note: {type: text, text: "Free text, for the record."}

  trades:
    text: The Member's trades, for the guaranty and, should it default, the allocation of Off-the-Market losses.
    key: trade
    columns:
      trade: {type: text, required: true, text: An identifier for the trade.}
      trade_date: {type: date, required: true, text: The day it was made.}
      settlement_date: {type: date, required: true, text: The day it is due to settle.}
      security: {type: text, required: true, text: What was traded.}
      counterparty: {type: text, required: true, text: The Member on the other side.}
      quantity: {type: number, required: true, text: "Positive when this Member buys, negative when it sells."}
      price: {type: money, required: true, at_least: 0, text: The trade price.}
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
