# yaml-language-server: $schema=../../rulebook/rule-file.schema.json
format: 1
filing: SR-NSCC-2023-011
title: The MLA gets a create/redeem run for ETFs, and its SFT comparison moves to the total
note: That this filing made both changes is assumed. Their text is read in SR-NSCC-2025-005.
filed: 2023-11-17
approved: 2024-01-09
release: 34-99303
citation: 89 FR 2702
url: https://www.federalregister.gov/citation/89-FR-2702
url_leads_to: the SEC's approving order
effective: {date: 2024-01-09, latest: open, status: assumed}

repeal: mla_group_charges

amend:
  book_mla:
    status: assumed
    basis: The rule text says that NSCC uses the smaller impact cost. Choosing once for the whole book is our reading.
    sources:
      - {in: SR-NSCC-2025-005, at: "Exhibit 5, Procedure XV, sections I.(A)(1)(g) and (2)(f)"}
      - in: SR-NSCC-2025-005
        at: Item 3(a), "Proposed Clarifications Concerning MLA Charge Calculation for Certain Equity ETFs"
    text: >
      The MLA is worked out twice, once with the ETFs as they are and once with each broken into its basket. The run
      with the smaller impact cost is used. Both runs share out the volatility charge that the Member pays.
    let:
      redeemed: in_kind_mla_run
    formula: |
      if any(p.redeemable for p in net_positions) and redeemed.impact < mla_run.impact
      then redeemed.charge else mla_run.charge

  mla_charge:
    warn:
      - when: p.lacks_basket for p in net_positions if mla_charge > $0 or merged_mla_excess > $0
        say: No rows in `baskets`, so kept whole in the MLA. NSCC also tries an ETF's basket, and its figure may be lower

  mla_positions:
    status: assumed
    basis: The exclusion is stated. That it does not reach an ETF's constituents is our reading.
    sources:
      - {in: SR-NSCC-2025-005, at: "Exhibit 5, Procedure XV, sections I.(A)(1)(g) and (2)(f)"}
    text: Every position but the long family-issued. A constituent counts in its group whoever issued it.
    formula: p for p in net_positions if in_kind_run or not p.long_family_issued

  group_impact:
    status: assumed
    basis: >
      SR-NSCC-2025-005 says that an ETF's own impact cost is worked out security by security, and gives no formula. We
      keep the formula by group of SR-NSCC-2020-016.
    sources:
      - {in: SR-NSCC-2020-016, at: 'Item II(A)1(iii), the two passages headed "Market Impact Cost Calculation"'}
      - in: SR-NSCC-2025-005
        at: Item 3(a), "Proposed Clarifications Concerning MLA Charge Calculation for Certain Equity ETFs"

  group_one_day_charge:
    status: assumed
    basis: SR-NSCC-2020-016 gives the scaling to one day. Using it in the create/redeem run too is our reading.
    sources:
      - {in: SR-NSCC-2020-016, at: footnote 21}
    formula: |
      (if in_kind_run then in_kind_allocation else sum(p.allocated_volatility for p in group_positions))
      / sqrt(days_of_risk)

  merged_mla_excess:
    status: assumed
    basis: The comparison of totals is stated. That the merged book has a VaR charge of its own is our reading.
    sources:
      - {in: SR-NSCC-2025-005, at: "Exhibit 5, Rule 56, section 12(c), footnote 1"}
    text: >
      All the Member's positions are margined again as one CNS book. If its MLA is above the sum of the separate
      books' own, the difference is added.
    let:
      as_one: |
        {book: "cns", security: h.security, quantity: h.quantity, price: h.price} for h in holdings
      merged_mla: separate_mla with holdings = as_one
    formula: |
      if any(h.book == "sft" for h in holdings) and any(h.book != "sft" for h in holdings)
      then max($0, merged_mla - separate_mla) else $0

