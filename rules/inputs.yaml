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
      positive: [long, l, buy, b, bought, bot, buy long, buy to open, buy to cover, bc, btc, bto, cover]
      negative: [short, s, sell, sell short, sold, sld, short sale, short sell, sell short exempt, sell to open, ss, sse, ssx, sto]
    total:
      column: market_value
      text: Quantity times price, in place of the price. It may be unsigned.
      synonyms: [mkt value, mkt val, market val, mv]
      of: price
      times: quantity
    warn_repeats: {}
    control: {key: security, plural: securities, value: [quantity, price], by: book}
    quoted:
      where: {asset_class: [corporate_bond, municipal_bond]}
      columns: [price, contract_price]
      between: [30, 200]
      per: 100
    examine:
      foreign: |
        EUR|GBP|GBX|JPY|CHF|CAD|AUD|NZD|HKD|SGD|CNY|CNH|RMB|KRW|TWD|INR|SEK|NOK|DKK|ISK|PLN|CZK|HUF|RON|RUB|TRY|ILS|ILA|
        ZAR|ZAC|MXN|BRL|ARS|CLP|COP|PEN|THB|IDR|MYR|PHP|VND|AED|SAR|QAR|KWD|EGP|NGN|PKR|KZT|UAH|BGN|KES|BHD|OMR|JOD|LKR|
        (?:Canadian|Australian|Hong Kong|Singapore|New Zealand|Taiwan) dollars?|
        euros?|yen|sterling|pounds?|pence|francs?|yuan|rupees?|pesos?|kron(?:a|e|er|or)|(?:C|CA|A|AU|HK|NZ|S|R)\$|[€£¥₹₩]
      own_dates: matur|acqui|purchas|bought|open|expir|issue|accru|coupon|divid|earning|incep|\bex\b|\bcall|\bipo\b|\b(high|low)\b
      other_amounts: cost|basis|book|gain|loss|fee|comm|interest|accru|income|margin|req|haircut|charge|contract|weight|%|pct|percent|change|chg|vol|p.?l$
      suspects:
        - say: names a currency other than dollars
          tables: [positions, intraday, trades, history, backtests, member]
          every: ^({foreign}|USD|US\$|\$|(U\.?S\.? )?dollars?)$
          cell: ^{foreign}$
          not_heading: symbol|ticker|name
          stops: true
          cure: convert
        - say: names a currency other than dollars
          tables: [positions, intraday, trades, history, backtests, member]
          heading: \b(currency|ccy|crncy|cncy|devise|währung|waehrung|moneda|valuta)\b|\bcurr?( (code|cd))?$
          not_heading: rate|hedge|gain|value|amount|\bin\b|%
          cell: ^([^0-9]+|[0-9]{3})$
          unless: ^(USD?|US ?\$|\$|840|(U\.?S\.? |United States )?dollars?)$
          stops: true
          cure: convert
        - say: names a currency other than dollars
          tables: [positions, intraday, trades]
          beside: ^(USD|U\.?S\.? dollars?)$
          cell: ^[A-Z]{3}$|\b({foreign}|dollars?)$
          unless: ^(USD|U\.?S\.? dollars?)$
          not_heading: symbol|ticker|name|desc|ident|\bid\b|cusip|sedol|isin|underl|issuer|security
          stops: true
          cure: convert
        - say: has the symbols of listings abroad, whose prices may not be dollars
          tables: [positions, intraday, trades]
          column: security
          cell: \.(T|L|HK|TO|PA|DE|SW|AX|SS|SZ|KS|MI|AS|MC|ST|NS|TW)$|. (JP|JT|LN|HK|CN|GY|GR|FP|SW|AU)( equity)?$
          cure: convert
        - say: names a currency other than dollars, in which a position's price may be too
          tables: [securities, prices]
          every: ^({foreign}|USD)$
          cell: ^{foreign}$
          not_heading: symbol|ticker|name
        - say: gives an exchange rate, so the amounts may not be dollars
          tables: [positions, intraday, trades]
          heading: \bfx\b|\b(exch|exchange|conversion|currency) rate
          cell: ^[0-9.,]+$
          unless: ^[01]([.,]0*)?$
          cure: exchange
        - say: marks lots, beside rows that sum them up, so each would count twice
          tables: [positions, intraday]
          cell: ^((tax|open) ?)?(lots?|details?)( ?(detail|#? ?[0-9]+))?$
          beside: ^(summary|position|holding|aggregate|parent|(sub ?-?)?total)s?$
          stops: true
          cure: exclude
        - say: marks an earlier view of the book beside a later one, and both were added together
          tables: [positions]
          cell: ^(sod|bod|(start|beginning).of.day|opening|morning|am|mid.?day|noon|intraday|prior|previous|prelim(inary)?|t-1)$
          beside: ^(eod|cob|end.of.day|closing|evening|pm|current|final|t)$
          cure: exclude
        - say: marks the book by settlement date beside the book by trade date, and both were added together
          tables: [positions]
          cell: ^(settle(d|ment)?.date|s/?d)( basis)?$
          beside: ^(trade.date|t/?d)( basis)?$
          cure: exclude
        - say: seems to name lots of the row above, which would count twice
          tables: [positions, intraday]
          column: security
          cell: ^(tax )?lot\W+[0-9]|^[0-9]{1,4}[-/][0-9]{1,2}[-/][0-9]{2,4}$
          cure: exclude
        - say: seems to say which rows are short
          tables: [positions, intraday, trades]
          cell: |
            ^([a-z0-9]+[ :/(-]+){0,2}(shorts?|shrt|sell|sold|sld)\)?$|^(ss|sse|ssx|sto)$|^(you )?(sell|sold)\b|
            ^short[ -](sale|sell|pos|stock|equit|margin|acc)
          unless: long.?short
          not_heading: name|desc|symbol|ticker|term|period|duration|maturity|rating|analyst|recommend|exch|venue|market
          stops: true
          cure: negate
        - say: seems to say which rows are short
          tables: [positions, intraday, trades]
          cell: \(short\)$| - short$|^short$
          heading: name|desc
          stops: true
          cure: negate
        - say: seems to say which rows are short
          tables: [positions, intraday, trades]
          cell: ^(s|sh|-|-1|cr|credit|del|deliver)$
          beside: ^(b|l|lg|\+|\+?1|dr|debit|rec|receive)$
          every: ^([a-z]{1,3}|[-+]?1?|credit|debit|deliver|receive)$
          not_heading: symbol|ticker|size|cap|rating|grade|class|exch|change|rank|score
          stops: true
          cure: negate
        - say: seems to say which rows are short
          tables: [positions, intraday]
          heading: ^(is )?(short|sold)( (sale|position))?( (flag|ind|indicator))?\??$
          cell: ^(y|yes|t|true|x|1)$
          every: ^(y|yes|t|true|x|1|n|no|f|false|0)$
          stops: true
          cure: negate
        - say: seems to hold short positions, which would be left out
          tables: [positions, intraday]
          heading: ^(short|shrt|sold)( (qty|quantity|shares|units|pos|position))?$|^(qty|quantity|shares|units|position) (short|sold)$
          cell: '[1-9]'
          differs_from: quantity
          stops: true
          cure: net
        - say: is a second quantity
          tables: [positions, intraday, trades]
          heading: \b(qty|quantity|shares|shs|units|nominal|face|par|contracts)\b|^(net )?(position|holding)$
          not_heading: outstanding|float|price|cost|\bper\b|%|percent|volume|class|^par value$|long|short
          differs_from: quantity
          cure: map
        - say: is a second price
          tables: [positions]
          heading: ^(mark|last|(current|market|mkt|last|latest|close|closing|mark|eod|base|usd) (price|px))$
          differs_from: price
          cure: map
        - say: says that a price is not for one unit
          tables: [positions, intraday, trades]
          cell: ^((percent|pct|%) ?(of )?(par|face)|per 100|per cent)$
        - say: gives a divisor, so a row is not worth its quantity times its price
          tables: [positions, intraday, trades]
          heading: divisor|price per$|(price|pricing|quote|quotation) (unit|basis)
          cell: ^[0-9.,]+$
          unless: ^[01]([.,]0*)?$
        - say: gives a multiplier, so a row is not worth its quantity times its price
          tables: [positions, intraday, trades]
          heading: \b(mult|multiplier|factor|scale)\b|\b(contract|lot) size|point value|per contract
          not_heading: round|board|risk|margin|haircut|beta|split|exposure
          cell: ^[0-9.,]+$
          unless: ^[01]([.,]0*)?$
          cure: multiply
        - say: marks options or futures, which were counted as stock
          tables: [positions, intraday, trades]
          heading: put.?call|call.?put|^(p.?c|c.?p|right)$|\bstrike\b|option type|^expir[a-z]*( date)?$
          unless: ^(0([.,]0*)?|n|no)$
          cure: exclude
        - say: marks options or futures, which were counted as stock
          tables: [positions, intraday, trades]
          cell: |
            ^([a-z]+ ){0,3}(options?|futures?)$|^(puts?|calls?|optn?|fut|fop|swaps?|forwards?|cfd|derivatives?)$|
            ^(call|put) .*[0-9]|[0-9] (call|put)$
          not_heading: symbol|ticker
          cure: exclude
        - say: has the symbols of options or futures, which were counted as stock
          tables: [positions, intraday, trades]
          column: security
          cell: |
            ^([-+.]|O:)?[A-Z][A-Z0-9.]{0,5}[ _]*[0-9]{6}[CP][0-9.]+$|[0-9] (C|P)$|[0-9] (call|put)\b|
            [0-9]/[0-9]+ [CP][0-9]|^/[A-Z0-9]{2,}$|=F$| comdty$
          unless: ^[A-Z]{2}[0-9A-Z]{9}[0-9]$
          cure: exclude
        - say: marks bonds, which are treated as stock unless `asset_class` says otherwise, and are often priced per 100
          tables: [positions]
          cell: ^((corp|corporate|muni|municipal|govt|government|treasury) )?(bonds?|fixed income)$
          not_heading: symbol|ticker
          cure: map
          differs_from: asset_class
        - say: suggests bonds, which are treated as stock unless a column `asset_class` says otherwise
          tables: [positions]
          heading: ^(coupon|cpn|maturity)( (rate|date))?$
          cell: '[1-9]'
          differs_from: asset_class
        - say: names cash, which was counted as stock
          tables: [positions, intraday]
          column: security
          cell: ^cash[ _&]|\*\*$|^pending activity$
          cure: exclude
        - say: suggests an account's transactions, and not its positions
          tables: [positions]
          heading: ^(commissions?|(transaction|trans|txn|activity) (type|code))\b
        - say: marks cash, which was counted as stock
          tables: [positions, intraday]
          cell: ^(cash (and|&|equiv|balance|sweep).*|money market( funds?)?)$
          cure: exclude
        - say: marks cash, which was counted as stock
          tables: [positions, intraday]
          # By itself the word may be a kind of account.
          cell: ^cash$
          beside: ^(equit(y|ies)|(common )?stocks?|etfs?|bonds?)$
          cure: exclude
        - say: has the words of an account's transactions, which are not its positions
          tables: [positions]
          cell: ^((cash|qualified) )?(dividend|reinvest(ment| shares| dividend)?|transfer( in| out)?|journal|withdrawal|fee)$
          not_heading: sector|strategy|style|categ
          cure: exclude
        - say: marks rows that may not be open
          tables: [positions, intraday, trades]
          cell: ^(cancell?ed|void(ed)?|reversed|rejected|busted|deleted|closed)$
          cure: exclude
        - say: is another close, and may be the adjusted one
          tables: [prices]
          heading: clos|adj|last|\b(px|price|prc|tri|nav)\b|tot(al)? ret
          not_heading: open|high|low|vol|prev|prior|unadj|raw|change|chg|bid|ask|%|factor
          differs_from: close
          cure: map
        - say: is the close on some dates and far from it on others, as an adjusted one is
          tables: [prices]
          not_heading: open|high|low|vol|prev|prior|unadj|raw|bid|ask|vwap
          differs_from: close
          cure: map
    calendar:
      market: NYSE
      closed:
        "2013": 01-01 01-21 02-18 03-29 05-27 07-04 09-02 11-28 12-25
        "2014": 01-01 01-20 02-17 04-18 05-26 07-04 09-01 11-27 12-25
        "2015": 01-01 01-19 02-16 04-03 05-25 07-03 09-07 11-26 12-25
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
      client:
        type: text
        text: For an agent's SFT, the client whose position it is. Each client's volatility charge is worked out apart. Other books ignore it.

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
    warn_series:
      held_in: [positions, intraday]
      last_dates: 254
      jump: 1.9
      splits: [1.5]
      stale_dates: 10
      gap_days: 7
      decoration: '[._]us(_d)?$|( U[SNWQPAFR])? equity$|^(NYSE|NASDAQ|AMEX|ARCA|BATS)[:_]|,? 1D$'
      exempt: {asset_class: [corporate_bond, municipal_bond, uit], illiquid: [true], family_issued: [true]}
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
        synonyms: [trade date, price date, as of date, timestamp, dates, datetime]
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
        preferred: [Adj Close, adjusted close, adjusted, close adj, close adjusted, adj price, adjusted price, adjusted closing price]
        synonyms: [price, closing price, close price, close/last, last, px last, last price]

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
      positive: [long, l, buy, b, bought, bot, buy long, buy to open, buy to cover, bc, btc, bto, cover]
      negative: [short, s, sell, sell short, sold, sld, short sale, short sell, sell short exempt, sell to open, ss, sse, ssx, sto]
    warn_repeats: {}
    quoted:
      where: {asset_class: [corporate_bond, municipal_bond]}
      columns: [price, marked_price]
      between: [30, 200]
      per: 100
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
      client: {type: text, text: "For an agent's SFT, the client, spelt as in positions."}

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
      positive: [buy, b, bought, bot, buy to cover, bc, btc]
      negative: [sell, s, sold, sell short, sld, short sale, sell short exempt, ss, sse, ssx]
    quoted:
      where: {asset_class: [corporate_bond, municipal_bond]}
      columns: [price, market_price]
      between: [30, 200]
      per: 100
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
