"""Showing a fault in a rule file: the place, the underlined source, and a suggestion."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import PurePath

from interpreter.problems import LanguageError, Problem, Span
from rulebook._errors import RuleFileError
from rulebook._rules.files.yaml_tree import GENERATED, Origin
from rulebook._words import one_line

_WIDEST = 160


def locate(span: Span) -> tuple[int, int, int]:
    """The span's first line in its file, and the columns to underline there.

    YAML folds lines and strips indentation, but keeps visible characters in order, so they are counted off.
    """
    origin, text = span.source.origin, span.source.text
    assert isinstance(origin, Origin)
    before, inside = (len("".join(part.split())) for part in (text[: span.start], span.text))
    places = list(islice(_visible(origin, "".join(text.split())), before, before + inside))
    if not places or origin.style == GENERATED:
        rest = origin.lines[origin.line][origin.column :].rstrip() if origin.line < len(origin.lines) else ""
        return origin.line, origin.column, origin.column + max(len(rest), 1)
    line, start = places[0]
    return line, start, max(column for other, column in places if other == line) + 1


def _visible(origin: Origin, wanted: str) -> Iterator[tuple[int, int]]:
    first_line, first_column = (origin.line + 1, 0) if origin.style in ("|", ">") else (origin.line, origin.column)
    matched = 0
    for number in range(first_line, len(origin.lines)):
        line = origin.lines[number]
        for column in range(first_column if number == first_line else 0, len(line)):
            if matched == len(wanted):
                return
            if line[column] == wanted[matched]:
                matched += 1
                yield number, column


def render_problem(problem: Problem) -> str:
    hint = f"\n  {problem.hint}" if problem.hint else ""
    symptom = "\n" + _shown("It shows here.", problem.shows_at) if problem.shows_at else ""
    return _shown(problem.message, problem.span) + symptom + hint


def one_line_problem(problem: Problem) -> str:
    """For the warnings under a report. It names no folder, so that the report is the same wherever the files lie."""
    place = ""
    if problem.span and isinstance(origin := problem.span.source.origin, Origin):
        line = f", line {locate(problem.span)[0] + 1}" if origin.lines else ""
        place = f"{PurePath(origin.path).name}{line}:"
    return one_line(f"{place} {problem.message} {problem.hint}")


def _shown(message: str, span: Span | None) -> str:
    if not span or not isinstance(origin := span.source.origin, Origin):
        return message
    if not origin.lines:
        return f"{origin.path}: {message}"
    line, start, end = locate(span)
    line = min(line, len(origin.lines) - 1)
    skipped = max(0, start - _WIDEST // 2) if len(origin.lines[line]) > _WIDEST else 0
    source = origin.lines[line].replace("\t", " ")[skipped : skipped + _WIDEST]
    underline = (" " * (start - skipped) + "^" * (end - start))[: _WIDEST + 1]
    where = f"{origin.path}:{line + 1}:{start + 1}"
    return f"{where}: {message}\n{line + 1:>6} | {source}\n       | {underline}"


def rule_file_error(problems: Iterable[Problem]) -> RuleFileError:
    return RuleFileError(*dict.fromkeys(map(render_problem, problems)))


@contextmanager
def reported() -> Iterator[None]:
    try:
        yield
    except LanguageError as error:
        raise rule_file_error(error.problems) from None
