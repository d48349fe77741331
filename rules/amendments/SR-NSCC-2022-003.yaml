# yaml-language-server: $schema=../../rulebook/rule-file.schema.json
format: 1
filing: SR-NSCC-2022-003
title: Securities financing transactions are cleared, with a deposit of their own
note: >
  The approval order was not found. The SEC raised no objection to advance notice 2022-801 on 2022-05-27. The rule
  text is read in Exhibit 5 of SR-NSCC-2022-009.
release: 34-94998 (advance notice)
citation: 87 FR 33528
url: https://www.federalregister.gov/citation/87-FR-33528
url_leads_to: the SEC's notice of no objection to the advance notice
effective: {date: 2022-05-31, latest: open, status: assumed}

amend:
  cleared_books:
    status: stated
    sources:
      - {in: SR-NSCC-2016-005, at: footnote 17}
      - {in: SR-NSCC-2022-009, at: "Exhibit 5, Rule 56, section 12(c)"}
    value: '["cns", "balance_order", "sft"]'

  required_fund_deposit:
    status: stated
    basis: Rule 56 gives the SFT deposit a minimum apart from the ordinary one. Adding the two deposits is our reading.
    sources:
      - {in: SR-NSCC-2020-016, at: Item II(A)1(i)}
      - {in: SR-NSCC-2022-009, at: "Exhibit 5, Rule 56, section 12(c)"}
    text: >
      What the Member must have on deposit this morning. It is the calculated deposit, or the minimum if higher, plus
      the deposit for securities financing.
    formula: max(minimum_deposit, calculated_deposit) + required_sft_deposit

  var_charge:
    status: stated
    basis: Read from filings made later in 2022.
    sources:
      - {in: SR-NSCC-2022-015, at: Item II(A)1(i)}
      - {in: SR-NSCC-2022-009, at: "Exhibit 5, Rule 56, section 12(c), footnote 2"}
    text: >
      The highest of the model's estimate, the gap risk measure and the margin floor. For the SFT book, gap risk is
      added to the higher of the other two.
    formula: |
      cents(if book == "sft" then max(core_parametric, margin_floor) + gap_risk
            else max(core_parametric, gap_risk, margin_floor))

  unrounded_mla:
    phrase: the scaled total of the group charges with any change from merging the books
    working: true
    status: assumed
    basis: The comparison is stated. Putting the difference on the SFT book, before rounding and down to zero, is our reading.
    text: The book's own MLA. The SFT book also bears whatever merging the books adds, or takes away.
    formula: if book == "sft" then max($0, book_mla + merged_mla_excess) else book_mla

