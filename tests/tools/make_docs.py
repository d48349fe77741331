"""Rewrites the generated parts of the manual: python -m tests.tools.make_docs

Each lies between `<!-- generated: NAME -->` and `<!-- end -->`, and comes from the function of that name below.
"""

import json
import re
from itertools import groupby

from interpreter.functions import FUNCTIONS
from rulebook._engine.request import load_rules
from rulebook._questions.timeline import describe_filing
from rulebook._rules.files.bundled import SCHEMA_PATH
from tests.shared_data import REPOSITORY

DOCS = REPOSITORY / "docs"
PART = re.compile(r"(<!-- generated: (\w+) ?(\w*) -->\n).*?(<!-- end -->)", re.DOTALL)
# For the keys of which the schema says only how to write them.
MEANINGS = {
    "filed": "The day it was filed.",
    "provisions": "A list, from which the [coverage table](coverage.md) is made.",
    "warn": "A list of warnings.",
    "at_least": "The lowest value allowed.",
    "at_most": "The highest value allowed.",
    "above": "Every value must be higher than this.",
    "sign.synonyms": "Other headings for that column.",
    "total.synonyms": "Other headings for that column.",
    "listings": "The layouts of the `intraday` and `trades` reports.",
    "not_encoded": "A list of known changes that the rules leave out, which `timeline` prints.",
}


def table(headings, rows):
    lines = [headings, ["---"] * len(headings), *rows]
    return "".join("| " + " | ".join(str(cell).replace("|", r"\|") for cell in line) + " |\n" for line in lines)


def code(names, separator=", "):
    return separator.join(f"`{name}`" for name in names)


def functions():
    def forms(function):
        return code((f"{function.name}({form.replace(' -> ', ') -> ')}" for form in function.forms), "<br>")

    return table(["Function", "Gives"], [[forms(each), each.description] for _, each in sorted(FUNCTIONS.items())])


def keys(kind):
    """Every key of one definition in the schema. NAME stands for a key of the writer's choosing."""
    definitions = json.loads(SCHEMA_PATH.read_text(encoding="utf-8"))["$defs"]

    def rows(schema, prefix):
        for key, entry in schema.get("properties", {}).items():
            shared = definitions.get(entry.get("$ref", "").rpartition("/")[2], {})
            options = [option for option in (shared | entry).get("enum", ()) if isinstance(option, str)]
            required = "Required." if key in schema.get("required", ()) else ""
            meaning = f"{required} {MEANINGS.get(prefix + key) or (shared | entry).get('description', '')}"
            yield [code([prefix + key]), f"{meaning} {f'({code(options)})' if options else ''}".strip()]
            yield from rows(entry, f"{prefix}{key}.")
        yield from rows(schema["items"], prefix) if "items" in schema else ()
        if isinstance(named := schema.get("additionalProperties"), dict):
            yield from rows(named, f"{prefix}NAME." if prefix else "")

    return table(["Key", "Meaning"], rows(definitions[kind], ""))


def _spells(status, parameters):
    """Each rule of that status, once for every run of editions in which it reads the same."""
    timeline = load_rules()

    def reading(name, day):
        rule = timeline.on(day).rules.get(name)
        if not rule or rule.status != status or rule.is_parameter != parameters:
            return None
        value = ", ".join(f"{key} {entry}" for key, entry in rule.entries.items()) or rule.keys.text("value")
        return (value if parameters else rule.filing), rule.text, rule.basis

    for name in sorted(timeline.rule_names):
        runs = [(found, next(days)) for found, days in groupby(timeline.dates, lambda day, n=name: reading(n, day))]
        for (found, start), (_, end) in zip(runs, [*runs[1:], (None, "")], strict=True):
            if found:
                yield [code([name]), found[0].replace("$", r"\$"), start, end, f"{found[1]} {found[2]}".strip()]


def values(status):
    return table(["Parameter", "Value", "From", "Before", "What and why"], _spells(status, parameters=True))


def formulas(status):
    return table(["Rule", "Filing", "From", "Before", "What and why"], _spells(status, parameters=False))


def dates():
    filings = (each for each in map(describe_filing, load_rules().amendments) if each.date_status != "stated")
    rows = ([each.id, each.effective, each.date_status, each.window, each.date_note] for each in filings)
    return table(["Change", "Date used", "Status", "Go-live window", "Note"], rows)


def publications():
    rows = (
        [each.id, each.citation, f"[{each.url_leads_to}]({each.url})"] for each in load_rules().amendments if each.url
    )
    return table(["Change", "Citation", "The link opens"], rows)


def not_encoded():
    return table(["Filing", "What is left out"], load_rules().manifest.not_encoded.items())


def provisions():
    timeline, parts = load_rules(), []
    for count, amendment in enumerate(timeline.amendments):
        if not amendment.provisions:
            continue
        before, after = (timeline.edition(timeline.amendments[:end]) for end in (count, count + 1))
        rows = []
        for each in amendment.provisions:
            names = (f"`{name}`" + ("" if name in after.rules else " (repealed)") for name in each.rules)
            sections = dict.fromkeys(after.section(name) or before.section(name) for name in each.rules)
            rows.append([each.text, ", ".join(names), "; ".join(sections)])
        parts.append(f"## {amendment.id}\n\n{amendment.title}.\n\n{table(['Provision', 'Rules', 'Sections'], rows)}")
    return "\n".join(parts)


def regenerated(text):
    def fill(match):
        return f"{match[1]}\n{globals()[match[2]](*filter(None, [match[3]]))}\n{match[4]}"

    return PART.sub(fill, text)


def stale_pages():
    pages = {path: path.read_text(encoding="utf-8") for path in sorted(DOCS.glob("*.md"))}
    return {path: fresh for path, text in pages.items() if (fresh := regenerated(text)) != text}


if __name__ == "__main__":
    for path, fresh in stale_pages().items():
        path.write_text(fresh, encoding="utf-8")
