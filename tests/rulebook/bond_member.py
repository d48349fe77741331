"""A Member whose statement can be worked out in one's head."""

DAY = "2025-12-15"


def bond(book="cns", quantity=200_000, **more):
    return {
        "book": book,
        "security": "BOND",
        "asset_class": "corporate_bond",
        "quantity": quantity,
        "price": 100,
    } | more


# Haircuts of 2% give $400,000 and $100,000. The CNS book has lost $1 on each of its 200,000 bonds.
BONDS = {"positions": [bond(contract_price=101), bond("balance_order", -50_000, contract_price=100)]}
