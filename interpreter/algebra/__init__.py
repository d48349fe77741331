"""Formulas as algebra: whether two mean the same, and how one is typeset. Only this package imports SymPy."""
