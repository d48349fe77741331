format: 1
filing: charter
title: The charter as first sealed
effective: 2001-01-01
add:
  bill:
    section: 1.10
    status: stated
    sources: [{in: charter, at: article 1}]
    public: true
    text: What a keeper owes for the night.
    formula: sum(w.wing_charges for w in wings) + keeper_charges
  wing_charges:
    {section_of: bill, status: stated, per: wing, text: The charges of one wing., sum_of_parts: true,
     sources: [{in: charter, at: article 1}]}
  keeper_charges:
    {section_of: bill, status: stated, text: The charges on the keeper., sum_of_parts: true,
     sources: [{in: charter, at: article 1}]}
  wings:
    section: 2
    status: stated
    sources: [{in: charter, at: article 2}]
    each: wing
    key: wing
    text: The wings in which the keeper has dragons.
    formula: group dragons by wing into residents
  feed:
    section: 3
    status: stated
    sources: [{in: charter, at: article 3}]
    public: true
    per: wing
    part_of: wing_charges
    text: A dragon eats by its weight and its colour.
    let:
      portions: d.weight * appetite[d.colour] for d in residents
    formula: cents(feed_rate * sum(portions))
  feed_rate:
    section_of: feed
    status: assumed
    text: The price of a portion.
    value: $2
    require: $1 <= feed_rate <= $10
  appetite:
    section_of: feed
    status: stated
    sources: [{in: charter, at: article 3}]
    fixed: true
    text: Portions for each stone of weight.
    values: {green: 1, red: 1.5}
  damages:
    section: 4
    status: stated
    sources: [{in: charter, at: article 4}]
    public: true
    part_of: keeper_charges
    text: Whatever the steward says was broken.
    supplied: keeper.damages
  quiet_hours:
    {section: 5, status: stated, text: No roaring after dusk.,
     sources: [{in: charter, at: article 5}]}
