"""Functions of one number."""

from decimal import Decimal

import numpy as np
import polars as pl

from interpreter.columns.kernels import signed
from interpreter.runtime.arithmetic import from_floats, overflow, to_floats, without
from interpreter.runtime.flags import FaultKind
from interpreter.runtime.registry import builtin
from interpreter.runtime.scope import Site
from interpreter.runtime.values import Column, to_mask
from interpreter.syntax.literals import LIMIT

_ROUNDS_TO_THE_LIMIT = Decimal(f"{LIMIT - 1}.995")


@builtin(
    "amount -> amount",
    says={
        "abs(a - b)": "the difference, ignoring its sign, between {a} and {b}",
        "abs(a)": "the absolute value of {a}",
    },
)
def abs_(site: Site, amount: Column) -> Column:
    """The amount without its sign."""
    return Column(signed(abs, amount.storage), size=amount.size, flags=amount.flags)


@builtin("money -> money", says={"cents(a)": "{a}, then rounded to the cent"})
def cents(site: Site, money: Column) -> Column:
    """Rounded to the cent, with halves away from zero."""
    try:
        return Column(money.data.round(2, mode="half_away_from_zero"), size=money.size, flags=money.flags)
    except pl.exceptions.ComputeError:
        too_large = to_mask(money.data.abs() >= _ROUNDS_TO_THE_LIMIT, money.size)
        rounded = without(money, too_large).data.round(2, mode="half_away_from_zero")
        return Column(rounded, size=money.size, flags=overflow(site, money.flags, too_large))


@builtin("money -> money", says={"whole_cents(a)": "the whole cents of {a}"})
def whole_cents(site: Site, money: Column) -> Column:
    """With any fraction of a cent dropped."""
    return Column(money.data.truncate(2), size=money.size, flags=money.flags)


@builtin("number -> number", says={"sqrt(a)": "the square root of {a}"})
def sqrt(site: Site, number: Column) -> Column:
    """The square root, to 15 digits."""
    numbers = to_floats(number)
    flags = site.fault(number.flags, numbers < 0, FaultKind.REFUSED, f"`{site.text}` is the root of a negative number.")
    return from_floats(site, np.sqrt(np.abs(numbers)), flags)
