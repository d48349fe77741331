"""A second, row-by-row implementation of Procedure XV for the engine to be checked against.

It shares no code and no rule file with the engine, so that a slip in one is unlikely to be repeated in the other.
"""

from .deposit import start_of_day
from .snapshots import intraday
from .tables import read_folder

__all__ = ["intraday", "read_folder", "start_of_day"]
