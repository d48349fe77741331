"""Which rulebook a file belongs to, and as what."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from rulebook._rules.files.bundled import BUNDLED, kind_by_place

# An editor may send us every YAML file that it opens.
_IS_AMENDMENT = re.compile(
    r"""^\ufeff?(\s*\{\s*)?["']?(filing|amend|repeal|go_live)["']?:|^ *"filing":""", re.MULTILINE
)


class Home(NamedTuple):
    """What `check` would be given to cover the file."""

    folder: Path
    overlays: tuple[Path, ...] = ()

    def kind_of(self, path: Path) -> str:
        """Its definition in the schema."""
        is_inside = path not in self.overlays and self.folder in path.parents
        return kind_by_place(path, self.folder) if is_inside else "amendment"


def home_of(path: Path, text: str, rules: Path | None, overlays: Sequence[Path]) -> Home | None:
    folder = next((each for each in path.parents if (each / "rulebook.yaml").is_file()), None)
    is_yaml = path.suffix.lower() in (".yaml", ".yml") and not path.name.startswith(".")
    if folder and is_yaml and path.relative_to(folder).parts[0] in (path.name, "amendments", "cases"):
        return Home(folder)
    if path in overlays or _IS_AMENDMENT.search(text):
        below = overlays[: overlays.index(path)] if path in overlays else overlays
        return Home(rules or folder or BUNDLED, (*below, path))
    return None
