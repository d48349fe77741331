# yaml-language-server: $schema=../../rulebook/rule-file.schema.json
format: 1
filing: SR-NSCC-2020-016
title: The margin liquidity adjustment and a bid-ask spread charge are added
filed: 2020-07-30
approved: 2020-10-14
release: 34-90181
citation: 85 FR 66646
url: https://www.federalregister.gov/citation/85-FR-66646
url_leads_to: the SEC's approving order
effective:
  date: 2020-10-28
  earliest: 2020-10-14
  status: assumed
  note: >
    The filing's deadline is ten business days after the later of approval and no objection to its advance notice. We
    count from approval, having no date for the other, so the true deadline may be later.

provisions:
  - text: Positions fall into asset groups, and equities into subgroups. Long family-issued positions are left out.
    rules: [mla_group, mla_positions, size_class, size_limits]
  - text: Each group has a market impact cost, with a measure of concentration for the four size groups.
    rules:
      - group_impact
      - group_gross
      - group_concentration
      - mla_impact_multiple
      - mla_daily_volatility
      - mla_volume_share
      - mla_daily_volume
  - text: The cost is compared with the group's part of a one-day volatility charge, and charged above a threshold.
    rules: [group_charge, group_one_day_charge, allocated_volatility, mla_threshold, mla_proportion]
  - text: The group charges are added, may be scaled down, and become part of the deposit.
    rules: [mla_charge, mla_scale, mla_scaling_ratio]
  - text: The MLA stays out of the excess capital premium.
    rules: premium_base
  - text: The VaR estimate takes in a bid-ask spread charge, at a rate for each of four classes.
    rules: [core_parametric, bid_ask_charge, bid_ask_class, bid_ask_rates]
  - text: NSCC reviews the size classes, the threshold and the rates.
    rules: liquidity_parameter_review

amend:
  core_parametric:
    status: stated
    basis: That the higher of two estimates counts is read from a filing of December 2022.
    sources:
      - {in: SR-NSCC-2020-016, at: Item II(A)1(iv)}
      - {in: SR-NSCC-2022-015, at: Item II(A)1(i)}
    text: The higher of the model's two estimates of the loss, plus the cost of crossing the bid-ask spread.
    formula: max(ewma_var, even_var) + bid_ask_charge

  premium_base:
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(ii)G}
      - {in: SR-NSCC-2020-016, at: 'Item II(A)1(iii), "Proposed Changes to NSCC Rules"'}
    text: >
      The margin that is compared with capital, over all books. MRD, the coverage component, the MLA and the special
      charge are left out.

