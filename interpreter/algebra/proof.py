"""Proving a claim about two formulas for all values of the names in them."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import TypeVar

from interpreter.algebra.meaning import Place, Premise, Reading, World
from interpreter.algebra.outcomes import Outcome
from interpreter.algebra.sides import Side
from interpreter.algebra.solver import Fact, Number, equal, every, implies, no
from interpreter.algebra.terms import ZERO
from interpreter.algebra.writing_out import Footing
from interpreter.syntax.parser import parse
from interpreter.types import AMOUNTS, ManyType, RowType, Scalar, Type

# How many layers of rules beneath a formula are looked at, and how large a problem may take in one more definition.
_MOST_LAYERS = 4
_ROOM_FOR_DEFINITIONS = 250
# Past this size, Z3 runs out of effort before it settles an order.
_ROOM_FOR_ORDER = 700
_SERIES = [ManyType(each) for each in AMOUNTS]

Lemma = tuple[Fact, Fact]
T = TypeVar("T")


def prove_same(first: Side, second: Side, premises: frozenset[Premise], learns: bool) -> set[str] | None:
    """The same value, or none for the same kind of reason. With `learns`, by what is known of each name too.

    A proof comes back as the shared names of the rules whose definitions it needed.
    """
    world = World(first, second, premises)
    with world:
        ours, theirs, likenesses = _work_out(world, lambda place: place.summary(parse(place.side.source)))
        leads = [[name for name, _ in world.readings]] * learns
        for _ in _attempts(world, likenesses, leads, len(world) + _ROOM_FOR_DEFINITIONS):
            if world.proves(every(*map(equal, ours, theirs))):
                return world.needed
    return None


def prove_order(first: Side, second: Side, ways: frozenset[int]) -> frozenset[int]:
    """Those of the `ways` that hold wherever both have a value: 1 if the second is never less, -1 if never more."""
    world, proved = World(first, second, frozenset()), frozenset[int]()
    world.most_lines = _ROOM_FOR_ORDER

    def figures(place: Place) -> list[Outcome]:
        return [*_figures(world, place.value(parse(place.side.source)), place.side.type)]

    with world:
        ours, theirs, likenesses = _work_out(world, figures)
        given = [world.sound(a.troubles | b.troubles) for a, b in zip(ours, theirs, strict=True)]
        rises = [world.plus(b.value, a.value, -1) for a, b in zip(ours, theirs, strict=True)]
        # What only one side reads is likeliest to matter.
        old, new = (world.beneath([each.value for each in own], with_tests=False) for own in (ours, theirs))
        leads = [[name for name, _ in world.readings if name in old ^ new], rises]
        for _ in _attempts(world, likenesses, leads, _ROOM_FOR_DEFINITIONS):
            for way in sorted(ways - proved):
                holds = (world.compared(">=" if way > 0 else "<=", rise, ZERO) for rise in rises)
                if world.proves(every(*map(implies, given, holds))):
                    # Anything at all is true of a figure that there never is.
                    if world.proves(no(every(*given))):
                        return frozenset()
                    proved |= {way}
            if proved:
                break
    return proved


@lru_cache(maxsize=512)
def _never_negative(footing: Footing) -> frozenset[str] | None:
    """Each rule's sign is a small proof of its own, from the signs of those that it reads. As for `prove_same`."""
    (side,) = footing.sides
    world = World(side, side, frozenset())
    with world:
        place = Place(world, side, side.definition, world.unknown("this row") if side.definition.level else ZERO)
        given, value = world.amount(place.checked(), place.type, 0)
        for _ in _attempts(world, [], [[value, *world.leads]]):
            if world.proves(world.not_negative(given, value)):
                return frozenset({side.rule, *world.needed})
    return None


def _figures(world: World, whole: Outcome, type_: Type) -> Iterator[Outcome]:
    if isinstance(type_, RowType):
        yield from (world.field(whole, name) for name in sorted(type_.fields) if type_.fields[name] in AMOUNTS)
    else:
        yield whole


def _work_out(world: World, outcome: Callable[[Place], T]) -> tuple[T, T, list[Lemma]]:
    """What each side comes to, and the lemmas that would compare their loops."""
    results, folds = [], []
    for side in world.sides:
        row = world.unknown("this row") if side.definition.level else ZERO
        results.append(outcome(Place(world, side, side.definition, row)))
        folds.append(world.folds)
        world.folds = {}
    return results[0], results[1], [*world.likenesses(*folds)]


def _attempts(world: World, likenesses: list[Lemma], leads: list[list[Number]], room: int = 0) -> Iterator[None]:
    """Pauses for a proof each time that there are more facts at hand. Each list of `leads` says where to seek them."""
    yield
    learnt, lemmas, size = set[object](), likenesses, len(world)
    for own, own_room in [*((each, 0) for each in ([], *leads)), *((each, room) for each in leads[-1:] if room)]:
        fresh = _learn(world, own, own_room, learnt)
        # What has failed is tried again only with more to go on.
        lemmas = _unproved(world, [*fresh, *lemmas]) if fresh or len(world) > size or lemmas is likenesses else lemmas
        if len(world) > size:
            yield
        size = len(world)


def _learn(world: World, leads: list[Number], room: int, learnt: set[object]) -> list[Lemma]:
    """Takes in signs, constants and rows a layer at a time, and any other definition while there is room.

    The deepest lemmas come back first.
    """
    lemmas, world.compares_results = list[Lemma](), False
    for layer in range(_MOST_LAYERS):
        wanted, world.leads = world.beneath(leads, with_tests=room > 0 and not layer), []
        for key, reading in [each for each in world.readings.items() if each[0][0] in wanted]:
            place = reading.places[0]
            is_plain = isinstance(place.type, Scalar) or place.type in _SERIES
            is_basic = not is_plain or all(each.side.is_constant(each.name) for each in reading.places)
            if not reading.is_applied and (is_basic or len(world) < room):
                if key not in learnt:
                    learnt.add(key)
                    world.learn_definition(reading)
            elif place.type in (*AMOUNTS, *_SERIES):
                _learn_sign(world, reading)
        lemmas[:0], leads = [world.lemmas.pop(name) for name in [*world.lemmas] if name in wanted], world.leads
    return lemmas


def _learn_sign(world: World, reading: Reading) -> None:
    source = set[str]()
    for place in reading.places:
        side, formula = place.side, place.definition.formula
        alone = Side(side.program, place.name, formula, {}, frozenset([place.name]), side.replaced, limits=side.limits)
        if (rules := _never_negative(Footing.of(alone))) is None:
            return
        source.update(map(place.side.shared, rules))
    amount = world.amount(reading.whole, reading.places[0].type, reading.depth - 1)
    world.assume(world.not_negative(*amount), frozenset(source))


def _unproved(world: World, lemmas: list[Lemma]) -> list[Lemma]:
    left = []
    for of_any_item, of_table in lemmas:
        if world.proves(of_any_item):
            world.assume(of_table)
        else:
            left.append((of_any_item, of_table))
    return left
