# The bond is priced for one unit, and not per 100 of face value.
format: 1
accept: [price, marked_price]
