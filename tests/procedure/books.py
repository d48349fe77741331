"""Seeded Members and the real books, as lists of rows that a test can edit."""

from decimal import Decimal

import pytest

from tests.reference.dates import EFFECTIVE
from tests.reference.members import random_member
from tests.reference.tables import book_of, read_folder
from tests.shared_data import SHARED, needs_shared

RULES_DAYS = ("2025-12-15", "2023-06-01", "2021-01-28", "2024-06-03", "2017-01-03")
REAL = {"sp500": "sp500-2023-01-03", "fails": "fails-2021-01-28"}


def books(seeds):
    return [*seeds, *(pytest.param(name, marks=[needs_shared, pytest.mark.long]) for name in REAL)]


def book(which):
    """The tables, the as-of date and the day of the rules."""
    if which in REAL:
        return read_folder(SHARED / "data" / REAL[which]), REAL[which][-10:], REAL[which][-10:]
    day = RULES_DAYS[which % len(RULES_DAYS)]
    return *random_member(which, sft=day >= str(EFFECTIVE["2022-003"]) and which % 2 == 0), day


def is_of(row, position):
    return (book_of(row), row["security"]) == (position.book, position.security)


def times(row, column, factor):
    return row | {column: str(Decimal(row[column]) * factor)}


def with_positions(tables, rows):
    return tables | {"positions": list(rows)}
