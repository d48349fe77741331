"""Whether two formulas mean the same. Only this package imports SymPy."""
