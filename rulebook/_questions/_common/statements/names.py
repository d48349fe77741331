"""Which of our lines a statement means by the words that it uses."""

import re
from collections.abc import Iterator

from interpreter.problems import closest
from rulebook._engine.address import Address
from rulebook._rules.timeline import Timeline

# A line that starts so is a charge that the rulebook does not have.
OTHER = "other"

_BRACKETED = re.compile(r"(?i)(.+)\(([^()]+)\)\s*(?:charge\s*)?")
_DOLLARS = re.compile(r"(?i)\s*\(\s*(?:US\$|USD|\$)\s*\)\s*$|[\s_]USD\s*$")


class LineNames:
    """A rule's name or any title it has had; else a short form, else a name from the manifest, that only it has."""

    def __init__(self, timeline: Timeline) -> None:
        manifest, short, usual = timeline.manifest, dict[str, set[str]](), dict[str, set[str]]()
        exact = {"total": str(manifest.total)}
        for rule in dict.fromkeys(rule for day in timeline.dates for rule in timeline.on(day).rules.values()):
            name, title = str(rule.name), rule.title
            if rule.body and not rule.is_parameter and rule.level in (None, manifest.summed_level):
                exact |= {_folded(title): name, _folded(name): name}
                for form in _short_forms(name, title) if rule.has("public") else ():
                    short.setdefault(form, set()).add(name)
        # A rule that is no line counts here too, so that a name which it shares is not taken for the other's.
        for name, others in manifest.also_called.items():
            for form in (form for words in others for form in _with_and_without_charge(words)):
                usual.setdefault(form, set()).add(name)
        lines = set(exact.values())
        self._shared = {form: names for form, names in (usual | short).items() if len(names) > 1}
        forms = (usual | short).items()
        self._names = {form: min(names) for form, names in forms if len(names) == 1 and names <= lines} | exact
        self._lines = lines

    def rule(self, text: str) -> str | None:
        label = _DOLLARS.sub("", text[:200].partition("[")[0])
        if (name := self._names.get(_folded(label))) or not (parts := _BRACKETED.fullmatch(label)):
            return name
        # Words in brackets may narrow a line, so they must name the same one, or be its initials.
        name, initials = self._names.get(_folded(parts[1])), "".join(word[0] for word in _folded(parts[1]).split())
        return name if _folded(parts[2]) == initials or self._names.get(_folded(parts[2])) == name else None

    def address(self, text: str) -> Address | None:
        if name := self.rule(text):
            return Address.parse(name + "".join(text.partition("[")[1:]))
        return Address(text) if _folded(text).startswith(OTHER) else None

    def hint(self, text: str) -> str:
        label = _folded(text.partition("[")[0])
        if lines := sorted(self._shared.get(label, set()) & self._lines):
            return f"It can mean more than one thing. Write {' or '.join(f'`{name}`' for name in lines)}, if so meant."
        close = closest(label, self._names)
        return "Use a name from `rulebook evaluate`." if close is None else f"Did you mean `{self._names[close]}`?"


def _folded(text: str) -> str:
    return re.sub(r"[^a-z0-9]+", " ", text.lower()).strip()


def _with_and_without_charge(words: str) -> tuple[str, str]:
    bare = _folded(words).removesuffix(" charge")
    return bare, f"{bare} charge"


def _short_forms(name: str, title: str) -> Iterator[str]:
    for words in (_folded(name), _folded(title)):
        yield from _with_and_without_charge(words)
        if len(initials := "".join(word[0] for word in words.split())) >= 3:
            yield from _with_and_without_charge(initials)
