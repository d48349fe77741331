"""`schema`: what rule files are held to."""

from rulebook._questions._common.declaring import question
from rulebook._rules.files.bundled import SCHEMA_PATH

__all__ = ["schema"]


@question("schema")
def schema() -> str:
    """The JSON Schema of rule files, for an editor."""
    return SCHEMA_PATH.read_text(encoding="utf-8")
