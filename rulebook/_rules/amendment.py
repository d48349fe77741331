"""One dated change to the rules. A rule file gives one, and one more for each of its phases and for its sunset."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from itertools import pairwise
from pathlib import Path
from typing import NotRequired, Protocol, TypedDict

from interpreter import entity
from interpreter.problems import LanguageError, Problem
from rulebook._rules.files.fields import listed, mapping, optional_date
from rulebook._rules.files.schema import read_file
from rulebook._rules.files.yaml_tree import GENERATED, Map, Text, problem
from rulebook._words import one_line

_VERBS = ("rename", "repeal", "amend", "add")
# What a phase or a sunset takes from its filing.
_SHARED = ("title", "release", "citation", "url", "url_leads_to")


class Held(Protocol):
    """A file that is held in memory. Its name is only a label, and is never opened."""

    @property
    def name(self) -> str: ...
    @property
    def data(self) -> bytes: ...


class Timing(TypedDict):
    effective: date
    earliest: date
    latest: date
    window_is_open: bool
    date_status: str
    date_note: str
    order: NotRequired[int]


@dataclass(frozen=True)
class Provision:
    text: str
    rules: tuple[Text, ...]


@entity
class Amendment:
    path: Path
    tree: Map
    filed: date | None
    approved: date | None
    effective: date
    # The change went live on some day from `earliest` to `latest`. `effective` is the day that we use.
    earliest: date
    latest: date
    window_is_open: bool
    date_status: str
    date_note: str
    is_overlay: bool
    # The id of the file's first change, which its phases and its sunset share.
    filing: str
    order: int = 1
    is_sunset: bool = False
    is_held: bool = False
    # Why it is not in force: proposed, withdrawn or cancelled. Empty if it is.
    state: str = ""
    withdrawn: date | None = None
    delays: Mapping[Text, Timing] = field(default_factory=dict)
    # What other filings have done to it.
    delayed_by: str = ""
    delayed_from: date | None = None
    cancelled_by: str = ""

    @property
    def id(self) -> str:
        return str(self.tree.text("filing"))

    @property
    def title(self) -> str:
        return one_line(self.tree.text("title"))

    @property
    def note(self) -> str:
        return one_line(self.tree.text("note"))

    @property
    def release(self) -> str:
        return one_line(self.tree.text("release"))

    @property
    def citation(self) -> str:
        return one_line(self.tree.text("citation"))

    @property
    def url(self) -> str | None:
        return self.tree.text("url").strip() or None

    @property
    def url_leads_to(self) -> str:
        return one_line(self.tree.text("url_leads_to"))

    @property
    def known_from(self) -> date:
        return self.approved or self.effective

    @property
    def new_names(self) -> list[str]:
        return list(map(str, (*self.changes("add"), *self.changes("rename").values())))

    @property
    def cancels(self) -> tuple[Text, ...]:
        return listed(self.tree, "cancel")

    @property
    def moves_others(self) -> bool:
        return bool(self.delays or self.cancels)

    @property
    def only_moves_others(self) -> bool:
        return self.moves_others and self.tree.keys().isdisjoint(_VERBS)

    @property
    def is_unapproved(self) -> bool:
        """It applies for want of a `state`, although all that the file says is that it was filed."""
        return bool(self.filed and not (self.approved or self.is_overlay or "state" in self.tree or self.state))

    @property
    def standing(self) -> str:
        """A sentence, for one that is not in force."""
        if self.cancelled_by:
            return f"{self.id} was cancelled by {self.cancelled_by}, and is not in force."
        was = f"was withdrawn{f' on {self.withdrawn}' if self.withdrawn else ''}"
        return (
            self.state and f"{self.filing} {'is proposed' if self.state == 'proposed' else was}, and is not in force."
        )

    @property
    def is_dated(self) -> bool:
        """An overlay with no date applies on every date."""
        return "effective" in self.tree

    @property
    def provisions(self) -> tuple[Provision, ...]:
        return tuple(Provision(one_line(p["text"]), listed(p, "rules")) for p in listed(self.tree, "provisions"))

    @property
    def rank(self) -> tuple[date, int, str]:
        """Filings apply in this order."""
        return self.effective, self.order, self.id

    def is_in_doubt_on(self, day: date) -> bool:
        return self.earliest <= day < self.latest

    def changes(self, verb: str) -> Map:
        found = mapping(self.tree, verb)
        if verb == "go_live":
            return Map({name: day.text("date") if isinstance(day, Map) else day for name, day in found.items()})
        return found


def read_timing(given: Text | Map | None, open_window_days: int) -> Timing:
    keys = Map({Text("date"): given}) if isinstance(given, Text) else given or Map()
    effective = optional_date(keys, "date") or date.min
    earliest = optional_date(keys, "earliest") or effective
    if is_open := keys.text("latest") == "open":
        latest = effective + min(timedelta(open_window_days), date.max - effective)
    else:
        latest = optional_date(keys, "latest") or effective
    if not earliest <= effective <= latest:
        hint = "Keep `earliest` on or before `date`, and `latest` on or after it."
        raise LanguageError(problem(keys.text("date"), "The effective date is outside its own window.", hint))
    timing = Timing(
        effective=effective,
        earliest=earliest,
        latest=latest,
        window_is_open=is_open,
        date_status=str(keys.text("status")) or "assumed",
        date_note=one_line(keys.text("note")),
    )
    if "order" in keys:
        timing["order"] = int(keys.text("order"))
    return timing


def read_amendment(
    file: Path | Held, open_window_days: int, mild: list[Problem], is_overlay: bool = False
) -> Amendment:
    """The file's first change."""
    path, data = (file, None) if isinstance(file, Path) else (Path(Path(file.name).name), file.data)
    tree = read_file(path, "amendment", mild, data)
    if faults := list(_contradictions(tree, is_overlay)):
        raise LanguageError(*faults)
    return Amendment(
        path=path,
        tree=tree,
        filed=optional_date(tree, "filed"),
        approved=optional_date(tree, "approved"),
        **read_timing(tree.get(Text("effective")), open_window_days),
        is_overlay=is_overlay,
        filing=str(tree.text("filing")),
        is_held=data is not None,
        state=tree.text("state").replace("approved", ""),
        withdrawn=optional_date(tree, "withdrawn"),
        delays={name: read_timing(given, open_window_days) for name, given in mapping(tree, "delay").items()},
    )


