"""The ways in which a column's values are held. All are exact, so the choice changes only the time taken.

A row that has no value holds a null or a stand-in. Only its flags say which rows those are.
"""

from decimal import Decimal
from functools import cache
from math import gcd
from typing import Any, Literal

import numpy as np
import polars as pl
from numpy.typing import NDArray

from interpreter.columns.caching import cached_property
from interpreter.columns.halving import taken
from interpreter.columns.indexes import Index, Mask, compose, is_identity
from interpreter.display import EXACT
from interpreter.syntax.literals import DIGITS, PLACES

# One scale for every number: Polars multiplies at the larger scale of its operands and would round 1.25 * 0.05.
DECIMAL = pl.Decimal(DIGITS, PLACES)
# Half the range of an int64, so that the difference of any two units fits too.
UNITS_LIMIT = 2**62
_MOST_PLACES = 12
_SAMPLE = 64
# So few values are handled in Python, as each call to Polars costs more than all their arithmetic.
FEW = 64
_QUICKER_BY_DECIMALS = 500
_CACHED_ROWS = 1 << 16
_FEWEST_WORTH_CODING = 1000
_FIRST_LOOK = 50_000
_WHOLE_FLOATS = 2**53
POWERS = 10 ** np.arange(PLACES + 1)
_FALSE, _NOTHING = pl.Series([False]), pl.Series([0], dtype=pl.Int128)
# Dates are counted from this far before 1970, so that none is negative and all are under twice this.
DAYS_BEFORE = 1 << 22


class Storage:
    """Storage of length one stands for every row."""

    length: int
    dtype: pl.DataType
    # Rules that go through the same rows ask for the same column of them again and again.
    _last_taken: "tuple[Index, Storage] | None" = None

    @cached_property
    def series(self) -> pl.Series:
        raise NotImplementedError

    def gather(self, index: Index) -> "Storage":
        if len(index) > FEW and (scaled := self.scaled):
            return scaled.gather(index)
        return Days(self.days.take(index)) if self.dtype == pl.Date else General(gather(self.series, index))

    @cached_property
    def scaled(self) -> "Scaled | None":
        """The same numbers as 64-bit integers, if they are numbers and fit."""
        return None

    @cached_property
    def mask(self) -> Mask:
        """Nulls count as false."""
        series = self.series
        return (series.zip_with(series, _FALSE) if series.has_nulls() else series).to_numpy()

    @cached_property
    def floats(self) -> NDArray[np.float64]:
        """The float nearest to each 38-digit integer, over the scale: the same bits however the numbers are held."""
        if self.length <= FEW:
            stored = np.array(
                [np.nan if e is None else float(int(e.scaleb(PLACES, EXACT))) for e in self.series.to_list()]
            )
        else:
            # The stored integers convert many times faster than Polars' own cast from decimal.
            stored = self.series.to_physical().cast(pl.Float64).to_numpy()
        return np.asarray(stored / 10.0**PLACES)

    @cached_property
    def days(self) -> Index:
        return day_numbers(self.series)

    def has(self, wanted: bool) -> bool:
        """Whether some row is true, or some row false."""
        return bool(self.mask.any() if wanted else not self.mask.all())

    def at(self, row: int) -> Any:
        return self.series[0 if self.length == 1 else row]

    def take(self, index: Index) -> "Storage":
        if self.length == 1 or is_identity(index, self.length):
            return self
        if len(index) > self.length:
            return Coded(self, index)
        if (last := self._last_taken) is None or last[0] is not index:
            last = self._last_taken = index, self.gather(index)
        return last[1]


class General(Storage):
    """A Polars series, which can hold anything."""

    def __init__(self, series: pl.Series) -> None:
        self.series, self.length, self.dtype = series, len(series), series.dtype

    @cached_property
    def scaled(self) -> "Scaled | None":
        return _narrowed(self.series) if self.dtype == DECIMAL else None


class Days(Storage):
    """Dates as their `day_numbers`."""

    dtype = pl.Date()

    def __init__(self, days: Index) -> None:
        self.days, self.length = days, len(days)

    @cached_property
    def series(self) -> pl.Series:
        dates = pl.Series(self.days - DAYS_BEFORE).cast(pl.Date)
        return dates if self.days.all() else dates.zip_with(pl.Series(self.days > 0), dates.clear(1))


