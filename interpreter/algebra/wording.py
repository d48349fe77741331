"""A formula in words. The caller says what things are called, and each built-in brings its own phrases."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import field

from interpreter import frozen
from interpreter import types as t
from interpreter.algebra.patterns import Slots, phrasing
from interpreter.algebra.phrases import End, Form, Joiner, Phrase, capitalised, listed
from interpreter.definitions import Definition
from interpreter.program import Program
from interpreter.syntax import nodes
from interpreter.syntax.parser import parse

_AMOUNTS = {"<": "is less than", "<=": "is at most", ">": "exceeds", ">=": "is at least", "==": "is", "!=": "is not"}
_MOMENTS = _AMOUNTS | {"<": "is before", "<=": "is no later than", ">": "is after", ">=": "is no earlier than"}
_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!="}
_SINGULAR = re.compile(r"it is (not )?(an?|true|known) ")
_LETTER = re.compile(r"\0\d+\0")
_OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "=="}


@frozen
class Vocabulary:
    # For a rule or an input, a noun such as "the daily rate". For a boolean, a clause such as "the stall is empty".
    terms: Mapping[str, str] = field(default_factory=dict)
    # For a constant, or one entry of a table of them as `name.key`, its value in words.
    values: Mapping[str, str] = field(default_factory=dict)
    # Any other name, in words.
    spell: Callable[[str], str] = lambda name: name.replace("_", " ")


def literal_words(node: nodes.Literal, spell: Callable[[str], str]) -> str:
    if isinstance(node.value, bool):
        return "yes" if node.value else "no"
    if isinstance(node.value, str):
        text = re.sub(r"^[a-z0-9_]+$|`(\w+)`", lambda m: f"'{spell(m[1])}'" if m[1] else spell(m[0]), node.value)
        return f"“{text}”"
    return " ".join(node.span.text.replace("bp", " basis points").split())


class Wording:
    """Of one rule: its formula, or any part of it."""

    def __init__(self, program: Program, definition: Definition, vocabulary: Vocabulary) -> None:
        self.types, self.references, self.program = program.node_types, program.references, program
        self.definition, self.words, self.join = definition, vocabulary, Joiner(self._apart)
        # Each variable in scope, with what it is called. A lone one is "it".
        self._variables: dict[str, str] = {}
        self._lone_source = ""
        self._numbers: dict[tuple[str, str], int] = {}
        self._meanings: dict[str, str] = {}
        self._with_lets = True

    def sentences(self, node: nodes.Node, *, as_clause: bool = False, with_lets: bool = True) -> str:
        self._numbers, self._meanings, self._with_lets = {}, {}, with_lets
        piece = self._say(node)
        said = [self.join.clause(piece).text if as_clause else self._outcome(piece).text]
        # Each name is explained in the order in which the reader meets it, and the letters follow that order.
        for text in said:
            met = sorted((text.index(name), name) for name in self._meanings if name in text)
            said += [self._meanings.pop(name) for _, name in met]
        whole = " ".join(capitalised(text) + "." * (not text.endswith(".”")) for text in said)
        order = list(dict.fromkeys(_LETTER.findall(whole)))
        return _LETTER.sub(lambda match: chr(65 + (n := order.index(match[0])) % 26) * (1 + n // 26), whole)

    def _apart(self, piece: Phrase) -> Phrase:
        owners = [f"of {self._lone_source}" if each == "it" else each[5:] for each in self._variables.values()]
        scope = f"for each {', and each '.join(owners)}, " if owners else ""
        number = self._numbers.setdefault((scope, piece.text), len(self._numbers))
        name = f"{'test' if piece.form >= Form.CLAUSE else piece.noun} \0{number}\0"
        self._meanings[name] = scope + _meaning(name, piece)
        return _called(name, piece.form >= Form.CLAUSE, piece.noun)

    def let_name(self, name: str) -> str:
        type_, words = self.types[parse(self.definition.lets[name])], self.words.spell(name)
        if type_ == t.BOOLEAN:
            return f"the “{words}” test"
        if isinstance(type_, t.ManyType) and not words.endswith("s"):
            words += " rows" if isinstance(type_.element, t.RowType) else " values"
        elif type_ == t.MONEY and " " not in words:
            words += " amount"
        elif isinstance(type_, t.RowType):
            words += " result"
        words = words if words.startswith("this ") else f"the {words}"
        return words + " used here" * (words in self.words.terms.values())

    def _let(self, node: nodes.Name) -> Phrase:
        name, tree = self.let_name(node.name), parse(self.definition.lets[node.name])
        if isinstance(tree, nodes.Name) and tree.name not in self._variables:
            return self._say(tree)
        if self._with_lets and name not in self._meanings:
            self._meanings[name] = ""
            outer, self._variables = self._variables, {}
            piece = self._say(tree)
            self._meanings[name] = _meaning(name, self.join.clause(piece) if self.types[node] == t.BOOLEAN else piece)
            self._variables = outer
        return _called(name, self.types[node] == t.BOOLEAN, self._noun(node))

    def _noun(self, node: nodes.Node) -> str:
        type_ = self.types.get(node)
        if isinstance(type_, t.Scalar):
            return {"money": "amount", "boolean": "answer", "choice": "text"}.get(type_.kind, type_.kind)
        return "list" if isinstance(type_, t.ManyType) else "row" if isinstance(type_, t.RowType) else "item"

    def _outcome(self, piece: Phrase, loosest: Form = Form.CASES) -> Phrase:
        return Phrase("nothing") if piece.text == "$0" else self.join.value(piece, loosest)

    def _say(self, node: nodes.Node) -> Phrase:
        return self._phrase(node)._replace(noun=self._noun(node))

    def _phrase(self, node: nodes.Node) -> Phrase:
        join, say, noun = self.join, self._say, self._noun(node)
        match node:
            case nodes.Literal():
                return Phrase(literal_words(node, self.words.spell))
            case nodes.Field(row=nodes.Call(function="band", arguments=(bands, amount))):
                return self._cell(bands, amount, Phrase(f"“{self.words.spell(node.name)}”"), noun)
            case nodes.Lookup(table=nodes.Call(function="band", arguments=(bands, amount))):
                return self._cell(bands, amount, say(node.key), noun)
            case nodes.Name() | nodes.Field():
                return self._named(node)
            case nodes.Lookup():
                is_rule = node.table in self.references
                template = "{table} for {key}" if is_rule else "the entry in {table} for {key}"
                return join.fill(template, {"table": say(node.table), "key": say(node.key)}, noun)
            case nodes.Call() | nodes.Unary() if found := phrasing(node, self.types):
                return self._call(node, *found)
            case nodes.Unary(operator="not"):
                return join.denial(say(node.operand))
            case nodes.Unary(operand=nodes.Literal()):
                return Phrase(f"minus {say(node.operand).text}")
            case nodes.Unary():
                return join.fill("the negative of {a}", {"a": say(node.operand)}, noun)
            case nodes.Binary():
                return self._binary(node)
            case nodes.Conditional():
                test, then = join.clause(say(node.condition)), self._outcome(say(node.then), Form.QUALIFIED)
                rest = self._outcome(say(node.otherwise), Form.CASES if _is_if(node.otherwise) else Form.QUALIFIED)
                comma = "," * _is_if(node.otherwise)
                return Phrase(f"if {test.text}, then {then.text}; otherwise{comma} {rest.text}", Form.CASES, End.LOOP)
            case nodes.Listing(items=()):
                return Phrase("an empty list")
            case nodes.Listing():
                items = join.several([say(item) for item in node.items])
                return Phrase(f"a list of {'just ' * (len(node.items) == 1)}{items.text}", Form.PREFIXED, items.end)
            case nodes.Record():
                return Phrase(f"a row with {listed([*map(self._entry, node.fields)])}", Form.QUALIFIED, End.LOOP)
            case nodes.Comprehension():
                return self._series(node)
            case nodes.Grouping():
                keys = listed([self.words.spell(key.name) for key in node.keys])
                into = f" into {self.words.spell(node.into)}" if node.into else ""
                table = join.value(say(node.table), Form.STEPS)
                return Phrase(f"{table.text}, grouped by {keys}{into}", Form.QUALIFIED, End.LOOP)
        assert isinstance(node, nodes.Application)
        swaps = [
            f"{join.inner(say(each.value), 'in').text} in place of {self.term(each.name)}" for each in node.bindings
        ]
        return Phrase(f"{self.term(node.rule.name)}, worked out again with {listed(swaps)}", Form.QUALIFIED, End.LOOP)

    def _cell(self, table: nodes.Node, value: nodes.Node, column: Phrase, noun: str) -> Phrase:
        slots = {"table": self._say(table), "column": column, "value": self._say(value)}
        return self.join.fill("the entry in {table} for {column} in the band that holds {value}", slots, noun)

    def _entry(self, entry: nodes.Binding) -> str:
        value = self.join.inner(self._say(entry.value), "as").text
        is_copy = isinstance(entry.value, nodes.Field) and entry.value.name == entry.name and "." not in value
        return (
            value
            if is_copy and self.types[entry.value] != t.BOOLEAN
            else f"{value} as “{self.words.spell(entry.name)}”"
        )

    def term(self, name: str) -> str:
        if self.program.types.get(name) == t.BOOLEAN:
            return f"the answer to whether {self._test(name, name in self.words.terms, '').text}"
        return self.words.terms.get(name) or f"the {self.words.spell(name)}"

    def _named(self, node: nodes.Name | nodes.Field) -> Phrase:
        name, owner = node.name, ""
        if isinstance(node, nodes.Field):
            if value := self.words.values.get(f"{self.references.get(node.row)}.{name}"):
                return Phrase(value)
            owner = self.join.value(self._say(node.row), Form.NAME).text
            # In a rule's own conditions, its name is no reference.
            is_own = isinstance(node.row, nodes.Name) and node.row.name == self.definition.name.text
            table = self.definition.name.text if is_own else self.references.get(node.row)
            if table and not self.program.uses[table]:
                return Phrase(f"{owner} for “{self.words.spell(name)}”")
        elif name in self._variables:
            return Phrase(self._variables[name])
        elif name in self.definition.lets and node not in self.references:
            return self._let(node)
        is_term = name in self.words.terms and (node in self.references or not (owner or self._is_field(name)))
        if self.types[node] == t.BOOLEAN:
            return self._test(name, is_term, owner)
        term = self.words.terms[name] if is_term else f"the {self.words.spell(name)}"
        if not is_term and name.endswith(("_to", "_in", "_by", "_for", "_after")):
            term = f"the “{self.words.spell(name)}” entry"
        if owner:
            level = re.escape(self._level_of(name) if is_term else "")
            term = re.sub(rf"^(the {level}'s|the {level.rpartition(' ')[2]}'s|the) ", "", term)
            # An apostrophe would seem to belong to the last word of a long name.
            if owner.count(" ") > 3:
                return Phrase(f"the {term} of {owner}", Form.PREFIXED)
            whose = "its" if owner == "it" else owner + ("'" if owner.endswith("s") else "'s")
            return Phrase(f"{whose} {term}")
        value = self.words.values.get(name) if is_term else None
        return Phrase(f"{term} of {value}" if value else term)

    def _is_field(self, name: str) -> bool:
        return any(name in self.program.level_rows[each].fields for each in self.program.levels(self.definition.level))

    def _level_of(self, name: str) -> str:
        rule = self.program.definitions.get(name)
        return self.words.spell((rule and rule.level) or "")

    def _test(self, name: str, is_term: bool, owner: str) -> Phrase:
        if not is_term:
            subject, label = owner or f"the {self.words.spell(self.definition.level or 'row')}", self.words.spell(name)
            return Phrase(f"{subject} is marked “{label}”", Form.CLAUSE, denied=f"{subject} is not marked “{label}”")
        own = f"the {self._level_of(name)}"
        text = re.sub(r"^it ", f"{own} ", self.words.terms[name]) if self._level_of(name) else self.words.terms[name]
        if owner and text.startswith((f"{own} ", f"{own}'s ")):
            text = (owner + text.removeprefix(own)).replace("it's ", "its ", 1)
        elif owner:
            text += f" for {owner}"
        is_compound = re.search(r",| (and|or|not|no|any|some|every|all) ", text)
        denied = "" if is_compound or text.count(" is ") != 1 else text.replace(" is ", " is not ")
        return Phrase(text, Form.CLAUSE, End.OPEN if is_compound else End.CLOSED, denied=denied)

    def _factor(self, node: nodes.Node) -> Phrase:
        """A constant rate reads best as "10% of"."""
        value = self.words.values.get(self.references.get(node, ""))
        return Phrase(value) if value and value.endswith(("%", "points")) else self._say(node)

    def _binary(self, node: nodes.Binary) -> Phrase:
        join, say, operator, noun = self.join, self._say, node.operator, self._noun(node)
        if operator in ("and", "or"):
            parts = list(_operands(node, operator))
            if operator == "or" and _is_call(node.right, "refuse", "missing"):
                test, outcomes = node.left, ["yes", say(node.right).text]
                if isinstance(test, nodes.Unary):
                    test, outcomes = test.operand, outcomes[::-1]
                text = f"if {join.clause(say(test)).text}, then {'; otherwise '.join(outcomes)}"
                return Phrase(text, Form.CASES, End.LOOP)
            return join.joined(operator, [say(part) for part in parts])
        if operator == "otherwise":
            first, *others = _operands(node, operator)
            texts = [join.inner(join.value(say(each), Form.PREFIXED), "or") for each in (first, *others[:-1])]
            texts.append(join.value(say(others[-1]), Form.SUM))
            return Phrase(" or, if that is not given, ".join(each.text for each in texts), Form.QUALIFIED, End.LOOP)
        if operator == "in":
            item = join.inner(say(node.left), "is").text
            is_listed = isinstance(node.right, nodes.Listing) and len(node.right.items) > 1
            among = join.several([*map(say, node.right.children())]) if is_listed else join.last(say(node.right))
            return Phrase(
                f"{item} is one of {among.text}", Form.CLAUSE, among.end, denied=f"{item} is none of {among.text}"
            )
        if operator in nodes.COMPARISONS:
            return self._comparison(node)
        terms = list(_operands(node, "+"))
        if len(terms) > 2 and all(isinstance(each, nodes.Name | nodes.Field) or _is_call(each) for each in terms):
            items = join.several([say(each) for each in terms])
            return Phrase(f"the sum of {items.text}", Form.PREFIXED, items.end)
        part = self._factor if operator == "*" else say
        return join.arithmetic(operator, part(node.left), part(node.right), noun)

    def _comparison(self, node: nodes.Binary) -> Phrase:
        left, operator, right = node.left, node.operator, node.right
        # In `8 <= day <= 14`, the subject of both links is the day.
        opens_chain = node.span.start == left.span.start and node.span.text[right.span.end - node.span.start :].strip(
            " )"
        )
        if (opens_chain or isinstance(left, nodes.Literal)) and not isinstance(right, nodes.Literal):
            left, operator, right = right, _MIRRORED[operator], left
        verbs = _MOMENTS if self.types[left] in (t.DATE, t.TIME) else _AMOUNTS
        subject, other = self.join.value(self._say(left), Form.SUM), self.join.value(self._say(right), Form.SUM)
        subject = self.join.apart(subject) if subject.end == End.LOOP else subject
        text, denied = (f"{subject.text} {verbs[each]} {other.text}" for each in (operator, _OPPOSITE[operator]))
        return Phrase(text, Form.CLAUSE, other.end, denied=denied)

    def _call(self, node: nodes.Node, template: str, slots: Slots) -> Phrase:
        is_clause = self.types.get(node) == t.BOOLEAN and not (_is_call(node, "assessed") and "test" not in slots)
        if isinstance(loop := slots.get("each", [None])[0], nodes.Comprehension):
            return self._over(template, loop, is_clause)
        if "several" in slots:
            items = self.join.several([self._say(each) for each in slots["several"]])
            return Phrase(template.format(several=items.text), Form.PREFIXED, items.end)
        pieces = {name: self._say(part[0]) for name, part in slots.items()}
        return self.join.fill(template, pieces, self._noun(node), is_clause and not _is_call(node, "refuse", "missing"))

    def _rows(self, loop: nodes.Comprehension) -> tuple[str, bool]:
        """Brings the loop's variables into scope. Also whether the words end in a condition."""
        texts, is_alone = [], False
        for clause in loop.clauses:
            source = self.join.inner(self._say(clause.source), "for").text
            element = getattr(self.types[clause.source], "element", None)
            inside = (node for part in (loop.body, clause.condition, loop.order) if part for node in part.walk())
            is_alone = isinstance(element, t.RowType) and len(loop.clauses) == 1
            is_alone &= not any(isinstance(node, nodes.Clause) for node in inside)
            noun = self.words.spell(element.level or "row") if isinstance(element, t.RowType) else "value"
            while f"that {noun}" in self._variables.values():
                noun = f"inner {noun}"
            self._variables = self._variables | {clause.variable: "it" if is_alone else f"that {noun}"}
            self._lone_source = source
            text = source if is_alone else f"{noun} in {source}"
            if clause.condition:
                test = self.join.clause(self._say(clause.condition))
                test = self.join.apart(test) if test.end == End.LOOP else test
                short = {"its ": "whose ", "it is ": "that are "} if test.form == Form.CLAUSE else {}
                start = next(
                    (each for each in short if test.text.startswith(each) and not _SINGULAR.match(test.text)), ""
                )
                text += f" {short.get(start, 'where ')}{test.text.removeprefix(start)}"
            texts.append(text)
        return "of " * is_alone + ", and each ".join(texts), loop.clauses[-1].condition is not None

    def _own_field(self, loop: nodes.Comprehension, item: Phrase) -> str:
        is_own = isinstance(loop.body, nodes.Field) and item.form == Form.NAME and item.text.startswith("its ")
        return item.text[4:] if is_own else ""

    def _over(self, template: str, loop: nodes.Comprehension, is_clause: bool) -> Phrase:
        """A template has a general form, and may have a shorter one after ` | ` for one field of each row."""
        outer = self._variables
        (rows, is_filtered), item = self._rows(loop), self._say(loop.body)
        general, _, short = template.partition(" | ")
        if short and (name := self._own_field(loop, item)):
            text, end = short.format(field=name, each=rows), End.LOOP if is_filtered else End.OPEN
        elif is_clause and item.form == Form.CLAUSE and not is_filtered and item.text.startswith(("it ", "its ")):
            own = item.text[3:] if item.text[2] == " " else ""
            subject = re.sub(r"^(for|there is) ", "", general.partition("{each}")[0]) + rows
            text, end = f"{subject} {own or 'is such that ' + item.text}", End.OPEN
        else:
            item = self.join.clause(item) if is_clause else self.join.value(item, Form.SUM)
            text, end = general.format(each=rows, item=item.text), End.LOOP
        self._variables = outer
        return Phrase(text, Form.CLAUSE if is_clause else Form.PREFIXED, end)

    def _series(self, loop: nodes.Comprehension) -> Phrase:
        outer = self._variables
        (rows, is_filtered), item = self._rows(loop), self._say(loop.body)
        form, end = Form.PREFIXED, End.LOOP if is_filtered or len(loop.clauses) > 1 else End.OPEN
        if item.text == "it":
            text = f"those {rows}" if is_filtered else f"each {rows}"
        elif len(loop.clauses) == 1 and item.text == self._variables[loop.clauses[0].variable]:
            text = f"each {rows}"
        elif name := self._own_field(loop, item):
            text = f"the {name} of each {rows}"
        else:
            text, form, end = f"for each {rows}: {self.join.value(item, Form.QUALIFIED).text}", Form.CASES, End.LOOP
        if loop.order:
            key = self.join.last(self._say(loop.order)).text
            text, form = f"{text}{';' if form == Form.CASES else ','} in rising order of {key}", Form.CASES
        self._variables = outer
        return Phrase(text, form, end)


def _called(name: str, is_test: bool, noun: str) -> Phrase:
    return (
        Phrase(f"{name} is met", Form.CLAUSE, noun="test", denied=f"{name} is not met")
        if is_test
        else Phrase(name, noun=noun)
    )


def _meaning(name: str, piece: Phrase) -> str:
    if piece.form >= Form.CLAUSE:
        return f"{name} is met if {piece.text}"
    verb = "are" if piece.noun == "list" and name.endswith("s") else "is"
    return f"{name} {verb}{',' * piece.text.startswith(('if ', 'for '))} {piece.text}"


def _operands(node: nodes.Node, operator: str) -> Iterator[nodes.Node]:
    if isinstance(node, nodes.Binary) and node.operator == operator:
        yield from _operands(node.left, operator)
        yield from _operands(node.right, operator)
    else:
        yield node


def _is_if(node: nodes.Node) -> bool:
    return isinstance(node, nodes.Conditional)


def _is_call(node: nodes.Node, *names: str) -> bool:
    return isinstance(node, nodes.Call) and node.function in (names or ("assessed",))
