format: 1
filing: "<ID>"
title: Say in one line what the filing changes

# A proposal changes no figure unless it is asked for: by `impact --filing`, by `diff`, by a case's `filing`, or by
# giving this file as --overlay. Once it is approved, replace this line with `approved: YYYY-MM-DD`.
state: proposed

# Copy these from the filing. Leave out any that you do not know.
# filed: YYYY-MM-DD
# citation: Where it was published
# url: https://…

# The first day on which it applies. If the filing gives the date, its status is `stated`.
effective: {date: <DAY>, status: assumed}

# One entry for each thing that the filing does. `diff` groups the changes by these.
provisions:
  - text: A placeholder for the filing's first provision.
    rules: [<NAME>_charge, <NAME>_rate]

# These two are placeholders. `rulebook show` lists the rules that a formula can read.
add:
  <NAME>_charge:<MARK>
    section: To be given
    # For what you have read, write `status: stated` and `sources: [{in: "<ID>", at: THE PLACE}]`.
    status: assumed
    text: A placeholder for a charge.
    <SUM>
    formula: cents(<NAME>_rate * $1,000)

  <NAME>_rate:
    section_of: <NAME>_charge
    status: assumed
    text: A placeholder for a rate. As a rule of its own, it can be changed with --set.
    value: 2%

# To change a rule, give only the keys that change. A new value or formula needs its `status` again.
# amend:
#   some_rule: {status: assumed, value: 3%}
# repeal: [some_rule]

# Later steps of this filing, and the first day on which it no longer applies.
# phases:
#   - effective: YYYY-MM-DD
#     amend:
#       <NAME>_rate: {status: assumed, value: 4%}
# sunset: YYYY-MM-DD
