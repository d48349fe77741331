"""One edition as Markdown pages."""

from datetime import date

from rulebook._output.blocks import Block, Bullets, Code, Heading, Paragraph, Table, TableRow
from rulebook._output.markdown import escape, to_markdown
from rulebook._questions.docs.register import register
from rulebook._questions.docs.views import EditionView, RuleView, SectionView, doubt_words, imprint
from rulebook._questions.graph import graph_on
from rulebook._questions.show import describe_input
from rulebook._questions.timeline import history, linked
from rulebook._rules.timeline import Timeline


def wiki_files(timeline: Timeline, day: date) -> dict[str, str]:
    timeline.require_overlays_apply(day)
    view = EditionView(timeline, day)
    opening = [f"As it stood on {day}, after {view.edition.applied[-1].id}, in our own words."]
    opening += [f"This is not the latest edition: the rules changed again on {view.next}."] if view.next else []
    opening += map(doubt_words, timeline.in_doubt(day))
    inputs: list[Block] = [Heading("Inputs", 1)]
    for table in map(describe_input, timeline.tables.values()):
        inputs += [Heading(table.name), Paragraph(table.text), table.table()]
    others = {
        "timeline.md": history(timeline).to_markdown(),
        "assumptions.md": to_markdown(register(timeline, day)),
        "inputs.md": to_markdown(inputs),
        "dependencies.md": graph_on(timeline, day, (), public=True).to_markdown(),
    }
    menu = " · ".join(f"[{name.removesuffix('.md').capitalize()}]({name})" for name in others)
    head = to_markdown([Heading(view.title, 1), Paragraph(" ".join(opening))])
    pages = {"index.md": "\n".join([head, f"{menu}\n", *map(_section, view.sections)]), **others}
    return {name: f"{text}\n---\n\n{escape(imprint(timeline))}\n" for name, text in pages.items()}


def _folded(summary: str, markdown: str) -> str:
    return f"<details><summary>{summary}</summary>\n\n{markdown}\n</details>\n"


def _section(section: SectionView) -> str:
    parts = [to_markdown([Heading(f"{section.number} {section.title}".strip())])]
    parts += [_rule(section.lead, is_lead=True)] if section.lead else []
    parts += map(_rule, section.terms)
    if section.working:
        parts.append(_folded(f"Our working ({len(section.working)})", "\n".join(map(_rule, section.working))))
    return "\n".join(parts)


def _rule(view: RuleView, is_lead: bool = False) -> str:
    rule, blocks = view.rule, list[Block]()
    blocks += [] if is_lead else [Heading(view.title, 3)]
    blocks += [Paragraph(rule.text)]
    if view.grid:
        blocks.append(Table(view.grid[0], [*map(TableRow, view.grid[1:])]))
    elif rule.entries:
        blocks.append(Bullets([f"{label}: {value}" for label, value in view.values.items()]))
    elif view.words:
        blocks.append(Paragraph(f"Value: {view.value}." if rule.is_parameter else f"In words: {view.words}"))
    blocks += [Paragraph(view.bounds)] if view.bounds else []
    blocks += [Paragraph(f"Also found under: {', '.join(view.also_called)}.")] if view.also_called else []
    status = "Our working" if rule.status == "working" else rule.status.capitalize()
    blocks.append(Paragraph(f"{status}. This version is from {rule.filing}. {rule.basis}".strip()))
    cited = [linked(f"{view.source_label}: {each}.", each.url, each.url_leads_to) for each in view.sources]
    blocks += [Bullets(cited)] if cited else []
    code = [view.name]
    if definition := view.edition.program.definitions.get(view.name):
        code = [f"{view.name} = {definition.formula.text.strip()}"]
        code += [f"where {let} = {source.text.strip()}" for let, source in definition.lets.items()]
        code += [f"require {check.condition.text.strip()}" for check in rule.requires]
        code += [f"one per {rule.level}"] if rule.level else []
    formula = _folded("Name and formula", to_markdown([Code("\n".join(code))]))
    return f"{to_markdown(blocks)}\n{formula}"
