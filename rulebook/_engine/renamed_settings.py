"""Settings and the manifest follow a rule through a rename, which would otherwise seem to move or lose a figure."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from rulebook._engine.address import Address
from rulebook._rules.edition import Edition
from rulebook._rules.files.yaml_tree import Map, Text
from rulebook._rules.manifest import Manifest, Section
from rulebook._rules.steps import chained, renames_in
from rulebook._rules.timeline import Timeline


def last_names(edition: Edition, renames: Sequence[Mapping[str, str]]) -> dict[str, str]:
    """What each of the edition's rules is called after the renames."""
    later = chained(renames)
    return {name: later.get(name, name) for name in edition.rules}


def settings_for(
    settings: Mapping[str, object], own: Mapping[str, str], every: Sequence[Mapping[str, str]]
) -> dict[str, object]:
    """The settings in one edition's names. `own` is its `last_names`, and `every` those of all the editions."""
    last_name = {name: last for names in every for name, last in names.items()}
    name_here = {last: name for name, last in own.items()}
    found = {}
    for text, value in settings.items():
        address = Address.parse(text)
        name = name_here.get(last_name.get(address.name, ""), address.name)
        found[text if name == address.name else str(replace(address, name=name))] = value
    return found


def settings_along(timeline: Timeline, settings: Mapping[str, object], edition: Edition) -> dict[str, object]:
    """The settings in the edition's names, whichever name on the timeline each rule was given by."""
    renames = {each.id: names for each in timeline.amendments if (names := renames_in([each]))}
    in_order, applied = list(renames.values()), {each.id for each in edition.applied}
    own = last_names(edition, [names for filing, names in renames.items() if filing not in applied])
    ever = [chained(in_order[start:]) for start in range(len(in_order))]
    return settings_for(settings, own, [{name: name for name in timeline.rule_names}, *ever, own])


def manifest_for(manifest: Manifest, edition: Edition) -> Manifest:
    """The layout of a day's reports, in the edition's names."""
    if not (former := edition.former_names):
        return manifest

    def one(name: Text) -> Text:
        return Text(former[name], name.origin) if name in former else name

    def each(names: Iterable[Text]) -> tuple[Text, ...]:
        return tuple(dict.fromkeys(map(one, names)))

    def section(old: Section) -> Section:
        columns = Map((one(name), heading) for name, heading in old.columns.items())
        return replace(old, where=one(old.where), columns=columns, chart=each(old.chart))

    steps = (replace(step, charge=one(step.charge), test=one(step.test)) for step in manifest.steps)
    return replace(
        manifest,
        heading=one(manifest.heading),
        lines=each(manifest.lines),
        also=each(manifest.also),
        winners=each(manifest.winners),
        listings={
            name: replace(layout, sections=tuple(map(section, layout.sections)))
            for name, layout in manifest.listings.items()
        },
        portfolio=manifest.portfolio and replace(manifest.portfolio, risk=one(manifest.portfolio.risk)),
        steps=tuple({step.charge: step for step in steps}.values()),
    )
