"""Every error that a user can cause. Each message names the place and the cure."""

from rulebook._words import printable

__all__ = [
    "DivisionByZeroError",
    "InputError",
    "LookupMissError",
    "MissingInputError",
    "NotInForceError",
    "NumericOverflowError",
    "RefusedError",
    "RuleFileError",
    "RulebookError",
    "UsageError",
]


class RulebookError(Exception):
    """The base of all our errors. The command line prints its message and exits with status 2."""


class UsageError(RulebookError):
    """An argument cannot be used: a bad date, an unknown name, a value of the wrong kind."""


class RuleFileError(RulebookError):
    """A rule file, an overlay or a case file is faulty. `problems` has one entry for each fault."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n\n".join(self.problems)


class InputError(RulebookError):
    """An input table cannot be read."""


class MissingInputError(InputError):
    """A figure that cannot be left out needs a table, a column or a value that is not there."""


class NotInForceError(RulebookError):
    """The rule exists, but not on that date; or the date is before the baseline."""


class LookupMissError(RulebookError):
    """A formula asked for an entry that is not there."""


class DivisionByZeroError(RulebookError):
    """A formula divided by zero."""


class NumericOverflowError(RulebookError):
    """A figure is too large to hold exactly."""


class RefusedError(RulebookError):
    """The rules do not allow it: a bound is broken, or a requirement is not met."""


def message_of(error: BaseException) -> str:
    """As the command line and the server show it: with its notes, and with nothing unprintable."""
    return printable("\n  ".join([str(error), *getattr(error, "__notes__", ())]))
