"""Functions of one number."""

from decimal import MAX_EMAX, MIN_EMIN, ROUND_HALF_EVEN, ROUND_HALF_UP, Context, Decimal
from functools import cache

import numpy as np
import polars as pl

from interpreter.columns.kernels import signed
from interpreter.columns.storage import FEW, UNITS_LIMIT, Scaled
from interpreter.runtime import flags as fl
from interpreter.runtime.arithmetic import apply, from_floats, overflow, to_floats, whole_numbers, without
from interpreter.runtime.flags import FaultKind
from interpreter.runtime.registry import builtin
from interpreter.runtime.scope import Site
from interpreter.runtime.values import DECIMAL, Column, to_mask
from interpreter.syntax.literals import LIMIT, PLACES

_ROUNDS_TO_THE_LIMIT = Decimal(f"{LIMIT - 1}.995")
_WIDE = Context(prec=100, rounding=ROUND_HALF_EVEN, Emin=MIN_EMIN, Emax=MAX_EMAX)
_TWO = pl.Series([2], dtype=pl.Int128)
_LOWEST_EXPONENT = -1_000_000
MODES = {
    "up": "up to a multiple of {step}",
    "down": "down to a multiple of {step}",
    "away_from_zero": "away from zero to a multiple of {step}",
    "towards_zero": "towards zero to a multiple of {step}",
    "half_away_from_zero": "half away from zero to the nearest multiple of {step}",
    "half_even": "half to even to the nearest multiple of {step}",
}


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
    if isinstance(scaled := money.storage, Scaled):
        if scaled.places > 2:
            step = 10 ** (scaled.places - 2)
            scaled = Scaled(np.sign(scaled.units) * ((np.abs(scaled.units) + step // 2) // step), 2)
        return Column(scaled, size=money.size, flags=money.flags)
    if money.storage.length <= FEW:
        amounts = (each or Decimal(0) for each in money.data.to_list())
        few = [int(each.scaleb(2, _WIDE).to_integral_value(ROUND_HALF_UP, _WIDE)) for each in amounts]
        if max(map(abs, few), default=0) < UNITS_LIMIT:
            return Column(Scaled(np.array(few, np.int64), 2), size=money.size, flags=money.flags)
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


@builtin(
    "amount, amount, text -> amount",
    says={f'round(a, step, "{mode}")': f"{{a}}, then rounded {words}" for mode, words in MODES.items()}
    | {"round(a, step, mode)": "{a}, then rounded as {mode} says to a multiple of {step}"},
)
def round_(site: Site, amount: Column, step: Column, mode: Column) -> Column:
    """Rounded exactly to a multiple of the step. The mode is "up" (to the higher), "down", "away_from_zero",
    "towards_zero", or for the nearest multiple, "half_away_from_zero" or "half_even"."""
    size, is_idle = amount.size, to_floats(step) <= 0
    flags = fl.merge(amount.flags, step.flags, mode.flags)
    flags = site.fault(flags, is_idle, FaultKind.REFUSED, f"`{site.text}` needs a step above zero.")
    units, width = (each.known.to_physical() for each in (amount, without(step, is_idle) if is_idle.any() else step))
    below = units % width
    above, is_positive = width - below, units > 0
    rises = {
        "up": lambda: above > 0,
        "down": lambda: above < 0,
        "away_from_zero": lambda: is_positive,
        "towards_zero": lambda: ~is_positive,
        "half_away_from_zero": lambda: (above < below) | ((above == below) & is_positive),
        "half_even": lambda: (above < below) | ((above == below) & (units // width % _TWO != 0)),
    }
    is_raised = np.zeros(size, bool)
    for name in mode.known.drop_nulls().unique():
        is_raised |= to_mask((mode.full == name) & rises[name]() & (below > 0), size)
    change = above.zip_with(pl.Series(is_raised), above - width).reinterpret(dtype=DECIMAL)
    return apply(site, "+", amount, Column(change, size=size, flags=flags))


@builtin(
    "number, number -> number",
    says={"power(a, 2)": "the square of {a}", "power(a, n)": "the result of raising {a} to the power of {n}"},
)
def power(site: Site, base: Column, exponent: Column) -> Column:
    """The number to a whole power, which may be negative. It is exact if 18 places hold it, and else rounded once."""
    counts, flags = whole_numbers(site, exponent, base.flags, _LOWEST_EXPONENT)
    is_zero = (to_floats(base) == 0) & (counts < 0)
    flags = site.fault(flags, is_zero, FaultKind.DIVISION_BY_ZERO, f"`{site.text}` divides by zero.")

    @cache
    def raised(number: Decimal | None, count: int) -> Decimal | None:
        exact = _WIDE.power(number, count) if number else Decimal(count == 0)
        if exact.copy_abs() >= LIMIT:
            return None
        rounded = exact.quantize(Decimal(1).scaleb(-PLACES), context=_WIDE)
        return rounded if rounded.copy_abs() < LIMIT else None

    data = pl.Series(list(map(raised, base.known, counts.tolist())), dtype=DECIMAL)
    return Column(data, size=base.size, flags=overflow(site, flags, data.is_null().to_numpy()))


@builtin("number -> number", says={"sqrt(a)": "the square root of {a}"})
def sqrt(site: Site, number: Column) -> Column:
    """The square root, to 15 digits."""
    numbers = to_floats(number)
    flags = site.fault(number.flags, numbers < 0, FaultKind.REFUSED, f"`{site.text}` is the root of a negative number.")
    return from_floats(site, np.sqrt(np.abs(numbers)), flags)
