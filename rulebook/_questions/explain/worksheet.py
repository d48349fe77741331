"""A derivation as a worksheet: for each term a title, a sentence, the figures put in, and the source."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from interpreter.algebra.wording import Wording
from interpreter.display import plain_number, show, to_cents
from interpreter.runtime.rows import Row
from interpreter.syntax import nodes
from interpreter.trace.derivation import Step
from interpreter.trace.record import source_text
from interpreter.types import BOOLEAN, MONEY, RowType, Scalar
from rulebook._engine.lines import line_names
from rulebook._engine.run import Run
from rulebook._output.blocks import Branch, Detail, Figure
from rulebook._questions._common.citing import STANDING, flag_of, source_details
from rulebook._rules.files.yaml_tree import Map
from rulebook._rules.in_words import in_words, place_words, speller, title_of, wording
from rulebook._rules.rule import Rule
from rulebook._rules.sources import Source, sources_of

# What is the same for every row of a rule.
_GENERAL = ("", "Why assumed", "Source", "Related passage")


class Worksheet:
    def __init__(self, run: Run, depth: int, top: int, full: bool) -> None:
        self.run, self.timeline, self.edition = run, run.request.timeline, run.edition
        self.depth, self.top, self.full = depth, top, full
        self.sources: list[Source] = []
        self._opened: set[object] = set()
        # When it starts at the total: the statement's lines, and the rules between them and the total.
        self._lines: set[str] = set()
        self._above: set[str] = set()

    def branches(self, steps: Sequence[Step]) -> list[Branch]:
        total, reach = self.run.manifest.total, self.run.program.reach
        if any(step.name == total for step in steps):
            self._lines = {*line_names(self.run.manifest, self.edition)}
            above = [str(total)]
            for name in above:
                uses = self.run.program.uses[name] - self._lines - {*above}
                above += [used for used in uses if not self._lines.isdisjoint(reach(used))]
            self._above = {*above}
        return [self._branch(step, "", self.depth) for step in steps]

    def _branch(self, step: Step, outer_place: str, depth: int) -> Branch:
        rule, details, children = self.edition.rules[step.name], list[Detail](), list[Branch]()
        status, is_working = rule.status if step.reading else "", rule.has("working")
        is_first = not self._opened
        self._opened.add(step.identity)
        if step.reading and rule.body != "supplied" and not (rule.is_parameter and step.summary):
            details += [Detail("", self._sentence(rule)), *self._figures(step), *self._decisions(step)]
            # Depth counts terms, from the line that they belong to.
            left = depth - (not is_working and step.name not in self._above)
            is_empty = self._lines and step.cell.value == 0 and step.name not in self._above and not self.full
            for term in self._terms(step, step.place, details) if not is_empty else ():
                if left > 0 and term.identity not in self._opened:
                    children.append(self._branch(term, step.place or outer_place, left))
        if step.cell.needs:
            details.append(Detail("Needs", "; ".join(self.run.needs(step.cell)).replace("`", "")))
        if status == "assumed" and rule.basis:
            details.append(Detail("Why assumed", rule.basis))
        sources = sources_of(self.timeline, rule) if status else ()
        self.sources += sources
        section = self.edition.section(step.name) if status in ("stated", "secondary") else ""
        aside = (
            "set by you" if not step.reading else "as supplied, or else nothing" * (rule.body == "supplied"),
            "incomplete" * bool(step.cell.gaps),
            "worked out again" * bool(step.reading and step.reading.scope.instance.copied),
            STANDING.get(status),
            section and f"section {section}",
        )
        return Branch(
            self._label(step, outer_place),
            self._shown(step),
            "; ".join(filter(None, aside)),
            [*details, *source_details(sources, status)],
            children,
            rule=step.name,
            figure=Figure(step.cell.value) if isinstance(step.cell.value, Decimal) and step.type == MONEY else None,
            flag=flag_of(status, rule.is_parameter),
            is_folded=status == "working" and step.name not in self._lines | self._above and not is_first,
        )

    def _terms(self, step: Step, place: str, details: list[Detail] | None) -> Iterator[Step]:
        """The terms beneath a step, through any working. Working that the step names itself adds to `details`."""
        losers = {name for part in self._with_lets(step) for name in _losers(part)}
        for each in self._used(step):
            if each.kind != "rule" or not self._is_worth_opening(each, step, each.name in losers):
                continue
            rule = self.edition.rules[each.name]
            if self.full or not rule.has("working") or not each.reading or each.name in self._lines:
                yield each
            elif each.identity not in self._opened:
                self._opened.add(each.identity)
                if (
                    details is not None
                    and each.name not in self._above
                    and (figures := next(self._figures(each), None))
                ):
                    label = "Our working, an assumed reading" if rule.status == "assumed" else "Our working"
                    result = " is ".join(filter(None, (self._label(each, place), self._shown(each))))
                    details.append(Detail(label, f"{result}, from {figures.content}"))
                if each.name in self._above or place.startswith(each.place):
                    yield from self._terms(each, place, None)

    def _is_worth_opening(self, step: Step, user: Step, has_lost: bool) -> bool:
        rule = self.edition.rules[step.name]
        if step.name in self._lines:
            return user.name in self._above and (self.full or rule.has("public") or step.cell.value != 0)
        if step.name in self._above:
            return self.full or step.cell.value != 0 or rule.has("working")
        is_idle = rule.part_of and rule.has("working") and step.cell.value == 0 and not self.full
        if not step.reading or rule.is_parameter or is_idle:
            return False
        is_record = isinstance(step.type, RowType) and not (step.type.input or step.type.level)
        is_amount = isinstance(step.type, Scalar) and step.type.kind in ("money", "number")
        return self.full or ((is_record or is_amount) and not has_lost)

    def _sentence(self, rule: Rule) -> str:
        # A parameter may have been set, so its value belongs among the figures and not in the sentence.
        return in_words(self.timeline, self.edition, rule.name, with_values=False)

    def _used(self, step: Step) -> list[Step]:
        return list({e.identity: e for part in self._with_lets(step) for e in part.children(self.top)}.values())

    def _figures(self, step: Step) -> Iterator[Detail]:
        """The step's own, and those of the items that count for most in its totals."""
        figures: dict[str, list[str]] = {"": []}
        walked = [node for part in self._with_lets(step) for node in _walked(part)]
        has_loops, has_totals = any(isinstance(e, nodes.Comprehension) for e in walked), any(map(_summed, walked))
        for each in self._used(step):
            is_own = step.place.startswith(each.place) or not has_loops
            if (is_own or has_totals) and (figure := self._figure(each, self.edition.rules[step.name])):
                figures.setdefault("" if is_own else self._place(each.place, step.place), []).append(figure)
        for place, texts in figures.items():
            # An item that is one figure is listed with the largest items, unless it is all there is to list.
            if len(texts) > bool(place and len(figures) > 2 and step.name not in self._above):
                yield Detail(f"For {place}" if place else "Figures", "; ".join(dict.fromkeys(texts)))

    def _with_lets(self, step: Step) -> Iterator[Step]:
        queue = [step]
        for part in queue:
            yield part
            known = {each.identity for each in queue}
            queue += [each for each in part.children(self.top) if each.kind == "let" and each.identity not in known]

    def _figure(self, step: Step, user: Rule) -> str:
        words = wording(self.timeline, self.edition, user.name, with_values=False)
        rule, shown = self.edition.rules.get(step.name) if step.kind == "rule" else None, self._shown(step)
        if rule and rule.bands and step.reading:
            shown = f"({in_words(self.timeline, self.edition, rule.name).removesuffix('.')})"
        elif rule and rule.entries and step.reading:
            shown = ", ".join(f"{value} for {speller(self.timeline)(key)}" for key, value in rule.entries.items())
        if not (shown or (rule and not step.reading)) or (rule and "each" in rule.keys):
            return ""
        if step.kind == "let" and isinstance(step.tree, nodes.Name):
            return ""
        if step.kind == "let":
            name = words.let_name(step.name)
        elif step.kind in ("rule", "replacement") or step.name in self.timeline.input_types:
            name = words.term(step.name).removeprefix("the answer to ")
        else:
            name = speller(self.timeline)(step.name.rpartition(".")[2])
        name = name.removeprefix("the ")
        if rule and not step.reading:
            return f"{name}: {shown and shown + ', '}set by you"
        if step.kind == "replacement":
            return f"{name}, as replaced: {shown}"
        ours = rule.status if rule and rule.is_parameter and rule.status in ("assumed", "fitted") else ""
        return f"{ours} {name}: {shown}".lstrip()

    def _decisions(self, step: Step) -> Iterator[Detail]:
        """Which tests were met, which leg won, and which items count for most."""
        words = wording(self.timeline, self.edition, step.name, with_values=False)
        for part in self._with_lets(step):
            yield from self._decided(part, words)

    def _decided(self, step: Step, words: Wording) -> Iterator[Detail]:
        if not ((reading := step.reading) and step.tree):
            return
        for test, is_met in reading.branches(step.tree):
            text = words.sentences(test, as_clause=True, with_lets=False)
            if isinstance(test, nodes.Binary) and test.operator in ("<", "<=", ">", ">="):
                sides = [(reading.cell(each).value, self.run.program.node_types[each]) for each in test.children()]
                left, right = (show(value, type_) for value, type_ in sides if value is not None)
                text += f" That is {left} against {right}." * (not isinstance(test.left, nodes.Literal))
            yield Detail("Met" if is_met else "Not met", text)
        yield from self._bands_found(step)
        for contest in reading.contests(step.tree):
            if not any(isinstance(leg, nodes.Literal) for leg in contest.call.arguments):
                legs = " ".join(words.sentences(leg, with_lets=False) for leg in contest.winners)
                yield Detail(
                    "Tied" if len(contest.winners) > 1 else {"max": "Highest", "min": "Lowest"}[contest.call.function],
                    legs,
                )
        summed = set(map(_summed, _walked(step)))
        for each in step.contributors(self.top):
            # Of a series that is not added up, the largest items may not count at all.
            if each.of in summed and step.name not in self._above:
                items = "; ".join(
                    ": ".join(filter(None, (self._place(at, step.place), show(value, each.type))))
                    for at, value in each.items
                )
                yield Detail(f"Largest of {each.count:,}" if each.count > len(each.items) else "Items", items)

    def _bands_found(self, step: Step) -> Iterator[Detail]:
        """With the cells as they were used, since one may have been set."""
        program, reading = self.run.program, step.reading
        for call in (node for node in _walked(step) if isinstance(node, nodes.Call) and node.function == "band"):
            assert reading
            table, key = call.arguments
            rule, value = self.edition.rules.get(program.references.get(table, "")), reading.cell(key).value
            if rule and rule.bands and value is not None and (name := rule.bands.holding(value)):
                row, type_ = reading.scope.record[table], program.node_types[table]
                assert isinstance(row, Row) and isinstance(type_, RowType)
                cells = ((e, self.run.evaluation.cell(row.field(e), reading.row).value) for e in rule.entries)
                shown = Map({e: "no value" if cell is None else show(cell, type_.fields[e]) for e, cell in cells})
                words = rule.bands.in_words(shown, speller(self.timeline))[name]
                yield Detail("Band", f"{show(value, program.node_types[key])} is in the band {words}.")

    def _label(self, step: Step, outer_place: str) -> str:
        title = title_of(self.timeline, self.edition.rules[step.name])
        return ", ".join(filter(None, (title, self._place(step.place, outer_place))))

    def _place(self, place: str, outer: str) -> str:
        own = "" if outer.startswith(place) else place.removeprefix(f"{outer}, ")
        return place_words(self.timeline, self.run.program, own, self.run.request.dataset.folder)

    def _shown(self, step: Step) -> str:
        if step.cell.needs and step.kind == "rule":
            return "not assessed"
        if step.cell.value is not None and step.type == BOOLEAN:
            return "yes" if step.cell.value else "no"
        # A price rounded to the cent would not give the figure back.
        if (
            step.kind == "input"
            and step.type == MONEY
            and isinstance(value := step.cell.value, Decimal)
            and value != to_cents(value)
        ):
            return f"{'-' * (value < 0)}${plain_number(value.copy_abs(), grouped=True)}"
        is_choice = isinstance(step.cell.value, str) and getattr(step.type, "options", None)
        return speller(self.timeline)(step.summary) if is_choice else step.summary


def _walked(step: Step) -> Iterator[nodes.Node]:
    return step.reading.walk(step.tree) if step.reading and step.tree else iter(())


def _summed(node: nodes.Node) -> str:
    """For a total over rows, the text of what is added up."""
    loop = node.arguments[0] if isinstance(node, nodes.Call) and node.function == "sum" else None
    return source_text(loop.body) if isinstance(loop, nodes.Comprehension) else ""


def _losers(step: Step) -> Iterator[str]:
    for contest in step.reading.contests(step.tree) if step.reading and step.tree else ():
        if not any(isinstance(leg, nodes.Literal) for leg in contest.call.arguments):
            yield from (
                leg.name for leg in contest.call.arguments if isinstance(leg, nodes.Name) and leg not in contest.winners
            )


def briefly(branch: Branch, said: set[object]) -> Branch:
    """For a terminal: without addresses, and with a rule's words and source only where it first comes up."""
    details = [
        replace(each, content=str(each.content))
        for each in branch.details
        if each.label not in _GENERAL or branch.rule not in said
    ]
    aside = branch.aside.partition("; section")[0] if branch.rule in said else branch.aside
    said.add(branch.rule)
    return replace(branch, aside=aside, details=details, children=[briefly(each, said) for each in branch.children])