class Rounded(Storage):
    """Each number as whole digits and its own count of places. Statistics mostly go straight back to floats."""

    dtype = DECIMAL

    def __init__(self, digits: Index, places: Index) -> None:
        self.digits, self.places, self.length = digits, places, len(digits)

    @cached_property
    def series(self) -> pl.Series:
        if self.length <= _QUICKER_BY_DECIMALS and (found := self._alike):
            return found.series
        left, right = (pl.Series(each).cast(pl.Int128) for each in (self.digits, POWERS.take(PLACES - self.places)))
        return (left * right).reinterpret(dtype=DECIMAL)

    @cached_property
    def _alike(self) -> "Scaled | None":
        """All with the same places, if they fit."""
        factors = POWERS.take((places := int(self.places.max(initial=0))) - self.places)
        fit = (np.abs(self.digits) * factors.astype(float)).max(initial=0) < UNITS_LIMIT / 2
        return Scaled(self.digits * factors, places) if fit else None

    @cached_property
    def scaled(self) -> "Scaled | None":
        return self._alike if self.places.max(initial=0) <= _MOST_PLACES and self._alike else _narrowed(self.series)

    @cached_property
    def floats(self) -> NDArray[np.float64]:
        # Both factors are exact, so their product is rounded once, as the stored integer would be.
        return np.asarray(self.digits * POWERS.astype(float).take(PLACES - self.places) / 10.0**PLACES)


class Scaled(Storage):
    """Numbers as whole units of 10 ** -places. They multiply some twenty times faster than 38-digit decimals."""

    dtype = DECIMAL

    def __init__(self, units: Index, places: int = 0, bound: int | None = None) -> None:
        self.units, self.places, self.length, self._bound = units, places, len(units), bound

    @property
    def bound(self) -> int:
        """No unit is larger than this, sign aside."""
        if self._bound is None:
            self._bound = max(int(self.units.max(initial=0)), -int(self.units.min(initial=0)))
        return self._bound

    @cached_property
    def series(self) -> pl.Series:
        if self.length <= _QUICKER_BY_DECIMALS:
            return pl.Series(self.units).cast(DECIMAL) * _unit(self.places)
        return _widened(self.units, self.places).reinterpret(dtype=DECIMAL)

    @property
    def scaled(self) -> "Scaled":
        return self

    @cached_property
    def floats(self) -> NDArray[np.float64]:
        # Both factors are exact, so their product is rounded once, as the stored integer would be.
        return (
            self.units * 10.0 ** (PLACES - self.places) / 10.0**PLACES if self.bound < _WHOLE_FLOATS else super().floats
        )

    def gather(self, index: Index) -> "Scaled":
        return Scaled(taken(self.units, index), self.places, self.bound)

    def with_places(self, places: int) -> "Scaled | None":
        if places == self.places:
            return self
        factor = 10 ** (places - self.places)
        return Scaled(self.units * factor, places, self.bound * factor) if self.bound * factor < UNITS_LIMIT else None


class Split(Storage):
    """Each number as the sum of two that fit in 64 bits: a long product, which would not."""

    dtype = DECIMAL

    def __init__(self, high: Scaled, low: Scaled) -> None:
        self.high, self.low, self.length = high, low, high.length

    @cached_property
    def series(self) -> pl.Series:
        return self.high.series + self.low.series

    def gather(self, index: Index) -> "Split":
        return Split(self.high.gather(index), self.low.gather(index))


class Bits(Storage):
    dtype = pl.Boolean()

    def __init__(self, mask: Mask) -> None:
        self.mask, self.length = mask, len(mask)

    @cached_property
    def series(self) -> pl.Series:
        return pl.Series(self.mask)

    def gather(self, index: Index) -> "Bits":
        return Bits(taken(self.mask, index))


class Coded(Storage):
    """Row i is `values[codes[i]]`. Work on such a column is done once for each value, and not once for each row."""

    def __init__(self, values: Storage, codes: Index) -> None:
        self.values, self.codes, self.length, self.dtype = values, codes, len(codes), values.dtype

    @cached_property
    def series(self) -> pl.Series:
        return gather(self.values.series, self.codes)

    @cached_property
    def scaled(self) -> Scaled | None:
        return self.values.scaled and self.values.scaled.gather(self.codes)

    @cached_property
    def mask(self) -> Mask:
        return mask_at(self.values.mask, self.codes)

    @cached_property
    def floats(self) -> NDArray[np.float64]:
        return self.values.floats.take(self.codes)

    @cached_property
    def days(self) -> Index:
        return self.values.days.take(self.codes)

    def has(self, wanted: bool) -> bool:
        return is_set_at(self.values.mask == wanted, self.codes)

    def at(self, row: int) -> Any:
        return self.values.at(int(self.codes[0 if self.length == 1 else row]))

    def gather(self, index: Index) -> Storage:
        codes = compose(self.codes, index)
        return Coded(self.values, codes) if len(codes) >= self.values.length else self.values.gather(codes)


