"""`intraday`: the listing that the manifest lays out under that name."""

from typing import Unpack

from rulebook._questions._common.declaring import question
from rulebook._questions._common.listing import Listing, listing
from rulebook._questions._common.listing_rows import ListedRow
from rulebook._questions._common.options import Data, Day, RunOptions, open_request

__all__ = ["ListedRow", "Listing", "intraday"]


@question("intraday", button=(40, "Intraday"), applies=lambda timeline: "intraday" in timeline.manifest.listings)
def intraday(input: Data, as_of: Day, **options: Unpack[RunOptions]) -> Listing:
    """Charges and calls during the day, at each time that the input has."""
    return listing(open_request(input, as_of, options), "intraday")
