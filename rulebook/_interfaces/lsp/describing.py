"""What a hover says of a name, and what a list of completions says of each."""

from contextlib import suppress

from interpreter.checking.probing import Meaning
from interpreter.functions import FUNCTIONS
from rulebook._errors import RuleFileError
from rulebook._interfaces.lsp.names import Names
from rulebook._output.blocks import Block, Bullets, Code, Heading, Paragraph
from rulebook._questions._common.citing import STANDING, documents, source_details
from rulebook._rules.edition import Edition
from rulebook._rules.files.fields import mapping
from rulebook._rules.in_words import in_words, title_of
from rulebook._rules.sources import sources_of
from rulebook._rules.timeline import Timeline


def summary(names: Names, meaning: Meaning) -> tuple[str, str]:
    """What kind of thing it is, and what its author says of it."""
    name, owner, tables = meaning.name, meaning.owner, names.timeline.tables
    match meaning.kind:
        case "rule" if rule := (edition := names.edition_of(name)).rules.get(name):
            type_ = names.edition.typed[0].types.get(name) if edition is names.edition else None
            return f"{type_ or 'rule'}{f', one per {rule.level}' if rule.level else ''}", rule.text
        case "function":
            forms = (form.partition(" -> ") for form in FUNCTIONS[name].forms)
            return " or ".join(f"{name}({given}) -> {result}" for given, _, result in forms), FUNCTIONS[
                name
            ].description
        case "input" if name in tables:
            return "input table", tables[name].text
        case "column" if column := tables[owner].columns.get(name):
            options = f" One of {', '.join(column.options)}." if column.options else ""
            return f"{column.kind}, a column of {owner}", (column.text + options).strip()
    return ", ".join(str(each) for each in (meaning.type, meaning.kind) if each), ""


def hover(names: Names, meaning: Meaning) -> list[Block]:
    name, program = meaning.name, names.edition.typed[0]
    kind, text = summary(names, meaning)
    rule = {"rule": name, "level": program.level_tables.get(name), "entry": meaning.owner}.get(meaning.kind)
    if rule and rule in (edition := names.edition_of(rule)).rules:
        gone = names.edition.gone[rule][1] if rule in names.edition.gone else ""
        return [Code(f"{name}: {kind}"), *map(Paragraph, filter(None, [gone])), *_rule(names.timeline, edition, rule)]
    return [Code(f"{name}: {kind}"), *map(Paragraph, filter(None, [text]))]


def _rule(timeline: Timeline, edition: Edition, name: str) -> list[Block]:
    rule = edition.rules[name]
    sources = sources_of(timeline, rule)
    facts = [f"Status: {STANDING.get(rule.status, rule.status)}. {rule.basis}".strip()]
    facts += [f"Section: {edition.section(name)}"] if edition.section(name) else []
    facts += [f"Filing: {rule.filing}"]
    facts += [f"{each.label}: {''.join(p.text for p in each.pieces)}" for each in source_details(sources, rule.status)]
    text = [Paragraph(rule.text)] if rule.text else []
    working = _working(timeline, edition, name) if rule.body else []
    return [
        Heading(title_of(timeline, rule), 3),
        *text,
        *working,
        Bullets(facts),
        *documents(s for s in sources if s.url),
    ]


def _working(timeline: Timeline, edition: Edition, name: str) -> list[Block]:
    """Only sound rules can be put into words. During a fault, the edition before serves for what is unchanged."""
    rule = edition.rules[name]
    for each in filter(None, (edition, edition.earlier)):
        with suppress(RuleFileError):
            used = {name, *each.program.reach(name)}
            if all((each.rules.get(n), each.parts(n)) == (edition.rules.get(n), edition.parts(n)) for n in used):
                label = "Value" if rule.is_parameter else "In words"
                return [Paragraph(f"{label}: {in_words(timeline, each, name)}")]
    lets = [f"where {let} = {text.strip()}" for let, text in mapping(rule.keys, "let").items()]
    return [Code("\n".join([rule.definition(edition.parts(name)).formula.text.strip(), *lets]))]
