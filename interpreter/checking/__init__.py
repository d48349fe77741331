"""From trees to a typed dependency graph."""
