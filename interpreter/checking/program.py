"""What the checker gives. It is defined a layer below, where the runtime can see it."""

from interpreter.program import Program

__all__ = ["Program"]