def day_numbers(dates: pl.Series) -> Index:
    """A blank is 0, before every date."""
    numbers: Index = np.maximum(dates.to_numpy().view(np.int64), -DAYS_BEFORE)
    numbers += DAYS_BEFORE
    return numbers


def mask_at(mask: Mask, codes: Index) -> Mask:
    return np.full(len(codes), mask.any()) if mask.all() or not mask.any() else taken(mask, codes)


def is_set_at(mask: Mask, codes: Index) -> bool:
    """A value that is common shows among the first rows, and spares a look at the rest."""
    return bool(mask.any() and (mask.take(codes[:_FIRST_LOOK]).any() or mask.take(codes[_FIRST_LOOK:]).any()))


def gather(series: pl.Series, index: Index) -> pl.Series:
    return series[pl.Series(index.astype(np.uint32))] if len(index) else series.clear()


def is_one_text(series: pl.Series) -> bool:
    """Whether every row has the same text. That is far quicker to learn than what its distinct texts are."""
    if series.dtype != pl.String or series.is_empty() or series.has_nulls():
        return False
    return series[0] == series[-1] and bool((series == series.head(1)).all())


def compact(series: pl.Series) -> Storage:
    """A long column of text as codes, so that it is hashed once, however often it is compared and looked up."""
    if len(series) < 2 or series.dtype != pl.String or series.has_nulls():
        return General(series)
    if is_one_text(series):
        return General(series.head(1))
    if len(series) < _FEWEST_WORTH_CODING:
        return General(series)
    # In order, so that sorting by the codes sorts by the text.
    values = series.head(_FIRST_LOOK).unique().sort()
    if (codes := codes_among(series, values)).has_nulls():
        values = pl.concat([values, series.filter(codes.is_null()).unique()]).sort()
        codes = codes_among(series, values)
    return Coded(General(values), codes.to_numpy().astype(np.int64))


def codes_among(texts: pl.Series, values: pl.Series) -> pl.Series:
    """Null for a text that is not among the values."""
    codes = pl.first().cast(pl.Enum(values), strict=False).to_physical()
    # The streaming engine shares a column out among the cores, and is slower to start.
    engine: Literal["streaming", "in-memory"] = "streaming" if len(texts) > _CACHED_ROWS else "in-memory"
    return texts.to_frame().lazy().select(codes).collect(engine=engine).to_series()


@cache
def _unit(places: int) -> pl.Series:
    return pl.Series([Decimal(1).scaleb(-places, EXACT)], dtype=DECIMAL)


@cache
def _stored_unit(places: int) -> pl.Series:
    return _unit(places).to_physical()


def _widened(units: Index, places: int) -> pl.Series:
    return pl.Series(units).cast(pl.Int128) * _stored_unit(places)


def _places_needed(stored: list[int]) -> int:
    divisor = gcd(10**PLACES, *stored)
    return next(places for places in range(PLACES + 1) if divisor % 10 ** (PLACES - places) == 0)


def _narrowed(decimals: pl.Series) -> Scaled | None:
    """The places are guessed from a sample, and the guess is then checked against every row."""
    if len(decimals) <= FEW:
        values = [int(each.scaleb(PLACES, EXACT)) if each else 0 for each in decimals.to_list()]
        places = _places_needed(values)
        few = [each // 10 ** (PLACES - places) for each in values]
        bound = max(map(abs, few), default=0)
        return Scaled(np.array(few, np.int64), places, bound) if bound < UNITS_LIMIT else None
    stored = decimals.to_physical()
    sample = gather(stored, np.arange(0, len(stored), len(stored) // _SAMPLE + 1)).to_list()
    if (places := _places_needed(list(filter(None, sample)))) > _MOST_PLACES:
        return None
    stored = stored.zip_with(stored == stored, _NOTHING) if stored.has_nulls() else stored
    units, start, bound = np.empty(len(stored), np.int64), 0, 0
    while places <= _MOST_PLACES and start < len(stored):
        part, own = stored.slice(start, _CACHED_ROWS), units[start : start + _CACHED_ROWS]
        # An exact division by 10 ** n needs only the low 64 bits: multiply by the inverse of 5 ** n, and shift.
        zeros = PLACES - places
        inverse = np.uint64(pow(5**zeros, -1, 2**64)).astype(np.int64)
        np.multiply(part.cast(pl.Int64, wrap_numerical=True).to_numpy(), inverse, out=own)
        own >>= zeros
        if not (wrong := _widened(own, places) != part).any():
            start, bound = start + _CACHED_ROWS, max(bound, Scaled(own).bound)
        elif (needed := _places_needed(part.filter(wrong).head(_SAMPLE).to_list())) > places:
            places, start = needed, 0
        else:
            return None
    return Scaled(units, places, bound) if places <= _MOST_PLACES else None
