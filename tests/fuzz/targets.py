"""What must hold for any input at all: a result, or one of our errors, which can itself be shown.

The property tests call these. For a long coverage-guided run, install atheris and then:

    python -m tests.fuzz.targets formula|yaml CORPUS_FOLDER -max_total_time=240
"""

import sys
import tempfile
from pathlib import Path


def parse_formula(text):
    """The tree, or None for a formula that is refused."""
    from interpreter.problems import LanguageError, Source
    from interpreter.syntax.parser import parse

    try:
        tree = parse(Source(text))
    except LanguageError as error:
        assert error.problems
        assert all(0 <= each.span.start <= each.span.end <= len(text) for each in error.problems)
        return None
    assert all(0 <= node.span.start < node.span.end <= len(text) for node in tree.walk())
    return tree


def load_yaml(data, path):
    """Takes the file as an overlay, as far as its dates and input declarations. None if it is refused."""
    from interpreter.problems import LanguageError
    from rulebook._inputs.cells.parsing import read_cells
    from rulebook._rules.amendment import read_amendment
    from rulebook._rules.files.fields import mapping
    from rulebook._rules.files.problems import render_problem
    from rulebook._rules.tables.declarations import declare_tables

    path.write_bytes(data)
    problems = []
    try:
        amendment = read_amendment(path, 90, problems, is_overlay=True)
        declare_tables([mapping(amendment.tree, "inputs")], read_cells)
    except LanguageError as error:
        assert error.problems
        problems += error.problems
    assert all(render_problem(each).startswith(str(path)) for each in problems)
    return None if problems else amendment


def main():
    import atheris

    with atheris.instrument_imports(include=["interpreter", "rulebook", "lark"]):
        import rulebook._rules.loading  # noqa: F401
    with tempfile.TemporaryDirectory() as folder:
        targets = {
            "formula": lambda data: parse_formula(data.decode(errors="replace")),
            "yaml": lambda data: load_yaml(data, Path(folder, "overlay.yaml")),
        }
        target = targets[sys.argv.pop(1)]
        atheris.Setup(sys.argv, target)
        atheris.Fuzz()


if __name__ == "__main__":
    main()
