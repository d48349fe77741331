"""Taking every subject through a plan: from a checkpoint, on a cluster, or here."""

from collections.abc import Sequence
from dataclasses import dataclass

from rulebook._engine.period.checkpoint import Checkpoint
from rulebook._engine.period.cluster import on_cluster
from rulebook._engine.period.fingerprint import member_digest, run_digest
from rulebook._engine.period.outcome import Outcome
from rulebook._engine.period.parcel import Parcel
from rulebook._engine.period.plan import Plan
from rulebook._engine.period.source import Source
from rulebook._engine.period.subject import replay_member
from rulebook._engine.progress import Advance, progress_of
from rulebook._errors import InputError


@dataclass(frozen=True)
class Results:
    # In the order of their names.
    outcomes: list[Outcome]
    resumed: int

    @property
    def finished(self) -> list[Outcome]:
        return [each for each in self.outcomes if each.error is None]


def run_plans(
    plans: Sequence[Plan], source: Source, scheduler: str | None, checkpoint: Checkpoint | None, progress: bool
) -> list[Results]:
    try:
        with progress_of("Replaying", len(plans) * sum(map(len, source.members.values())), "days", progress) as advance:
            return [_run_plan(plan, source, scheduler, checkpoint, advance) for plan in plans]
    except KeyboardInterrupt as interruption:
        if checkpoint:
            noun = plans[0].timeline.manifest.subject.capitalize()
            interruption.add_note(f"Give the same command again, and finished {noun}s are not redone.")
        raise


def _run_plan(
    plan: Plan, source: Source, scheduler: str | None, checkpoint: Checkpoint | None, advance: Advance
) -> Results:
    done: dict[str | None, Outcome] = {}
    reported: dict[str | None, int] = dict.fromkeys(source.members, 0)
    of_run = run_digest(plan, source) if checkpoint else ""

    def report(member: str | None, days: int) -> None:
        reported[member] += days
        advance(days)

    def finish(outcome: Outcome) -> None:
        done[outcome.member] = outcome
        report(outcome.member, len(source.members[outcome.member]) - reported[outcome.member])

    def here(parcel: Parcel | Outcome) -> Outcome:
        if isinstance(parcel, Outcome):
            return parcel
        return replay_member(plan, source.shared, parcel, lambda days: report(parcel.member, days))

    for member in source.members:
        if checkpoint and (saved := checkpoint.load(member_digest(of_run, source, member))):
            finish(saved)
    resumed, waiting = len(done), [member for member in source.members if member not in done]
    parcels = (_parcel(source, member) for member in waiting)
    remote = scheduler is not None and waiting
    for outcome in on_cluster(str(scheduler), plan, source.shared, parcels) if remote else map(here, parcels):
        if checkpoint and outcome.error is None:
            checkpoint.save(member_digest(of_run, source, outcome.member), outcome)
        finish(outcome)
    return Results([done[member] for member in source.members], resumed)


def _parcel(source: Source, member: str | None) -> Parcel | Outcome:
    try:
        return source.parcel(member)
    except InputError as error:
        return Outcome(member, str(error))
