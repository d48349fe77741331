"""How a question is declared. Its command, route, form and receipt all follow from its typed function."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from interpreter import entity, frozen

if TYPE_CHECKING:
    from rulebook._rules.timeline import Timeline

F = TypeVar("F", bound=Callable[..., Any])


@entity
class Option:
    """What a parameter's name, type and default do not say. It goes in the parameter's `Annotated`."""

    help: str
    metavar: str = ""
    # On the command line: its flags, if not its own name; or its place among the arguments.
    flags: tuple[str, ...] = ()
    is_argument: bool = False
    # On the command line: whether it must be given, or what it defaults to, where Python differs.
    is_required: bool = False
    command_default: object = None
    # On the command line it is no option, and follows from the file that --out names.
    from_out: Callable[[Path], object] | None = None
    # It changes no result, so a receipt leaves it out. Nor may a request give it: it may write, or contact a machine.
    is_aside: bool = False
    # A request can name no path. For a parameter that may be one: its fields as plain text, or its field of files.
    text_fields: tuple[str, ...] = ()
    upload: str = ""
    # In a request, the largest number allowed.
    most: int | None = None
    # On the page, what it starts as.
    page_default: Callable[["Timeline"], object] | None = None
    # On the page, what it is called. A question's own option with no label is folded away, unless it is needed.
    label: str = ""
    # On the page, one use of it in words. {0} and {1} are what stands before and after its `=`.
    says: str = ""
    # The shared option whose usual meaning it has, in a question that gives that one another.
    stands_for: str = ""


@frozen
class Question:
    command: str
    function: Callable[..., Any]
    # Its place among the page's tabs, and its label. With none, it is not on the page.
    button: tuple[int, str] | None
    # Whether a rulebook has what it takes.
    applies: Callable[["Timeline"], bool]
    # It works on this machine's own folders or ports, so it has no receipt.
    is_local: bool
    # What its route calls. A local question has one only if it has a form that works in memory.
    served: Callable[..., Any] | None = None


DECLARED: dict[str, Question] = {}


def question(
    command: str,
    button: tuple[int, str] | None = None,
    applies: Callable[["Timeline"], bool] = lambda timeline: True,
    is_local: bool = False,
    served: Callable[..., Any] | None = None,
) -> Callable[[F], F]:
    """The function stays as it is. Its docstring is the command's help, and its module is named `command`."""

    def declare(function: F) -> F:
        DECLARED[command] = Question(command, function, button, applies, is_local, served if is_local else function)
        return function

    return declare
