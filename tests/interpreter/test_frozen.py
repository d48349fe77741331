from dataclasses import field, replace

from interpreter import entity, frozen


@frozen
class Coin:
    cents: int
    note: str = field(default="", compare=False, repr=False)


@frozen
class Stamp:
    cents: int


@entity
class Purse:
    coin: Coin


def test_instances_compare_by_their_class_and_their_compared_fields():
    assert Coin(1) == Coin(1, "bent") == replace(Coin(2), cents=1)
    assert len({Coin(1), Coin(1, "bent"), Coin(2), Stamp(1)}) == 3


def test_an_entity_equals_only_itself():
    purse = Purse(Coin(1, "bent"))
    assert len({purse, purse, replace(purse)}) == 2 and repr(purse) == "Purse(coin=Coin(cents=1))"
