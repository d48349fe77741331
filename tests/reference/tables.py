"""Tables as lists of text rows, and their cells as values."""

import csv
import gzip
from decimal import Decimal
from pathlib import Path


def read_folder(path):
    tables = {}
    for file in sorted(Path(path).iterdir()):
        if file.name.endswith((".csv", ".csv.gz")):
            opener = gzip.open if file.suffix == ".gz" else open
            with opener(file, "rt", newline="", encoding="utf-8") as stream:
                tables[file.name.split(".")[0]] = list(csv.DictReader(stream))
    return tables


def number(row, column, default=None):
    return Decimal(row[column]) if row.get(column) else default


def flag(row, column):
    return (row.get(column) or "").lower() == "true"


def book_of(row):
    return row.get("book") or "cns"
