"""Prints the public surface of whichever release is installed, one fact on each line.

It uses only what users can, so it runs on every release. To record a new one:

    python tests/promises/surface.py > tests/promises/VERSION/surface.txt
"""

import contextlib
import dataclasses
import inspect
import io
import json
import re
import subprocess
import sys
import tempfile
import typing
import urllib.request
from collections.abc import Mapping
from importlib import metadata
from pathlib import Path

import rulebook

STORED = Path(__file__).parent / "0.1.0"
DAY = "2025-12-15"


def functions():
    for name in rulebook.__all__:
        value = getattr(rulebook, name)
        yield f"name {name}"
        if inspect.isclass(value):
            yield from (
                f"name {name} is a {base.__name__}" for base in value.__mro__[1:] if base.__name__ in rulebook.__all__
            )
            continue
        for place, each in enumerate(inspect.signature(value).parameters.values()):
            if each.kind is each.VAR_KEYWORD:
                yield from (f"name {name} takes {key}" for key in typing.get_args(each.annotation)[0].__annotations__)
                continue
            yield f"name {name} takes {each.name}"
            yield from [f"name {name} takes {each.name} at {place}"] * (each.kind is each.POSITIONAL_OR_KEYWORD)
            default = f"requires {each.name}" if each.default is each.empty else f"has {each.name}={each.default!r}"
            yield f"name {name} {default}"


def results(scratch):
    rules, day = {"rules": STORED / "stables"}, ("sample", DAY)
    return {
        "evaluate": rulebook.evaluate(*day),
        "evaluate in a window": rulebook.evaluate("sample", "2023-10-02"),
        "intraday": rulebook.intraday(*day),
        "trades": rulebook.trades(*day),
        "explain": rulebook.explain(*day, rule="gap_risk", depth=1),
        "reconcile": rulebook.reconcile("sample", {"mrd": 1, "total": 2}, DAY),
        "impact": rulebook.impact(*day, filing="2022-015"),
        "sweep": rulebook.sweep(*day, "var_decay=0.9..0.99", points=2),
        "rank_assumptions": rulebook.rank_assumptions("sample", "2003-06-01", **rules),
        "period_impact": rulebook.period_impact(*day, DAY, filing="2022-015"),
        "replay": rulebook.replay(*day, DAY, scratch / "days.csv"),
        "diff": rulebook.diff("2022-015"),
        "graph": rulebook.graph(public=True),
        "timeline": rulebook.timeline(),
        "show": rulebook.show(),
        **{f"show {name}": rulebook.show(name) for name in ("gap_risk", "2022-015", "positions")},
        "check": rulebook.check(**rules),
        "test": rulebook.run_cases(overlay=STORED / "overlay.yaml", **rules),
        "init": rulebook.init(scratch / "starter", **rules),
        "verify": rulebook.verify(STORED / "receipt.json", moved={"input": STORED / "stables/sample"}),
    }


def attributes(value, path):
    if isinstance(value, Mapping | tuple | list):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from attributes(item, path)
    elif dataclasses.is_dataclass(value):
        fields = [field.name for field in dataclasses.fields(value)]
        for name in (name for name in {*dir(value), *fields} if not name.startswith("_")):
            yield f"{path}.{name}"
            yield from attributes(getattr(value, name), f"{path}.{name}") if name in fields else ()


def keys(value, path):
    """A key that is not a plain name is data, such as the text of a formula. So are the names in an example."""
    if isinstance(value, list):
        for item in value:
            yield from keys(item, f"{path}[]")
    elif isinstance(value, dict) and not path.endswith("example.values"):
        for key in filter(str.isidentifier, value):
            yield f"{path}.{key}"
            yield from keys(value[key], f"{path}.{key}")


def rule_names():
    for day in sorted({each.effective for each in rulebook.timeline().filings}):
        for each in rulebook.show(as_of=day).to_dict()["rules"]:
            # An overlay that amends a formula goes on using the rule's `let`s.
            yield from (f"rule {each['name']}{name}" for name in ("", *(f" lets {let}" for let in each["let"])))


def help_of(*words):
    (entry,) = metadata.entry_points(group="console_scripts", name="rulebook")
    sys.argv = ["rulebook", *words, "--help"]
    with contextlib.redirect_stdout(io.StringIO()) as text, contextlib.suppress(SystemExit):
        entry.load()()
    return text.getvalue()


def commands():
    for name in re.findall(r"^  (\S+)", help_of().partition("Commands:")[2], re.MULTILINE):
        usage, _, options = help_of(name).partition("Options:")
        yield f"command {name}"
        yield f"command {name} has {len(usage.splitlines()[0].partition('[OPTIONS]')[2].split())} arguments"
        for entry in re.split(r"\n  (?=-)", options)[1:]:
            flags = re.findall(r"--[a-z-]+", head := entry.split("  ")[0])
            choices = re.findall(r"\[([a-z|]+)\]", head)
            yield from (f"command {name} takes {flag}" for flag in flags)
            yield from (f"command {name} takes {flags[0]} {word}" for each in choices for word in each.split("|"))
            yield from [f"command {name} requires {flags[0]}"] * ("[required]" in entry)


def routes():
    words = [sys.executable, "-m", "rulebook", "serve", "--port=0", f"--rules={STORED / 'stables'}"]
    with subprocess.Popen(words, stderr=subprocess.PIPE, text=True) as server:
        try:
            address = re.search(r"http://\S+/", server.stderr.readline())[0]
            opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            api = json.load(opener.open(f"{address}openapi.json"))
        finally:
            server.terminate()
    for path, methods in api["paths"].items():
        for method, route in methods.items():
            label = f"route {method.upper()}:{path}"
            yield label
            yield from (f"{label} takes {each['name']}" for each in route.get("parameters", ()))
            for content in route.get("requestBody", {}).get("content", {}).values():
                form = api["components"]["schemas"][content["schema"]["$ref"].rpartition("/")[2]]
                yield from (f"{label} takes {name}" for name in form["properties"])
                yield from (f"{label} requires {name}" for name in form.get("required", ()))


def facts():
    with tempfile.TemporaryDirectory() as scratch:
        for label, result in results(Path(scratch)).items():
            yield from attributes(result, f"attribute {label}: ")
            yield from keys(result.to_dict(), f"json {label}: ")
    yield from (*functions(), *rule_names(), *commands(), *routes())


if __name__ == "__main__":
    # How deep a key lies in a tree depends on the rules.
    print("\n".join(sorted({re.sub(r"(\.children(?:\[\])?)\1+", r"\1", fact) for fact in facts()})))
