"""Faults in the manifest's `replay` block."""

from collections.abc import Iterator, Sequence

from interpreter.problems import Problem, did_you_mean
from interpreter.program import Program
from interpreter.types import Scalar, Type
from rulebook._inputs.selection import KNOWN_AFTER
from rulebook._rules.edition import Edition
from rulebook._rules.files.problems import rule_file_error
from rulebook._rules.files.yaml_tree import Text, problem
from rulebook._rules.manifest import Feed, ReplayLayout
from rulebook._rules.tables.declarations import AS_OF, DATE_COLUMN
from rulebook._rules.timeline import Timeline


def fed_columns(feed: Feed) -> dict[str, Text]:
    """What fills each column, those that say when another is known included."""
    known_after = {column + KNOWN_AFTER: source for column, source in feed.known_after.items()}
    return {str(column): source for column, source in feed.columns.items()} | known_after


def source_type(program: Program, level: str | None, name: str) -> Type | None:
    """None for a name that a row of the level cannot see in this edition."""
    rule = program.definitions.get(name)
    if rule and rule.level not in (None, *program.levels(level)):
        return None
    return program.inputs[name] if name == AS_OF else program.visible(level).get(name)


def check_layout(layout: ReplayLayout, timeline: Timeline, editions: Sequence[Edition]) -> None:
    if problems := list(layout_faults(layout, timeline, editions)):
        raise rule_file_error(problems)


def layout_faults(layout: ReplayLayout, timeline: Timeline, editions: Sequence[Edition]) -> Iterator[Problem]:
    tables = timeline.tables
    if layout.days not in tables or tables[layout.days].dates != "same_day":
        yield problem(layout.days, f"`{layout.days}` is not a table of each day.", "Name one with `dates: same_day`.")
    for feed in layout.feeds:
        if feed.table in tables and tables[feed.table].dates == "earlier":
            yield from _feed_faults(feed, timeline, editions)
        else:
            yield problem(feed.table, f"`{feed.table}` is not a table of earlier days.", "Give it `dates: earlier`.")


def _feed_faults(feed: Feed, timeline: Timeline, editions: Sequence[Edition]) -> Iterator[Problem]:
    declared, sources = timeline.tables[feed.table].columns, fed_columns(feed)
    if sources.get(DATE_COLUMN) != AS_OF:
        yield problem(feed.table, "A fed row is dated by the day that made it.", f"Add `{DATE_COLUMN}: {AS_OF}`.")
    for name in (name for name, column in declared.items() if column.required and name not in sources):
        yield problem(feed.table, f"Nothing fills `{name}`, which is required.", "Add it to `columns`.")
    levels = {level for edition in editions for level in edition.program.level_tables}
    made = (keys.text("each") for each in timeline.amendments for keys in each.changes("add").values())
    if feed.level and feed.level not in {*levels, *made}:
        yield problem(feed.level, f"There is no level `{feed.level}`.", did_you_mean(feed.level, levels, "Remove it."))
        return
    programs = [each.program for each in editions if not feed.level or feed.level in each.program.level_tables]
    for name, source in sources.items():
        types = [source_type(program, feed.level, source) for program in programs if source in program.types]
        types = types or [type_ for program in programs if (type_ := source_type(program, feed.level, source))]
        if name not in declared and name != DATE_COLUMN:
            yield problem(
                source, f"`{feed.table}` has no column `{name}`.", did_you_mean(name, declared, "Declare it.")
            )
        elif programs and not types and source not in timeline.rule_names:
            hint = did_you_mean(source, timeline.rule_names, "Name a rule, or a field of the feed's level.")
            yield problem(source, f"No edition has a rule `{source}`.", hint)
        elif name in declared and not all(_fits(type_, declared[name].type) for type_ in types):
            hint = f"Name a rule that gives {declared[name].type} per {feed.level or timeline.manifest.subject}."
            yield problem(source, f"`{source}` cannot fill `{name}`.", hint)


def _fits(found: Type | None, column: Scalar) -> bool:
    return isinstance(found, Scalar) and (found.kind == column.kind or (found.kind, column.kind) == ("choice", "text"))
