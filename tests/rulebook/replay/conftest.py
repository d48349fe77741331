import pytest

from tests.rulebook.replay.firm import firm, weekdays


@pytest.fixture
def week():
    """Days under one edition, outside any go-live window, and with no holiday."""
    return weekdays("2024-06-03", "2024-06-10")


@pytest.fixture
def three_members(week):
    return firm(week, ("Alder", "Birch", "Cedar"))
