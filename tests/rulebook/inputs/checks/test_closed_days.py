from datetime import date

import numpy as np
import pytest

from tests.rulebook.inputs.loading import dataset


@pytest.mark.parametrize(("moves", "kept"), [(True, 45), (False, 43)])
def test_a_first_date_on_a_holiday_goes_as_the_other_holidays_do(moves, kept):
    # 45 weekdays, from Independence Day to Labor Day.
    days = [day for day in np.arange("2017-07-04", "2017-09-05", dtype="datetime64[D]").tolist() if day.weekday() < 5]
    closes = [*range(100, 144), 144 if moves else 143]
    tables = {"positions": [{"security": "A", "quantity": 1, "price": 1}], "prices": {"date": days, "A": closes}}
    assert len(dataset(tables, date(2017, 9, 5)).panel("prices").dates) == kept
