"""All the changes to one rule, laid out: in words, and on request as formulas too."""

import re
from collections.abc import Iterator, Sequence

from rulebook._output.blocks import Branch, Detail, Piece
from rulebook._questions._common.citing import STANDING, flag_of, source_details
from rulebook._questions.diff.changes import Change, Edit, WorkedExample
from rulebook._questions.diff.judging import Disagreement
from rulebook._questions.diff.redline import redline
from rulebook._words import first_few

KIND_WORDS = {"added": "new", "formula": "calculation changed", "value": "value changed", "bound": "limit changed"}
DIRECTION_WORDS = {
    "up": "can only raise {}, or leave it as it is",
    "down": "can only lower {}, or leave it as it is",
    "same": "does not move {}",
}
_VERDICTS = {
    "same": "equivalent, proved",
    "different": "different",
    "undecided": "undecided: neither proved the same nor shown to differ",
}
_LABELS = {
    "bound": "Limit",
    "per": "Worked out for each",
    "each": "Rows",
    "text": "Description",
    "phrase": "Called",
    "shown": "Switches",
}
_GIVEN = "For given values of the figures that it is made from, this change"
_PROSE = ("text", "basis", "warnings", "refusals", "phrase", "sources")


def is_abridged(change: Change) -> bool:
    return any(edit.label in _PROSE for edit in change.edits)


def is_substance(change: Change) -> bool:
    return change.kind not in ("wording", "bound", "renamed") and change.verdict != "same"


def rule_branch(
    changes: list[Change],
    full: bool,
    name_filings: bool,
    with_reach: bool = True,
    *,
    formulas: bool = False,
) -> Branch:
    """In short form, its prose shows only if nothing else about it changed."""
    name, version = changes[0].name, changes[-1].version
    with_prose = full or all(edit.label in _PROSE for change in changes for edit in change.edits)
    with_prose |= bool(version and not version.words)
    details = [each for change in changes for each in _details(change, with_prose, formulas)]
    status = version.status if version else ""
    if version:
        if version.is_parameter and all(change.kind in ("bound", "wording") for change in changes):
            details.insert(0, Detail("Value, unchanged", version.words))
        if status == "assumed" and version.texts["basis"] and not any(d.label == "Basis" for d in details):
            details.append(Detail("Why assumed", version.texts["basis"]))
        details += source_details(version.sources, status)
    if formulas and with_reach and (reaching := next((c for c in changes if is_substance(c) and c.reaches), None)):
        details.append(Detail("Reaches", first_few(reaching.reaches_public or reaching.reaches, 8 if full else 4)))
    kinds = [KIND_WORDS.get(each.kind, each.kind) for each in changes if each.kind != "wording"] or ["reworded"]
    filings = dict.fromkeys(filing for change in changes for filing in change.filings) if name_filings else ()
    # A section number beside a figure of our own would make it look like the authority's.
    section = version.texts["section"] if version and status in ("stated", "secondary") else ""
    aside = [
        name * formulas,
        ", ".join(dict.fromkeys(kinds)),
        STANDING.get(status),
        section and f"section {section}",
        ", ".join(filings),
    ]
    return Branch(
        version.title if version else name,
        aside="; ".join(filter(None, aside)),
        details=details,
        rule=name,
        flag=flag_of(status, bool(version and version.is_parameter)),
    )


def _details(change: Change, with_prose: bool, formulas: bool) -> Iterator[Detail]:
    if change.from_:
        yield Detail("Differs", f"from {change.from_}" + (f" to {change.until}" if change.until else " on"))
    for edit in change.edits:
        yield from _edit(change, edit, with_prose, formulas)
    if change.worked_example:
        yield Detail("Example", worked(change.worked_example))
    # That two constants or two bounds differ is plain from the redline.
    if change.verdict and (change.kind == "formula" or change.verdict == "same"):
        words = _VERDICTS[change.verdict]
        if change.example and formulas:
            yield Detail(words, _example(change.example) + (f" ({change.caveat})" if change.caveat else ""))
        elif change.caveat:
            start = {"same": f"{words},", "different": "different;", "undecided": "undecided:"}[change.verdict]
            is_literal = formulas or change.verdict == "same"  # there the names are for --set
            yield Detail("Compared", f"{start} {change.caveat if is_literal else _spoken(change.caveat)}")
        elif formulas or change.verdict == "same" or not change.worked_example:
            yield Detail("Compared", "the two can give different results" if change.example else words)
    yield from _direction(change, formulas)


