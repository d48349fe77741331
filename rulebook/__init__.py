"""Regulations as versioned rules: evaluate, explain and compare them as of any date.

The names in `__all__` are the whole public API. Every module under this one is private.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rulebook._errors import *  # noqa: F403
    from rulebook._interfaces.loaded_day import *  # noqa: F403
    from rulebook._interfaces.lsp.command import *  # noqa: F403
    from rulebook._interfaces.receipts.verify import *  # noqa: F403
    from rulebook._interfaces.server.serve import *  # noqa: F403
    from rulebook._questions.calibrate import *  # noqa: F403
    from rulebook._questions.change import *  # noqa: F403
    from rulebook._questions.check import *  # noqa: F403
    from rulebook._questions.diff import *  # noqa: F403
    from rulebook._questions.docs import *  # noqa: F403
    from rulebook._questions.drivers import *  # noqa: F403
    from rulebook._questions.evaluate import *  # noqa: F403
    from rulebook._questions.explain import *  # noqa: F403
    from rulebook._questions.graph import *  # noqa: F403
    from rulebook._questions.headroom import *  # noqa: F403
    from rulebook._questions.impact import *  # noqa: F403
    from rulebook._questions.init import *  # noqa: F403
    from rulebook._questions.inspect import *  # noqa: F403
    from rulebook._questions.intraday import *  # noqa: F403
    from rulebook._questions.new import *  # noqa: F403
    from rulebook._questions.reconcile import *  # noqa: F403
    from rulebook._questions.replay import *  # noqa: F403
    from rulebook._questions.schema import *  # noqa: F403
    from rulebook._questions.show import *  # noqa: F403
    from rulebook._questions.test import *  # noqa: F403
    from rulebook._questions.timeline import *  # noqa: F403
    from rulebook._questions.trades import *  # noqa: F403
    from rulebook._questions.what_if import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        """A module is imported when one of its names is first used, so that a program pays only for what it needs."""
        from rulebook._interfaces import catalog

        if name == "__all__":
            return catalog.public_names()
        if name.startswith("_") or not (home := catalog.home_of(name)):
            raise AttributeError(f"module 'rulebook' has no attribute {name!r}")
        return getattr(home, name)

    def __dir__() -> list[str]:
        return __getattr__("__all__")
