"""Terms that claim to have been read somewhere, and do not say where."""

from collections.abc import Iterator

from interpreter.problems import Problem, did_you_mean
from rulebook._rules.doubts.gathering import stands
from rulebook._rules.files.fields import listed
from rulebook._rules.files.yaml_tree import problem
from rulebook._rules.timeline import Timeline
from rulebook._words import counted


def source_doubts(timeline: Timeline) -> Iterator[Problem]:
    manifest = timeline.manifest
    documents = {*manifest.documents, *manifest.not_encoded, *(each.id for each in timeline.changes)}
    for count, amendment in enumerate(timeline.amendments, 1):
        rules, bare = timeline.edition(timeline.amendments[:count]).rules, []
        for name, keys in (entry for verb in ("amend", "add") for entry in amendment.changes(verb).items()):
            for document in (each["in"] for each in listed(keys, "sources") if each["in"] not in documents):
                hint = did_you_mean(document, documents, "Name a filing, or add it to `documents` in rulebook.yaml.")
                yield problem(document, f"There is no filing or document `{document}`.", hint)
            rule = rules.get(name) if "status" in keys or "sources" in keys else None
            if rule and rule.status in ("stated", "secondary") and not listed(rule.keys, "sources"):
                bare += [name] if stands(problem(name, "", "")) else []
        # One warning for a file: a rulebook that cites nothing would otherwise bury its other warnings.
        if bare:
            message = f"`{bare[0]}` is {rules[bare[0]].status}, and does not say where it was read."
            if others := ", ".join(f"`{name}`" for name in bare[1:]):
                message += f" The same goes for {counted(len(bare) - 1, 'other rule')} in this file: {others}."
            hint = f"Add `sources: [{{in: {amendment.id}, at: PLACE}}]`. If there is none, mark it `assumed`."
            yield problem(bare[0], message, hint)
