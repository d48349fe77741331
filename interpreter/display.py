"""Values written the way a formula would spell them."""

from datetime import date
from decimal import ROUND_HALF_UP, Context, Decimal

from interpreter.types import MONEY, TIME, Scalar, Type

# A time of day is a whole number of seconds since midnight, so that 24:00 can end a day.
Plain = Decimal | bool | str | date | int

# Wide enough for any 38-digit value, whatever decimal context the host program has set.
EXACT = Context(prec=80, rounding=ROUND_HALF_UP)


def to_cents(amount: Decimal) -> Decimal:
    return EXACT.add(amount.quantize(Decimal("0.01"), context=EXACT), 0)  # adding 0 turns -0.00 into 0.00


def plain_number(number: Decimal, places: int = 18, grouped: bool = False) -> str:
    rounded = EXACT.add(number.quantize(Decimal(1).scaleb(-places), context=EXACT), 0)
    return format(rounded.normalize(EXACT), ",f" if grouped else "f")


def clock(seconds: int) -> str:
    text = f"{seconds // 3600:02}:{seconds // 60 % 60:02}"
    return f"{text}:{seconds % 60:02}" if seconds % 60 else text


def show(value: Plain, type_: Type) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int) and type_ == TIME:
        return clock(value)
    if not isinstance(value, Decimal):
        return str(value)
    if type_ == MONEY:
        # A price of a fraction of a cent would otherwise read as zero.
        small = abs(value) < 1 and value != to_cents(value)
        digits = plain_number(value.copy_abs(), 6) if small else f"{to_cents(value.copy_abs()):,f}"
        return f"-${digits}" if value < 0 else f"${digits}"
    if isinstance(type_, Scalar) and type_.percent:
        return plain_number(EXACT.multiply(value, 100), 4, grouped=True) + "%"
    return plain_number(value, 8, grouped=True)
