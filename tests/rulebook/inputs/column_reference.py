"""Rewrites the column tables of docs/inputs.md: python -m tests.rulebook.inputs.column_reference"""

from rulebook._engine.request import load_rules
from rulebook._questions.show import describe_input
from tests.tools.make_docs import DOCS, code, table

PAGE = DOCS / "inputs.md"
MARK = "<!-- The rest is generated from rules/inputs.yaml: python -m tests.rulebook.inputs.column_reference -->\n"
DATES = {
    "same_day": "A run takes the rows of the as-of date, if there is a `date` column.",
    "latest": "A run takes the latest row on or before the as-of date, if there is a `date` column.",
    "earlier": "A run takes the rows dated before the as-of date.",
}


def section(spec):
    rows = []
    for described, column in zip(describe_input(spec).columns, spec.columns.values(), strict=True):
        words = "".join(f" Also {code(others)} for `{option}`." for option, others in column.spellings.items())
        headings = ", ".join((*column.preferred, *column.synonyms))
        rows.append([code([column.name]), column.kind, described["if_blank"], described["text"] + words, headings])
    for column in (form.column for form in (spec.sign, spec.total) if form):
        words = "; ".join(code((option, *others)) for option, others in column.spellings.items())
        rows.append(
            [code([column.name]), column.kind, "", f"{column.text} {words}".strip(), ", ".join(column.synonyms)]
        )
    names = f"Its file or sheet may also be called {code(spec.synonyms, ' or ')}." if spec.synonyms else ""
    guest = f"These columns may stand in `{spec.may_stand_in}` instead." if spec.may_stand_in else ""
    about = " ".join(filter(None, (spec.text, DATES.get(spec.dates), guest, names)))
    columns = table(["Column", "Type", "If blank", "Meaning", "Other headings"], rows).replace("$", r"\$")
    return f"\n### {spec.name}\n\n{about}\n\n{columns}"


def fresh_page():
    return (
        PAGE.read_text(encoding="utf-8").partition(MARK)[0] + MARK + "".join(map(section, load_rules().tables.values()))
    )


if __name__ == "__main__":
    PAGE.write_text(fresh_page(), encoding="utf-8")
