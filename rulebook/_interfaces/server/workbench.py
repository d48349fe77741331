"""The page that asks the questions: a button for each, and a control for each of its fields."""

from collections.abc import Sequence
from pathlib import Path

from rulebook._interfaces.parameters import Parameter, parameters_of
from rulebook._interfaces.server.routes import FILES
from rulebook._output.html import render
from rulebook._questions._common.declaring import Question
from rulebook._questions.docs.pages import frame
from rulebook._questions.docs.views import TEMPLATES
from rulebook._rules.timeline import Timeline

MENU = (("Calculate", "workbench.html"),)
_HERE = Path(__file__).parent


def workbench_files(timeline: Timeline, questions: Sequence[Question]) -> dict[str, str]:
    shown = sorted((q for q in questions if q.button and q.applies(timeline)), key=lambda q: q.button or (0, ""))
    fields = {q: [p for p in parameters_of(q).values() if p.fields and FILES not in p.fields] for q in shown}

    def is_common(parameter: Parameter) -> bool:
        return parameter.is_shared or parameter.name == "as_of"

    page = render(
        "workbench.html",
        _HERE,
        TEMPLATES,
        site=frame(timeline, MENU),
        root="",
        current=MENU[0][0],
        timeline=timeline,
        common={each.name: each for own in fields.values() for each in own if is_common(each)},
        questions=[(q, own, [each for each in own if not is_common(each)]) for q, own in fields.items()],
    )
    return {"workbench.html": page, "static/workbench.js": (_HERE / "workbench.js").read_text(encoding="utf-8")}
