"""`trades`: the listing that the manifest lays out under that name."""

from typing import Unpack

from rulebook._questions._common.declaring import question
from rulebook._questions._common.listing import Listing, listing
from rulebook._questions._common.options import Data, Day, RunOptions, open_request

__all__ = ["trades"]


@question("trades", button=(50, "Trades"), applies=lambda timeline: "trades" in timeline.manifest.listings)
def trades(input: Data, as_of: Day, **options: Unpack[RunOptions]) -> Listing:
    """What the rules say of each trade."""
    return listing(open_request(input, as_of, options), "trades")
