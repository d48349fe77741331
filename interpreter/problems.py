"""Source text, places in it, and the faults found there before any data is read."""

from collections.abc import Iterable

from interpreter import entity, frozen


@entity
class Source:
    """A piece of text. `origin` belongs to the caller, who uses it to say where the text came from."""

    text: str
    origin: object = None

    @property
    def span(self) -> "Span":
        return Span(self, 0, len(self.text))


@frozen
class Span:
    source: Source
    start: int
    end: int

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]


@frozen
class Problem:
    message: str
    span: Span | None = None
    hint: str = ""
    # The rule in which it shows, and the place there, if `span` is a cause that lies elsewhere.
    rule: str = ""
    shows_at: Span | None = None


class LanguageError(Exception):
    def __init__(self, *problems: Problem) -> None:
        super().__init__("; ".join(problem.message for problem in problems))
        self.problems = problems


def closest(word: str, known: Iterable[str]) -> str | None:
    from difflib import get_close_matches  # a sound run does without it

    close = get_close_matches(word.lower(), folded := {name.lower(): name for name in known}, n=1, cutoff=0.7)
    return folded[close[0]] if close else None


def did_you_mean(word: str, known: Iterable[str], otherwise: str = "") -> str:
    return otherwise if (close := closest(word, known)) is None else f"Did you mean `{close}`?"
