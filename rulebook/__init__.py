"""NSCC's Procedure XV as versioned rules.

The names in `__all__` are the whole public API. Every module under this one is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rulebook._api.auditing import *  # noqa: F403
    from rulebook._api.comparing import *  # noqa: F403
    from rulebook._api.evaluating import *  # noqa: F403
    from rulebook._api.publishing import *  # noqa: F403
    from rulebook._api.reading import *  # noqa: F403
    from rulebook._api.replaying import *  # noqa: F403
    from rulebook._errors import *  # noqa: F403

# A module is imported when one of its names is first used, so that a command pays only for what it needs.
_PUBLIC = {
    "_api.evaluating": "evaluate intraday trades Statement Listing Report",
    "_api.reading": "timeline show check run_cases",
    "_api.comparing": "diff impact sweep rank_assumptions explain reconcile graph",
    "_api.auditing": "init verify",
    "_api.replaying": "replay period_impact Replay PeriodImpact",
    "_api.publishing": "docs serve",
    "_errors": (
        "RulebookError UsageError RuleFileError InputError MissingInputError NotInForceError LookupMissError "
        "DivisionByZeroError NumericOverflowError RefusedError"
    ),
}
_HOMES = {name: module for module, names in _PUBLIC.items() for name in names.split()}

if not TYPE_CHECKING:
    __all__ = sorted(_HOMES)

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'rulebook' has no attribute {name!r}")
        return getattr(import_module(f"rulebook.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
