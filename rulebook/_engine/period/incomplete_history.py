"""Following a fed figure that was incomplete into the totals of later days.

The doubt goes one step only. Through the fed tables a total may rest on all those before it, so a doubt that was
handed on would mark every day, and so tell the reader nothing.
"""

from dataclasses import replace

import numpy as np
import polars as pl

from interpreter.columns.storage import General
from interpreter.runtime import flags as fl
from interpreter.runtime.evaluation import Evaluation
from interpreter.runtime.flags import Flags, Mask, Need
from interpreter.runtime.inputs import InputData, TableData
from interpreter.runtime.values import Column
from rulebook._inputs.selection import Selection

# Ends the name of a column that marks another's doubtful rows. With the space, it cannot be a declared column's.
IN_DOUBT = " in doubt"
_EARLIER_DAY = Need(description="what an earlier day lacked")


class DoubtingSelection(Selection):
    has_stems = True

    def load(self, name: str) -> InputData:
        if not isinstance(data := super().load(name), TableData):
            return data
        marks = filter(pl.Series.any, (data.frame[name] for name in data.frame.columns if name.endswith(IN_DOUBT)))
        gaps = {each.name.removesuffix(IN_DOUBT): (General(each).mask, _EARLIER_DAY) for each in marks}
        return replace(data, gaps=gaps) if gaps else data


def split_off_doubt(flags: Flags, evaluation: Evaluation, size: int) -> tuple[Flags, Mask]:
    """The flags that `evaluate` would give, and the rows that use a doubtful figure."""
    if not flags or (gaps := flags[fl.GAPS]) is None or not (bit := evaluation.ledger.bit_of(_EARLIER_DAY)):
        return flags, np.zeros(size, bool)
    doubt = gaps & np.uint64(bit)
    return (*flags[: fl.GAPS], gaps ^ doubt), doubt != 0


def lacks_of_its_own(column: Column, evaluation: Evaluation) -> Mask:
    own, _ = split_off_doubt(column.flags, evaluation, column.size)
    return fl.marked(own, fl.NEEDS, column.size) | fl.marked(own, fl.GAPS, column.size)
