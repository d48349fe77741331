"""pyproject.toml declares all that the source imports."""

import ast
import re
import sys
import tomllib

from tests.shared_data import REPOSITORY

PROJECT = tomllib.loads((REPOSITORY / "pyproject.toml").read_text(encoding="utf-8"))["project"]
EXTRAS = PROJECT["optional-dependencies"]
DISTRIBUTIONS = {"yaml": "pyyaml", "docx": "python-docx", "z3": "z3-solver"}
# The only code that may import an extra.
HOMES = {
    "lsp": "rulebook/_interfaces/lsp/",
    "cluster": "rulebook/_engine/period/cluster.py",
}


def names(requirements):
    return {re.match(r"[\w.-]+", each)[0].lower() for each in requirements}


def imported(path):
    modules = []
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            modules += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and not node.level:
            modules.append(node.module)
    roots = {each.partition(".")[0] for each in modules} - {*sys.stdlib_module_names, "interpreter", "rulebook"}
    return {DISTRIBUTIONS.get(root, root.replace("_", "-")) for root in roots}


def source_imports():
    paths = (path for package in ("interpreter", "rulebook") for path in (REPOSITORY / package).rglob("*.py"))
    return {(path.relative_to(REPOSITORY).as_posix(), name) for path in paths for name in imported(path)}


def test_every_import_is_declared():
    undeclared = {(path, name) for path, name in source_imports() if name not in names(PROJECT["dependencies"])}
    for extra, home in HOMES.items():
        undeclared -= {(path, name) for path, name in undeclared if name in names(EXTRAS[extra]) and home in path}
    assert undeclared == set()


def test_every_dependency_has_a_lower_bound():
    needs = [*PROJECT["dependencies"], *(need for extra in (*HOMES, "test") for need in EXTRAS[extra])]
    assert [each for each in needs if ">=" not in each and not each.startswith(PROJECT["name"])] == []
