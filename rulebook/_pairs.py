"""NAME=VALUE, as the command line and the server both take it."""

from collections.abc import Sequence

from rulebook._errors import UsageError


def split_pairs(pairs: Sequence[str], option: str) -> dict[str, str]:
    settings: dict[str, str] = {}
    for pair in pairs:
        name, equals, value = (part.strip() for part in pair.partition("="))
        if not (name and equals and value):
            raise UsageError(f"{option} {pair!r} needs a name and a value. Write NAME=VALUE, and leave out any `$`.")
        if settings.setdefault(name, value) != value:
            raise UsageError(f"{option} gives `{name}` two values. Keep one.")
    return settings


def split_exclusions(pairs: Sequence[str]) -> dict[str, list[str]]:
    exclusions: dict[str, list[str]] = {}
    for pair in pairs:
        heading, equals, text = (part.strip() for part in pair.partition("="))
        if not (heading and equals):
            raise UsageError(f"--exclude {pair!r} needs a heading and a text. Write HEADING=TEXT.")
        exclusions.setdefault(heading, []).append(text)
    return exclusions
