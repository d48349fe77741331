"""From a checked program and its inputs to values."""
