"""A formula as MathML.

SymPy sets the sums, products, fractions, roots and relations. Each operand reaches it as a symbol of its own, so it
can neither simplify nor reorder what the rule says.
"""

from collections.abc import Iterable
from html import escape
from typing import Any

import sympy
from sympy.printing.mathml import MathMLPresentationPrinter

from interpreter.syntax import nodes

# How tightly each form binds. An operand that binds less tightly than its place asks for gets parentheses.
_LOOSE, _FALLBACK, _OR, _AND, _NOT, _COMPARISON, _SUM, _SUM_SIGN, _PRODUCT, _SIGNED, _ATOM = range(11)
_BINDS = {"otherwise": _FALLBACK, "or": _OR, "and": _AND, "+": _SUM, "-": _SUM, "*": _PRODUCT, "/": _ATOM}
# Browsers do not break a formula into lines, so anything with more letters than this is stacked.
_LONGEST_LINE = 84


def typeset(tree: nodes.Node) -> str:
    return f'<math displaystyle="true">{_Typesetter().set(tree)}</math>'


def _row(*parts: str) -> str:
    return f"<mrow>{''.join(parts)}</mrow>"


def _name(markup: str) -> str:
    # Not <mtext>, which counts as a space and would rob the signs beside it of theirs.
    return f'<mi mathvariant="normal">{markup}</mi>'


def _word(text: str) -> str:
    return f'<mi mathvariant="normal" class="word">{text}</mi>'


def _sign(sign: str) -> str:
    return f"<mo>{sign}</mo>"


def _fenced(inside: str, left: str = "(", right: str = ")") -> str:
    return _row(_sign(left), inside, _sign(right))


def _stack(*lines: Iterable[str]) -> str:
    rows = ("".join(f"<mtd>{cell}</mtd>" for cell in line) for line in lines)
    return "<mtable>" + "".join(f"<mtr>{row}</mtr>" for row in rows) + "</mtable>"


def _is_long(node: nodes.Node) -> bool:
    return len(" ".join(node.span.text.split())) > _LONGEST_LINE


def _flowed(node: nodes.Node, parts: list[str]) -> str:
    return _stack(*([part] for part in parts)) if _is_long(node) and len(parts) > 1 else _row(*parts)


def _binds(node: nodes.Node) -> int:
    match node:
        case nodes.Binary(operator=operator):
            return _BINDS.get(operator, _COMPARISON)
        case nodes.Unary(operator=operator):
            return _NOT if operator == "not" else _SIGNED
        case nodes.Call(function="sum", arguments=(nodes.Comprehension(),)):
            # A sum sign reaches to the end of the product after it.
            return _SUM_SIGN
        case nodes.Comprehension() | nodes.Grouping() | nodes.Application() | nodes.Conditional():
            return _LOOSE
    return _ATOM


