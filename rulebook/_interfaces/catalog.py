"""Finding the questions. Each is imported only when it is asked, since some load libraries that are slow to start."""

import ast
from functools import cache
from importlib import import_module
from pathlib import Path
from types import ModuleType

from rulebook import _errors, _questions
from rulebook._questions._common.declaring import DECLARED, Question

# These ask the other questions, so they stand above them.
_OF_THE_DOORS = {"verify": "receipts.verify", "serve": "server.serve", "lsp": "lsp.command"}
# It is public, and no command.
_LOADED_DAY = Path(__file__).with_name("loaded_day.py")


def _files() -> dict[str, Path]:
    found = {name: Path(__file__).parent.joinpath(*home.split(".")) for name, home in _OF_THE_DOORS.items()}
    paths = (path for folder in _questions.__path__ for path in Path(folder).glob("[a-z]*"))
    found |= {path.stem.replace("_", "-"): path for path in paths}
    files = {name: path / "__init__.py" if path.is_dir() else path.with_suffix(".py") for name, path in found.items()}
    return {name: file for name, file in sorted(files.items()) if file.is_file()}


def commands() -> list[str]:
    return list(_files())


def _module(command: str) -> ModuleType:
    home = _OF_THE_DOORS.get(command)
    return import_module(f"{__package__}.{home}" if home else f"{_questions.__name__}.{command.replace('-', '_')}")


def question(command: str) -> Question | None:
    if command not in _files():
        return None
    _module(command)
    return DECLARED[command]


@cache
def _outline(file: Path) -> tuple[str, list[str], bool]:
    """The first line of its question's docstring, its `__all__`, and whether it has a tab, read without running it."""
    summary, names, has_tab = "", [], False
    for node in ast.parse(file.read_bytes()).body:
        if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == "__all__":
            names = ast.literal_eval(node.value)
        elif isinstance(node, ast.FunctionDef) and any("question(" in ast.unparse(d) for d in node.decorator_list):
            summary = (ast.get_docstring(node) or "").partition("\n")[0]
            has_tab = any("button=" in ast.unparse(each) for each in node.decorator_list)
    return summary, names, has_tab


def on_the_page() -> list[str]:
    return [command for command, file in _files().items() if _outline(file)[2]]


def summaries() -> dict[str, str]:
    return {command: _outline(file)[0] for command, file in _files().items()}


def public_names() -> list[str]:
    files = (*_files().values(), _LOADED_DAY)
    return sorted({*_errors.__all__, *(name for file in files for name in _outline(file)[1])})


def home_of(name: str) -> ModuleType | None:
    if name in _errors.__all__:
        return _errors
    # A function is most often in the module of its own name.
    likeliest_first = sorted(_files().items(), key=lambda each: each[0] != name.replace("_", "-"))
    homes = (_module(command) for command, file in likeliest_first if name in _outline(file)[1])
    return next(homes, None) or (import_module(f"{__package__}.loaded_day") if name in public_names() else None)
