"""Which amendments are in force on a date."""

from datetime import date

BASELINE = date(2016, 10, 26)

EFFECTIVE = {
    "2017-010": date(2017, 9, 7),
    "2017-015": date(2017, 9, 29),
    "2016-005": date(2017, 12, 29),
    "2017-020": date(2018, 2, 26),
    "2020-002": date(2020, 3, 27),
    "2020-016": date(2020, 10, 28),
    "2020-003": date(2021, 2, 1),
    "2021-005": date(2021, 9, 9),
    "gap-threshold-10": date(2021, 9, 24),
    "2021-011": date(2021, 9, 24),
    "a9055": date(2021, 9, 27),
    "2021-014": date(2021, 11, 23),
    "2022-003": date(2022, 5, 31),
    "2022-005": date(2023, 2, 1),
    "2022-009": date(2023, 3, 27),
    "2022-015": date(2023, 11, 2),
    "2023-011": date(2024, 1, 9),
    "2025-005": date(2025, 12, 15),
    "2025-013": date(2025, 12, 15),
}


def to_date(day):
    return day if isinstance(day, date) else date.fromisoformat(day)


def in_force(rules_as_of):
    day = to_date(rules_as_of)
    if day < BASELINE:
        raise ValueError(f"no rules are known before {BASELINE}")
    return {filing for filing, effective in EFFECTIVE.items() if effective <= day}
