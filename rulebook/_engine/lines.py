"""The lines of a statement, which add up to its total."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal

from interpreter.display import EXACT, to_cents
from interpreter.runtime.inputs import TableData
from interpreter.syntax.nodes import Binary, Node
from interpreter.syntax.parser import parse
from interpreter.trace.record import Reading, source_text
from interpreter.types import MONEY, Scalar
from rulebook._engine.address import Address
from rulebook._engine.run import Run
from rulebook._engine.values import total
from rulebook._rules.edition import Edition
from rulebook._rules.manifest import Manifest

REMAINDER = "other"


@dataclass(frozen=True)
class Line:
    name: str
    title: str
    section: str
    amount: Decimal | None
    # One of: calculated, incomplete, not assessed, supplied, none supplied, set.
    state: str
    needs: tuple[str, ...] = ()
    by_book: Mapping[str, Decimal | None] | None = None
    # What the amount is made of. These are inside it, and are not added again.
    parts: tuple["Line", ...] = ()


@dataclass(frozen=True)
class Winner:
    """The leg of a rule's `max` that decided it. Several are a tie."""

    rule: str
    book: str
    legs: tuple[str, ...]
    candidates: Mapping[str, Decimal]
    # What the rule then adds to the winner.
    added: Mapping[str, Decimal]


def line_names(manifest: Manifest, edition: Edition) -> list[str]:
    names = dict.fromkeys(edition.former_names.get(name, name) for name in manifest.lines)
    rules = (edition.rules[name] for name in names if name in edition.rules)
    return [
        str(r.name) for rule in rules for r in (edition.parts(rule.name) if rule.body == "sum_of_parts" else [rule])
    ]


def public_names(manifest: Manifest, edition: Edition) -> list[str]:
    """The total, and the public rules that have one figure for the subject."""
    types = edition.program.types
    return [
        name
        for name, rule in edition.rules.items()
        if (rule.has("public") or name == manifest.total) and isinstance(types.get(name), Scalar)
        if not rule.level or (rule.level == manifest.summed_level and types[name] == MONEY)
    ]


def statement_lines(run: Run) -> tuple[Line, ...]:
    """They add up to the total. Whatever a setting or an overlay puts outside the usual lines gets one of its own."""
    lines = [make_line(run, name) for name in line_names(run.manifest, run.edition)]
    lines = [line for line in lines if line.amount != 0 or run.edition.rules[line.name].has("public")]
    if rest := EXACT.subtract(run.amount(run.manifest.total), total(line.amount for line in lines if line.amount)):
        lines.append(Line(REMAINDER, "Other (from a setting or an overlay)", "", to_cents(rest), "calculated"))
    return tuple(lines)


def make_line(run: Run, name: str) -> Line:
    rule, cell = run.edition.rules[name], run.figure(name)
    if run.is_set(name):
        state = "set"
    elif cell.value is None or cell.gaps:
        state = "incomplete" if cell.gaps else "not assessed"
    elif rule.body == "supplied":
        table, _, column = rule.keys.text("supplied").partition(".")
        data = run.selection.load(table)
        state = "none supplied" if isinstance(data, TableData) and data.frame[column].has_nulls() else "supplied"
    else:
        state = "calculated"
    rows = run.rows(Address(name)) if rule.level else None
    parts = [] if state == "set" else [make_line(run, str(part.name)) for part in run.edition.parts(name)]
    return Line(
        name=name,
        title=rule.title,
        section=run.edition.section(name),
        amount=_cents(cell.value),
        state=state,
        needs=run.needs(cell),
        by_book=None if rows is None else {" ".join(path): _cents(row.value) for path, row in rows if path},
        parts=tuple(part for part in parts if part.amount != 0 or not run.edition.rules[part.name].has("working")),
    )


def _cents(value: object) -> Decimal | None:
    return to_cents(value) if isinstance(value, Decimal) else None


def winners(run: Run, used: list[str]) -> Iterator[Winner]:
    for name in run.manifest.winners:
        if name not in used or run.is_set(name):
            continue
        instance, tree = (
            run.evaluation.instance(run.edition.rules[name].level),
            parse(run.program.definitions[name].formula),
        )
        for row in range(instance.size if name in instance.scopes else 0):
            reading = Reading(instance.scopes[name], row)
            for contest in reading.contests(tree):
                sums = (n for n in reading.walk(tree) if isinstance(n, Binary) and n.operator == "+")
                added = _amounts(reading, (n.right for n in sums if n.left is contest.call))
                legs, candidates = map(source_text, contest.winners), _amounts(reading, contest.call.arguments)
                if any(candidates.values()):
                    yield Winner(str(name), " ".join(instance.path(row)), tuple(legs), candidates, added)


def _amounts(reading: Reading, parts: Iterable[Node]) -> dict[str, Decimal]:
    found = ((source_text(part), _cents(reading.cell(part).value)) for part in parts)
    return {text: amount for text, amount in found if amount is not None}