def _contradictions(tree: Map, is_overlay: bool) -> Iterator[Problem]:
    state = tree.text("state")
    if "effective" not in tree and (not is_overlay or "phases" in tree or "sunset" in tree):
        guess = " If no date is set yet, give the one to assume." * (state == "proposed")
        yield problem(tree.text("filing"), "`effective` is missing.", f"Add `effective: YYYY-MM-DD`.{guess}")
    if not is_overlay and "go_live" in tree:
        yield problem(tree.key("go_live"), "Only an overlay pins dates.", "Edit `effective` instead.")
    if state == "proposed" and "approved" in tree:
        yield problem(state, "A proposed filing has no `approved` date.", "Remove one of the two.")
    if "withdrawn" in tree and state != "withdrawn":
        yield problem(tree.key("withdrawn"), "This date needs `state: withdrawn`.", "Add that, or remove the date.")


def with_later_changes(first: Amendment, open_window_days: int) -> list[Amendment]:
    """Each phase and the sunset is a change in its own right, so whatever knows of filings knows of them."""

    def part(name: str, at: Text, keys: Map, is_sunset: bool = False) -> Amendment:
        id_ = Text(f"{first.id}-{name}", at.origin and replace(at.origin, style=GENERATED))
        tree = Map({key: text for key, text in first.tree.items() if key in (*_SHARED, "state")} | keys)
        tree[Text("filing")] = tree.start = id_
        # A sunset comes before that day's other changes, so that they can take up what it leaves.
        change = replace(first, tree=tree, delays={}, is_sunset=is_sunset, order=0 if is_sunset else 1)
        return replace(change, **read_timing(keys[Text("effective")], open_window_days))

    changes = [first]
    for number, phase in enumerate(listed(first.tree, "phases"), 2):
        keys = Map({Text("title"): Text(f"{first.title} (phase {number})")})
        keys.update((key, given) for key, given in phase.items() if key in ("effective", "title", "note", *_VERBS))
        changes.append(part(f"phase-{number}", phase.key("effective"), keys))
    if given := first.tree.get(Text("sunset")):
        keys = Map({Text("effective"): given, Text("title"): Text(f"{first.title} (sunset)")})
        keys[Text("note")] = Text(f"The rules that {first.id} added end, and those that it amended or repealed return.")
        changes.append(part("sunset", first.tree.key("sunset"), keys, is_sunset=True))
    for early, late in pairwise(changes):
        if late.effective <= early.effective:
            message = f"{late.id} does not come after {early.id}, which takes effect on {early.effective}."
            raise LanguageError(problem(late.tree.text("filing"), message, "Give it a later date."))
    return changes
