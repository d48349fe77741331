"""The page's frame: a tab for each question, a control for each of its fields, and the settings that all share."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, replace
from inspect import getdoc
from pathlib import Path
from secrets import token_hex
from typing import Any

from rulebook._interfaces.parameters import Parameter, parameters_of
from rulebook._interfaces.server.page.wording import FILES, FILL, Control, Wording, table_field
from rulebook._output.html import render, stylesheet
from rulebook._questions._common.about import made_with
from rulebook._questions._common.declaring import Question
from rulebook._questions.inspect.proposing import columns_of
from rulebook._rules.timeline import Timeline

MENU = (("Calculate", "workbench.html"),)
_HERE = Path(__file__).parent
_PLAIN_ID = re.compile(r"[A-Za-z0-9-]{1,60}")
_DAY, _VALUES = "as_of", "values"
_DOWNLOADS = {
    "html": ("Page to print", "html"),
    "xlsx": ("Workbook", "xlsx"),
    "docx": ("Word document", "docx"),
    "archive": ("Archive for an auditor", "zip"),
    "markdown": ("Markdown", "md"),
    "text": ("Text", "txt"),
    "json": ("JSON", "json"),
}


class Workbench:
    def __init__(self, timeline: Timeline, questions: Sequence[Question]) -> None:
        self.timeline = timeline
        # Answers that a browser has kept hold only for the rules of one run of the server.
        self.run = token_hex(8)
        self.questions = sorted((q for q in questions if q.applies(timeline)), key=lambda q: q.button or (0, ""))
        # The first question's wording of a shared option is the usual one. Those that mend a file are listed first.
        shared = {_field(p): p for q in reversed(self.questions) for p in _fields(q) if p.is_shared}.values()
        self.shared = {_field(each): each for each in sorted(shared, key=lambda each: not each.option.says)}
        self.links = {
            **{each.id: f"filings/{each.id}.html" for each in timeline.amendments if _PLAIN_ID.fullmatch(each.id)},
            **{name: f"inputs.html#{name}" for name in timeline.tables},
            **{name: f"rules/{name}.html" for name in timeline.rule_names},
        }
        self.commands = {
            "show": (f"the {timeline.manifest.words.document}", f"editions/{timeline.dates[-1]}.html"),
            "timeline": ("the timeline", "index.html"),
            **{q.command: (q.button[1], f"#{q.command}") for q in self.questions if q.button},
        }

    def _control(self, parameter: Parameter) -> Control:
        field, option = _field(parameter), self.shared.get(_field(parameter), parameter).option
        name = {_DAY: "day", "member": self.timeline.manifest.subject}.get(field, field)
        label = option.label or name.replace("_", " ").capitalize()
        return Control(field, label, parameter.kind, option.says, parameter.choices)

    def wording(self, question: Question) -> Wording:
        """A message may name another question's flag, but this one's come first."""
        every = [each for asked in (*self.questions, question) for each in _fields(asked)]
        controls = {flag: self._control(each) for each in every for flag in each.flags}
        for each in (each for each in every if each.option.stands_for):
            controls[each.flags[0]] = self._control(self.shared[each.option.stands_for])
        return Wording(self.links, controls, self.commands)

    def _tabs(self, downloads: Mapping[str, Sequence[str]]) -> Iterator[dict[str, Any]]:
        for question in self.questions:
            parameters, wording = _fields(question), self.wording(question)
            own = [p for p in parameters if not (p.is_shared or p.option.stands_for or _field(p) in (FILES, _DAY))]
            day = next((each for each in parameters if each.name == _DAY), None)
            # The workspace's settings, each under the field that gives it its usual meaning here.
            takes = {_field(p): _field(p) for p in parameters if p.is_shared}
            takes |= (moved := {p.option.stands_for: _field(p) for p in parameters if p.option.stands_for})
            tab = {
                "id": question.command,
                "command": question.command,
                "label": self.commands[question.command][0],
                "about": wording.said((getdoc(question.function) or "").partition("\n")[0]),
                "takesInput": any(_field(each) == FILES for each in parameters),
                "day": "" if not day else "needed" if day.is_required else "optional",
                "takes": takes,
                "fields": [self._own(each, wording) for each in own],
                "downloads": [(f, *words) for f, words in _DOWNLOADS.items() if f in downloads[question.command]],
            }
            yield tab
            if "set" in moved:
                about = "Try other values for what is not published, and see the statement before and after."
                yield tab | {"id": _VALUES, "label": "Assumed values", "about": about, "fields": []}

    def _own(self, parameter: Parameter, wording: Wording) -> dict[str, Any]:
        option, start = parameter.option, parameter.option.page_default
        is_main = parameter.is_required or option.label or option.upload or (start and parameter.kind == "date")
        # The two halves of NAME=VALUE have a box each.
        help = re.sub(r"(?<=as in )(\w+)=", r"\1 and ", option.help)
        return asdict(self._control(parameter)) | {
            "kind": "files" if option.upload else parameter.kind,
            "help": wording.said(_BORROWING if parameter.takes_tables else help),
            "parts": option.metavar.strip('"').split("=", 1),
            "start": str(start(self.timeline)) if start else "",
            "usual": parameter.default if type(parameter.default) in (int, str) else "",
            "most": option.most,
            "repeats": parameter.repeats or parameter.takes_many_files,
            "tableField": table_field(option.upload) if parameter.takes_tables else "",
            "isNeeded": parameter.is_required,
            "isMain": bool(is_main),
        }

    def files(self, downloads: Mapping[str, Sequence[str]], max_bytes: int) -> dict[str, str]:
        timeline, tabs = self.timeline, list(self._tabs(downloads))
        specs, plain = timeline.tables, replace(self.wording(self.questions[0]), links={})
        columns = [each for name in specs for each in columns_of(specs, name, timeline.manifest.subject).values()]
        facts = {
            "run": self.run,
            "mostBytes": max_bytes,
            "tabs": tabs,
            "settings": {field: self._own(each, plain) for field, each in self.shared.items()},
            "tables": {name: spec.shape == "panel" for name, spec in specs.items()},
            "lists": {
                "TABLE": list(specs),
                "COLUMN": sorted({each.name for each in columns}),
                "OPTION": sorted({option for each in columns for option in each.options}),
                "NAME": sorted(timeline.rule_names),
            },
        }
        manifest = timeline.manifest
        page = render("workbench.html", _HERE, facts=facts, manifest=manifest, imprint=made_with(manifest))
        static = {f"page/{path.name}": path.read_text(encoding="utf-8") for path in (_HERE / "static").iterdir()}
        return {"workbench.html": page, "page/style.css": str(stylesheet()), **static}


_BORROWING = "The earlier day's files, if they are apart. A table that they lack is taken from your own files."


def _field(parameter: Parameter) -> str:
    return parameter.name if parameter.name == FILL else parameter.fields[0]


def _fields(question: Question) -> list[Parameter]:
    return [each for each in parameters_of(question).values() if each.fields or each.name == FILL]
