"""Real data and expected figures that lie beside a checkout, and cannot be committed."""

from pathlib import Path

import pytest

REPOSITORY = Path(__file__).parent.parent
SHARED = REPOSITORY.parent / "shared"

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the licensed data in ../shared is not here")
