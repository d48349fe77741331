"""A diff of the bundled rules takes a second or so. The tests that read one share it, and so share a process."""

from functools import cache

import pytest

import rulebook

diff_of = cache(rulebook.diff)
together = pytest.mark.xdist_group("diffs")
