"""Reading the value that a literal spells."""

from datetime import date
from decimal import Decimal

from interpreter.display import EXACT, Plain
from interpreter.types import BOOLEAN, DATE, MONEY, NUMBER, RATE, TIME, Scalar, choice

DIGITS, PLACES = 38, 18
LIMIT = 10 ** (DIGITS - PLACES)
DAY_SECONDS = 24 * 3600

POWERS = {"million": 6, "billion": 9, "%": -2, "bp": -4}


def read_literal(token: str, text: str) -> tuple[Plain, Scalar]:
    """Raises ValueError, with the reason, for a literal that is well formed but impossible."""
    match token:
        case "BOOLEAN":
            return text == "true", BOOLEAN
        case "TEXT":
            return text[1:-1], choice(text[1:-1])
        case "DATE":
            return date.fromisoformat(text), DATE
        case "TIME":
            hours, minutes = map(int, text.split(":"))
            if minutes > 59 or (seconds := hours * 3600 + minutes * 60) > DAY_SECONDS:
                raise ValueError("a time runs from 00:00 to 24:00")
            return seconds, TIME
    unit = next((unit for unit in POWERS if text.endswith(unit)), "")
    digits = text.removeprefix("$").removesuffix(unit).replace(",", "").strip()
    number = Decimal(f"{digits}e{POWERS.get(unit, 0)}")
    if number >= LIMIT or number != number.quantize(Decimal(1).scaleb(-PLACES), context=EXACT):
        raise ValueError(f"a number has at most {DIGITS - PLACES} digits before the point and {PLACES} after it")
    return number, MONEY if token == "MONEY" else RATE if unit else NUMBER
