"""What to write in place of text that a formula cannot hold: a pasted symbol, or a number in another notation.

No cure holds a comma, which would end the value inside YAML's `{…}`.
"""

import re
import unicodedata
from collections.abc import Callable
from decimal import Decimal

from interpreter.problems import Problem, Source, Span

_DASH = "[\u2010-\u2015\u2212\ufe58\ufe63\uff0d]"
_QUOTE = "[\u2018-\u201f\u00ab\u00bb\u2032\u2033]"
_GAP = "[^\\S\n]"
_START = r"(?<![\w.$])"
_DIGITS = r"(?:[0-9]{1,3}(?:(?:[,'_\u2019]|[^\S\n])[0-9]{3})+(?![0-9])|[0-9]+(?:[,.][0-9]+)*|(?=\.[0-9]))(?:\.[0-9]*)?"
_POWERS = {"k": 3, "thousand": 3, "trillion": 12, "tn": 12}
_POWERS |= dict.fromkeys(("m", "mm", "mn", "mil", "mio", "million", "millions"), 6)
_POWERS |= dict.fromkeys(("b", "bn", "bil", "billion", "billions"), 9)
_AMOUNT = (
    rf"{_START}(?P<dollar>(?:US)?\$|USD)?(?(dollar){_GAP}*(?P<minus>-)?)(?P<digits>{_DIGITS})"
    rf"(?:e(?P<exponent>[-+]?[0-9]{{1,2}})\b)?"
    rf"(?:{_GAP}*(?:(?P<scale>{'|'.join(_POWERS)})\b|(?P<percent>[%\uff05]|per{_GAP}?cent\b|pct\b)"
    rf"|(?P<points>bps?\b|basis{_GAP}points?\b)))?(?P<dollars>{_GAP}*(?:dollars?\b|USD\b|\$(?![0-9])))?"
)
_SYMBOLS = {
    "[\u00d7\u00b7\u2217\u22c5\u2715\u2716]|(?<![a-z_])x\\b|\\b(?:of|times)\\b": "*",
    "[\u00f7\u2215\u2044]": "/",
    _DASH: "-",
    "[\u2265\u2267\u2a7e]|=>|> =": ">=",
    "[\u2264\u2266\u2a7d]|=<|< =": "<=",
    "\u2260|<>|/=|!==|=/=": "!=",
    "===": "==",
    "&&?": "and",
    r"\|\|?": "or",
    r"\b(?:elif|elseif|elsif)\b": "else if",
}


def _readings(digits: str) -> list[str]:
    """The plain numbers that the digits may stand for, the likelier first."""
    digits = re.sub(r"[\s'_\u2019]", "", digits).rstrip(".")
    if re.fullmatch(r"[1-9][0-9]{0,2}(\.[0-9]{3})+,[0-9]+|[1-9][0-9]{0,2}(\.[0-9]{3}){2,}", digits):
        return [digits.replace(".", "").replace(",", ".")]
    if re.fullmatch(r"[1-9][0-9]*(,[0-9]{2,3})*,[0-9]{3}(\.[0-9]+)?|[0-9]*(\.[0-9]+)?", digits):
        return [digits.replace(",", "")]
    if re.fullmatch(r"[0-9]+,[0-9]+", digits):
        return [digits.replace(",", "."), *([digits.replace(",", "") + "0"] if digits.endswith(",00") else [])]
    return []


def _amount_cure(match: re.Match[str]) -> str:
    power = _POWERS.get((match["scale"] or "").lower(), 0)
    sign, readings = match["minus"] or "", _readings(match["digits"])
    if not readings or len(match["digits"]) > 50:
        return "Write the number with one decimal point at most, and with no commas."
    if (match["percent"] or match["points"]) and re.fullmatch(r"[0-9]+,[0-9]{3}", match["digits"]):
        readings = [match["digits"].replace(",", "."), match["digits"].replace(",", "")]

    def spelt(reading: str, power: int) -> str:
        exponent = power + int(match["exponent"] or 0)
        return format(Decimal(f"{reading}e{exponent}"), "f")

    def money(reading: str) -> str:
        word = {6: " million", 9: " billion"}.get(power, "")
        return f"{sign}${spelt(reading, 0 if word else power)}{word}"

    if match["percent"] or match["points"]:
        forms = [sign + spelt(each, 0) + ("%" if match["percent"] else " bp") for each in readings]
    elif match["dollar"] or match["dollars"]:
        forms = list(map(money, readings))
    elif power or Decimal(readings[0]) >= 1000:
        return f"Write `{money(readings[0])}` for money, or `{spelt(readings[0], power)}` for a plain number."
    else:
        forms = [spelt(each, 0) for each in readings]
    if forms == [match[0]]:
        return ""
    odd_space = next((each for each in match[0] if each.isspace() and each != " "), "")
    reason = f" This has a {_character_name(odd_space)} in it." if odd_space else ""
    return "Write " + " or ".join(f"`{form}`" for form in forms) + "." + reason


def _character_name(character: str) -> str:
    return "tab" if character == "\t" else unicodedata.name(character, f"U+{ord(character):04X}").lower()


_Cure = str | Callable[[re.Match[str]], str]
_CURES: dict[str, _Cure] = {
    rf"[0-9]{{4}}(?:{_DASH}|-)[0-9]{{2}}(?:{_DASH}|-)[0-9]{{2}}": lambda match: (
        f"Write `{re.sub(_DASH, '-', match[0])}`, with plain hyphens." if not match[0].isascii() else ""
    ),
    rf'(?:{_QUOTE}|")([^"\n]*?){_QUOTE}|{_QUOTE}([^"\n]*?)"': lambda match: (
        f'Write `"{match[1] or match[2] or ""}"`, with straight quotes.'
    ),
    _AMOUNT: _amount_cure,
    r"\*\*": "There is no power operator: use `power` or `sqrt`.",
    r"\A\s*=(?![=<>])": "Remove it: a formula does not start with `=`.",
    **{pattern: f"Write `{symbol}`." for pattern, symbol in _SYMBOLS.items()},
    "!(?!=)": "Write `not `.",
    ";": "Put a comma between arguments. A formula is one expression: name its parts with `let`.",
    "[\u00a3\u00a5\u20ac]": "Money is written with `$`, and nothing converts between currencies.",
    "\u221a": "Use `sqrt`, as in sqrt(2).",
    "[\u00b2\u00b3]": "There is no power operator: use `power`.",
    "[\uff01-\uff5e]": lambda match: f"Write `{unicodedata.normalize('NFKC', match[0])}`.",
    "[\u00ad\u200b-\u200f\u202a-\u202e\u2060\ufeff]": lambda match: (
        f"Remove it: it is a {_character_name(match[0])}, which cannot be seen. Typing the line again will do."
    ),
}


def known_slip(source: Source, position: int) -> Problem | None:
    """The slip that stopped the parser at this position, if it is one that we know."""
    for pattern, cure in _CURES.items():
        for match in re.finditer(pattern, source.text, re.IGNORECASE):
            if match.start() <= position < match.end() and (hint := cure if isinstance(cure, str) else cure(match)):
                return Problem(f"`{match[0].strip()}` is not expected here.", Span(source, *match.span()), hint)
    return None
