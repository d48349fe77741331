"""How a user names a figure: `mrd` for the whole subject, `mrd[cns]` for one row or entry."""

import re

from interpreter import frozen
from rulebook._errors import UsageError

_ADDRESS = re.compile(r"\s*([^\s\[\].]+)(?:\s*\[([^\[\]]+)\]|\.([^\s\[\]]+))?\s*")


@frozen
class Address:
    name: str
    keys: tuple[str, ...] = ()

    @classmethod
    def parse(cls, text: str) -> "Address":
        if not (match := _ADDRESS.fullmatch(text)):
            raise UsageError(f"`{text}` is not a name. Write NAME, or NAME[KEY] for one row or entry.")
        keys = match[2] or match[3]
        return cls(match[1], tuple(key.strip() for key in keys.split(",")) if keys else ())

    def covers(self, path: tuple[str, ...]) -> bool:
        """Keys may be left out, so long as those given come in the order of the path."""
        remaining = iter(path)
        return all(key in remaining for key in self.keys)

    def __str__(self) -> str:
        return f"{self.name}[{', '.join(self.keys)}]" if self.keys else self.name
