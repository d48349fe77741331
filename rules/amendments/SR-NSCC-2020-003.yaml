# yaml-language-server: $schema=../../rulebook/rule-file.schema.json
format: 1
filing: SR-NSCC-2020-003
title: The illiquid charge ends; illiquid haircuts get a one-cent price floor
filed: 2020-03-16
approved: 2020-11-24
release: 34-90502
citation: 85 FR 77281
url: https://www.federalregister.gov/citation/85-FR-77281
url_leads_to: the SEC's approving order
effective: {date: 2021-02-01, status: secondary}

repeal: [illiquid_charge, book_illiquid_charge]

amend:
  haircut_base:
    status: assumed
    basis: That the floor reaches the haircut and nothing else is our reading.
    text: The value that the haircut is taken on. An illiquid security's price counts as no less than the floor.
    let:
      lift: sum(h.quantity * max($0, illiquid_price_floor - h.price) for h in lots)
    formula: if treatment == "illiquid" then abs(value + lift) else gross

  coverage_deficiencies:
    status: assumed
    basis: SR-NSCC-2016-005 lists four market risk charges. We take it that one drops out when it is repealed.
    sources:
      - {in: SR-NSCC-2016-005, at: Item II(A)1(ii)C}
    formula: max($0, h.liquidation_loss - (h.volatility_charge + h.mrd)) for h in coverage_days

add:
  illiquid_price_floor:
    section_of: haircut_charge
    status: assumed
    basis: We do not hold this filing, and those that we hold do not give the floor.
    text: The least price at which an illiquid security is haircut.
    value: $0.01
    range: $0.01 to $0.10
