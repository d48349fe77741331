# The first edition. When the rules change, leave this file as it is and add one to amendments/, so that every earlier
# date still gives the figure that it gave. `rulebook new amendment ID --rules .` starts one.
format: 1
filing: tariff-2024
title: The first tariff
effective: {date: 2024-01-01, status: stated}

# Each rule has a `section`, a `text` in plain words and a `status`:
#   stated     you read it in an official text, and `sources` says where
#   secondary  you read it in someone else's account
#   assumed    it is your guess or your reading, and each statement that rests on it says so
add:
  bill:
    section: "1"
    status: stated
    sources: [{in: tariff-2024, at: clause 1}]
    text: What an owner pays, which is the charges or the minimum if that is higher.
    formula: max(minimum_bill, charges)

  charges:
    section_of: bill
    # A step in our own calculation, and no term of the tariff. It needs no status.
    working: true
    text: All the charges together.
    # It adds up each rule that says `part_of: charges`. So an amendment can add a charge and touch nothing else.
    sum_of_parts: true

  minimum_bill:
    section_of: bill
    status: assumed
    basis: The tariff names a minimum, and does not give its amount.
    text: The least that an owner pays.
    # A `value` makes a parameter. Try `--set minimum_bill=500`.
    value: $25
    # Where the true value plausibly lies.
    range: $10 to $50

  minimum_top_up:
    title: Top-up to the minimum
    section_of: bill
    working: true
    text: What the minimum adds to the charges.
    formula: bill - charges

  berth_charge:
    section: "2"
    status: stated
    sources: [{in: tariff-2024, at: clause 2}]
    # A public rule is among the `values` of the JSON.
    public: true
    part_of: charges
    text: Each boat pays by the metre for each night.
    # Money and numbers are different types, and nothing is rounded unless a formula says so.
    formula: cents(berth_rate * sum(b.length * b.nights for b in boats))

  berth_rate:
    section_of: berth_charge
    status: stated
    sources: [{in: tariff-2024, at: clause 2}]
    text: The price of one metre for one night.
    value: $2
    # This holds against --set and later amendments too.
    require: berth_rate <= $5
