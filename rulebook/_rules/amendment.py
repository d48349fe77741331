"""One rule file: the baseline, an amendment or an overlay."""

from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

from interpreter.problems import LanguageError, Problem
from rulebook._rules.files.fields import listed, mapping, optional_date
from rulebook._rules.files.schema import read_file, to_date
from rulebook._rules.files.yaml_tree import Map, Text, problem
from rulebook._words import one_line


@dataclass(frozen=True)
class Provision:
    text: str
    rules: tuple[Text, ...]


@dataclass(frozen=True, eq=False)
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
    order: int
    is_overlay: bool
    # The overlay that gave it these dates, and how it stood before.
    pinned: "tuple[Amendment, Amendment] | None" = None

    def __post_init__(self) -> None:
        # A fitted date is no known date: it keeps its basis, and whatever doubt the statements leave.
        if self.pinned and isinstance(fit := mapping(self.pinned[0].tree, "go_live").get(Text(self.id)), Map):
            earliest, latest = (optional_date(fit, key) or self.effective for key in ("earliest", "latest"))
            _require_inside(fit, earliest, self.effective, latest)
            note = one_line(fit.text("basis")) or f"Fitted in {self.pinned[0].path.name}."
            vars(self).update(earliest=earliest, latest=latest, date_status="fitted", date_note=note)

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


def _require_inside(timing: Map, earliest: date, effective: date, latest: date) -> None:
    if not earliest <= effective <= latest:
        hint = "Keep `earliest` on or before `date`, and `latest` on or after it."
        raise LanguageError(problem(timing.text("date"), "The effective date is outside its own window.", hint))


def read_amendment(path: Path, open_window_days: int, mild: list[Problem], is_overlay: bool = False) -> Amendment:
    tree = read_file(path, "amendment", mild)
    if not is_overlay and "effective" not in tree:
        raise LanguageError(problem(tree.text("filing"), "`effective` is missing.", "Add `effective: YYYY-MM-DD`."))
    if not is_overlay and "go_live" in tree:
        raise LanguageError(problem(tree.key("go_live"), "Only an overlay pins dates.", "Edit `effective` instead."))
    timing = tree.get(Text("effective"), Map())
    timing = Map({Text("date"): timing}) if isinstance(timing, Text) else timing
    effective = optional_date(timing, "date") or date.min
    earliest = optional_date(timing, "earliest") or effective
    if is_open := timing.text("latest") == "open":
        latest = effective + min(timedelta(open_window_days), date.max - effective)
    else:
        latest = to_date(timing.text("latest")) if "latest" in timing else effective
    _require_inside(timing, earliest, effective, latest)
    return Amendment(
        path=path,
        tree=tree,
        filed=optional_date(tree, "filed"),
        approved=optional_date(tree, "approved"),
        effective=effective,
        earliest=earliest,
        latest=latest,
        window_is_open=is_open,
        date_status=str(timing.text("status")) or "assumed",
        date_note=one_line(timing.text("note")),
        order=int(timing.text("order") or 1),
        is_overlay=is_overlay,
    )
