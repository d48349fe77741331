"""The static types."""

from dataclasses import field

from interpreter import frozen


@frozen
class Scalar:
    kind: str
    options: frozenset[str] = frozenset()
    # Only a way of showing a number: a rate and a count mix freely.
    percent: bool = field(default=False, compare=False)

    def __str__(self) -> str:
        return self.kind


@frozen
class RowType:
    """Named fields. A row of a `level` also has every rule that holds per that level."""

    fields: dict[str, "Type"]
    level: str | None = None
    input: str | None = field(default=None, compare=False)

    def __str__(self) -> str:
        return f"a {self.level} row" if self.level else f"a row of {self._layout()}"

    def _layout(self) -> str:
        inner = {n: t for n, t in self.fields.items() if isinstance(t, RowType) and not (t.level or t.input)}
        return ", ".join(f"{name} ({inner[name]._layout()})" if name in inner else name for name in self.fields)


@frozen
class ManyType:
    """An ordered collection: a table when it holds rows, else a series."""

    element: "Type"

    def __str__(self) -> str:
        if isinstance(self.element, RowType):
            return f"a table of {self.element.level or ', '.join(self.element.fields)}"
        return f"a series of {self.element}"


@frozen
class KeyedType:
    """A reference table, read only by look-up."""

    result: "Type"

    def __str__(self) -> str:
        return "a look-up table"


@frozen
class Opaque:
    """A value that only built-in functions can look into."""

    kind: str

    def __str__(self) -> str:
        return self.kind


Type = Scalar | RowType | ManyType | KeyedType | Opaque

MONEY = Scalar("money")
NUMBER = Scalar("number")
RATE = Scalar("number", percent=True)
BOOLEAN = Scalar("boolean")
DATE = Scalar("date")
TIME = Scalar("time")
TEXT = Scalar("text")
PANEL = Opaque("panel")
WINDOW = Opaque("window")
# The type of `refuse(...)`, `missing(...)` and the items of `[]`, until their neighbour settles it.
NOTHING = Opaque("nothing")

AMOUNTS = (MONEY, NUMBER)
ORDERED = (MONEY, NUMBER, DATE, TIME)


def choice(*options: str) -> Scalar:
    return Scalar("choice", frozenset(options))


def is_textual(type_: Type) -> bool:
    return isinstance(type_, Scalar) and type_.kind in ("text", "choice")


def unify(a: Type, b: Type) -> Type | None:
    """The narrowest type that holds both, if there is one."""
    if a is b and isinstance(a, Scalar):
        return a
    if NOTHING in (a, b):
        return b if a == NOTHING else a
    if isinstance(a, Scalar) and isinstance(b, Scalar):
        if a.kind == b.kind:
            return Scalar(a.kind, a.options | b.options, a.percent or b.percent)
        return TEXT if is_textual(a) and is_textual(b) else None
    if isinstance(a, ManyType) and isinstance(b, ManyType):
        element = unify(a.element, b.element)
        return element and ManyType(element)
    if isinstance(a, RowType) and isinstance(b, RowType) and a.level == b.level and a.fields.keys() == b.fields.keys():
        fields = {name: both for name in a.fields if (both := unify(a.fields[name], b.fields[name]))}
        return RowType(fields, a.level, a.input or b.input) if len(fields) == len(a.fields) else None
    return None


def parts(type_: Type) -> list[Type]:
    """The type and every type inside it."""
    if isinstance(type_, ManyType):
        return [type_, *parts(type_.element)]
    if isinstance(type_, RowType):
        return [type_, *(part for inner in type_.fields.values() for part in parts(inner))]
    return [type_]
