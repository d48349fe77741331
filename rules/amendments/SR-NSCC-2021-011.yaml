# yaml-language-server: $schema=../../rulebook/rule-file.schema.json
format: 1
filing: SR-NSCC-2021-011
title: ID Net mark-to-market ends, and the items of I.(A) are relettered
note: That this filing made both changes is assumed. The release number of its approving order was not found.
citation: 86 FR 53125
url: https://www.federalregister.gov/citation/86-FR-53125
url_leads_to: the SEC's approving order
effective:
  date: 2021-09-24
  latest: open
  order: 2
  status: assumed
  note: The day on which the approval order was published.

repeal: id_net_mark_to_market

amend:
  mark_to_market_today:
    working: true
    status: assumed
    basis: Counting a charge that is not assessed as no rise is our reading.
    text: >
      Today's entry in the mark-to-market series. If today's charge is not assessed, MRD goes ahead as if it had not
      risen.
    formula: assessed(mark_to_market)

  mla_charge:
    section: I.(A)(1)(g), (2)(f)

  special_charge:
    section: I.(A)(1)(c), (2)(c)

  mrd:
    section: I.(A)(1)(e), (2)(d)
    basis: The letters are read in SR-NSCC-2022-009.

  mrd_volatility:
    section: I.(A)(1)(e)(ii), (2)(d)(ii)
