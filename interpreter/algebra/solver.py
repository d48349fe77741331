"""Terms and facts in SMT-LIB, and Z3's word on what follows from them.

Z3 is handed text, and not objects: Python would free those at moments of its own choosing, which can sway a search.
The text holds only numbers and names made here. Its arithmetic is linear, so Z3 keeps to its resource limit.
"""

import re
from collections.abc import Hashable
from functools import lru_cache
from typing import Any

from interpreter.algebra.sides import Undecidable

# The name of a number, or a condition on such names.
Number = str
Fact = str
# New facts, a claim, and the names that switch on the facts about rules.
Question = tuple[str, Fact, tuple[str, ...]]
# Those of the names that a proof needed, or None without a proof; and all the effort spent so far.
Answer = tuple[list[str] | None, int]
YES, NO = "true", "false"

# Counts, and never a clock, so that a verdict does not depend on the machine.
_EFFORT_PER_QUESTION = 150_000
_MOST_EFFORT = 600_000
_MOST_QUESTIONS = 300
# Z3's older arithmetic, which is the quicker where all is linear.
_SIMPLEX = 2
_NAME = re.compile(r"\bt\d+")


def no(fact: Fact) -> Fact:
    return {YES: NO, NO: YES}.get(fact) or f"(not {fact})"


def _joined(word: str, facts: tuple[Fact, ...], neutral: Fact) -> Fact:
    kept = sorted(set(facts) - {neutral})
    if no(neutral) in kept:
        return no(neutral)
    return f"({word} {' '.join(kept)})" if kept[1:] else "".join(kept) or neutral


def every(*facts: Fact) -> Fact:
    return _joined("and", facts, YES)


def some(*facts: Fact) -> Fact:
    return _joined("or", facts, NO)


def implies(condition: Fact, fact: Fact) -> Fact:
    return some(no(condition), fact)


def equal(a: Number, b: Number) -> Fact:
    return YES if a == b else f"(= {min(a, b)} {max(a, b)})"


def at_most(a: Number, b: Number) -> Fact:
    return YES if a == b else f"(<= {a} {b})"


class Solver:
    """One proof's own. Each has its own Z3, so proofs can run in several threads at once."""

    def __init__(self) -> None:
        self.most_lines = 20_000
        # For each name, the innermost loop whose item it depends on.
        self.depths: dict[Number, int] = {}
        # The rules behind the facts that some proof has needed.
        self.needed: set[str] = set()
        # What each name is made of, and apart from that, what only chooses among those parts.
        self.parts: dict[Number, tuple[list[Number], list[Number]]] = {}
        self._names: dict[Hashable, str] = {}
        self._sources: dict[frozenset[str], str] = {}
        self._lines: list[str] = []
        self._questions: tuple[Question, ...] = ()
        self._told = self._asked = self._effort = 0
        self._z3: Any = None

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> bool:
        """Frees Z3's megabytes at once. An attempt that is given up just ends."""
        self._z3 = None
        return kind in (Undecidable, RecursionError)

    def __len__(self) -> int:
        return len(self._lines)

    def _tell(self, line: str) -> None:
        if len(self._lines) >= self.most_lines:
            raise Undecidable
        self._lines.append(line)

    def _named(self, key: Hashable, line: str, depth: int) -> str:
        self._names[key] = name = f"t{len(self._names)}"
        self.depths[name] = depth
        self._tell(line.replace("?", name, 1))
        return name

    def define(self, text: str, test: Fact = "") -> Number:
        """The same text always gets the same name, so most agreement is seen without asking Z3."""
        if text in self._names:
            return self._names[text]
        parts, tested = _NAME.findall(text.replace(test, "", 1)), _NAME.findall(test)
        name = self._named(
            text, f"(define-fun ? () Real {text})", max((self.depths[e] for e in parts + tested), default=0)
        )
        self.parts[name] = (parts, tested) if parts else (tested, [])
        return name

    def beneath(self, numbers: list[Number], with_tests: bool) -> set[Number]:
        queue, found = [*numbers], {*numbers}
        while queue:
            parts, tested = self.parts.get(queue.pop(), ([], []))
            queue += (new := {*parts, *tested * with_tests} - found)
            found |= new
        return found

    def unknown(self, label: Hashable, *arguments: Number, depth: int = 0) -> Number:
        """Equal arguments give equal unknowns, as they would give equal values."""
        key = label, len(arguments)
        name = self._names.get(key) or self._named(key, f"(declare-fun ? ({'Real ' * len(arguments)}) Real)", depth)
        return self.define(f"({name} {' '.join(arguments)})") if arguments else name

    def assume(self, fact: Fact, source: frozenset[str] = frozenset()) -> None:
        if source and source not in self._sources:
            self._sources[source] = self._named(source, "(declare-const ? Bool)", 0)
        if (fact := implies(self._sources.get(source, YES), fact)) != YES and fact not in self._names:
            self._named(fact, f"(assert {fact})", 0)

    def proves(self, claim: Fact) -> bool:
        """False is no evidence that the claim is untrue."""
        if claim in (YES, NO):
            return claim == YES
        if len(self._questions) == _MOST_QUESTIONS or self._effort > _MOST_EFFORT:
            raise Undecidable
        self._questions += (("".join(self._lines[self._told :]), claim, tuple(self._sources.values())),)
        self._told, known = len(self._lines), _answer(self._questions, _EFFORT_PER_QUESTION)
        if not known:
            # Z3 learns from each question, so it hears them all, whichever answers were remembered.
            known[:] = [self._ask(*question) for question in self._questions[self._asked :]][-1:]
        core, self._effort = known[0]
        self.needed.update(*(source for source, name in self._sources.items() if name in (core or ())))
        return core is not None

    def _ask(self, facts: str, claim: Fact, sources: tuple[str, ...]) -> Answer:
        import z3  # slow to import, and evaluation does without it

        if self._z3 is None:
            self._z3 = z3.SimpleSolver(ctx=z3.Context())
            self._z3.set(rlimit=_EFFORT_PER_QUESTION, ctrl_c=False, **{"arith.solver": _SIMPLEX})
        self._z3.from_string(facts)
        self._z3.push()
        self._z3.from_string(f"(assert (not {claim}))")
        is_proved = self._z3.check([z3.Bool(name, self._z3.ctx) for name in sources]) == z3.unsat
        core = [each.decl().name() for each in self._z3.unsat_core()] if is_proved else None
        self._z3.pop()
        self._asked += 1
        return core, self._z3.statistics().get_key_value("rlimit count")


@lru_cache(maxsize=2048)
def _answer(questions: tuple[Question, ...], effort: int) -> list[Answer]:
    """A place for the answer to the last of them. Editions share most of their rules, and so their questions."""
    return []
