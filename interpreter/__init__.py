"""A small, total, statically typed formula language, evaluated a column at a time. Private to `rulebook`."""

from dataclasses import dataclass, field, fields
from operator import attrgetter
from typing import Any, TypeVar, dataclass_transform

_Class = TypeVar("_Class", bound=type[Any])


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def frozen(cls: _Class) -> _Class:
    """A dataclass that is quick to define, for private classes that every command imports.

    `dataclass(frozen=True)` compiles six methods; this compiles one, and leaves it to mypy to refuse a change.
    """
    own = fields(entity(cls))
    compared = attrgetter(*(each.name for each in own if each.compare))
    methods = {
        "__eq__": lambda a, b: a is b or (compared(a) == compared(b) if type(a) is type(b) else NotImplemented),
        "__hash__": lambda self: hash(compared(self)),
    }
    for name, method in methods.items():
        setattr(cls, name, method)
    return cls


@dataclass_transform(frozen_default=True, eq_default=False, field_specifiers=(field,))
def entity(cls: _Class) -> _Class:
    """The same, for a class whose instances equal only themselves."""
    # Without a docstring, `dataclass` would work one out from the signature.
    cls.__doc__ = cls.__doc__ or cls.__name__
    cls.__repr__ = _spelt_out  # type: ignore[assignment]
    dataclass(cls, repr=False, eq=False)
    return cls


def _spelt_out(self: Any) -> str:
    shown = (f"{each.name}={getattr(self, each.name)!r}" for each in fields(self) if each.repr)
    return f"{type(self).__name__}({', '.join(shown)})"
