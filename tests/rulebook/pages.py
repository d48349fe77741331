"""Reading generated HTML in tests."""

from html.parser import HTMLParser

HOSTILE = ("<script>alert(1)</script>", "=1+1")


class Page(HTMLParser):
    def __init__(self, markup):
        super().__init__()
        self.tags, self.addresses, self.ids, self.pieces = [], [], set(), []
        self.feed(markup)
        self.text = "".join(self.pieces)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.addresses += [value for name, value in attributes if name in ("href", "src", "action")]
        self.ids.update(value for name, value in attributes if name == "id")

    def handle_data(self, data):
        self.pieces.append(data)


def hostile_tables():
    """Illiquid, so that they need no prices, and under a Member whose name is a formula too."""
    rows = "".join(f"=2+2,{name},1000,10,10,true\n" for name in HOSTILE)
    snapshots = "".join(f"=2+2,10:00,{name},1000,10,5\n" for name in HOSTILE)
    trades = "".join(f"=2+2,{name},2025-12-12,2025-12-15,{name},{name},1,1\n" for name in HOSTILE)
    return {
        "positions.csv": f"member,security,quantity,price,contract_price,illiquid\n{rows}",
        "intraday.csv": f"member,time,security,quantity,marked_price,price\n{snapshots}",
        "trades.csv": f"member,trade,trade_date,settlement_date,security,counterparty,quantity,price\n{trades}",
    }
