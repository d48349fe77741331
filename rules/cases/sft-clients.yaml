format: 1
title: An agent's SFT clients
inputs:
  securities: |
    security, asset_class
    BOND, corporate_bond
    MUNI, municipal_bond
  positions: |
    book, client, security, quantity, price
    sft, Ash, BOND, 500000, 100
    sft, Birch, BOND, -300000, 100
cases:
  - name: Two clients' opposite positions do not net
    date: 2022-05-31
    working: >-
      2% of $50,000,000 and 2% of $30,000,000 make $1,600,000. The netted book is $20,000,000, whose haircut is
      $400,000, so the clients add $1,200,000. The $250,000 minimum of the other books comes on top.
    expect:
      client_volatility_charge[Ash]: $1,000,000
      client_volatility_charge[Birch]: $600,000
      haircut_charge: $400,000
      sft_client_charge: $1,200,000
      volatility_charge: $1,600,000
      required_fund_deposit: $1,850,000

  - name: One client's rows net, and those that name no client net as one more
    date: 2024-01-02
    working: Ash holds $20,000,000 net, and the unnamed rows are $5,000,000 short. 2% of $25,000,000.
    inputs:
      positions: |
        book, client, security, quantity, price
        sft, Ash, BOND, 500000, 100
        sft, Ash, BOND, -300000, 100
        sft, , BOND, -150000, 100
        sft, , BOND, 100000, 100
    expect:
      volatility_charge: $500,000

  - name: Clients whose positions cancel exactly are still margined
    date: 2024-01-02
    working: The book nets to nothing. Each client pays 2% of $50,000,000.
    inputs:
      positions: |
        book, client, security, quantity, price
        sft, Ash, BOND, 500000, 100
        sft, Birch, BOND, -500000, 100
    expect:
      haircut_charge: $0
      volatility_charge: $2,000,000

  - name: Each client's charge is rounded to the cent
    date: 2024-01-02
    working: 2% of $0.25 is half a cent, which rounds to $0.01 for each. The whole book's $0.50 gives $0.01.
    inputs:
      positions: |
        book, client, security, quantity, price
        sft, Ash, BOND, 1, 0.25
        sft, Birch, BOND, 1, 0.25
    expect:
      volatility_charge: $0.02

  - name: A client outside the SFT book changes nothing
    date: 2024-01-02
    working: The CNS rows net to $20,000,000, at 2%. The SFT book has one holder, with 2% of $10,000,000.
    inputs:
      positions: |
        book, client, security, quantity, price
        cns, Ash, BOND, 500000, 100
        cns, Birch, BOND, -300000, 100
        sft, , MUNI, 100000, 100
    expect:
      volatility_charge[cns]: $400,000
      volatility_charge[sft]: $200,000

  - name: The mark-to-market stays that of the whole book
    date: 2024-01-02
    working: Ash has lost $500,000 and Birch has gained $300,000, which offsets it.
    inputs:
      positions: |
        book, client, security, quantity, price, contract_price
        sft, Ash, BOND, 500000, 100, 101
        sft, Birch, BOND, -300000, 100, 101
    expect:
      mark_to_market: $200,000

  - name: Intraday, the snapshot's clients are margined one by one
    date: 2024-01-02
    working: >-
      The book still nets to $20,000,000. But Ash has $110,000,000 unsettled and Birch $90,000,000: 2% of each makes
      $4,000,000. The rise on the morning's $1,600,000 is $2,400,000, which exceeds it. There is no MRD to deduct.
    inputs:
      intraday: |
        time, book, client, security, quantity, settled_quantity, marked_price, price
        10:15, sft, Ash, BOND, 1200000, 100000, 100, 100
        10:15, sft, Birch, BOND, -900000, 0, 100, 100
    expect:
      intraday_volatility[10:15]: $4,000,000
      intraday_volatility_charge[10:15]: $2,400,000
    never_warns: [names SFT clients]

  - name: Intraday, the morning's clients do not reach the test of the other books
    date: 2024-01-02
    working: The snapshot has only a CNS row, and 2% of $10,000,000 is $200,000. History keeps the SFT book open.
    inputs:
      history: {date: 2023-12-29, book: sft, volatility_charge: 1600000, mark_to_market: 0}
      intraday: {time: "10:15", security: BOND, quantity: 100000, marked_price: 100, price: 100}
    expect:
      intraday_volatility[10:15]: $200,000

  - name: A snapshot that leaves out the morning's clients earns a warning
    date: 2024-01-02
    working: Without its clients the snapshot nets to $20,000,000, at 2%.
    inputs:
      intraday: |
        time, book, security, quantity, marked_price, price
        10:15, sft, BOND, 1100000, 100, 100
        10:15, sft, BOND, -900000, 100, 100
    expect:
      intraday_volatility[10:15]: $400,000
    warns: [names SFT clients]
