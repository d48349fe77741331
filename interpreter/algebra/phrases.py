"""Pieces of a sentence, and how they join without brackets.

A comma before an operator closes everything to its left. A piece that could still be read two ways where it stands is
set apart: the sentence calls it "amount A", and another sentence says what that is.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from enum import IntEnum
from typing import NamedTuple

from interpreter import frozen


class Form(IntEnum):
    """From the tightest to the loosest."""

    NAME = 0  # the rate
    PREFIXED = 1  # the higher of a and b
    PRODUCT = 2  # a times b
    SUM = 3  # a plus b
    STEPS = 4  # the higher of a and b, plus c
    QUALIFIED = 5  # a, rounded to the cent
    CASES = 6  # if a, b; otherwise c
    CLAUSE = 7  # a exceeds b
    JOINED = 8  # a exceeds b and c is given
    MIXED = 9  # either a or b, and c


class End(IntEnum):
    """Whether the next words might be taken for a part of this piece."""

    CLOSED = 0
    OPEN = 1  # A comma closes it.
    LOOP = 2  # Even after a comma, they might be taken to apply to each item.


class Phrase(NamedTuple):
    text: str
    form: Form = Form.NAME
    end: End = End.CLOSED
    # What to call it if it is set apart, and its opposite if that needs no "it is not true that".
    noun: str = "amount"
    denied: str = ""
    # The same as one operand of something else, such as "the sum of a and b" or "either a or b".
    enclosed: str = ""


SetApart = Callable[[Phrase], Phrase]
_PAIRS = {"+": "the sum of {} and {}", "*": "the product of {} and {}", "/": "the ratio of {} to {}"}
_SLOT = re.compile(r"\{(\w+)\}")


def listed(items: Sequence[str], word: str = "and") -> str:
    return f"{', '.join(items[:-1])} {word} {items[-1]}" if len(items) > 1 else "".join(items)


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


@frozen
class Joiner:
    apart: SetApart

    def value(self, piece: Phrase, loosest: Form = Form.CASES) -> Phrase:
        if piece.form >= Form.CLAUSE:
            piece = Phrase(f"whether {piece.text}", Form.QUALIFIED, End.LOOP, "answer")
        return piece if piece.form <= loosest else self.apart(piece)

    def last(self, piece: Phrase) -> Phrase:
        """As the last operand of a phrase, which must not seem to end sooner."""
        if piece.form in (Form.PRODUCT, Form.SUM):
            text = piece.enclosed or f"the result of {piece.text}"
            return Phrase(text, Form.PREFIXED, max(piece.end, End.OPEN), piece.noun)
        return self.value(piece, Form.PREFIXED)

    def inner(self, piece: Phrase, following: str = "and") -> Phrase:
        """As an operand that the word `following` brings to an end."""
        piece = self.value(piece, Form.SUM)
        clashes = piece.end == End.LOOP or re.search(rf",| (and|{re.escape(following)}) ", piece.text)
        return self.apart(piece) if piece.form > Form.NAME and clashes else piece

    def several(self, pieces: Sequence[Phrase]) -> Phrase:
        *others, last = [*map(self.inner, pieces[:-1]), self.last(pieces[-1])]
        return Phrase(listed([each.text for each in (*others, last)]), end=max(last.end, End.OPEN))

    def fill(self, template: str, slots: Mapping[str, Phrase], noun: str, is_clause: bool = False) -> Phrase:
        """Where a slot stands in the template decides what it may hold."""
        parts = _SLOT.split(template)
        qualifies = not parts[0] and parts[2].startswith(",")
        form, end = Form.QUALIFIED if qualifies or ", or " in template else Form.PREFIXED, End.CLOSED
        for at in range(1, len(parts), 2):
            piece, after = slots[parts[at]], parts[at + 1]
            if parts[at] == "test":
                piece, end = self.clause(piece, Form.CLAUSE), End.LOOP if piece.end == End.LOOP else End.OPEN
            elif at == 1 and qualifies and after.startswith(", then "):
                # A last step applies to all that comes before it, and says so wherever that could be doubted.
                piece = piece if piece.text.startswith("if ") else self.value(piece, Form.QUALIFIED)
                is_plain = piece.form < Form.QUALIFIED and piece.end < End.LOOP
                link = ", " if is_plain else "; in each case, " if piece.form == Form.CASES else ", with the result "
                parts[2], form = link + after.removeprefix(", then "), max(form, piece.form)
            elif at == 1 and qualifies:
                piece = self.value(piece, Form.STEPS)
                piece = self.apart(piece) if piece.end == End.LOOP else piece
            elif not after:
                piece = self.last(piece)
                end = max(piece.end, End.OPEN)
            elif at == 1 and not parts[0] and not is_clause:
                piece, form = self.value(piece, Form.NAME), Form.NAME if len(parts) == 3 else form
            else:
                piece = self.inner(piece, after.split()[0])
            parts[at] = piece.text
        return Phrase("".join(parts), Form.CLAUSE if is_clause else form, end, noun)

    def arithmetic(self, operator: str, left: Phrase, right: Phrase, noun: str) -> Phrase:
        if operator in "+*" and right.form == Form.NAME and left.form <= Form.SUM and left.end == End.LOOP:
            left, right = right, left
        if operator == "*" and _is_rate(right) and not _is_rate(left):
            left, right = right, left
        adds = operator in "+-"
        left = self.value(left, Form.STEPS)
        left = self.apart(left) if left.end == End.LOOP else left
        right = right if adds and right.form == Form.PRODUCT else self.last(right)
        word = {"+": "plus", "-": "less", "*": "times", "/": "divided by"}[operator]
        if operator == "*" and _is_rate(left):
            word = "of"
        form = Form.SUM if adds else Form.PRODUCT
        if left.form == Form.SUM and not adds:
            left = self.last(left)
        if left.end or left.form == Form.STEPS:
            # ", plus a, times b" might be read as adding the product.
            left = self.apart(left) if left.form == Form.STEPS and not adds else left
            if left.form > Form.NAME:
                return Phrase(f"{left.text}, {word} {right.text}", Form.STEPS, right.end, noun)
        enclosed = ""
        if word == "of":
            enclosed = f"{left.text} of {right.text}"
        elif left.form == right.form == Form.NAME and operator in _PAIRS:
            enclosed = _PAIRS[operator].format(left.text, right.text)
        return Phrase(f"{left.text} {word} {right.text}", form, right.end, noun, enclosed=enclosed)

    def clause(self, piece: Phrase, loosest: Form = Form.MIXED) -> Phrase:
        if piece.form < Form.CLAUSE:
            piece = self.value(piece, Form.PREFIXED)
            return Phrase(f"{piece.text} is yes", Form.CLAUSE, noun="test", denied=f"{piece.text} is no")
        return piece if piece.form <= loosest else self.apart(piece)

    def joined(self, word: str, pieces: Sequence[Phrase]) -> Phrase:
        parts = [self.clause(piece, Form.JOINED) for piece in pieces]
        parts = [self.apart(each) if each.end == End.LOOP and each is not parts[-1] else each for each in parts]
        texts = [each.enclosed or each.text for each in parts]
        if any(each.form == Form.JOINED for each in parts) or any(each.end for each in parts[:-1]):
            return Phrase(f", {word} ".join(texts), Form.MIXED, parts[-1].end, "test")
        text = f" {word} ".join(texts)
        opening = "either" if word == "or" else "both" if len(parts) == 2 else "all at once"
        return Phrase(text, Form.JOINED, parts[-1].end, "test", enclosed=f"{opening} {text}")

    def denial(self, piece: Phrase) -> Phrase:
        piece = self.clause(piece, Form.JOINED)
        if piece.denied:
            return Phrase(piece.denied, Form.CLAUSE, piece.end, "test", piece.text)
        text = f"it is not true that {piece.enclosed or piece.text}"
        return Phrase(text, Form.CLAUSE, max(piece.end, End.OPEN), "test")


def _is_rate(piece: Phrase) -> bool:
    return re.fullmatch(r"(an assumed )?[\d.]+(%| basis points)", piece.text) is not None