class _Typesetter(MathMLPresentationPrinter):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__({"order": "none", "mul_symbol": "times"})
        self.operands: dict[Any, str] = {}

    def _print_Symbol(self, symbol: Any, style: str = "") -> Any:
        # SymPy writes text nodes out as they are, which is how finished markup gets in.
        return self.dom.createTextNode(self.operands[symbol])

    def symbol(self, markup: str) -> Any:
        symbol = sympy.Symbol(f"operand{len(self.operands):05}")
        self.operands[symbol] = markup
        return symbol

    def printed(self, expression: Any) -> str:
        return str(self.doprint(expression)).replace("<mo>-</mo>", _sign("&#x2212;"))

    def operand(self, node: nodes.Node, place: int) -> str:
        return self.set(node) if _binds(node) >= place else _fenced(self.set(node))

    def set(self, node: nodes.Node) -> str:
        match node:
            case nodes.Literal(value=str()):
                return f'<mi mathvariant="normal" class="quoted">{escape(node.span.text)}</mi>'
            case nodes.Literal():
                return f"<mn>{escape(node.span.text)}</mn>"
            case nodes.Name():
                return _name(node.name)
            case nodes.Field():
                return _row(self.operand(node.row, _ATOM), _name("."), _name(node.name))
            case nodes.Lookup():
                return _row(self.operand(node.table, _ATOM), _fenced(self.set(node.key), "[", "]"))
            case nodes.Unary(operand=nodes.Binary(operator="in", left=item, right=options)) if node.operator == "not":
                return _row(self.operand(item, _SUM), _sign("&#x2209;"), self.operand(options, _SUM))
            case nodes.Unary():
                sign = _word("not") if node.operator == "not" else _sign("&#x2212;")
                return _row(sign, self.operand(node.operand, _ATOM))
            case nodes.Binary():
                return self.binary(node)
            case nodes.Conditional():
                return self.cases(node)
            case nodes.Call():
                return self.call(node)
            case nodes.Listing():
                return _fenced(self.listed(node, node.items), "[", "]")
            case nodes.Record():
                return _fenced(self.listed(node, node.fields), "{", "}")
            case nodes.Binding():
                return _row(_name(node.name), _sign(":"), self.set(node.value))
            case nodes.Comprehension():
                body = self.set(node.body)
                # Bare, a series of series would read as one series with two `for`s.
                body = _fenced(body) if isinstance(node.body, nodes.Comprehension) else body
                return _flowed(node, [body, *self.clauses(node)])
            case nodes.Grouping():
                keys = _word("and").join(map(self.set, node.keys))
                into = _word("into") + _name(node.into) if node.into else ""
                return _row(_word("group"), self.operand(node.table, _ATOM), _word("by"), keys, into)
        assert isinstance(node, nodes.Application)
        replacements = [
            _row(_word("and" if n else "with"), _name(b.name), _sign("="), self.operand(b.value, _ATOM))
            for n, b in enumerate(node.bindings)
        ]
        return _flowed(node, [self.set(node.rule), *replacements])

    def listed(self, whole: nodes.Node, items: tuple[nodes.Node, ...]) -> str:
        return _flowed(whole, [_row(self.set(item), _sign(",") * (item is not items[-1])) for item in items])

    def clauses(self, node: nodes.Comprehension) -> list[str]:
        parts = []
        for clause in node.clauses:
            source = self.operand(clause.source, _FALLBACK)
            parts.append(_row(_word("for"), _name(clause.variable), _word("in"), source))
            parts += [_row(_word("if"), self.operand(clause.condition, _FALLBACK))] if clause.condition else []
        return [*parts, _row(_word("sorted by"), self.set(node.order))] if node.order else parts

    def binary(self, node: nodes.Binary) -> str:
        level = _binds(node)
        if node.operator == "/":
            top, bottom = self.symbol(self.set(node.left)), self.symbol(self.set(node.right))
            return self.printed(top / bottom)
        if level == _COMPARISON:
            left, right = self.operand(node.left, _SUM), self.operand(node.right, _SUM)
            if node.operator == "in":
                return _row(left, _sign("&#x2208;"), right)
            return self.printed(sympy.Rel(self.symbol(left), self.symbol(right), node.operator, evaluate=False))
        chain: list[tuple[str, str]] = []
        first: nodes.Node = node
        while isinstance(first, nodes.Binary) and _binds(first) == level:
            chain.insert(0, (first.operator, self.operand(first.right, level + 1)))
            first = first.left
        chain.insert(0, ("", self.operand(first, level)))
        if level == _PRODUCT:
            return self.printed(sympy.Mul(*(self.symbol(markup) for _, markup in chain), evaluate=False))
        if level == _SUM and not _is_long(node):
            terms = (-self.symbol(markup) if sign == "-" else self.symbol(markup) for sign, markup in chain)
            return self.printed(sympy.Add(*terms, evaluate=False))
        joins = {"": "", "+": '<mo form="infix">+</mo>', "-": '<mo form="infix">&#x2212;</mo>'}
        return _flowed(node, [_row(joins.get(join, _word(join)), markup) for join, markup in chain])

    def cases(self, node: nodes.Node) -> str:
        tests: list[nodes.Conditional] = []
        while isinstance(node, nodes.Conditional):
            tests.append(node)
            node = node.otherwise
        words = [_word("else if" if number else "if") for number in range(len(tests))]
        pairs = [(word, self.set(each.condition), self.set(each.then)) for word, each in zip(words, tests, strict=True)]
        values = [*(each.then for each in tests), node]
        if max(len(each.condition.span.text) for each in tests) + max(len(v.span.text) for v in values) > _LONGEST_LINE:
            lines = [line for word, test, value in pairs for line in ((word, test), (_word("then"), value))]
            lines.append((_word("else"), self.set(node)))
        else:
            lines = [*((value, _row(word, test)) for word, test, value in pairs), (self.set(node), _word("otherwise"))]
        # The stylesheet draws the brace: a real one stretches only where a mathematics font is installed.
        return f'<mrow class="cases">{_stack(*lines)}</mrow>'

    def call(self, node: nodes.Call) -> str:
        first = node.arguments[0]
        if node.function in ("abs", "sqrt"):
            inside = self.symbol(self.set(first))
            return self.printed(sympy.Abs(inside, evaluate=False) if node.function == "abs" else sympy.sqrt(inside))
        if node.function == "power":
            is_bare = isinstance(first, nodes.Name | nodes.Field | nodes.Literal)
            base = self.set(first) if is_bare else _fenced(self.set(first))
            return f"<msup>{_row(base)}{_row(self.set(node.arguments[1]))}</msup>"
        if node.function == "sum" and isinstance(first, nodes.Comprehension):
            over = _stack(*([clause] for clause in self.clauses(first)))
            sigma = f'<munder><mo movablelimits="false">&#x2211;</mo><mrow class="over">{over}</mrow></munder>'
            return _row(sigma, self.operand(first.body, _PRODUCT))
        return _row(
            f'<mi mathvariant="normal" class="function">{node.function}</mi>',
            _fenced(self.listed(node, node.arguments)),
        )
