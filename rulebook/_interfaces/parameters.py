"""A question's parameters, read from its signature, and the words that a command, a request or a receipt gives them."""

import inspect
import os
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from functools import cache
from types import UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin, get_type_hints

from interpreter import frozen
from rulebook._errors import UsageError
from rulebook._output.report import Report
from rulebook._questions._common.declaring import Option, Question


@frozen
class Parameter:
    name: str
    option: Option
    default: Any
    # One of: flag, number, date, text, several (a list of texts), pairs (of NAME=VALUE), lists (pairs that may repeat).
    kind: str
    choices: tuple[str, ...]
    may_be_path: bool
    # Whether it is one of the options that questions share.
    is_shared: bool
    # Whether a request may give it several files.
    takes_many_files: bool
    # Whether those files are a whole input, so that a request may say which table each is.
    takes_tables: bool

    @property
    def flags(self) -> tuple[str, ...]:
        return self.option.flags or (f"--{self.name.strip('_').replace('_', '-')}",)

    @property
    def fields(self) -> tuple[str, ...]:
        """Its names in a request. It has none if it could touch the server's own files."""
        option = self.option
        if option.upload or self.may_be_path or option.is_aside:
            return (option.upload,) if option.upload else option.text_fields
        return (self.flags[0].removeprefix("--").replace("-", "_"),)

    @property
    def is_required(self) -> bool:
        return self.default is inspect.Parameter.empty

    @property
    def repeats(self) -> bool:
        return self.kind in ("several", "pairs", "lists")

    def read(self, given: Any) -> Any:
        """What the function takes. A value that is not given, in any door's way of saying so, is the default."""
        flag, words = self.option.metavar if self.option.is_argument else self.flags[0], list(_words(given))
        if self.kind in ("pairs", "lists"):
            return _pairs(words, flag, self.option.metavar, self.kind == "lists")
        if self.repeats:
            return words
        if isinstance(given, bool) and (self.kind == "flag" or isinstance(self.default, bool)):
            return given
        if not words and not self.is_required:
            return self.default
        is_number = self.kind == "number" and len(words) == 1 and words[0].removeprefix("-").isdecimal()
        if len(words) != 1 or self.kind == "flag" or (self.kind == "number" and not is_number):
            raise UsageError(f"`{self.name}` takes one {self.kind}, and was given {', '.join(words) or 'none'}.")
        return int(words[0]) if is_number else words[0]


def _words(given: Any) -> Iterator[str]:
    if isinstance(given, Mapping):
        yield from (f"{key}={word}" for key, item in given.items() for word in _words(item))
    elif isinstance(given, list | tuple):
        yield from (word for item in given for word in _words(item))
    elif given is not None:
        yield given if isinstance(given, str) else str(given)


def _pairs(words: Sequence[str], flag: str, form: str, may_repeat: bool) -> dict[str, Any]:
    pairs: dict[str, Any] = {}
    for word in words:
        name, equals, value = (part.strip() for part in word.partition("="))
        if not (name and equals and (value or may_repeat)):
            raise UsageError(f"{flag} {word!r} needs two parts. Write {form}, and leave out any `$`.")
        if may_repeat:
            pairs.setdefault(name, []).append(value)
        elif pairs.setdefault(name, value) != value:
            raise UsageError(f"{flag} gives `{name}` two values. Keep one.")
    return pairs


@cache
def parameters_of(question: Question) -> dict[str, Parameter]:
    """Its own, and then those that it shares through `**options`."""
    hints, found = get_type_hints(question.function, include_extras=True), []
    for name, each in inspect.signature(question.function).parameters.items():
        if each.kind is each.VAR_KEYWORD:
            shared = get_type_hints(get_args(hints[name])[0], include_extras=True)
            found += [_parameter(key, hint, None, is_shared=True) for key, hint in shared.items()]
        else:
            found.append(_parameter(name, hints[name], each.default, is_shared=False))
    return {each.name: each for each in found}


def _parameter(name: str, hint: Any, default: Any, is_shared: bool) -> Parameter:
    type_, option = get_args(hint) if get_origin(hint) is Annotated else (hint, Option(""))
    members = _members(type_)
    inner = [each for member in members for part in get_args(member) for each in _members(part)]
    origins, inner_origins = ({get_origin(each) or each for each in group} for group in (members, inner))
    kinds = {
        "text": bool(option.upload),
        "lists": Mapping in origins and Sequence in inner_origins,
        "pairs": Mapping in origins,
        "several": Sequence in origins,
        "flag": origins == {bool},
        "number": int in origins,
        "date": date in origins and os.PathLike not in origins,
    }
    kind = next((kind for kind, holds in kinds.items() if holds), "text")
    choices = tuple(word for each in members if get_origin(each) is Literal for word in get_args(each))
    default = False if kind == "flag" and default is None else default
    may_be_path, takes_many_files = os.PathLike in origins | inner_origins, bool(option.upload) and Sequence in origins
    takes_tables = takes_many_files and Mapping in origins
    return Parameter(name, option, default, kind, choices, may_be_path, is_shared, takes_many_files, takes_tables)


def _members(type_: Any) -> tuple[Any, ...]:
    return get_args(type_) if get_origin(type_) in (Union, UnionType) else (type_,)


def formats_of(question: Question) -> Mapping[str, tuple[str, ...]]:
    """None, if its answer is not a report."""
    answer = _members(get_type_hints(question.function)["return"])[0]
    return answer._formats if isinstance(answer, type) and issubclass(answer, Report) else {}


def is_repeatable(question: Question) -> bool:
    """Whether it has a receipt."""
    return bool(formats_of(question)) and not question.is_local
