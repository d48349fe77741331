"""The built-in functions. All are general: none is named for a charge or holds a rate."""

from interpreter.functions import aggregates, bands, dates, gaps, numbers, panels, series
from interpreter.runtime.registry import FUNCTIONS

__all__ = ["FUNCTIONS", "aggregates", "bands", "dates", "gaps", "numbers", "panels", "series"]
