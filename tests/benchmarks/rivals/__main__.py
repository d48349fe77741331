"""Times one rival in this Python, which may be another environment's: NAME, the arrays' file, and the file to write."""

import sys
import time
from importlib import import_module

import numpy as np

name, given, wanted = sys.argv[1:]
rival = import_module(f"{__package__}.{name}")
prepared, times = rival.prepare(dict(np.load(given))), []
for _ in range(3):
    start = time.perf_counter()
    figures = rival.run(prepared)
    times.append(time.perf_counter() - start)
np.savez(wanted, seconds=min(times), figures=np.array([[str(each) for each in book] for book in figures]))