add:
  required_sft_deposit:
    title: Required SFT Deposit
    phrase: the Required SFT Deposit
    section: Rule 56, 12(c)
    status: stated
    sources:
      - {in: SR-NSCC-2022-009, at: "Exhibit 5, Rule 56, section 12(c)"}
    public: true
    text: The charges on the SFT book, or the SFT minimum if higher. A Member with no SFT book owes nothing.
    formula: if has_sft_book then max(minimum_sft_deposit, calculated_sft_deposit) else $0

  has_sft_book:
    title: Has an SFT book
    phrase: the Member has an SFT book
    section_of: required_sft_deposit
    working: true
    status: assumed
    basis: Rule 56 sets the minimum for an SFT Member. We take a Member to be one only if it has SFT positions or history.
    text: Whether the Member has SFT positions or history.
    formula: any(b.book == "sft" for b in books)

  calculated_sft_deposit:
    title: Calculated SFT deposit
    section_of: required_sft_deposit
    status: stated
    basis: >
      Rule 56 applies items (a) to (g) of I.(A)(1), all but (d). We infer that (d) is the fails charge and (f) the
      coverage component.
    sources:
      - {in: SR-NSCC-2022-009, at: "Exhibit 5, Rule 56, section 12(c)"}
    text: The CNS formula applied to the SFT book, with the charge on securities not returned and any special charge.
    formula: sum(b.book_charges for b in books if b.book == "sft") + sft_special_charge_applied

  minimum_sft_deposit:
    title: Minimum SFT deposit
    section_of: required_sft_deposit
    status: stated
    sources:
      - {in: SR-NSCC-2022-009, at: "Exhibit 5, Rule 56, section 12(c)"}
    text: The least SFT deposit. It comes on top of the ordinary minimum.
    value: $250,000

  sft_special_charge:
    title: SFT special charge, as supplied
    phrase: the supplied SFT special charge
    section_of: required_sft_deposit
    status: stated
    sources:
      - {in: SR-NSCC-2022-009, at: "Exhibit 5, Rule 56, section 12(c)"}
      - {in: SR-NSCC-2022-009, at: 'Item 3(a)(ii), "Proposed Intraday Volatility Charge and other Margin Charges"'}
    public: true
    text: The special charge on SFT positions.
    supplied: member.sft_special_charge

  sft_extras:
    title: SFT extras
    section_of: required_sft_deposit
    working: true
    text: What the SFT deposit adds to the charges on the SFT book.
    sum_of_parts: true

  sft_special_charge_applied:
    title: SFT special charge
    section_of: required_sft_deposit
    working: true
    part_of: sft_extras
    text: The SFT special charge counts only for a Member with an SFT book.
    formula: if has_sft_book then sft_special_charge else $0
    warn:
      - when: sft_special_charge > $0 and not has_sft_book
        say: There is no SFT book, so `sft_special_charge` is left out.

  sft_minimum_top_up:
    title: Top-up to the SFT minimum
    section_of: required_sft_deposit
    working: true
    part_of: sft_extras
    text: What the SFT minimum adds to the calculated SFT deposit.
    formula: if has_sft_book then max($0, minimum_sft_deposit - calculated_sft_deposit) else $0

  non_returned_sft_charge:
    title: Non-returned SFT charge
    section_of: required_sft_deposit
    status: stated
    sources:
      - {in: SR-NSCC-2022-009, at: "Exhibit 5, Rule 56, section 12(c)"}
    public: true
    optional: true
    per: book
    part_of: book_charges
    text: A percentage, by the Member's rating, of the market value of securities that were not returned when due.
    let:
      rate: |
        if member.credit_rating <= 4 then non_returned_rates.rated_1_to_4
        else if member.credit_rating <= 6 then non_returned_rates.rated_5_or_6
        else non_returned_rates.rated_7
    formula: |
      if book == "sft" then cents(sum(abs(r.quantity * r.price) * rate for r in book_rows if r.non_returned)) else $0
    warn:
      - when: r.non_returned for r in book_rows if book != "sft"
        say: Marked `non_returned` outside the SFT book, where it has no effect

  non_returned_rates:
    title: Non-returned SFT rates
    section_of: required_sft_deposit
    status: stated
    sources:
      - {in: SR-NSCC-2022-009, at: "Exhibit 5, Rule 56, section 12(c)"}
    text: The rates of the charge on securities not returned.
    values: {rated_1_to_4: 5%, rated_5_or_6: 10%, rated_7: 20%}

  sft_minimum_cash_or_treasuries:
    title: SFT minimum in cash or Treasuries
    section_of: required_sft_deposit
    status: stated
    sources:
      - {in: SR-NSCC-2022-009, at: "Exhibit 5, Rule 56, section 12(c)"}
    public: true
    text: The part of the SFT deposit that must be cash or eligible Treasury securities.
    formula: cents(sft_cash_or_treasuries_share * required_sft_deposit)

  sft_cash_or_treasuries_share:
    title: SFT share in cash or Treasuries
    section_of: required_sft_deposit
    status: stated
    sources:
      - {in: SR-NSCC-2022-009, at: "Exhibit 5, Rule 56, section 12(c)"}
    text: The share of the SFT deposit that must be cash or eligible Treasury securities.
    value: 40%

  sft_minimum_cash:
    title: SFT minimum held in cash
    section_of: required_sft_deposit
    status: stated
    sources:
      - {in: SR-NSCC-2022-009, at: "Exhibit 5, Rule 56, section 12(c)"}
    public: true
    text: The part of the SFT deposit that must be cash. It is a share of the deposit, between a floor and a cap.
    formula: |
      if has_sft_book
      then cents(max(sft_cash_limits.floor, min(sft_cash_limits.cap, sft_cash_share * required_sft_deposit))) else $0

  sft_cash_share:
    title: SFT share in cash
    section_of: required_sft_deposit
    status: stated
    sources:
      - {in: SR-NSCC-2022-009, at: "Exhibit 5, Rule 56, section 12(c)"}
    text: The share of the SFT deposit that must be cash.
    value: 10%

  sft_cash_limits:
    title: SFT cash limits
    section_of: required_sft_deposit
    status: stated
    sources:
      - {in: SR-NSCC-2022-009, at: "Exhibit 5, Rule 56, section 12(c)"}
    text: The least and the most that the cash requirement can be.
    values:
      floor: $250,000
      cap: $5,000,000

  sft_general_provisions:
    title: Provisions that reach SFT Members
    section_of: required_sft_deposit
    status: stated
    sources:
      - {in: SR-NSCC-2022-009, at: "Exhibit 5, Rule 56, section 12(c)"}
    text: >
      The Watch List deposit, the excess capital premium, the backtesting and bank holiday charges, and the rules on
      deposits and collateral apply to SFT Members as to any other. So does the intraday mark-to-market charge.

  merged_mla_excess:
    title: Change from merging the MLA
    section_of: required_sft_deposit
    status: assumed
    basis: >
      Footnote 3 to Rule 56 states the merging, and the comparison where positions net. Merging only CNS rows, and
      taking each group's charge at its own book's scale, are our reading.
    sources:
      - {in: SR-NSCC-2022-009, at: "Exhibit 5, Rule 56, section 12(c), footnote 3"}
    text: >
      The SFT and CNS positions are margined again as one CNS book, and each group pays the merged charge, even if
      that is lower. Only a group that netting has made smaller pays no less than the two books' own charges.
    let:
      merging: h for h in holdings if h.book in ["cns", "sft"]
      as_one: |
        {book: "cns", security: h.security, quantity: h.quantity, price: h.price} for h in merging
      merged: mla_group_charges with holdings = as_one
      separate: s for s in mla_group_charges if s.book in ["cns", "sft"]
      compared: |
        {change: m.scale * m.charge - sum(s.scale * s.charge for s in separate if s.mla_group == m.mla_group),
         netted: m.gross < sum(s.gross for s in separate if s.mla_group == m.mla_group)}
        for m in merged
    formula: |
      if count(group merging by book) >= 2
      then sum((if g.netted then max($0, g.change) else g.change) for g in compared) else $0

  mla_group_charges:
    title: MLA group charges
    section_of: required_sft_deposit
    working: true
    text: The gross value and unscaled charge of each group in each book, with that book's scale.
    formula: |
      {book: b.book, mla_group: g.mla_group, gross: g.group_gross, charge: g.group_charge, scale: b.mla_scale}
      for b in books for g in b.mla_groups

  # ---- An agent's clients

  sft_client_charge:
    title: SFT clients margined one by one
    phrase: the addition for SFT clients
    section_of: required_sft_deposit
    working: true
    per: book
    part_of: volatility_charge
    text: What margining an agent's clients one by one adds to the volatility charge of the netted SFT book.
    formula: if book == "sft" then sft_client_addition else $0

  names_sft_clients:
    title: Names SFT clients
    phrase: an SFT row names a client
    section_of: required_sft_deposit
    working: true
    text: Whether any SFT row names a client.
    formula: any(given(h.client) for h in sft_client_holdings)

  sft_client_addition:
    title: Addition for any SFT clients
    phrase: the addition for any clients
    section_of: required_sft_deposit
    working: true
    text: Nothing, unless an SFT row names a client. A rule that works the SFT book out as one holder's replaces this.
    formula: if names_sft_clients then sft_client_excess else $0

  sft_client_excess:
    title: Clients' charges beyond the netted book's
    phrase: the amount that the clients' own charges add
    section_of: required_sft_deposit
    status: assumed
    basis: >
      That clients are margined one by one is known only at second hand. Applying that from the start of SFT clearing
      and to the volatility charge alone, with the rows that name no client as one more, is our reading.
    text: >
      The SFT book's volatility charge is the sum of its clients' own. This is that sum, less the charge on the whole
      book netted. The book's other lines stay those of the whole book.
    let:
      netted: sft_volatility_charge with sft_client_addition = $0
    formula: sum(c.client_volatility_charge for c in sft_clients) - netted

  client_volatility_charge:
    title: Client's volatility charge
    section_of: required_sft_deposit
    status: secondary
    sources:
      - {in: trade-press-2026, at: reports of the approval of an optional net account}
    per: sft_client
    text: The volatility charge on one client's SFT positions alone.
    let:
      own_positions: |
        {book: "sft", security: h.security, quantity: h.quantity, price: h.price} for h in client_rows
    formula: sft_volatility_charge with holdings = own_positions and sft_client_addition = $0

  sft_volatility_charge:
    title: Volatility charge of the SFT book
    section_of: required_sft_deposit
    working: true
    text: The volatility charge of the SFT book.
    formula: sum(b.volatility_charge for b in books if b.book == "sft")

  sft_clients:
    title: SFT clients
    section_of: required_sft_deposit
    working: true
    each: sft_client
    key: client
    text: Each client with SFT positions. The rows that name none count as one more.
    let:
      labelled: |
        {client: h.client otherwise "(none named)", security: h.security, quantity: h.quantity, price: h.price}
        for h in sft_client_holdings
    formula: group labelled by client into client_rows

  sft_client_holdings:
    title: SFT holdings by client
    section_of: required_sft_deposit
    working: true
    text: The SFT rows with their clients. A rule that applies the volatility charge to other holdings replaces this too.
    formula: |
      {client: r.client, security: r.security, quantity: r.quantity, price: r.price} for r in positions if r.book == "sft"
