"""What a caller hands to the checker."""

from collections.abc import Mapping
from dataclasses import field

from interpreter import frozen
from interpreter.problems import Problem, Source


@frozen
class Check:
    """A condition on a rule: one boolean, or a series of them. Inside it, the rule's name means its value."""

    condition: Source
    message: str = ""


@frozen
class Definition:
    """One named formula.

    It has one value for each row of the level `per`; with no level, one for each subject of the run.
    A table with `each` makes its rows a new level, and `key` lists the fields that name those rows.
    """

    name: Source
    formula: Source
    per: Source | None = None
    each: Source | None = None
    key: tuple[Source, ...] = ()
    lets: Mapping[str, Source] = field(default_factory=dict)
    requires: tuple[Check, ...] = ()
    warns: tuple[Check, ...] = ()
    # What the caller found wrong in writing the formula out from a shorter form.
    faults: tuple[Problem, ...] = ()

    @property
    def formulas(self) -> tuple[Source, ...]:
        """Its own, those of its `let`s, and the conditions of its checks."""
        return self.formula, *self.lets.values(), *(check.condition for check in (*self.requires, *self.warns))

    @property
    def level(self) -> str | None:
        return self.per.text if self.per else None
