"""One rival in this Python, which may be another environment's: NAME, and the arrays' file.

It takes a turn for each line that it is sent, and answers with its seconds and its figures.
"""

import json
import sys
import time
from importlib import import_module

import numpy as np

name, given = sys.argv[1:]
rival = import_module(f"{__package__}.{name}")
prepared = rival.prepare(dict(np.load(given)))
print("ready", flush=True)
for _ in sys.stdin:
    start = time.perf_counter()
    figures = rival.run(prepared)
    print(json.dumps([time.perf_counter() - start, [[str(each) for each in book] for book in figures]]), flush=True)
