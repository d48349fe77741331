# yaml-language-server: $schema=../../rulebook/rule-file.schema.json
format: 1
filing: SR-NSCC-2023-011
title: The MLA gets a create/redeem run for ETFs, and its SFT comparison moves to the total
note: That this filing made both changes is assumed. Their text is read in SR-NSCC-2025-005.
approved: 2024-01-09
release: 34-99303
effective: {date: 2024-01-09, latest: open, status: assumed}

repeal: mla_group_charges

amend:
  book_mla:
    status: assumed
    basis: That the smaller impact cost is used is stated. Choosing once for the whole book is our reading.
    text: >
      The MLA is worked out twice, once with the ETFs as they are and once with each broken into its basket. The run
      with the smaller impact cost is used. The VaR charge is the same in both.
    let:
      redeemed: mla_run with netted_holdings = decomposed_holdings and var_charge = var_charge
    formula: |
      if any(p.redeemable for p in net_positions) and redeemed.impact < mla_run.impact
      then redeemed.charge else mla_run.charge

  merged_mla_excess:
    status: assumed
    basis: The comparison of totals is stated. That the merged book has a VaR charge of its own is our reading.
    text: >
      All the Member's positions are margined again as one CNS book. If its MLA is above the sum of the separate
      books' own, the difference is added.
    let:
      as_one: |
        {book: "cns", security: h.security, quantity: h.quantity, price: h.price} for h in holdings
    formula: |
      if any(h.book == "sft" for h in holdings) and any(h.book != "sft" for h in holdings)
      then max($0, (separate_mla with holdings = as_one) - separate_mla) else $0

add:
  separate_mla:
    title: MLA of the separate books
    section_of: required_sft_deposit
    status: stated
    text: The sum of each book's own MLA, before rounding.
    formula: sum(b.book_mla for b in books)

  basket:
    section_of: mla_charge
    status: stated
    per: position
    text: The in-kind basket of the position's security, if there is one.
    formula: baskets[security] otherwise []
    warn:
      - when: count(basket) > 0 and abs(sum(c.weight for c in basket) - 100%) > 5%
        say: The weights in `baskets` are far from adding up to 1, and are used as given

  redeemable:
    section_of: mla_charge
    status: assumed
    basis: >
      The rule does not say what happens without a usable basket. It speaks of equity ETFs, and we break up any
      security that is given a basket.
    per: position
    text: Whether the position is broken into its basket. An ETF with no usable basket stays whole in both runs.
    formula: count(basket) > 0 and not any(c.unreliable for c in basket) and not long_family_issued
    warn:
      - when: |
          not redeemable and not long_family_issued
          and (count(basket) > 0
               or listing.asset_class in ["etp", "treasury_etp", "corporate_bond_etp", "municipal_bond_etp"])
        say: No reliable basket, so kept whole in the MLA, although the day's rules have no such fallback

  decomposed_holdings:
    section_of: mla_charge
    status: assumed
    basis: Netting the constituents with the rest of the book is our reading.
    per: book
    text: The book with each redeemable ETF replaced by its constituents, in proportion to their weights.
    let:
      pieces: |
        concat(
          {security: p.security, value: p.value, lots: p.lots} for p in net_positions if not p.redeemable,
          {security: c.security, value: p.value * c.weight, lots: []}
          for p in net_positions if p.redeemable for c in p.basket)
    formula: |
      {security: s.security, value: sum(x.value for x in s.pieces), lots: h for x in s.pieces for h in x.lots}
      for s in (group pieces by security into pieces)
