"""A day that is read once, and then asked many questions."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any, Unpack, cast

from rulebook._engine.lines import statement_lines
from rulebook._engine.request import Request
from rulebook._engine.run import Run
from rulebook._interfaces import catalog
from rulebook._questions._common.options import Data, Day, RunOptions, open_request

if TYPE_CHECKING:
    from rulebook._questions._common.listing import Listing
    from rulebook._questions.drivers import Drivers
    from rulebook._questions.evaluate import Statement
    from rulebook._questions.explain import Explanation
    from rulebook._questions.headroom import Headroom
    from rulebook._questions.what_if import WhatIf

__all__ = ["LoadedDay", "load_day"]


class LoadedDay:
    """Each method takes the keywords of the function of its name, and `set`. Use it from one thread at a time."""

    def __init__(self, request: Request) -> None:
        statement_lines(run := Run(request, tracing=True))
        self._request = replace(request, trunk=run.evaluation)
        self.as_of, self.total = request.as_of, run.amount(run.manifest.total)

    def _ask(self, command: str, keywords: dict[str, Any]) -> Any:
        question = catalog.question(command)
        assert question
        return question.function(self._request, self.as_of, **keywords)

    def evaluate(self, **keywords: Any) -> "Statement":
        return cast("Statement", self._ask("evaluate", keywords))

    def explain(self, **keywords: Any) -> "Explanation":
        return cast("Explanation", self._ask("explain", keywords))

    def drivers(self, **keywords: Any) -> "Drivers":
        return cast("Drivers", self._ask("drivers", keywords))

    def what_if(self, **keywords: Any) -> "WhatIf":
        return cast("WhatIf", self._ask("what-if", keywords))

    def headroom(self, **keywords: Any) -> "Headroom":
        return cast("Headroom", self._ask("headroom", keywords))

    def intraday(self, **keywords: Any) -> "Listing":
        return cast("Listing", self._ask("intraday", keywords))

    def __repr__(self) -> str:
        return f"<LoadedDay {self.as_of}: {self.total:,}>"


def load_day(input: Data, as_of: Day, **options: Unpack[RunOptions]) -> LoadedDay:
    """Reads the input and works out the statement. Later questions work out only what they change."""
    return LoadedDay(open_request(input, as_of, options))
