"""How large a table may be. Each limit is checked before the work that it bounds."""

from rulebook._errors import InputError

MAX_FILE_BYTES = 1_000_000_000
MAX_UNPACKED_BYTES = 1_000_000_000
MAX_ROWS = 50_000_000
MAX_COLUMNS = 100_000
MAX_CELLS = 500_000_000
MAX_SHEET_CELLS = 30_000_000

_CURE = "Keep only the dates and columns that you need."


def refuse_large_file(label: str, size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(f"{label} is over the limit of {MAX_FILE_BYTES:,} bytes. {_CURE}")


def refuse_large_content(label: str, size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise InputError(f"{label} unpacks to over the limit of {MAX_UNPACKED_BYTES:,} bytes. {_CURE}")


def refuse_large_table(label: str, rows: int, columns: int, is_sheet: bool = False) -> None:
    most_cells = MAX_SHEET_CELLS if is_sheet else MAX_CELLS
    sizes = (("rows", rows, MAX_ROWS), ("columns", columns, MAX_COLUMNS), ("cells", rows * columns, most_cells))
    for noun, count, most in sizes:
        if count > most:
            raise InputError(f"{label} spans {count:,} {noun}, over the limit of {most:,}. {_CURE}")
