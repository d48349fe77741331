"""Plain columns of values: how they are held, indexed, sorted and calculated with. They know nothing of rules."""
