"""Work that is shared between two cores gives what Python's own lists give."""

import random

import numpy as np
import pytest

from interpreter.columns import halving, kernels, ordering
from interpreter.columns.storage import Scaled


@pytest.mark.parametrize("seed", range(30))
def test_taking_multiplying_and_grouping(seed, monkeypatch):
    monkeypatch.setattr(halving, "_WORTH_A_THREAD", 1)
    monkeypatch.setattr(halving.pl, "thread_pool_size", lambda: 2)
    monkeypatch.setattr(ordering, "_BLOCK_ROWS", 4)
    rng = random.Random(seed)
    # Some owners' rows are in order already, and some owners have none.
    owned = [rng.choice((list, sorted))(rng.choices(range(9), k=rng.randint(0, 7))) for _ in range(8)]
    values = [each for own in owned for each in own]
    column, index = Scaled(np.array(values)), rng.choices(range(-1, len(values)), k=rng.randint(1, 9))

    assert column.gather(np.array(index)).units.tolist() == [values[each] for each in index]
    assert kernels.calculate("*", column, column).scaled.units.tolist() == [each * each for each in values]
    assert kernels.calculate("*", Scaled(np.array([3])), column).scaled.units.tolist() == [3 * each for each in values]

    keys = [(owner, each) for owner, own in enumerate(owned) for each in own]
    order, begins = ordering.grouped_order(np.cumsum([0, *map(len, owned)]), [column])
    assert order.tolist() == sorted(range(len(keys)), key=keys.__getitem__)
    assert begins.tolist() == [*map(sorted(keys).index, sorted(set(keys))), len(keys)]
