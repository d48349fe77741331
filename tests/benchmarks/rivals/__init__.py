"""The bid-ask charge, the margin floor and gap risk of 2024-01-02, written out for other tools.

Each has `prepare(data)`, which puts the arrays of `three_charges.arrays` into the tool's own form and is not timed,
and `run(prepared)`, which gives the three figures of each book. They import nothing of ours.
"""

# By class: large or medium, small, micro, exchange-traded product.
BID_ASK_RATES = ("0.0005", "0.00123", "0.00231", "0.00015")
SMALL_UNDER, MICRO_UNDER = 2_000_000_000, 300_000_000
DIRECTIONAL, BALANCED = "0.06", "0.015"
THRESHOLD, FIRST_HAIRCUT, SECOND_HAIRCUT = "0.1", "0.1", "0.05"
WINDOW, BLANKS_ALLOWED = 254, 25
