"""A built-in function: its forms, its description, its phrases and its evaluation, declared together."""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

from interpreter import frozen
from interpreter import types as t
from interpreter.runtime.values import Value

Implementation = TypeVar("Implementation", bound=Callable[..., Value])

_FIXED: dict[str, t.Type] = {
    **{each.kind: each for each in (t.MONEY, t.NUMBER, t.BOOLEAN, t.DATE, t.TIME, t.TEXT)},
    **{each.kind: each for each in (t.PANEL, t.WINDOW, t.NOTHING)},
    "weights": t.ManyType(t.RowType({"key": t.TEXT, "weight": t.MONEY})),
}
# Within one call, each of these stands for a single type.
_VARIABLES: dict[str, Callable[[t.Type], bool]] = {
    "amount": lambda type_: type_ in t.AMOUNTS,
    "ordered": lambda type_: type_ in t.ORDERED,
    "anything": lambda type_: t.unify(type_, type_) is not None,
}
_SERIES = "series of "


@frozen
class Function:
    """A form reads `money, series of amount -> amount`; a last parameter of `...` repeats the one before it."""

    name: str
    forms: tuple[str, ...]
    description: str
    phrases: Mapping[str, str]
    run: Callable[..., Value]

    def result_type(self, arguments: Sequence[t.Type]) -> t.Type | None:
        for form in self.forms:
            left, result = form.split(" -> ")
            parameters = left.split(", ")
            if parameters[-1] == "...":
                parameters[-1:] = [parameters[-2]] * (len(arguments) - len(parameters) + 1)
            bound: dict[str, t.Type] = {}
            if len(parameters) == len(arguments) and all(map(_fits, parameters, arguments, [bound] * len(arguments))):
                found = (_FIXED | bound)[result.removeprefix(_SERIES)]
                return t.ManyType(found) if result.startswith(_SERIES) else found
        return None


def _fits(parameter: str, argument: t.Type, bound: dict[str, t.Type]) -> bool:
    if parameter.startswith(_SERIES):
        return isinstance(argument, t.ManyType) and _fits(parameter.removeprefix(_SERIES), argument.element, bound)
    if parameter in _FIXED:
        return _FIXED[parameter] in (argument, t.unify(argument, _FIXED[parameter]))
    both = t.unify(bound.get(parameter, t.NOTHING), argument)
    if both is None or not _VARIABLES[parameter](both):
        return False
    bound[parameter] = both
    return True


# `interpreter.functions` fills this as it is imported, which the checker does before there is a program to run.
FUNCTIONS: dict[str, Function] = {}


def builtin(*forms: str, says: Mapping[str, str]) -> Callable[[Implementation], Implementation]:
    """`says` gives the words for a call, by the first pattern that it matches. A name in a pattern matches anything,
    except that `several` is two or more arguments, `moment` is a date or a time, and `each` is a `for`, whose body
    is `{item}`. The slot `{test}` holds a clause. Words after `{a}, then` are a last step, such as rounding."""

    def register(run: Implementation) -> Implementation:
        name = run.__name__.removesuffix("_")
        FUNCTIONS[name] = Function(name, forms, " ".join((run.__doc__ or "").split()), says, run)
        return run

    return register
