"""A setting follows its rule through a rename, which would otherwise seem to move the total."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from rulebook._engine.address import Address
from rulebook._rules.edition import Edition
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
