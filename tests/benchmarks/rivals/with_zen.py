"""zen-engine: one expression node, given each book as JSON. It is spared the netting and the look-ups."""

import json
from itertools import pairwise

import numpy as np
import zen

from . import BALANCED, BID_ASK_RATES, DIRECTIONAL, FIRST_HAIRCUT, MICRO_UNDER, SECOND_HAIRCUT, SMALL_UNDER, THRESHOLD

_LARGE, _SMALL, _MICRO, _FUND = BID_ASK_RATES
_RATE = f"(#.fund ? {_FUND} : #.cap < {MICRO_UNDER} ? {_MICRO} : #.cap < {SMALL_UNDER} ? {_SMALL} : {_LARGE})"
# One expression for each figure: a named step would be copied into the result. There is no sort, so the second
# largest is found by striking out the first.
_EXPOSURES = "map(filter(rows, not #.illiquid and not #.diversified), abs(#.q * #.p))"
_EXPRESSIONS = {
    "bid_ask": f"string(sum(map(rows, #.illiquid ? 0 : abs(#.q * #.p) * {_RATE})))",
    "both": "sum(map(rows, #.illiquid ? 0 : abs(#.q * #.p)))",
    "net": "abs(sum(map(rows, #.illiquid ? 0 : #.q * #.p)))",
    "floor": f"string({DIRECTIONAL} * $.net + {BALANCED} * ($.both - $.net) / 2)",
    "exposures": _EXPOSURES,
    "first": "max($.exposures)",
    "second": "count($.exposures, # == $.first) > 1 ? $.first : max(filter($.exposures, # < $.first))",
    "gap": (
        f"string($.first + $.second > {THRESHOLD} * sum(map(rows, abs(#.q * #.p))) "
        f"? $.first * {FIRST_HAIRCUT} + $.second * {SECOND_HAIRCUT} : 0)"
    ),
}
_FIGURES = ("bid_ask", "floor", "gap")


def _node(name, expressions):
    listed = [{"id": key, "key": key, "value": value} for key, value in expressions.items()]
    return {"id": name, "name": name, "type": "expressionNode", "content": {"expressions": listed}}


def prepare(data):
    nodes = [
        {"id": "in", "name": "in", "type": "inputNode"},
        _node("work", _EXPRESSIONS),
        _node("keep", {name: name for name in _FIGURES}),
        {"id": "out", "name": "out", "type": "outputNode"},
    ]
    edges = [{"id": a["id"], "sourceId": a["id"], "targetId": b["id"]} for a, b in pairwise(nodes)]
    decision = zen.ZenEngine().create_decision(json.dumps({"nodes": nodes, "edges": edges}))
    held = data["security"]
    columns = {
        "q": data["quantity"],
        "p": data["cents"] / 100,
        "cap": np.nan_to_num(data["market_cap"]).astype(np.int64)[held],
        "fund": data["is_fund"][held],
        "illiquid": data["illiquid"][held],
        "diversified": data["diversified"][held],
    }
    books = []
    for rows in np.split(np.arange(len(held)), np.flatnonzero(np.diff(data["book"])) + 1):
        cells = zip(*(column[rows].tolist() for column in columns.values()), strict=True)
        books.append(json.dumps({"rows": [dict(zip(columns, row, strict=True)) for row in cells]}))
    return decision, books


def run(prepared):
    decision, books = prepared
    results = (decision.evaluate(book)["result"] for book in books)
    return [[result[name] for name in _FIGURES] for result in results]
