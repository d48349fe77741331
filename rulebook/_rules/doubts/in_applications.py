"""A `with` that does not reach all that it should, reported in the file that brought that about."""

from collections.abc import Iterator

from interpreter.checking.bypasses import Bypass, bypasses
from interpreter.problems import Problem, Span
from rulebook._rules.amendment import Amendment
from rulebook._rules.doubts.in_rules import AS_WRITTEN, made_by
from rulebook._rules.edition import Edition
from rulebook._rules.files.yaml_tree import GENERATED, Origin
from rulebook._rules.timeline import Timeline


def application_doubts(timeline: Timeline, amendment: Amendment) -> Iterator[Problem]:
    # The `with` may come with a later filing than the rule that goes round it.
    editions = dict.fromkeys((made_by(timeline, amendment), timeline.on(timeline.last_date)))
    found: dict[Span, list[Bypass]] = {}
    levels = {name: rule.level for edition in editions for name, rule in edition.rules.items()}
    for edition in (each for each in editions if amendment in each.applied and not each.typed[1]):
        for bypass in bypasses(edition.typed[0]):
            if span := _cause(bypass, edition, amendment):
                found.setdefault(span, []).append(bypass)
    for span, (bypass, *others) in found.items():
        applied, reader = bypass.application.rule.name, bypass.path[-1][0]
        message = (
            f"`{reader}` reads `{bypass.input}` itself, so it keeps the real figures when `{bypass.user}` works "
            f"`{applied}` out with other `{bypass.replaced}`."
        )
        if users := sorted({f"`{each.user}`" for each in others if each.user != bypass.user}):
            message += f" The same holds for {', '.join(users)}."
        cure = f"Go through `{bypass.replaced}`."
        if span == bypass.application.span:
            is_replaceable = reader != applied and levels[reader] == levels[applied]
            cure = f"Have this `with` replace `{reader if is_replaceable else bypass.input.partition('.')[0]}` too."
        yield Problem(message, span, f"{cure} {AS_WRITTEN}")


def _cause(bypass: Bypass, edition: Edition, amendment: Amendment) -> Span | None:
    """The place nearest the input, if this is the last overlay, or else the last file, to write a step of the way."""
    spans = [*(node.span for _, node in reversed(bypass.path)), bypass.application.span]
    written = [(o.path, span) for span in spans if isinstance(o := span.source.origin, Origin) and o.style != GENERATED]
    paths = {path for path, _ in written}
    authors = (each for each in reversed(edition.applied) if str(each.path) in paths)
    last = max(authors, key=lambda each: each.is_overlay, default=None)
    return next(span for path, span in written if path == str(amendment.path)) if last is amendment else None
