"""`explain`: the derivation of a figure, read back from the evaluator's own record."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Annotated, Unpack

from interpreter.display import show
from interpreter.trace.derivation import Step, rule_step
from interpreter.trace.record import source_text
from rulebook._engine.address import Address
from rulebook._engine.go_live import other_readings
from rulebook._engine.portfolio.holdings import has_portfolio
from rulebook._engine.portfolio.shares import taped
from rulebook._engine.run import Run
from rulebook._engine.values import Value, tidy
from rulebook._errors import UsageError
from rulebook._output.blocks import Block, Branch, Detail, Either, Figure, Heading, Paragraph, Table, TableRow, Tree
from rulebook._questions._common.citing import documents
from rulebook._questions._common.day_report import DayReport, basis
from rulebook._questions._common.declaring import Option, question
from rulebook._questions._common.options import Data, Day, RunOptions, open_request
from rulebook._questions.explain.risk import RiskShare, largest_shares
from rulebook._questions.explain.worksheet import Worksheet, briefly
from rulebook._rules.in_words import speller, title_of
from rulebook._rules.sources import Source
from rulebook._words import first_few

__all__ = ["Contribution", "Derivation", "Explanation", "RiskShare", "explain"]

# Rows of a rule to derive when no one row is named.
_MOST_ROWS = 20


@dataclass(frozen=True)
class Contribution:
    of: str
    count: int
    largest: Mapping[str, str]


@dataclass(frozen=True)
class Derivation:
    # One of: rule, let, input, field, replacement (what `with` put in a rule's place), sum (over a rule's rows).
    kind: str
    name: str
    place: str
    value: Value
    shown: str
    # One of: calculated, incomplete, not assessed, set, error, given.
    state: str
    needs: tuple[str, ...] = ()
    title: str = ""
    section: str = ""
    filing: str = ""
    status: str = ""
    formula: str = ""
    with_values: str = ""
    branches: Mapping[str, bool] | None = None
    winners: Mapping[str, tuple[str, ...]] | None = None
    contributions: tuple[Contribution, ...] = ()
    children: tuple["Derivation", ...] = ()
    # Why there are no children, if there could be: "depth", or "above" for a step that is already derived.
    cut: str | None = None


@dataclass(frozen=True, kw_only=True)
class Explanation(DayReport):
    name: str
    depth: int
    tree: Derivation
    # If the figure is a part of the risk, or rests on it: the largest shares, and the rule that they are of.
    shares: tuple[RiskShare, ...] = ()
    shares_of: str | None = None
    _title: str = ""
    # None where the formulas were asked for instead.
    _worksheet: Branch | None = None
    _sources: tuple[Source, ...] = ()

    def _blocks(self) -> list[Block]:
        if self._worksheet is None:
            return self._formula_blocks()
        ours = (
            f"The sentences are ours, and are not quoted from {self._manifest.words.authority}. Whatever is marked "
            "assumed is our own placeholder or reading."
        )
        more = "A rule is put in words once. --depth and --full go further, and --formulas gives the formulas."
        sheet = Either([Tree([briefly(self._worksheet, set())]), Paragraph(more)], [Tree([self._worksheet])])
        opening = self._answered(f"Worksheet: {self._title}")
        return [*opening, Paragraph(ours), sheet, *self._shares(), *documents(self._sources), *self._closing()]

    def _shares(self) -> list[Block]:
        rows = [
            TableRow((self._position(each.book, each.security), Figure(each.value), Figure(each.share)))
            for each in self.shares
        ]
        words = "A share is the part that comes from the position. A hedge has a negative one."
        heading = Heading(f"Largest shares of the {self._titles.get(self.shares_of or '')}")
        return [heading, Table(("Position", "Value ($)", "Share ($)"), rows), Paragraph(words)] * bool(rows)

    def _answered(self, heading: str) -> list[Block]:
        tree, (_, _, key) = self.tree, self.name.partition("[")
        subject = f"“{self._title}”" + (f" for {key[:-1]}" if key else "")
        is_short = not self.complete and bool(tree.shown) and tree.state != "not assessed"
        figure = tree.shown if tree.shown and tree.state != "not assessed" else tree.state
        needs = dict.fromkeys(need for node in (tree, *tree.children) for need in node.needs if not self.complete)
        answer = f"{subject} is {figure}{', but it is incomplete' * is_short}."
        return self._opening(heading, answer, [f"It needs {'; '.join(needs)}."] if needs else [])

    def _formula_blocks(self) -> list[Block]:
        more = Paragraph("A name that ends in … has more below it: raise --depth, or start there with --rule.")
        blocks = [*self._answered(f"Derivation of `{self.name}`"), Tree([_branch(self.tree, "")])]
        return [*blocks, *([more] if _is_cut(self.tree) else []), *self._shares(), *self._closing()]


def _is_cut(node: Derivation) -> bool:
    return node.cut == "depth" or any(map(_is_cut, node.children))


def _branch(node: Derivation, outer_place: str) -> Branch:
    place = "" if node.place == outer_place else node.place.removeprefix(f"{outer_place}, ")
    label = node.name + (f" ({place})" if place and node.kind != "let" else "") + (" …" if node.cut == "depth" else "")
    state = node.state if node.state in ("incomplete", "set") else ""
    kind = {"input": "input", "field": "field", "replacement": "replaced", "sum": "sum of its rows"}.get(node.kind, "")
    aside = "; ".join(
        filter(None, (state, kind, node.section, node.filing, node.status, "see above" * (node.cut == "above")))
    )
    details = []
    is_constant = node.formula == node.with_values and not node.children and node.value is not None
    if not (node.cut or (is_constant and "(" not in node.formula)):
        texts = dict.fromkeys(text for text in (node.formula, node.with_values) if text and text != node.shown)
        details += [Detail("", f"= {text}", is_code=True) for text in texts]
        details += [
            Detail("branch", f"{test} is {str(held).lower()}", True) for test, held in (node.branches or {}).items()
        ]
        details += [
            Detail(f"{call[:3]} won by", " and ".join(legs) + ", a tie" * (len(legs) > 1), True)
            for call, legs in (node.winners or {}).items()
        ]
        for each in node.contributions:
            items = "; ".join(
                f"{where.removeprefix(f'{node.place}, ')} {value}" for where, value in each.largest.items()
            )
            details.append(Detail(f"largest of {each.count:,}" if each.count > len(each.largest) else "made of", items))
    if node.state == "not assessed":
        details.append(Detail("needs", "; ".join(node.needs)))
    children = [_branch(child, node.place or outer_place) for child in node.children]
    return Branch(
        label,
        "not assessed" if node.state == "not assessed" and node.kind != "input" else node.shown,
        aside,
        details,
        children,
        rule=node.name if node.kind == "rule" else "",
        figure=Figure(node.value) if isinstance(node.value, Decimal) and "$" in node.shown else None,
    )


class _Deriver:
    def __init__(self, run: Run, top: int) -> None:
        self.run, self.top = run, top
        # For each step already derived, to what depth.
        self._done: dict[object, int] = {}

    def derive(self, step: Step, depth: int) -> Derivation:
        run, cell, reading, tree = self.run, step.cell, step.reading, step.tree
        rule = run.edition.rules[step.name] if step.kind == "rule" else None
        children, cut = step.children(self.top), None
        # A `let` is part of its rule's formula, so it costs no depth.
        if children and (self._done.get(step.identity, 0) >= max(depth, 1) or depth == 0):
            children, cut = [], "above" if step.identity in self._done else "depth"
        elif children:
            self._done[step.identity] = depth
        return Derivation(
            kind=step.kind,
            name=step.name,
            place=step.place,
            value=tidy(cell.value, step.type),
            shown=step.summary,
            state=_state(step),
            needs=run.needs(cell),
            title=rule.title if rule else "",
            section=run.edition.section(step.name) if rule else "",
            filing=rule.filing if rule else "",
            status=rule.status if rule and reading else "",
            formula=source_text(tree) if tree else "",
            with_values=reading.filled(tree) if reading and tree else "",
            branches={source_text(test): held for test, held in reading.branches(tree)} if reading and tree else None,
            winners={source_text(c.call): tuple(map(source_text, c.winners)) for c in reading.contests(tree)}
            if reading and tree
            else None,
            contributions=tuple(
                Contribution(each.of, each.count, {place: show(value, each.type) for place, value in each.items})
                for each in step.contributors(self.top)
            ),
            children=tuple(self.derive(child, depth - (child.kind != "let")) for child in children),
            cut=cut,
        )


def _state(step: Step) -> str:
    if step.cell.fault or step.cell.needs:
        return "error" if step.cell.fault else "not assessed"
    if step.reading is None:
        return "set" if step.kind == "rule" else "given"
    return "incomplete" if step.cell.gaps else "calculated"


@question("explain", button=(20, "Derivation"))
def explain(
    input: Data,
    as_of: Day,
    *,
    rule: Annotated[str | None, Option("Start at this rule, or NAME[KEY]. Default: the total.", "NAME")] = None,
    depth: Annotated[
        int,
        Option(
            "How many rules deep to go. The worksheet counts from each statement line.",
            most=100,
            page_default=lambda _: 10,
        ),
    ] = 3,
    top: Annotated[int, Option("How many of each sum's largest items to show.", most=100)] = 5,
    full: Annotated[
        bool, Option("In the worksheet, also open our own working, lists, zeros and the legs that lost.")
    ] = False,
    formulas: Annotated[
        bool, Option("Show the formulas, and the names of the rules, in place of the worksheet.")
    ] = False,
    **options: Unpack[RunOptions],
) -> Explanation:
    """How a figure was worked out, as a worksheet."""
    if depth < 1 or top < 1:
        raise UsageError("--depth and --top take a number of at least 1.")
    request = open_request(input, as_of, options)
    run = taped(request) if has_portfolio(request.timeline) else Run(request, tracing=True)
    address = run.address(rule or run.manifest.total)
    own, cells = run.edition.rules[address.name], [cell for _, cell in run.rows(address)]
    for cell in cells:
        run.require(cell, f"`{address}`", own.has("optional"))
    run.require(run.evaluation.level_status(own.level), f"`{address}`")
    instance, deriver = run.evaluation.instance(own.level), _Deriver(run, top)
    rows = [row for row in range(instance.size) if not own.level or address.covers(instance.path(row))]
    if len(rows) > _MOST_ROWS:
        names = first_few((f"{address.name}[{', '.join(instance.path(row))}]" for row in rows), 2)
        raise UsageError(f"`{address}` has {len(rows):,} rows. Name one, such as {names}.")
    steps = [rule_step(instance, row, address.name) for row in rows]
    trees = tuple(deriver.derive(step, depth) for step in steps)
    if own.entries and address.keys:
        value, type_ = run.figure(address).value, run.type_of(address)
        shown = "" if value is None else show(value, type_)
        trees = (replace(trees[0], name=str(address), value=tidy(value, type_), shown=shown, with_values=shown),)
    readings = other_readings(run, lambda other: other.amounts([address]))
    complete = not any(cell.needs or cell.gaps for cell in cells)
    tree = trees[0] if len(trees) == 1 else _over_rows(run, address, trees)
    title, worksheet = title_of(run.request.timeline, own), Worksheet(run, depth, top, full)
    sheets = [] if formulas else worksheet.branches(steps)
    if sheets and own.entries and address.keys:
        entry = speller(run.request.timeline)(address.keys[0])
        sheets = [replace(sheets[0], label=f"{title}, {entry}", value=tree.shown)]
    whole = Branch(title, tree.shown or tree.state, "all rows together" * (tree.kind == "sum"), children=sheets)
    shared, shares = largest_shares(run, address, rows, top)
    return Explanation(
        **basis(run, [address.name], complete, [each.sentence for each in readings]),
        name=str(address),
        depth=depth,
        tree=tree,
        shares=shares,
        shares_of=shared,
        _title=title,
        _worksheet=None if formulas else sheets[0] if len(sheets) == 1 else whole,
        _sources=tuple(worksheet.sources),
    )


def _over_rows(run: Run, address: Address, trees: tuple[Derivation, ...]) -> Derivation:
    if not run.has_one_figure(address):
        return Derivation("rule", str(address), "", None, f"{len(trees)} rows", "calculated", children=trees)
    cell, type_ = run.figure(address), run.type_of(address)
    state = "not assessed" if cell.value is None else "incomplete" if cell.gaps else "calculated"
    shown = "" if cell.value is None else show(cell.value, type_)
    return Derivation("sum", str(address), "", tidy(cell.value, type_), shown, state, run.needs(cell), children=trees)
