"""Functions about values that are not there."""

import numpy as np

from interpreter.runtime import flags as fl
from interpreter.runtime.combine import choose
from interpreter.runtime.distinct import per_value
from interpreter.runtime.flags import FaultKind, Need
from interpreter.runtime.registry import builtin
from interpreter.runtime.scope import Site
from interpreter.runtime.values import Column, Value
from interpreter.types import BOOLEAN, MONEY


@builtin("anything -> boolean", says={"given(a)": "{a} is given", "not given(a)": "{a} is not given"})
def given(site: Site, value: Value) -> Column:
    """Whether the value is there, and not waiting on a missing input."""
    return per_value(_is_there, value)


def _is_there(value: Value) -> Column:
    if value.flags is None:
        return Column.constant(True, BOOLEAN, value.size)
    lacking = fl.lacking(value.flags, value.size)
    return Column.of_mask(~lacking, fl.only(value.flags, ~lacking))


@builtin(
    "money -> money",
    "anything, anything -> anything",
    says={
        "assessed(a)": "{a} where assessed",
        "assessed(test, false)": "it is known that {test}",
        "assessed(a, b)": "{a}, or {b} if that cannot be assessed",
    },
)
def assessed(site: Site, value: Value, stand_in: Value | None = None) -> Value:
    """The value. Where an input is missing, $0 or the second argument instead, and whatever is built on it is
    marked incomplete."""
    lacking = fl.lacking(value.flags, value.size)
    if not lacking.any():
        return value
    stand_in = stand_in or Column.constant(0, MONEY, value.size)
    return choose(lacking, stand_in.flagged(fl.moved(value.flags, fl.NEEDS, fl.GAPS)), value)


@builtin("text -> nothing", says={"missing(a)": "not assessed for want of {a}"})
def missing(site: Site, description: Column) -> Value:
    """No value, for want of what the text describes."""
    flags, ledger = description.flags, site.scope.run.ledger
    texts = description.data
    for text in texts if len(texts) == 1 and not texts.has_nulls() else texts.drop_nulls().unique(maintain_order=True):
        rows = Column(description.data == text, size=description.size).where(True)
        flags = fl.merge(flags, ledger.raise_need(rows, Need(description=text)))
    return site.blank().with_flags(flags)


@builtin("text -> nothing", says={"refuse(a)": "an error that says {a}"})
def refuse(site: Site, reason: Column) -> Value:
    """An error, with the text as its message."""
    flags = site.fault(reason.flags, np.ones(reason.size, bool), FaultKind.REFUSED, lambda row: str(reason.at(row)))
    return site.blank().with_flags(flags)
