"""One edition as Markdown pages."""

from datetime import date

from rulebook._engine.go_live import window_words
from rulebook._output.blocks import Block, Code, Heading, Paragraph
from rulebook._output.markdown import to_markdown
from rulebook._questions.docs.register import register
from rulebook._questions.docs.views import EditionView
from rulebook._questions.graph import graph_on
from rulebook._questions.show import RuleText, describe_input
from rulebook._questions.timeline import history
from rulebook._rules.timeline import Timeline


def wiki_files(timeline: Timeline, day: date) -> dict[str, str]:
    timeline.require_overlays_apply(day)
    view = EditionView(timeline, day, {}, {})
    doubts = " ".join(map(window_words, timeline.in_doubt(day)))
    opening = f"As it stood on {day}, after {view.edition.applied[-1].id}, in our own words. {doubts}"
    procedure: list[Block] = []
    for section in view.sections:
        procedure.append(Heading(f"{section.number} {section.title}"))
        procedure += [block for rule in section.rules for block in _rule(rule.text)]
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
    head = to_markdown([Heading(view.title, 1), Paragraph(opening.strip())])
    return {"index.md": f"{head}\n{menu}\n\n{to_markdown(procedure)}", **others}


def _rule(rule: RuleText) -> list[Block]:
    facts = [f"`{rule.name}`", rule.status, rule.filing, *([f"one per {rule.per}"] if rule.per else [])]
    source = [rule.formula or "", *(f"where {name} = {text}" for name, text in rule.let.items())]
    source += [f"require {bound}" for bound in rule.bounds]
    return [
        Heading(rule.title, 3),
        Paragraph(" · ".join(facts)),
        Paragraph(f"{rule.text} {rule.basis}".strip()),
        *([Code("\n".join(source))] if rule.formula else []),
    ]
