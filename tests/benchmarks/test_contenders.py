"""The benchmark compares like with like. Nothing is timed here."""

from decimal import Decimal

from tests.benchmarks import three_charges
from tests.benchmarks.measuring import Bench, Row, compared, in_turns
from tests.benchmarks.rivals import with_numpy, with_polars


def test_all_work_out_the_same_three_charges():
    books = three_charges.Books(4, 1200)
    data = books.arrays()
    truth = list(three_charges.exact(data))
    assert {gap > 0 for _, _, gap in truth} == {True, False}
    assert three_charges.ours(books.evaluation()) == three_charges.ours(books.with_columns_converted()) == truth
    assert with_polars.run(with_polars.prepare(data)) == truth
    assert three_charges.error_in_cents(with_numpy.run(books.floats()), truth)[0] <= 1


def test_an_error_is_in_whole_cents():
    assert three_charges.error_in_cents([[1.004], [2.03]], [[Decimal(1)], [Decimal(2)]]) == (3, 0.5)


def test_a_target_that_is_missed_says_so():
    assert (
        str(Row("work", "4 s against 1 s", 4, at_most=3, unit="x"))
        == "| work | 4 s against 1 s | 4.00x | at most 3x | **no** |"
    )


def test_a_row_is_of_medians_and_says_when_the_release_is_not_there(tmp_path):
    assert compared("work", [1, 2, 90], [8, 4, 1]).ratio == 2 / 4
    found = in_turns(2, ours=lambda: 1, release=Bench(tmp_path).command("-V", of_release=True))
    assert found == {"ours": [1, 1], "release": None}
    assert compared("work", *found.values(), at_most=0.5).measured == "not installed"
