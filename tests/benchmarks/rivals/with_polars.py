"""By hand, in exact decimals. It nets each book by security and sorts out the VaR positions, as the rules do."""

from decimal import Decimal

import numpy as np
import polars as pl

from . import (
    BALANCED,
    BID_ASK_RATES,
    BLANKS_ALLOWED,
    DIRECTIONAL,
    FIRST_HAIRCUT,
    MICRO_UNDER,
    SECOND_HAIRCUT,
    SMALL_UNDER,
    THRESHOLD,
    WINDOW,
)

EXACT = pl.Decimal(38, 18)


def _exact(text):
    return pl.lit(Decimal(text), EXACT)


def prepare(data):
    positions = pl.DataFrame({name: data[name] for name in ("book", "security", "quantity", "cents")})
    listing = pl.DataFrame({name: data[name] for name in ("market_cap", "is_fund", "illiquid", "diversified")})
    positions = positions.with_columns(pl.col("quantity").cast(EXACT), price=pl.col("cents").cast(EXACT) / 100)
    return positions, listing.fill_nan(0).with_columns(security=pl.int_range(pl.len())), data["closes"]


def run(prepared):
    positions, listing, closes = prepared
    cap, value, gross, in_var = pl.col("market_cap"), pl.col("value"), pl.col("value").abs(), pl.col("in_var")
    large, small, micro, fund = map(_exact, BID_ASK_RATES)
    listing = listing.lazy().with_columns(
        rate=pl.when("is_fund")
        .then(fund)
        .when(cap < MICRO_UNDER)
        .then(micro)
        .when(cap < SMALL_UNDER)
        .then(small)
        .otherwise(large),
        in_var=~pl.col("illiquid") & pl.Series(np.isnan(closes[:, -WINDOW:]).sum(axis=1) <= BLANKS_ALLOWED),
    )
    netted = positions.lazy().group_by("book", "security").agg(value=(pl.col("quantity") * pl.col("price")).sum())
    books = (
        netted.join(listing, on="security")
        .group_by("book")
        .agg(
            bid_ask=(gross * pl.col("rate")).filter(in_var).sum(),
            both=gross.filter(in_var).sum(),
            net=value.filter(in_var).sum().abs(),
            top=gross.filter(in_var & ~pl.col("diversified")).top_k(2),
            gross=gross.sum(),
        )
    )
    first, second, net = pl.col("top").list.max(), pl.col("top").list.min(), pl.col("net")
    gap = first * _exact(FIRST_HAIRCUT) + second * _exact(SECOND_HAIRCUT)
    figures = books.sort("book").select(
        "bid_ask",
        floor=_exact(DIRECTIONAL) * net + _exact(BALANCED) * (pl.col("both") - net) / 2,
        gap=pl.when(first + second > _exact(THRESHOLD) * pl.col("gross")).then(gap).otherwise(_exact("0")),
    )
    return figures.collect().rows()
