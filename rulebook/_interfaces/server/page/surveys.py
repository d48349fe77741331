"""What the page needs to know that is no question's answer. Each is declared and asked as a question is."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Any, Unpack, cast

from interpreter.display import show
from rulebook._engine import caveats
from rulebook._engine.request import open_dataset
from rulebook._engine.run import Run
from rulebook._errors import RulebookError
from rulebook._inputs.cells.parsing import as_text
from rulebook._inputs.grids.decoding import Upload, path_of
from rulebook._inputs.profile import profile_text
from rulebook._inputs.sources import is_sample
from rulebook._interfaces.receipts.archive import RECEIPT
from rulebook._questions._common.day_report import titles
from rulebook._questions._common.declaring import Option
from rulebook._questions._common.options import (
    Data,
    Day,
    RuleOptions,
    RunOptions,
    open_request,
    open_rulebook,
    reading_options,
)
from rulebook._questions._common.varying import amounts_of, entry_of, range_of, title_at
from rulebook._questions.inspect.proposing import Days, business_day, days_of, tables_in, why_unreadable
from rulebook._rules.files.problems import reported
from rulebook._rules.files.schema import plain, read_file

# For the lists that help to fill in a form.
_MOST_LISTED = 2000
_OVERLAY_KEY = re.compile(rb"(?m)^(?:\xef\xbb\xbf)?[\"']?(?:filing|add|amend|repeal)\b")
_COMPARISONS = {">=": "at least", "<=": "at most", ">": "above", "<": "below", "==": "equal to"}


def sort(
    dropped: Annotated[Sequence[Upload], Option("", upload="dropped")], **options: Unpack[RuleOptions]
) -> list[dict[str, Any]]:
    """For each file: another field that it belongs in; a profile's options, as fields; or the tables in it."""
    overlays = [each for each in dropped if _is_yaml(each) and _OVERLAY_KEY.search(each.data)]
    # An overlay that cannot be loaded is refused here, so that it never joins the workspace.
    given: Any = {**options, "overlay": [*cast(Any, options.get("overlay") or ()), *overlays]}
    timeline = open_rulebook(given)

    def sorted_(upload: Upload) -> dict[str, Any]:
        if upload in overlays:
            return {"field": "overlay"}
        if _is_yaml(upload):
            with reported():
                return {"profile": list(_fields(plain(read_file(path_of(upload), "profile", data=upload.data))))}
        if upload.data.startswith(b"PK") and RECEIPT.encode() in upload.data:
            return {"field": "archive"}
        found = list(tables_in(upload, timeline.tables, timeline.manifest.subject))
        fault = "" if any(each.table for each in found) else why_unreadable(upload)
        return {"parts": [each._asdict() for each in found], **({"fault": fault} if fault else {})}

    return list(map(sorted_, dropped))


def _is_yaml(upload: Upload) -> bool:
    return upload.name.lower().endswith((".yaml", ".yml"))


def _fields(profile: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    for option, value in profile.items():
        for key, given in value.items() if isinstance(value, Mapping) else [("", value)] * (option != "format"):
            for each in given if isinstance(given, list) else [given]:
                yield option, f"{key}={each}" if key else str(each)


def survey(input: Data, **options: Unpack[RunOptions]) -> dict[str, Any]:
    """The day that the input seems to be for, the words that forms can offer, and a profile of the choices so far."""
    timeline = open_rulebook(options, RunOptions)
    dataset = open_dataset(timeline, input, reading_options(options), is_lenient=True)
    last = timeline.last_date
    days, why, titled = Days([business_day(dataset, last, -1), last]) if is_sample(input) else days_of(dataset)
    lists: dict[str, list[str]] = {"HEADING": [], "member": dataset.subjects()}
    for name in (name for name in dataset.sources if dataset.specs[name].shape != "panel"):
        with suppress(RulebookError):
            lists["HEADING"] += [cells.name for cells in dataset.raw(name).columns]
            if (control := dataset.specs[name].control) and (keys := dataset.cells(name, control.key)) is not None:
                lists[control.key.upper()] = sorted(as_text(keys.unique()).drop_nulls())
    named = input.items() if isinstance(input, Mapping) else ()
    kept = {**options, "table": {table: file for table, file in named if isinstance(file, Upload)}}
    return {
        "day": str(days[-1]) if days else "",
        "before": str(days[-2]) if days[1:] else "",
        "first": str(days[0]) if days[1:] else "",
        "titled": str(titled or ""),
        "afterTitled": str(business_day(dataset, titled, 1)) if titled else "",
        "why": why,
        "lists": {name: list(dict.fromkeys(words))[:_MOST_LISTED] for name, words in lists.items()},
        "profile": profile_text(kept | {"overlay": _uploads(options.get("overlay"))}, Path()),
    }


def _uploads(given: Any) -> list[Upload]:
    return [each for each in given if isinstance(each, Upload)] if isinstance(given, list) else []


def values(input: Data, as_of: Day, **options: Unpack[RunOptions]) -> list[dict[str, str]]:
    """Each assumed or fitted amount that the total rests on, the weightiest first."""
    run = Run(open_request(input, as_of, options), tracing=True)
    timeline, total = run.request.timeline, [run.manifest.total]
    run.amount(run.manifest.total)
    stakes, known, found = caveats.stakes(run, total), titles(timeline, run.edition), []
    for name in sorted(caveats.rests_on(run, total), key=lambda name: -stakes.get(name, Decimal(0))):
        rule = run.edition.rules[name]
        for address, type_ in amounts_of(run.edition, name).items() if not rule.has("fixed") else ():
            status, value = rule.status_of(entry_of(address)), run.figure(address).value
            if status in ("assumed", "fitted") and value is not None:
                ends = range_of(rule, address)
                found.append(
                    {
                        "name": str(address),
                        "rule": name,
                        "title": title_at(timeline, rule, address),
                        "status": "set by you" if address in run.settings.rules else status,
                        "value": show(value, type_),
                        "plausible": " to ".join(show(end, type_) for end in ends or ()),
                        "bounds": " ".join(c.message or _bound(c.condition.text, name, known) for c in rule.requires),
                    }
                )
    return found


def _bound(formula: str, name: str, known: Mapping[str, str]) -> str:
    """`0 < x <= 1` is above 0 and at most 1."""
    formula = re.sub(rf"(\S+) <(=?) {name} (?=<)", r">\2 \1 and ", formula)
    words = re.sub(r"[<>=]=|[<>]", lambda sign: _COMPARISONS[sign[0]], re.sub(rf"\b{name} (?=[<>=])", "", formula))
    words = re.sub(r"\w+", lambda word: known.get(word[0], word[0]), " ".join(words.split()))
    return f"{words[:1].upper()}{words[1:]}."