add:
  separate_mla:
    title: MLA of the separate books
    section_of: required_sft_deposit
    working: true
    text: The sum of each book's own MLA, before rounding.
    formula: sum(b.book_mla for b in books)

  in_kind_mla_run:
    title: Create/redeem run
    phrase: the run with each redeemable ETF broken into its basket
    section_of: mla_charge
    working: true
    per: book
    text: The impact cost and the charge with each redeemable ETF broken into its basket.
    formula: |
      mla_run with netted_holdings = decomposed_holdings and in_kind_run = true and paid_volatility = paid_volatility

  basket:
    phrase: the constituents in the basket
    section_of: mla_charge
    working: true
    per: position
    text: The in-kind basket of the position's security, if there is one.
    formula: baskets[security] otherwise []
    warn:
      - when: count(basket) > 0 and abs(sum(c.weight for c in basket) - 100%) > 5%
        say: The weights in `baskets` are far from adding up to 1, and are used as given

  redeemable:
    title: ETF that is broken into its basket
    phrase: it is redeemable in kind
    section_of: mla_charge
    status: assumed
    basis: >
      The rule does not say what happens without a usable basket. The 2025 narrative says equity ETFs, and we break up any
      security that is given a basket.
    per: position
    text: Whether the position is broken into its basket. An ETF with no usable basket stays whole in both runs.
    formula: count(basket) > 0 and not any(c.unreliable for c in basket) and not long_family_issued
    warn:
      - when: count(basket) > 0 and not redeemable and not long_family_issued
        say: No reliable basket, so kept whole in the MLA, although the day's rules have no such fallback

  lacks_basket:
    phrase: it is an ETF with no basket
    section_of: mla_charge
    working: true
    per: position
    text: Whether the position is an exchange-traded product in the MLA for which no basket was given.
    formula: |
      count(basket) == 0 and not long_family_issued
      and (listing.asset_class in ["etp", "treasury_etp", "corporate_bond_etp", "municipal_bond_etp"]
           or listing.diversified_etf)

  in_kind_run:
    title: In-kind run
    phrase: this is the create/redeem run
    section_of: mla_charge
    working: true
    per: book
    text: Whether this is the create/redeem run, which sets it.
    formula: false

  in_kind_pieces:
    title: In-kind pieces
    section_of: mla_charge
    working: true
    per: book
    text: For each security, the book's own position in it and its part in each redeemable ETF.
    let:
      pieces: |
        concat(
          {security: p.security, value: p.value, own: [p]}
          for p in net_positions if not p.redeemable and not p.long_family_issued,
          {security: c.security, value: p.value * c.weight, own: []}
          for p in net_positions if p.redeemable for c in p.basket)
    formula: |
      {security: s.security, value: sum(x.value for x in s.pieces), own: p for x in s.pieces for p in x.own}
      for s in (group pieces by security into pieces)

  decomposed_holdings:
    section_of: mla_charge
    working: true
    status: assumed
    basis: >
      Netting the constituents with the rest of the book is our reading. SR-NSCC-2025-005 puts them in the equity
      subgroups; we put one that is no equity in its own group.
    sources:
      - {in: SR-NSCC-2025-005, at: "Item 3(a), footnote 24"}
    per: book
    text: The positions in the MLA, with each redeemable ETF replaced by its constituents in proportion to their weights.
    let:
      pieces: |
        {security: s.security, value: s.value, lots: h for p in s.own for h in p.lots} for s in in_kind_pieces
    formula: pieces

  paid_volatility:
    section_of: mla_charge
    working: true
    per: book
    text: >
      The book's volatility charge in two parts: the haircuts on positions that stay whole, each with its gross value
      once the constituents are netted in, and the rest.
    formula: |
      {kept: ({mla_group: p.mla_group, haircut: p.position_haircut, gross: abs(s.value)}
              for s in in_kind_pieces for p in s.own if p.takes_haircut),
       rest: var_charge + sum(p.position_haircut for p in net_positions if p.redeemable and p.takes_haircut)}

  in_kind_allocation:
    title: Group's volatility charge in the create/redeem run
    section_of: mla_charge
    working: true
    status: assumed
    basis: The filings do not say how the charge is allocated to constituents.
    per: asset_group
    text: >
      A position of the Member's own that took a haircut keeps it. The rest of the volatility charge is spread over all
      the other positions by gross value, so a constituent needs no prices.
    let:
      kept: k for k in paid_volatility.kept if k.mla_group == mla_group
      others_here: group_gross - sum(k.gross for k in kept)
      others: sum(g.group_gross for g in mla_groups) - sum(k.gross for k in paid_volatility.kept)
    formula: |
      sum(k.haircut for k in kept) + (if others > $0 then paid_volatility.rest * (others_here / others) else $0)
