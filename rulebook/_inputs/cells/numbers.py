"""Numbers as people and spreadsheets spell them: $1,234.50, (500), 500-, 35% and 1.234,50."""

import polars as pl

POINT, COMMA = "point", "comma"

_SPACERS = " '\u2019\u00a0\u202f\u2009"
_DOLLAR = r"(?:US\$|\$|USD)"
# 1.234 and 1,234 are numbers under either mark, a thousand times apart.
_EITHER = r"^[^0-9.,]*[1-9][0-9]{0,2}[.,][0-9]{3}[^0-9.,eE]*$"


def _pattern(mark: str) -> str:
    point, group = (r"\.", ",") if mark == POINT else (",", r"\.")
    whole = rf"[1-9][0-9]{{0,2}}(?:[{group}{_SPACERS}][0-9]{{3}})+|[0-9]+"
    digits = rf"(?:(?:{whole})(?:{point}[0-9]*)?|{point}[0-9]+)(?:[eE][-+]?[0-9]{{1,3}})?"
    amount = rf"{_DOLLAR}?\s*{digits}\s*(?:{_DOLLAR}|%|bps?)?"
    return rf"^(?:[-+]?\s*{amount}|{_DOLLAR}\s*[-+]\s*{digits}|{amount}\s*[-+]|{_DOLLAR}?\s*\(\s*{amount}\s*\)%?)$"


def _signed(text: pl.Expr) -> pl.Expr:
    return text.str.replace_all("[\u2212\u2013]", "-")


def plain_spelling(text: pl.Series, mark: str, is_rate: bool = False) -> pl.Series:
    """Each cell with only a sign, digits, a point and an exponent; or null, if it is not a number."""
    cell = _signed(pl.first())
    # The accounting format shows zero as a dash after the currency sign.
    cell = pl.when(cell.str.contains(r"^\$\s*-$")).then(pl.lit("0")).otherwise(cell)
    digits = cell.str.extract(rf"([0-9.,][0-9.,{_SPACERS}]*(?:[eE][-+]?[0-9]+)?)")
    digits = digits.str.replace_all(f"[{',' if mark == POINT else '.'}{_SPACERS}]", "").str.replace(",", ".")
    sign = pl.when(cell.str.contains(r"^[^0-9]*[-(]|-$")).then(pl.lit("-")).otherwise(pl.lit(""))
    percent, points = cell.str.contains("%", literal=True), cell.str.contains("bp", literal=True)
    power = pl.when(percent).then(pl.lit("e-2")).when(points).then(pl.lit("e-4")).otherwise(pl.lit(""))
    wrong_unit = cell.str.contains(r"[$U]") if is_rate else percent | points
    spelt = pl.when(cell.str.contains(_pattern(mark)) & ~wrong_unit).then(sign + digits + power)
    return text.to_frame().select(spelt.alias(text.name)).to_series()


def reads_either_way(text: pl.Series) -> pl.Series:
    return text.str.contains(_EITHER).fill_null(False)


def mark_shown(cells: pl.Series) -> str | None:
    """The decimal mark of most of the cells that can have only one."""
    cell = _signed(pl.first().str.strip_chars())
    as_point, as_comma = (cell.str.contains(_pattern(mark)) for mark in (POINT, COMMA))
    counts = cells.to_frame().select(point=(as_point & ~as_comma).sum(), comma=(as_comma & ~as_point).sum())
    points, commas = counts.row(0)
    return None if not (points or commas) else COMMA if commas > points else POINT