add:
  # ---- Bid-ask spread

  bid_ask_charge:
    title: Bid-ask spread charge
    section_of: core_parametric
    status: assumed
    basis: The filing puts the charge on each net unsettled position, within the VaR charge. We put it on VaR positions only.
    sources:
      - {in: SR-NSCC-2020-016, at: Item II(A)1(iv)}
    public: true
    per: book
    text: A few basis points of each VaR position, for the spread that NSCC would pay to close it.
    formula: sum(p.gross * bid_ask_rates[p.bid_ask_class] for p in var_positions)

  bid_ask_class:
    title: Bid-ask class
    section_of: bid_ask_charge
    status: stated
    sources:
      - {in: SR-NSCC-2020-016, at: Item II(A)1(iv)}
    per: position
    text: Large and medium equities share a class, and so do all exchange-traded products.
    formula: |
      if listing.asset_class != "equity" then "etp"
      else if size_class in ["large", "medium"] then "large_or_medium"
      else size_class

  bid_ask_rates:
    title: Bid-ask rates
    phrase: the bid-ask rate
    section_of: bid_ask_charge
    status: stated
    basis: The filing's initial rates. NSCC may have changed them since.
    sources:
      - {in: SR-NSCC-2020-016, at: Item II(A)1(iv)}
    text: The spread charged on each class.
    values: {large_or_medium: 5.0 bp, small: 12.3 bp, micro: 23.1 bp, etp: 1.5 bp}
    adjustable: NSCC reviews the rates yearly, and may adjust them (SR-NSCC-2020-016, Item II(A)1(iv) and footnote 25).

  size_class:
    section_of: mla_charge
    status: assumed
    basis: The classes are stated. Counting an equity with no market capitalization as micro is ours.
    sources:
      - {in: SR-NSCC-2020-016, at: footnote 17}
    per: position
    text: An equity's class by market capitalization.
    formula: |
      if not given(listing.market_cap) or listing.market_cap < size_limits.micro then "micro"
      else if listing.market_cap < size_limits.small then "small"
      else if listing.market_cap < size_limits.medium then "medium"
      else "large"
    warn:
      - when: |
          listing.asset_class == "equity" and not listing.illiquid and not long_family_issued
          and not given(listing.market_cap)
        say: No `market_cap`, so counted as micro-capitalization

  size_limits:
    title: Limits of the size classes
    section_of: mla_charge
    status: stated
    basis: The filing's initial classes. NSCC may have changed them since.
    sources:
      - {in: SR-NSCC-2020-016, at: footnote 17}
    text: Each class holds the equities under its limit that are not in a smaller one.
    values: {micro: $300 million, small: $2 billion, medium: $10 billion}
    require: size_limits.micro <= size_limits.small <= size_limits.medium
    adjustable: NSCC reviews the classes yearly, and may change them (SR-NSCC-2020-016, footnote 17).

  liquidity_parameter_review:
    title: Review of the liquidity parameters
    section_of: mla_charge
    status: stated
    sources:
      - {in: SR-NSCC-2020-016, at: footnote 17}
      - {in: SR-NSCC-2020-016, at: footnote 22}
      - {in: SR-NSCC-2020-016, at: Item II(A)1(iv)}
    text: >
      NSCC reviews the size classes and the bid-ask rates every year, and the MLA threshold from time to time.
      Changes go through its model risk governance.

  # ---- Margin liquidity adjustment

  mla_charge:
    title: Margin liquidity adjustment
    section: I.(A)(1)(i), (2)(g)
    status: stated
    sources:
      - {in: SR-NSCC-2020-016, at: 'Item II(A)1(iii), opening paragraphs and "Proposed Changes to NSCC Rules"'}
      - {in: SR-NSCC-2020-016, at: 'Item II(A)1(iii), "Total MLA Charge Calculation for Each Portfolio"'}
    public: true
    optional: true
    per: book
    part_of: book_charges
    text: Covers the price impact of closing positions that are large against the market's daily volume.
    formula: cents(unrounded_mla)

  unrounded_mla:
    title: MLA before rounding
    phrase: the scaled total of the group charges
    section_of: mla_charge
    working: true
    per: book
    text: The amount that is charged to the book.
    formula: book_mla

  book_mla:
    title: MLA of the book by itself
    section_of: mla_charge
    working: true
    per: book
    text: The MLA of the book's own positions.
    formula: mla_run.charge

  mla_run:
    title: MLA run
    phrase: the ordinary run
    section_of: mla_charge
    working: true
    per: book
    text: The total impact cost, and the scaled sum of the group charges.
    formula: |
      {impact: mla_impact, charge: mla_scale * sum(g.group_charge for g in mla_groups)}

  mla_impact:
    title: MLA impact cost
    section_of: mla_charge
    working: true
    per: book
    text: The impact cost of all the book's groups.
    formula: sum(g.group_impact for g in mla_groups)

  mla_scale:
    title: MLA scaling factor
    section_of: mla_charge
    status: assumed
    basis: The filing says only that the factor is 1 at low ratios and falls as the ratio rises.
    sources:
      - {in: SR-NSCC-2020-016, at: 'Item II(A)1(iii), "Total MLA Charge Calculation for Each Portfolio"'}
    per: book
    text: Scales the charge down when the impact cost is many times the one-day charge, as NSCC would sell more slowly.
    let:
      limit: mla_scaling_ratio * sum(g.group_one_day_charge for g in mla_groups)
    formula: if mla_impact <= limit then 1 else sqrt(limit / mla_impact)

  mla_positions:
    title: MLA positions
    section_of: mla_charge
    status: stated
    sources:
      - {in: SR-NSCC-2020-016, at: footnote 15}
    per: book
    text: Every position but the long family-issued.
    formula: p for p in net_positions if not p.long_family_issued

  mla_group:
    title: MLA group
    section_of: mla_charge
    status: stated
    sources:
      - {in: SR-NSCC-2020-016, at: Item II(A)1(iii)}
    per: position
    text: Illiquid securities form one group. The rest go by asset class, equities by size, and bond ETPs with their bonds.
    formula: |
      if listing.illiquid then "illiquid"
      else if listing.asset_class == "equity" then size_class
      else if listing.asset_class == "treasury_etp" then "treasury_etp"
      else if listing.asset_class == "etp" then "other_etp"
      else if listing.asset_class == "uit" then "uit"
      else if listing.asset_class in ["municipal_bond", "municipal_bond_etp"] then "municipal"
      else "corporate"

  mla_groups:
    title: MLA groups
    section_of: mla_charge
    working: true
    per: book
    each: asset_group
    key: mla_group
    text: The groups in which the book has positions.
    formula: group mla_positions by mla_group into group_positions

  group_gross:
    title: Group's gross value
    section_of: mla_charge
    status: stated
    sources:
      - {in: SR-NSCC-2020-016, at: 'Item II(A)1(iii), the two passages headed "Market Impact Cost Calculation"'}
    per: asset_group
    text: The gross value of the group's positions.
    formula: sum(p.gross for p in group_positions)

  group_impact:
    title: Group's impact cost
    section_of: mla_charge
    status: stated
    sources:
      - {in: SR-NSCC-2020-016, at: 'Item II(A)1(iii), the two passages headed "Market Impact Cost Calculation"'}
    per: asset_group
    text: >
      The cost of moving the market. It grows with the group's volatility, its gross value, the root of that value
      against the volume that NSCC could trade, and its concentration.
    let:
      coefficient: mla_impact_multiple * mla_daily_volatility[mla_group]
      tradable: mla_volume_share * mla_daily_volume[mla_group]
    formula: coefficient * group_gross * sqrt(group_gross / tradable) * group_concentration

  group_concentration:
    title: Group's concentration
    section_of: mla_charge
    status: assumed
    basis: >
      A stand-in. NSCC's measure sets each holding's share of the whole portfolio against that security's share of its
      market subgroup, and the filing stops short of a formula. Ours uses shares of the group alone.
    sources:
      - in: SR-NSCC-2020-016
        at: Item II(A)1(iii), "Market Impact Cost Calculation for Market Capitalization Subgroups of Equities Asset Group"
      - {in: SR-NSCC-2020-016, at: footnote 19}
    per: asset_group
    text: For the four size groups, the sum of the squares of each position's share of the group. For the rest, 1.
    let:
      shares: p.gross / group_gross for p in group_positions
    formula: |
      if mla_group in ["large", "medium", "small", "micro"] and group_gross > $0
      then sum(share * share for share in shares) else 1

  group_one_day_charge:
    title: Group's one-day charge
    section_of: mla_charge
    status: stated
    sources:
      - {in: SR-NSCC-2020-016, at: footnote 21}
    per: asset_group
    text: The group's part of the volatility charge, scaled to one day by the square root of time.
    formula: sum(p.allocated_volatility for p in group_positions) / sqrt(days_of_risk)

  allocated_volatility:
    title: Allocated volatility charge
    section_of: mla_charge
    status: assumed
    basis: The filing does not say how the charge is allocated.
    sources:
      - {in: SR-NSCC-2020-016, at: 'Item II(A)1(iii), "Total MLA Charge Calculation for Each Portfolio"'}
    per: position
    text: A haircut position's own haircut, or a VaR position's share of the VaR charge by gross value.
    formula: |
      if takes_haircut then position_haircut
      else if gross == $0 then $0
      else var_charge * (gross / var_gross)

  var_gross:
    title: Gross value of VaR positions
    phrase: the gross value of the VaR positions
    section_of: mla_charge
    working: true
    per: book
    text: The gross value over which the VaR charge is spread.
    formula: sum(p.gross for p in var_positions)

  group_charge:
    title: Group's MLA charge
    section_of: mla_charge
    status: stated
    sources:
      - {in: SR-NSCC-2020-016, at: 'Item II(A)1(iii), "Total MLA Charge Calculation for Each Portfolio"'}
    per: asset_group
    text: A proportion of the impact cost that the volatility charge does not already cover.
    formula: mla_proportion * max($0, group_impact - mla_threshold * group_one_day_charge)

  mla_threshold:
    title: MLA threshold
    section_of: mla_charge
    status: stated
    basis: The filing's initial value. NSCC may have changed it since.
    sources:
      - {in: SR-NSCC-2020-016, at: footnote 22}
    public: true
    text: The part of the one-day charge that is taken to cover market impact already.
    value: 0.4
    adjustable: NSCC reviews it from time to time, and may change it (SR-NSCC-2020-016, footnote 22).

  mla_impact_multiple:
    title: MLA impact multiple
    section_of: mla_charge
    status: assumed
    public: true
    text: The impact cost coefficient, as a multiple of a group's daily volatility.
    value: 1
    range: 0.5 to 2

  mla_volume_share:
    title: MLA share of volume
    section_of: mla_charge
    status: assumed
    public: true
    text: The share of a day's volume that NSCC could trade.
    value: 10%
    require: 0% < mla_volume_share <= 100%
    range: 5% to 25%

  mla_proportion:
    title: MLA proportion
    section_of: mla_charge
    status: assumed
    public: true
    text: The proportion of the uncovered impact cost that is charged.
    value: 1
    range: 0.5 to 1

  mla_scaling_ratio:
    title: MLA scaling ratio
    section_of: mla_charge
    status: assumed
    public: true
    text: The ratio of impact cost to one-day charge above which the charge is scaled down.
    value: 2
    range: 1 to 4

  mla_daily_volume:
    title: Daily volume by group
    phrase: the daily volume
    section_of: mla_charge
    status: assumed
    basis: Placeholders. NSCC draws its figures from SIFMA's statistics.
    text: The market's average daily trading volume in each group.
    values:
      large: $300 billion
      medium: $60 billion
      small: $20 billion
      micro: $3 billion
      treasury_etp: $8 billion
      other_etp: $100 billion
      illiquid: $1 billion
      uit: $0.1 billion
      municipal: $10 billion
      corporate: $35 billion
    range:
      large: $150 billion to $600 billion
      medium: $30 billion to $120 billion
      small: $10 billion to $40 billion
      micro: $1.5 billion to $6 billion
      treasury_etp: $4 billion to $16 billion
      other_etp: $50 billion to $200 billion
      illiquid: $0.5 billion to $2 billion
      uit: $0.05 billion to $0.2 billion
      municipal: $5 billion to $20 billion
      corporate: $17.5 billion to $70 billion

  mla_daily_volatility:
    title: Daily volatility by group
    phrase: the daily volatility
    section_of: mla_charge
    status: assumed
    basis: Placeholders.
    text: The market's one-day volatility in each group.
    values:
      large: 1.0%
      medium: 1.3%
      small: 1.6%
      micro: 2.2%
      treasury_etp: 0.5%
      other_etp: 1.0%
      illiquid: 4.0%
      uit: 0.8%
      municipal: 0.3%
      corporate: 0.4%
    range:
      large: 0.5% to 2%
      medium: 0.65% to 2.6%
      small: 0.8% to 3.2%
      micro: 1.1% to 4.4%
      treasury_etp: 0.25% to 1%
      other_etp: 0.5% to 2%
      illiquid: 2% to 8%
      uit: 0.4% to 1.6%
      municipal: 0.15% to 0.6%
      corporate: 0.2% to 0.8%