def _direction(change: Change, formulas: bool) -> Iterator[Detail]:
    """That of a single value is plain from the redline."""
    if change.kind in ("added", "repealed") and change.direction != "unknown":
        sign = "positive" if (change.direction == "up") != (change.kind == "added") else "negative"
        sign = "anything but zero" if change.direction == "same" else sign
        yield Detail("Direction", f"This line {'is' if change.kind == 'added' else 'was'} never {sign} (proved).")
    elif (
        change.kind != "formula"
        or change.verdict in (None, "same")
        or not (change.version and change.version.is_amount)
    ):
        return
    elif change.direction == "unknown":
        yield Detail("Direction", "Not shown: it may be able to go either way.")
    elif change.direction == "either":
        examples = (f" {_example(each)}." for each in change.witnesses if formulas)
        yield Detail("Direction", f"{_GIVEN} can raise it or lower it.{''.join(examples)}")
    else:
        words = (
            f"{_GIVEN} {DIRECTION_WORDS[change.direction].format('it')} (proved, where both versions give a figure)."
        )
        yield Detail("Direction", f"{words} The effect of all the changes together is another matter.")


def _edit(change: Change, edit: Edit, with_prose: bool, formulas: bool) -> Iterator[Detail]:
    label = edit.label or {"bound": "bound", "renamed": "name"}.get(change.kind, "")
    version, sides = change.version, (change._before, change._after)
    if label in _PROSE and not with_prose:
        return
    if label == "section" and version and not all(sides):
        return
    heading, is_code = _LABELS.get(label, label.capitalize()), label in ("", "bound", "warnings", "uses")
    if not version or (label and label not in version.texts):
        yield Detail(heading or change.kind.capitalize(), edit.redline, is_code)
        return
    candidates = [[(side.texts[label] if label else side.bare_words) if side else "" for side in sides]]
    if not label:
        candidates.insert(0, [side.words if side else "" for side in sides])
    if not label and all(side.is_parameter for side in sides if side):
        heading = "Value"
    if words := next((pair for pair in candidates if pair[0] != pair[1]), None):
        words = words if formulas else [*map(_spoken, words)]
        yield Detail(heading, redline(*words) if all(words) else _whole(*words))
    # A change that the words do not show must still be seen.
    if (is_code and formulas) or not words:
        yield Detail(heading or "Formula", edit.redline, is_code)


def _spoken(text: str) -> str:
    text = text.replace("outside `with`", "outside a rule that is worked out again")
    return re.sub(r"`(\w+)`", lambda name: f"“{name[1].replace('_', ' ')}”", text)


def _whole(before: str, after: str) -> list[Piece]:
    return [Piece(before, "removed") if before else Piece(after, "added")]


def worked(example: WorkedExample) -> str:
    where = f"In the worked case “{example.case.replace('_', ' ')}”" if example.case else "In the sample"
    outcome = f"{example.before} becomes {example.after}"
    if example.before is None or example.after is None:
        outcome = f"it came to {example.before}" if example.after is None else f"it comes to {example.after}"
    return f"{where}{example.place and ', for '}{example.place}, {outcome}."


def _example(example: Disagreement) -> str:
    def clause(word: str, names: Sequence[str]) -> str:
        rows: dict[str, list[str]] = {}
        for name in names:
            row, bracket, rest = name.partition("].")
            rows.setdefault(f"{row}]" if bracket else "", []).append(f"{rest or name} = {example.values[name]}")
        parts = (f"{row} has " * bool(row) + ", ".join(values) for row, values in rows.items())
        return f" {word} " + "; ".join(parts) if names else ""

    inputs = [name for name in example.values if name not in (*example.supposed, *example.worked_out)]
    given = clause("when", inputs) + clause("supposing", example.supposed)
    return f"{example.before} becomes {example.after}{given}"
