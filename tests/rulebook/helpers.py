import shutil
from textwrap import dedent

from click.testing import CliRunner

from rulebook._interfaces.cli.group import cli
from tests.shared_data import REPOSITORY

DAY = "2025-12-15"
STABLES = REPOSITORY / "tests/fictional/stables"


def run(*arguments):
    return CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False)


def overlay(folder, body, effective="2026-01-05", name="proposal"):
    path = folder / f"{name}.yaml"
    dated = f"effective: {effective}\n" if effective else ""
    path.write_text(f"format: 1\nfiling: {name}\ntitle: A proposal\n{dated}{dedent(body)}")
    return path


def copy_of_rules(folder, *edits, source=REPOSITORY / "rules"):
    """Each edit is a file, a text in it, and its replacement."""
    shutil.copytree(source, folder, ignore=shutil.ignore_patterns("cases", "sample"))
    for name, old, new in edits:
        text = (folder / name).read_text()
        assert old in text
        (folder / name).write_text(text.replace(old, new))
    return folder


def bonds(quantity=100_000_000, **member):
    """One corporate bond at $1: a 2% haircut, and a mark-to-market of 1% of the quantity. It needs no prices."""
    positions = {"security": ["BOND"], "quantity": [quantity], "price": [1], "contract_price": ["1.01"]}
    return {
        "positions": positions | {"asset_class": ["corporate_bond"]},
        "member": {
            name: [value] for name, value in ({"net_capital": 10**9, "excess_net_capital": 10**9} | member).items()
        },
    }
